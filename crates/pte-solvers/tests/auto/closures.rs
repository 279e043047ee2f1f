//! The closures for other pairs of known quantities.

use eos_models::presets;
use pte_solvers::{Cell, Given, Solver, Status};
use thermo_core::{Invalid, Limit, Mixture, Units};

use crate::draw::{Draw, cases};

#[test]
fn every_closure_inverts_the_others() {
    for seed in 0..cases(30) {
        let mut draw = Draw::new(seed + 5000);
        let solver = Solver::new(Mixture::new(draw.materials(Units::Gpa)));
        for _ in 0..30 {
            let case = draw.case(solver.mixture());
            let truth = case.truth;
            let solve = |given, first, second| {
                let solution = solver.solve(Cell::given(given, first, second, &case.fractions));
                assert!(solution.status.is_ok(), "{seed}, {given}: {case:?} got {solution:?}");
                solution
            };
            let direct = solve(Given::PressureTemperature, truth.pressure, truth.temperature);
            case.check(&solver.solve(Cell::new(direct.tau, direct.e, &case.fractions)), seed);
            case.check(&solve(Given::VolumeTemperature, truth.tau, truth.temperature), seed);

            // These two need not be unique, so ask only that the answer leads back to what was given.
            let by_volume = solve(Given::VolumePressure, truth.tau, truth.pressure);
            let back = solve(Given::PressureTemperature, truth.pressure, by_volume.temperature);
            assert!((back.tau / truth.tau - 1.0).abs() < 1e-9, "{seed}: {case:?} got {back:?}");
            let by_energy = solve(Given::PressureEnergy, truth.pressure, truth.e);
            let back = solve(Given::PressureTemperature, truth.pressure, by_energy.temperature);
            assert!(
                (back.e - truth.e).abs() < 1e-9 * case.energy_scale,
                "{seed}: {case:?} got {back:?}"
            );
        }
    }
}

#[test]
fn an_ideal_gas_follows_its_law() {
    let solver = Solver::new(Mixture::new([presets::ideal()]));
    let (p, t, tau, e) = (2.0, 500.0, 0.1, 0.5);
    for (given, first, second) in
        [("tau,e", tau, e), ("t, p", p, t), ("tau,T", tau, t), ("tau,P", tau, p), ("P,e", p, e)]
    {
        let found = solver.solve(Cell::given(given.parse().unwrap(), first, second, &[1.0]));
        let values = [
            found.pressure,
            found.temperature,
            found.tau,
            found.e,
            found.sound_speed,
            found.cp,
            found.gruneisen,
        ];
        for (value, exact) in
            values.into_iter().zip([p, t, tau, e, (1.4 * p * tau).sqrt(), 0.0014, 0.4])
        {
            assert!((value / exact - 1.0).abs() < 1e-12, "{given}: {found:?}");
        }
    }
    assert!("e,T".parse::<Given>().is_err());
}

#[test]
fn a_pair_without_a_state_is_told_why() {
    let solver = Solver::new(Mixture::new([presets::ideal(), presets::copper()]));
    let status =
        |given, first, second| solver.solve(Cell::given(given, first, second, &[0.5, 0.5])).status;
    assert_eq!(
        status(Given::PressureTemperature, -1.0, 300.0),
        Status::OutOfRange(Limit::LowPressure)
    );
    assert_eq!(
        status(Given::PressureTemperature, 1.0, 0.0),
        Status::Invalid(Invalid::NonPositiveTemperature)
    );
    assert_eq!(
        status(Given::VolumeTemperature, -1.0, 300.0),
        Status::Invalid(Invalid::NonPositiveVolume)
    );
    assert_eq!(status(Given::VolumePressure, 0.01, 1.0), Status::Inadmissible);
    assert_eq!(status(Given::VolumePressure, 1.0, -1.0), Status::OutOfRange(Limit::LowPressure));
    assert_eq!(status(Given::PressureEnergy, 1.0, -1.0), Status::Inadmissible);
    assert_eq!(status(Given::PressureEnergy, f64::NAN, 1.0), Status::Invalid(Invalid::NotFinite));
}
