//! What holds for any materials and any state.

use eos_models::{CarnahanStarling, presets};
use pte_solvers::{Cell, Solver};
use thermo_core::{Material, MaterialState, Mixture, Quantity, Units};

use crate::draw::{Case, Draw, cases};

#[test]
fn a_cell_made_from_a_state_returns_to_it_from_any_guess() {
    for seed in 0..cases(60) {
        let mut draw = Draw::new(seed);
        let solver = Solver::new(Mixture::new(draw.materials(Units::Gpa)));
        let materials = solver.mixture().materials();
        let mut states = vec![MaterialState::UNKNOWN; materials.len()];
        for _ in 0..100 {
            let (case, [p, t]) = (draw.case(solver.mixture()), draw.guess());
            let solution = solver.solve_with_materials(case.cell().with_guess(p, t), &mut states);
            case.check(&solution, (seed, p, t));
            assert!(
                solution.sound_speed > 0.0 && solution.evaluations < 2000,
                "{seed}: {solution:?}"
            );

            let present = || states.iter().zip(&case.fractions).filter(|&(_, &y)| y > 0.0);
            let tau: f64 = present().map(|(state, y)| y / state.density).sum();
            let e: f64 = present().map(|(state, y)| y * state.e).sum();
            let filled: f64 = states.iter().map(|state| state.volume_fraction).sum();
            assert!((tau / case.truth.tau - 1.0).abs() < 1.1e-12, "{seed}: {case:?} has τ = {tau}");
            assert!(
                (e - case.truth.e).abs() < 1e-11 * case.energy_scale,
                "{seed}: {case:?} has e = {e}"
            );
            assert!((filled - 1.0).abs() < 1e-14);
        }
    }
}

#[test]
fn the_units_do_not_change_the_answer() {
    for seed in 0..cases(20) {
        let materials = |units| Draw::new(seed).materials(units);
        let mixture = Mixture::new(materials(Units::Gpa));
        for units in [Units::Si, Units::Cgs] {
            let converted = materials(Units::Gpa)
                .into_iter()
                .map(|material| material.converted(Units::Gpa, units));
            let factor = |quantity| Units::Gpa.factor_to(units, quantity);
            for solver in [Mixture::new(materials(units)), Mixture::new(converted)].map(Solver::new)
            {
                let mut draw = Draw::new(seed + 1000);
                for _ in 0..50 {
                    let case = draw.case(&mixture);
                    let (tau, e) = (
                        case.truth.tau * factor(Quantity::Volume),
                        case.truth.e * factor(Quantity::Energy),
                    );
                    let mut solution = solver.solve(Cell::new(tau, e, &case.fractions));
                    solution.pressure /= factor(Quantity::Pressure);
                    case.check(&solution, (seed, units));
                }
            }
        }
    }
}

#[test]
fn the_order_of_materials_does_not_change_the_answer() {
    for seed in 0..cases(20) {
        let mut draw = Draw::new(seed + 2000);
        let mut materials = draw.materials(Units::Gpa);
        let mixture = Mixture::new(materials.clone());
        let turns = draw.below(materials.len());
        materials.rotate_left(turns);
        let solver = Solver::new(Mixture::new(materials.into_iter().rev()));
        for _ in 0..50 {
            let mut case = draw.case(&mixture);
            case.fractions.rotate_left(turns);
            case.fractions.reverse();
            case.check(&solver.solve(case.cell()), seed);
        }
    }
}

#[test]
fn an_energy_shift_does_not_change_the_answer() {
    for seed in 0..cases(20) {
        let mut draw = Draw::new(seed + 3000);
        let materials = draw.materials(Units::Gpa);
        let shifts: Vec<f64> = materials.iter().map(|_| draw.uniform(-100.0, 100.0)).collect();
        let shifted = materials
            .iter()
            .zip(&shifts)
            .map(|(material, &shift)| material.clone().with_energy_shift(shift));
        let solver = Solver::new(Mixture::new(shifted));
        let mixture = Mixture::new(materials);
        for _ in 0..50 {
            let mut case = draw.case(&mixture);
            for (y, shift) in case.fractions.iter().zip(&shifts) {
                case.truth.e += y * shift;
                // The shifted energies are larger, but cost only their rounding.
                case.energy_scale += 1e-3 * (y * shift).abs();
            }
            case.check(&solver.solve(case.cell()), seed);
        }
    }
}

#[test]
fn any_numbers_at_all_get_a_reason_or_a_true_answer() {
    for seed in 0..cases(30) {
        let mut draw = Draw::new(seed + 4000);
        let solver = Solver::new(Mixture::new(draw.materials(Units::Gpa)));
        for _ in 0..40 {
            let fractions = draw.fractions(solver.mixture().materials().len());
            let decades = [3.0, 12.0, 300.0][draw.below(3)];
            let [tau, size] = [(); 2].map(|()| 10_f64.powf(draw.uniform(-decades, decades)));
            let e = if draw.below(4) == 0 { -size } else { size };
            let solution = solver.solve(Cell::new(tau, e, &fractions));
            let context = format!("{seed}: {tau:e}, {e:e}, {fractions:?} got {solution:?}");
            assert!(
                ["ok", "inadmissible", "out_of_range"].contains(&solution.status.name()),
                "{context}"
            );
            if solution.status.is_ok() {
                assert!(
                    (solution.tau / tau - 1.0).abs() < 1e-10 && solution.temperature > 0.0,
                    "{context}"
                );
                assert!(solution.sound_speed >= 0.0, "{context}");
            } else {
                assert!(solution.pressure.is_nan(), "{context}");
            }
        }
    }
}

#[test]
fn a_change_of_units_keeps_a_covolume_a_pole() {
    // Rounding puts some of these converted covolumes just before the pole, and some just past it.
    let mut draw = Draw::new(7);
    for _ in 0..100 {
        let spheres = CarnahanStarling::new(2e-3, 1e-3, draw.uniform(0.01, 0.8), 0.0).unwrap();
        let materials = [spheres.into(), presets::ideal()];
        let case = Case::at(&Mixture::new(materials.clone()), 36.0, 0.4, vec![0.5, 0.5]).unwrap();
        let in_si = Mixture::new(
            materials.map(|material: Material| material.converted(Units::Gpa, Units::Si)),
        );
        assert_eq!(in_si.zero_energy(1e-3 * case.truth.tau, &case.fractions), Ok(0.0));
        let state = in_si.at_volume(1e-3 * case.truth.tau, 0.4, &case.fractions).unwrap();
        assert!(case.is_answered_by(1e-9 * state.pressure, 0.4), "{case:?} got {state:?}");
    }
}
