//! The convex limiter.

use eos_models::{NobleAbelStiffenedGas, NobleAbelStiffenedGasParameters, presets};
use thermo_core::{Invalid, LimiterError, Mixture};

use crate::draw::{Draw, combine, conserved};

#[test]
fn the_share_is_admissible_and_the_largest() {
    let mut draw = Draw::new(1);
    let mut outcomes = [0; 3];
    for trial in 0..3000 {
        let mixture = draw.mixture(if trial % 3 == 0 { 3 } else { 10 });
        let (state, other) = (draw.flow(&mixture), draw.flow(&mixture));
        let reach = draw.around(1.5, 10.0);
        let mut update = combine(reach, &other, -reach, &state);
        *update.last_mut().unwrap() -= draw.around(0.1, 100.0);
        let admits = |values: Vec<f64>| mixture.admits(conserved(&values)).unwrap();
        let moved = |share| combine(1.0, &state, share, &update);

        let share = mixture.limit(conserved(&state), conserved(&update)).unwrap();
        let fused = state.iter().zip(&update).map(|(value, change)| change.mul_add(share, *value));
        let context = format!("{share} of {update:?} from {state:?}");
        assert!(admits(moved(share)) && admits(fused.collect()), "{context}");
        assert!(admits(moved(share * draw.share())), "{context}");
        assert_eq!(share == 1.0, admits(moved(1.0)), "{context}");
        let beyond = moved(share * (1.0 + 1e-7) + 1e-300);
        let lacks_mass = conserved(&beyond).partial_densities.iter().any(|&mass| mass < 0.0);
        assert!(share == 1.0 || !admits(beyond), "{context}");
        outcomes[if share == 1.0 { 0 } else { 1 + usize::from(lacks_mass) }] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
}

#[test]
fn known_edges_are_approached_from_inside() {
    let covolume =
        NobleAbelStiffenedGasParameters { cp: 2.0, cv: 1.0, p_inf: 0.0, b: 0.25, q: 0.0 };
    let mixture =
        Mixture::new([presets::ideal(), NobleAbelStiffenedGas::new(covolume).unwrap().into()]);
    let state = [1.0, 1.0, 0.0, 0.0, 1.0];
    for (update, edge) in [
        ([0.0, 0.0, 0.0, 0.0, -4.0], 0.25),
        ([0.0, 0.0, 0.0, 0.0, -1.0], 1.0),
        ([0.0, 0.0, 3.0, 4.0, 0.0], 0.4),
        ([-3.0, 0.0, 0.0, 0.0, 0.0], 1.0 / 3.0),
        ([-1.0, -1.0, 0.0, 0.0, 0.0], 1.0),
        ([0.0, 6.0, 0.0, 0.0, 0.0], 0.5),
        ([0.0, 0.0, 1e200, 0.0, 0.0], 2e-200),
    ] {
        let share = mixture.limit(conserved(&state), conserved(&update)).unwrap();
        assert!(share < edge && share > edge * (1.0 - 1e-10), "{share} for {update:?}");
    }
    let emptying = [-1.0, 0.0, 0.0, 0.0, 0.0];
    assert_eq!(mixture.limit(conserved(&state), conserved(&emptying)), Ok(1.0));
    assert_eq!(mixture.limit(conserved(&[0.0, 1.0, 0.0, 0.0, 1.0]), conserved(&emptying)), Ok(0.0));
}

#[test]
fn bad_input_is_told_why() {
    let mixture = Mixture::new([presets::ideal()]);
    let limit = |state: &[f64], update: &[f64]| mixture.limit(conserved(state), conserved(update));
    let good = [1.0, 0.0, 0.0, 1.0];
    assert_eq!(limit(&[1.0, 0.0, 0.0, -1.0], &[0.0; 4]), Err(LimiterError::Inadmissible));
    assert_eq!(limit(&[-1.0, 0.0, 0.0, 1.0], &[0.0; 4]), Err(Invalid::NegativeFraction.into()));
    assert_eq!(limit(&good, &[0.0, f64::NAN, 0.0, 0.0]), Err(Invalid::NotFinite.into()));
    assert_eq!(limit(&good, &[0.0; 5]), Err(Invalid::WrongLength.into()));
    // This state is admissible, but nearer the edge than the limiter goes.
    assert_eq!(limit(&[1.0, 2.0, 0.0, 2.0 + 1e-14], &[0.0, 0.0, 0.0, -1.0]), Ok(0.0));
}
