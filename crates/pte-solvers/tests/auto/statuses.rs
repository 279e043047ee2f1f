//! Cells without a solution, and the floor.

use eos_models::{CarnahanStarling, Vinet, VinetParameters, presets};
use eos_table::{Axis, PressureTable};
use pte_solvers::{Cell, Solver, Status};
use thermo_core::{
    Interval, Invalid, Limit, Material, MaterialState, Mixture, PressureEos, PressureState,
};

fn air_and_copper() -> Mixture {
    Mixture::new([presets::ideal(), presets::copper()])
}

/// From 1e-3 to 10 GPa and from 100 to 2000 K.
fn small_tables() -> Solver {
    let table = |material| {
        let (pressures, temperatures) =
            (Axis::logarithmic(1e-3, 10.0, 40), Axis::uniform(100.0, 2000.0, 40));
        PressureTable::from_material(material, pressures.unwrap(), temperatures.unwrap()).unwrap()
    };
    Solver::new(PressureTable::mixture(air_and_copper().materials().iter().map(table)))
}

#[test]
fn invalid_numbers_are_named() {
    let solver = Solver::new(air_and_copper());
    for (tau, e, fractions, cause) in [
        (f64::NAN, 1.0, &[0.5, 0.5][..], Invalid::NotFinite),
        (1.0, f64::INFINITY, &[0.5, 0.5], Invalid::NotFinite),
        (1.0, 1.0, &[f64::NAN, 1.0], Invalid::NotFinite),
        (0.0, 1.0, &[0.5, 0.5], Invalid::NonPositiveVolume),
        (1.0, 1.0, &[-1e-20, 1.0], Invalid::NegativeFraction),
        (1.0, 1.0, &[0.5, 0.500_002], Invalid::FractionSum),
        (1.0, 1.0, &[1.0], Invalid::WrongLength),
    ] {
        let mut states = [MaterialState::ABSENT; 2];
        let solution = solver.solve_with_materials(Cell::new(tau, e, fractions), &mut states);
        assert_eq!(solution.status, Status::Invalid(cause));
        assert_eq!(Status::from_code(solution.status.code()), Some(solution.status));
        assert!(solution.pressure.is_nan() && states[0].volume_fraction.is_nan());
    }
    let nearly = solver.solve(Cell::new(1.0, 1.0, &[0.500_000_4, 0.500_000_4]));
    assert_eq!(nearly, solver.solve(Cell::new(1.0, 1.0, &[0.5, 0.5])));
}

#[test]
fn the_zero_curve_divides_solved_from_inadmissible() {
    let solver = Solver::new(Mixture::new([presets::stiffened()]));
    // e_zero = P∞ τ.
    assert_eq!(solver.solve(Cell::new(2.0, 0.02 * (1.0 + 1e-9), &[1.0])).status, Status::Ok);
    assert_eq!(
        solver.solve(Cell::new(2.0, 0.02 * (1.0 - 1e-9), &[1.0])).status,
        Status::Inadmissible
    );
    let gas = Solver::new(air_and_copper());
    assert_eq!(gas.solve(Cell::new(1.0, 0.0, &[1.0, 0.0])).status, Status::Inadmissible);
    assert_eq!(gas.solve(Cell::new(1.0, 1e-30, &[1.0, 0.0])).status, Status::Ok);
    let crushed = gas.solve(Cell::new(2.548e-256, 1.378e-184, &[1.0, 0.0]));
    assert_eq!(crushed.status, Status::OutOfRange(Limit::HighPressure));
    let spheres =
        Solver::new(Mixture::new([CarnahanStarling::new(2e-3, 1e-3, 0.5, 0.0).unwrap().into()]));
    assert_eq!(spheres.solve(Cell::new(0.4, 10.0, &[1.0])).status, Status::Inadmissible);
}

#[test]
fn a_cell_beyond_a_table_is_told_which_side_and_may_have_a_floor() {
    let (tables, fractions) = (small_tables(), [0.3, 0.7]);
    for (p, t, limit) in [
        (1e-4, 500.0, Limit::LowPressure),
        (30.0, 500.0, Limit::HighPressure),
        (0.1, 50.0, Limit::LowTemperature),
        (0.1, 3000.0, Limit::HighTemperature),
    ] {
        let truth = air_and_copper().at_pressure(p, t, &fractions).unwrap();
        let cell = Cell::new(truth.tau, truth.e, &fractions);
        let plain = tables.solve(cell);
        assert_eq!(plain.status, Status::OutOfRange(limit));
        assert!(plain.pressure.is_nan() && plain.floor_energy.is_nan());

        let floored = tables.clone().with_floor(1.0).solve(cell);
        assert_eq!(floored.status, plain.status);
        let repaired =
            Cell::new(truth.tau + floored.floor_volume, truth.e + floored.floor_energy, &fractions);
        let again = tables.solve(repaired);
        assert_eq!(again.status, Status::Ok, "{limit:?}");
        assert!((again.pressure / floored.pressure - 1.0).abs() < 1e-9);
        assert!(
            [1e-3, 10.0].contains(&floored.pressure)
                || [100.0, 2000.0].contains(&floored.temperature)
        );
    }
}

#[test]
fn a_table_knows_an_inadmissible_cell_by_its_source() {
    let cell = Cell::new(1.0, -1.0, &[0.3, 0.7]);
    assert_eq!(small_tables().solve(cell).status, Status::OutOfRange(Limit::LowTemperature));
    assert_eq!(
        small_tables().with_source(air_and_copper()).solve(cell).status,
        Status::Inadmissible
    );
}

#[test]
fn a_floor_adds_the_energy_that_is_missing() {
    let solver = Solver::new(air_and_copper()).with_floor(2.0);
    let floored = solver.solve(Cell::new(4.0, -1.0, &[1.0, 0.0]));
    assert_eq!(
        (floored.status, floored.temperature, floored.floor_volume),
        (Status::Inadmissible, 2.0, 0.0)
    );
    assert!(
        (floored.floor_energy - 1.002).abs() < 1e-14 && (floored.pressure - 2e-4).abs() < 1e-16
    );
    let cold = solver.solve(Cell::new(4.0, 1e-3, &[1.0, 0.0]));
    assert!(
        cold.status.is_ok() && cold.floor_energy == 0.0 && (cold.temperature - 1.0).abs() < 1e-14
    );
}

#[test]
fn a_solid_pulled_past_its_stable_branch_is_out_of_range() {
    let copper = VinetParameters {
        rho0: 8.93,
        t0: 298.0,
        e0: 0.0,
        b0: 134.5,
        b0_prime: 4.956,
        alpha0: 5.2e-5,
        cv: 3.83e-4,
    };
    let solver = Solver::new(Mixture::new([Vinet::new(copper).unwrap().into()]));
    assert_eq!(
        solver.solve(Cell::new(1.0 / 5.358, 1.24, &[1.0])).status,
        Status::OutOfRange(Limit::LowPressure)
    );
    assert_eq!(solver.solve(Cell::new(1.0 / 5.358, -5.0, &[1.0])).status, Status::Inadmissible);
}

/// An ideal gas with a flaw.
struct Flawed(fn(f64, PressureState) -> PressureState);

impl PressureEos for Flawed {
    fn at_pressure(&self, p: f64, t: f64) -> PressureState {
        let tau = t / p;
        self.0(
            t,
            PressureState {
                tau,
                e: t,
                dtau_dp: -tau / p,
                dtau_dt: 1.0 / p,
                de_dp: 0.0,
                de_dt: 1.0,
            },
        )
    }

    fn pressure_range(&self) -> Interval {
        Interval::POSITIVE
    }
}

#[test]
fn a_flawed_equation_of_state_is_solved_or_refused() {
    let solve = |flaw| {
        Solver::new(Mixture::new([Material::from_pressure_eos(Flawed(flaw))])).solve(Cell::new(
            5.0,
            1000.0,
            &[1.0],
        ))
    };
    let wrong_slopes = solve(|_, state| PressureState { dtau_dp: 1.0, de_dt: -3.0, ..state });
    assert!(wrong_slopes.status.is_ok() && (wrong_slopes.pressure / 200.0 - 1.0).abs() < 1e-11);
    let latent_heat =
        solve(|t, state| PressureState { e: if t > 900.0 { t + 500.0 } else { t }, ..state });
    assert!(latent_heat.status.is_ok() && (latent_heat.temperature / 900.0 - 1.0).abs() < 1e-14);
    assert!(!solve(|_, state| PressureState { e: f64::NAN, ..state }).status.is_ok());
}

#[test]
fn the_faintest_trace_of_gas_fills_a_void() {
    for gas in [presets::ideal(), presets::products()] {
        let solver = Solver::new(Mixture::new([gas, presets::copper()]));
        let unstressed = presets::copper().at_pressure(0.0, 300.0).unwrap();
        for trace in [1e-30, 1e-113, 1e-300, 1e-320] {
            let mut states = [MaterialState::UNKNOWN; 2];
            let fractions = [trace, 1.0];
            let found = solver.solve_with_materials(
                Cell::new(1.25 * unstressed.tau, unstressed.e, &fractions),
                &mut states,
            );
            assert!(
                found.status.is_ok() && (found.temperature / 300.0 - 1.0).abs() < 1e-10,
                "{found:?}"
            );
            assert!(
                (0.0..1e-25).contains(&found.pressure) && found.sound_speed < 1e-10,
                "{found:?}"
            );
            assert!((states[0].volume_fraction - 0.2).abs() < 1e-11);
        }
    }
}
