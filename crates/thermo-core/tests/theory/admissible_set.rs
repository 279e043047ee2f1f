//! Conserved states, and the convexity of the admissible set.

use eos_models::presets;
use thermo_core::{Conserved, Invalid, Mixture, Primitive};

use crate::assert_close;
use crate::draw::{Draw, combine, conserved};

#[test]
fn conversion_goes_both_ways_in_each_dimension() {
    for dimensions in 1..=3 {
        let velocity = &[3.0, -4.0, 12.0][..dimensions];
        let cell = Primitive::new(0.25, -2.0, &[0.25, 0.0, 0.75], velocity).unwrap();
        let (mut masses, mut momentum) = ([0.0; 3], vec![0.0; dimensions]);
        let state = cell.conserved(&mut masses, &mut momentum).unwrap();
        assert_eq!(state.partial_densities, [1.0, 0.0, 3.0]);
        assert_eq!(state.momentum, &[12.0, -16.0, 48.0][..dimensions]);
        assert_eq!(state.total_energy, [10.0, 42.0, 330.0][dimensions - 1]);
        assert_eq!(state.to_primitive(), Ok(cell));
    }
}

#[test]
fn bad_states_are_told_why() {
    let mixture = Mixture::new([presets::ideal(), presets::stiffened()]);
    let state = |partial_densities, momentum, total_energy| Conserved {
        partial_densities,
        momentum,
        total_energy,
    };
    for (state, cause, admits) in [
        (state(&[1.0, -1e-300], &[0.0], 1.0), Invalid::NegativeFraction, Ok(false)),
        (state(&[0.0, 0.0], &[0.0], 1.0), Invalid::NonPositiveVolume, Ok(false)),
        (state(&[1.0, f64::NAN], &[0.0], 1.0), Invalid::NotFinite, Err(Invalid::NotFinite)),
        (state(&[1.0, 1.0], &[f64::INFINITY], 1.0), Invalid::NotFinite, Err(Invalid::NotFinite)),
        (state(&[1.0, 1.0], &[], 1.0), Invalid::WrongLength, Err(Invalid::WrongLength)),
        (state(&[1.0, 1.0], &[0.0; 4], 1.0), Invalid::WrongLength, Err(Invalid::WrongLength)),
        (state(&[1.0], &[0.0], 1.0), Invalid::WrongLength, Err(Invalid::WrongLength)),
    ] {
        assert_eq!(mixture.psi(state), Err(cause));
        assert_eq!(mixture.admits(state), admits);
    }
    assert_eq!(mixture.admits(state(&[2.0, 0.0], &[2.0], 1.0)), Ok(false));
    assert_eq!(mixture.psi(state(&[2.0, 0.0], &[2.0], 4.0)), Ok(3.0));

    assert_eq!(Primitive::new(1.0, 1.0, &[0.5], &[0.0]), Err(Invalid::FractionSum));
    let cell = Primitive::new(1.0, 1.0, &[1.0], &[0.0]).unwrap();
    assert_eq!(cell.conserved(&mut [0.0; 2], &mut [0.0]), Err(Invalid::WrongLength));
}

#[test]
fn psi_is_concave_and_the_admissible_set_convex() {
    let mut draw = Draw::new(1);
    for _ in 0..1000 {
        let mixture = draw.mixture(10);
        let (first, second, share) = (draw.flow(&mixture), draw.flow(&mixture), draw.share());
        let between = combine(1.0 - share, &first, share, &second);
        let psi = |values| mixture.psi(conserved(values)).unwrap();
        let chord = (1.0 - share) * psi(&first) + share * psi(&second);
        assert!(chord > 0.0 && psi(&between) >= chord - 1e-11, "{first:?} and {second:?}");
        assert_eq!(mixture.admits(conserved(&between)), Ok(true));
    }
}

/// Between states at rest and at one temperature, the kinetic energy's concavity cannot hide a fault.
#[test]
fn the_cold_energy_of_a_volume_is_convex_in_the_partial_densities() {
    let mut draw = Draw::new(2);
    for _ in 0..1000 {
        let mixture = draw.mixture(10);
        let mut at_rest = || {
            let density = draw.around(1.0, 5.0);
            let masses = draw.fractions(&mixture).into_iter().map(|y| density * y);
            masses.chain([0.0; 3]).collect::<Vec<_>>()
        };
        let (first, second) = (at_rest(), at_rest());
        let cold = |values: &[f64]| -mixture.psi(conserved(values)).unwrap();
        let chord = 0.5 * (cold(&first) + cold(&second));
        let middle = cold(&combine(0.5, &first, 0.5, &second));
        assert!(
            middle <= chord + 1e-11 * (1.0 + chord.abs()),
            "{middle} above {chord}: {first:?} and {second:?}"
        );
    }
}

#[test]
fn psi_does_not_depend_on_the_frame() {
    let mut draw = Draw::new(3);
    for _ in 0..100 {
        let mixture = draw.mixture(10);
        let values = draw.flow(&mixture);
        let moving = conserved(&values);
        let cell = moving.to_primitive().unwrap();
        let at_rest = Conserved { momentum: &[0.0], total_energy: cell.e() / cell.tau(), ..moving };
        assert_close(mixture.psi(moving).unwrap(), mixture.psi(at_rest).unwrap(), 1e-12);
    }
}
