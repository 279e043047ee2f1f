//! τ_zero, P_zero and e_zero, against closed forms and their definitions.

use eos_models::{
    CarnahanStarling, NobleAbelStiffenedGas, NobleAbelStiffenedGasParameters, StiffenedGas, presets,
};
use thermo_core::{Invalid, Limit, Mixture, StateError};

use crate::assert_close;
use crate::draw::{Cell, Draw};

#[test]
fn gases_have_straight_zero_curves_and_no_zero_pressure() {
    let noble_abel =
        NobleAbelStiffenedGasParameters { cp: 2.0, cv: 1.0, p_inf: 3.0, b: 0.5, q: 1.0 };
    let mixture = Mixture::new([
        presets::ideal(),
        StiffenedGas::new(2.0, 1.0, 2.0, -4.0).unwrap().into(),
        NobleAbelStiffenedGas::new(noble_abel).unwrap().into(),
        CarnahanStarling::new(2.0, 1.0, 0.5, 7.0).unwrap().into(),
    ]);
    for (fractions, tau, exact) in [
        ([1.0, 0.0, 0.0, 0.0], 3.0, 0.0),
        ([0.0, 1.0, 0.0, 0.0], 3.0, 2.0 * 3.0 - 4.0),
        ([0.0, 0.0, 1.0, 0.0], 3.0, 3.0 * 2.5 + 1.0),
        ([0.5, 0.5, 0.0, 0.0], 3.0, -2.0),
        ([0.0, 0.5, 0.5, 0.0], 3.0, 2.0 * 2.75 - 1.5),
        ([0.0, 0.0, 0.0, 1.0], 3.0, 7.0),
        ([0.0, 0.5, 0.0, 0.5], 3.0, 1.5),
        ([0.0, 0.0, 1.0, 0.0], 0.49, f64::INFINITY),
        ([0.0, 0.0, 0.0, 1.0], 0.49, f64::INFINITY),
        ([0.5, 0.0, 0.5, 0.0], 0.25, f64::INFINITY),
        ([0.0, 0.0, 0.5, 0.5], 0.49, f64::INFINITY),
    ] {
        assert_eq!(mixture.zero_energy(tau, &fractions), Ok(exact), "{fractions:?}");
        assert_eq!(mixture.zero_pressure(tau, &fractions), Ok(None), "{fractions:?}");
    }
    assert_eq!(mixture.zero_volume(1.0, &[0.5, 0.0, 0.5, 0.0]), Ok(0.25));
}

#[test]
fn the_closed_form_for_gases_agrees_with_the_search() {
    let mut draw = Draw::new(1);
    for _ in 0..1000 {
        let mixture = draw.mixture(3);
        let (fractions, tau) = (draw.fractions(&mixture), draw.around(1.0, 30.0));
        let searched = mixture.blend(&fractions).unwrap().coldest(tau).energy;
        let closed = mixture.zero_energy(tau, &fractions).unwrap();
        assert!(closed == searched || (closed - searched).abs() < 1e-13, "{closed} and {searched}");
    }
}

#[test]
fn copper_follows_its_cold_curve_until_a_gas_fills_the_room() {
    let mixture = Mixture::new([presets::copper(), presets::ideal()]);
    let (a, b, tau0) = (7.3, 3.9, 1.0 / 8.952);
    for x in [0.3_f64, 0.9, 0.999, 1.001, 1.5, 50.0] {
        let e = a * tau0 * (x.powf(-b) + b * x - b - 1.0);
        let p = a * b * (x.powf(-b - 1.0) - 1.0);
        assert_close(mixture.zero_energy(x * tau0, &[1.0, 0.0]).unwrap(), e, 1e-9 * e);
        assert_close(
            mixture.zero_pressure(x * tau0, &[1.0, 0.0]).unwrap().unwrap(),
            p,
            1e-11 * p.abs(),
        );

        let (tau, halves) = (0.5 * x * tau0, [0.5, 0.5]);
        let e_with_gas = if x < 1.0 { 0.5 * e } else { 0.0 };
        assert_close(mixture.zero_energy(tau, &halves).unwrap(), e_with_gas, 1e-9 * e);
        assert_eq!(mixture.zero_pressure(tau, &halves).unwrap().is_some(), x < 1.0);
    }
    assert_eq!(
        mixture.zero_volume(-1.0, &[0.5, 0.5]),
        Err(StateError::OutOfRange(Limit::LowPressure))
    );
    assert_eq!(mixture.zero_volume(f64::NAN, &[0.5, 0.5]), Err(Invalid::NotFinite.into()));
    assert_eq!(mixture.zero_pressure(0.0, &[0.5, 0.5]), Err(Invalid::NonPositiveVolume));
    assert_eq!(mixture.zero_energy(1.0, &[0.5, 0.6]), Err(Invalid::FractionSum));
}

#[test]
fn zero_pressure_inverts_zero_volume_and_is_the_slope_of_zero_energy() {
    let mut draw = Draw::new(2);
    for _ in 0..300 {
        let mixture = Mixture::new([presets::copper(), draw.material(10), draw.material(10)]);
        let (fractions, p) = (draw.fractions(&mixture), draw.around(3.0, 30.0));
        let tau = mixture.zero_volume(p, &fractions).unwrap();
        assert_close(mixture.zero_pressure(tau, &fractions).unwrap().unwrap(), p, 1e-7 * p);
        let [dense, light] =
            [-1e-8, 1e-8].map(|step| mixture.zero_energy(tau * (1.0 + step), &fractions).unwrap());
        assert_close((dense - light) / (2e-8 * tau), p, 1e-4 * p);
    }
}

#[test]
fn zero_energy_is_the_limit_of_the_isochore_from_above() {
    let mut draw = Draw::new(3);
    for _ in 0..500 {
        let Cell { mixture, fractions, state } = draw.cell();
        let zero = mixture.zero_energy(state.tau, &fractions).unwrap();
        assert!(state.e > zero);
        match mixture.at_volume(state.tau, 1e-21, &fractions) {
            Ok(cold) => assert_close(cold.e, zero, 1e-8),
            // Cooling has stretched a solid past the turn of its isotherm.
            Err(error) => assert_eq!(error, StateError::OutOfRange(Limit::LowPressure)),
        }
    }
}

#[test]
#[ignore = "needs the reference data in PTE_DATA"]
fn the_reference_cells_are_on_their_side_of_the_curve() {
    let directory = std::env::var("PTE_DATA").expect("PTE_DATA is set");
    let names = ["Y_ideal", "Y_stiffened", "Y_copper", "Y_reactants", "Y_products"];
    let mixture = Mixture::new([
        presets::ideal(),
        presets::stiffened(),
        presets::copper(),
        presets::reactants(),
        presets::products(),
    ]);
    for file in [
        "inadmissible",
        "davis",
        "tension",
        "trace",
        "trial1",
        "trial2",
        "trial3",
        "trial4",
        "trial5",
    ] {
        let csv = std::fs::read_to_string(format!("{directory}/cells/{file}.csv")).unwrap();
        let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
        assert_eq!(rows.len(), 2001);
        for row in &rows[1..] {
            let column = |name| rows[0].iter().position(|&header| header == name);
            let value = |name| column(name).map_or(0.0, |column| row[column].parse().unwrap());
            let is_admissible = mixture.is_admissible(value("tau"), value("e"), &names.map(value));
            assert_eq!(is_admissible, Ok(file != "inadmissible"), "{file}: {row:?}");
        }
    }
}
