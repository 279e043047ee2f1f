//! The rational table, and solving on it.

use eos_models::presets;
use eos_table::{Axis, PressureTable, TableError};
use pte_solvers::{Cell, Solver};
use thermo_core::{Material, Mixture, PressureEos};

use crate::draw::{Draw, cases};

pub fn tabulate(material: &Material, points: usize) -> PressureTable {
    let axis = |min, max| Axis::logarithmic(min, max, points).unwrap();
    PressureTable::from_material(material, axis(1e-9, 1e3), axis(1e-3, 5e4)).unwrap()
}

pub fn five_materials() -> [Material; 5] {
    [
        presets::ideal(),
        presets::stiffened(),
        presets::copper(),
        presets::reactants(),
        presets::products(),
    ]
}

#[test]
fn the_interpolant_is_the_papers() {
    let table = tabulate(&presets::products(), 30);
    let (p, t) = (table.pressures().nodes(), table.temperatures().nodes());
    let (rho, e) = (table.densities(), table.energies());
    let papers = |i: usize, j: usize, pressure: f64, temperature: f64| {
        let isotherm = |j: usize| {
            let (low, high) = (j * 30 + i, j * 30 + i + 1);
            let tau =
                1.0 / (rho[low] + (rho[high] - rho[low]) / (p[i + 1] - p[i]) * (pressure - p[i]));
            let de_dtau = (e[high] - e[low]) / (1.0 / rho[high] - 1.0 / rho[low]);
            [tau, e[low] + de_dtau * (tau - 1.0 / rho[low])]
        };
        let weight = (temperature - t[j]) / (t[j + 1] - t[j]);
        [0, 1].map(|k| (1.0 - weight) * isotherm(j)[k] + weight * isotherm(j + 1)[k])
    };
    let mut draw = Draw::new(1);
    for _ in 0..500 {
        let (i, j) = (draw.below(29), draw.below(29));
        let (pressure, temperature) = (draw.uniform(p[i], p[i + 1]), draw.uniform(t[j], t[j + 1]));
        let state = table.at_pressure(pressure, temperature);
        let at = |dp: f64, dt: f64| papers(i, j, pressure * (1.0 + dp), temperature * (1.0 + dt));
        let ours = [[state.tau, state.dtau_dp, state.dtau_dt], [state.e, state.de_dp, state.de_dt]];
        for (k, [value, by_p, by_t]) in ours.into_iter().enumerate() {
            assert!((value / at(0.0, 0.0)[k] - 1.0).abs() < 1e-12);
            assert!(
                (by_p * pressure - (at(1e-5, 0.0)[k] - at(-1e-5, 0.0)[k]) / 2e-5).abs()
                    < 1e-8 * value
            );
            assert!(
                (by_t * temperature - (at(0.0, 1e-5)[k] - at(0.0, -1e-5)[k]) / 2e-5).abs()
                    < 1e-8 * value
            );
        }
    }
}

#[test]
fn the_table_is_continuous_and_invertible() {
    let mut draw = Draw::new(2);
    for material in five_materials() {
        let table = tabulate(&material, 40);
        let material = Material::from(table.clone());
        for _ in 0..200 {
            let (p, t) = (draw.log_uniform(1e-9, 1e3), draw.log_uniform(1e-3, 5e4));
            let [node_p, node_t] = [table.pressures(), table.temperatures()]
                .map(|axis| axis.nodes()[1 + draw.below(38)]);
            for (below, above) in
                [((node_p.next_down(), t), (node_p, t)), ((p, node_t.next_down()), (p, node_t))]
            {
                let (below, above) =
                    (table.at_pressure(below.0, below.1), table.at_pressure(above.0, above.1));
                assert!(
                    (below.tau / above.tau - 1.0).abs() < 1e-9
                        && (below.e - above.e).abs() < 1e-9 * above.e.abs()
                );
            }
            let state = material.at_pressure(p, t).unwrap();
            let back = material.at_volume(state.tau, t).unwrap();
            assert!(
                (back.pressure - p).abs() <= 1e-9 * p + 1e-12 * state.isothermal_bulk_modulus()
            );
            assert!((back.e - state.e).abs() <= 1e-9 * state.e.abs() + 1e-12);
        }
    }
}

#[test]
fn bad_nodes_are_refused() {
    let axis = || Axis::uniform(1.0, 2.0, 2).unwrap();
    let new = |rho: &[f64]| PressureTable::new(axis(), axis(), rho, &[1.0; 4]).unwrap_err();
    assert_eq!(new(&[1.0; 3]), TableError::WrongLength { expected: 4, found: 3 });
    assert_eq!(
        new(&[1.0, 2.0, 2.0, 1.0]),
        TableError::FallingDensity { pressure: 1.0, temperature: 2.0 }
    );
    assert!(matches!(new(&[1.0, 2.0, 0.0, 1.0]), TableError::BadValue { node: 0, .. }));
    let in_tension = PressureTable::from_material(
        &presets::ideal(),
        Axis::uniform(-1.0, 1.0, 3).unwrap(),
        axis(),
    );
    assert!(matches!(in_tension, Err(TableError::NoState { pressure: -1.0, .. })));
}

#[test]
fn every_state_of_a_table_is_solved_edges_included() {
    let tables = five_materials().map(|material| tabulate(&material, 120));
    let apart = Mixture::new(tables.clone().map(Material::from));
    let mut draw = Draw::new(3);
    for solver in [PressureTable::mixture(tables), apart].map(Solver::new) {
        for _ in 0..cases(5000) {
            let (p, t) = (
                draw.log_uniform(5e-10, 2e3).clamp(1e-9, 1e3),
                draw.log_uniform(5e-4, 1e5).clamp(1e-3, 5e4),
            );
            let (fractions, [p_guess, t_guess]) = (draw.fractions(5), draw.guess());
            let truth = solver.mixture().at_pressure(p, t, &fractions).unwrap();
            let solution = solver
                .solve(Cell::new(truth.tau, truth.e, &fractions).with_guess(p_guess, t_guess));
            assert!(solution.status.is_ok(), "{truth:?}, {fractions:?} got {solution:?}");
            // Where the interpolant is flat or folded the root is not unique, so check it as a root.
            let back = solver
                .mixture()
                .at_pressure(solution.pressure, solution.temperature, &fractions)
                .unwrap();
            assert!((back.tau / truth.tau - 1.0).abs() < 1e-10, "{truth:?} got {back:?}");
            assert!(
                (back.e - truth.e).abs() < 1e-10 * (truth.e.abs() + 0.2),
                "{truth:?} got {back:?}"
            );
        }
    }
}
