//! The quick answers are those of the search, which `psi` always makes.

use pte_closure::{Closure, LimiterError};

use crate::draw::{self, Draw, cases, conserved};

fn is_inside(closure: &Closure, row: &[f64]) -> bool {
    closure.mixture().psi(conserved(row)).is_ok_and(|psi| psi > 0.0)
}

fn admits_as_the_search_does(closures: &[Closure]) {
    let mut draw = Draw::new(1);
    for (index, closure) in closures.iter().enumerate() {
        let mut outcomes = [0; 2];
        for _ in 0..cases(4000) {
            let least = if draw.share() < 0.3 { -16.0 } else { -5.0 };
            let height = draw.decades(least, 1.0).copysign(draw.share() - 0.5);
            let row = draw.state(closure, height);
            let is_inside = is_inside(closure, &row);
            assert_eq!(
                closure.admits(conserved(&row)),
                Ok(is_inside),
                "{index}: {row:?}, {height}"
            );
            let cell = conserved(&row).to_primitive().unwrap();
            let (tau, e, y) = (cell.tau(), cell.e(), cell.fractions());
            assert_eq!(closure.is_admissible(tau, e, y), Ok(is_inside), "{index}: {row:?}");
            outcomes[usize::from(is_inside)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 1000), "{outcomes:?}");
    }
}

fn cuts_just_inside_the_edge(closures: &[Closure]) {
    let mut draw = Draw::new(2);
    for (index, closure) in closures.iter().enumerate() {
        let mut outcomes = [0; 2];
        for _ in 0..cases(1500) {
            let height = draw.decades(-4.0, 1.0);
            let state = draw.state(closure, height);
            let update = draw.update(closure, &state);
            let moved = |share: f64| -> Vec<_> {
                state.iter().zip(&update).map(|(value, change)| value + share * change).collect()
            };
            let share = match closure.limit(conserved(&state), conserved(&update)) {
                Ok(share) => share,
                Err(error) => {
                    assert_eq!(error, LimiterError::Inadmissible);
                    assert!(!is_inside(closure, &state), "{index}: {state:?}");
                    continue;
                }
            };
            let context = format!("{index}: {share} of {update:?} from {state:?}");
            assert!(is_inside(closure, &moved(share)), "{context}");
            if share < 1.0 {
                // The state is within the margin of the edge, or a little more of the update crosses it.
                let mut colder = moved(share);
                let energies = state[state.len() - 1].abs() + colder[state.len() - 1].abs();
                let cell = conserved(&colder).to_primitive().unwrap();
                let cold = closure.mixture().blend(cell.fractions()).unwrap().coldest(cell.tau());
                colder[state.len() - 1] -= 1e-11 * (energies + cold.state.pressure.abs());
                let beyond = moved(share * (1.0 + 1e-7) + 1e-300);
                let denser = moved(share).iter().map(|value| value * (1.0 + 1e-11)).collect();
                assert!(
                    [colder, denser, beyond].iter().any(|row| !is_inside(closure, row)),
                    "{context}"
                );
            }
            outcomes[usize::from(share < 1.0)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
    }
}

#[test]
fn models_and_their_tables_are_admitted_as_by_the_search() {
    admits_as_the_search_does(&draw::synthetic());
}

#[test]
fn models_and_their_tables_are_cut_just_inside_the_edge() {
    cuts_just_inside_the_edge(&draw::synthetic());
}

#[test]
#[ignore = "needs the reference data in PTE_DATA"]
fn real_tables_are_admitted_as_by_the_search() {
    admits_as_the_search_does(&draw::real());
}

#[test]
#[ignore = "needs the reference data in PTE_DATA"]
fn real_tables_are_cut_just_inside_the_edge() {
    cuts_just_inside_the_edge(&draw::real());
}
