//! The paper's methods, against closed forms and states with known answers.

use eos_models::{IdealGas, presets};
use eos_table::{Axis, PressureTable};
use pte_solvers::{
    Answers, Cell, Cells, Field, Layout, Matrix, Method, Solver, Status, closed_form,
};
use rand_mt::Mt;
use thermo_core::{Material, MaterialState, Mixture, Units};

fn log_uniform(random: &mut Mt, min: f64, max: f64) -> f64 {
    min * (max / min).powf(f64::from(random.next_u32()) / f64::from(u32::MAX))
}

fn fractions(random: &mut Mt, count: usize) -> Vec<f64> {
    let weights: Vec<_> = (0..count).map(|_| log_uniform(random, 0.1, 1.0)).collect();
    weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
}

fn tabulated(materials: &[Material]) -> Mixture {
    PressureTable::mixture(materials.iter().map(|material| {
        let axis = |min, max| Axis::logarithmic(min, max, 60).unwrap();
        PressureTable::from_material(material, axis(1e-6, 1e3), axis(1.0, 1e4)).unwrap()
    }))
}

fn solvers(mixture: Mixture) -> impl Iterator<Item = (Method, Solver)> {
    let solver = Solver::new(mixture);
    Method::ALL.iter().map(move |&method| (method, solver.clone().with_method(method)))
}

fn is_close(found: f64, expected: f64) -> bool {
    (found / expected - 1.0).abs() < 1e-8
}

#[test]
fn every_method_agrees_with_the_closed_forms() {
    let helium = IdealGas::new(0.0052, 0.0031).unwrap().into();
    let ideal = [presets::ideal(), helium];
    let stiffened = [presets::ideal(), ideal[1].clone(), presets::stiffened()];
    for gases in [&ideal[..], &stiffened] {
        let exact = Mixture::new(gases.to_vec());
        // The rational table is exact for these gases.
        for (method, solver) in solvers(exact.clone()).chain(solvers(tabulated(gases))) {
            let random = &mut Mt::new(1);
            for _ in 0..40 {
                let y = fractions(random, gases.len());
                let (tau, e) = (log_uniform(random, 0.1, 1e3), log_uniform(random, 0.3, 5.0));
                let (p, t) = closed_form(&exact, tau, e, &y).unwrap();
                let state = exact.at_pressure(p, t, &y).unwrap();
                assert!(is_close(state.tau, tau) && is_close(state.e, e));

                let solution = solver.solve(Cell::new(tau, e, &y).with_guess(1.3 * p, 0.8 * t));
                assert!(
                    is_close(solution.pressure, p) && is_close(solution.temperature, t),
                    "{method}: {solution:?}"
                );
                assert!(is_close(solution.sound_speed, state.sound_speed()), "{method}");
            }
        }
    }
}

/// Newton-bisection converges only linearly, and not always, so it is held to the weaker promise.
#[test]
fn a_method_gives_the_known_answer_or_says_that_it_failed() {
    let five = [
        presets::ideal(),
        presets::stiffened(),
        presets::copper(),
        presets::reactants(),
        presets::products(),
    ];
    let apart = Mixture::new(tabulated(&five).materials().to_vec());
    for mixture in [Mixture::new(five.to_vec()), tabulated(&five), apart] {
        for (method, solver) in solvers(mixture.clone()) {
            let (random, mut solved) = (&mut Mt::new(2), [0; 3]);
            for _ in 0..12 {
                let y = fractions(random, 5);
                let (p, t) = (log_uniform(random, 1e-3, 50.0), log_uniform(random, 300.0, 3e3));
                let state = mixture.at_pressure(p, t, &y).unwrap();
                let truth = mixture.material_states(&state, &y).unwrap();
                let far = (log_uniform(random, 1e-6, 1e3), log_uniform(random, 1.0, 1e4));
                let guesses = [(1.01 * p, 0.99 * t), far, (f64::NAN, f64::NAN)];
                for (solved, guess) in solved.iter_mut().zip(guesses) {
                    let cell = Cell::new(state.tau, state.e, &y).with_guess(guess.0, guess.1);
                    let mut materials = [MaterialState::UNKNOWN; 5];
                    let solution = solver.solve_with_materials(cell, &mut materials);
                    if solution.status == Status::NotConverged {
                        assert!(solution.pressure.is_nan());
                        continue;
                    }
                    *solved += 1;
                    assert!(
                        is_close(solution.pressure, p) && is_close(solution.temperature, t),
                        "{method}: {solution:?}"
                    );
                    assert!(
                        materials.iter().zip(&truth).all(|(a, b)| is_close(a.density, b.density)),
                        "{method}"
                    );
                }
            }
            match method {
                Method::Auto | Method::Bisection | Method::Cascade => {
                    assert_eq!(solved, [12; 3], "{method}")
                }
                Method::NewtonBisection => {
                    assert!(solved.iter().all(|&count| count >= 6), "{solved:?}")
                }
                _ => assert!(
                    solved[0] == 12 && solved[1] >= 6 && solved[2] >= 6,
                    "{method}: {solved:?}"
                ),
            }
        }
    }
}

#[test]
fn a_solid_in_tension_is_inside_the_box() {
    let (mixture, y) = (Mixture::new([presets::copper(), presets::reactants()]), [0.7, 0.3]);
    let state = mixture.at_pressure(-0.05, 300.0, &y).unwrap();
    for (method, solver) in
        solvers(mixture).filter(|(method, _)| *method != Method::NewtonBisection)
    {
        let solution = solver.solve(Cell::new(state.tau, state.e, &y).with_guess(0.01, 310.0));
        assert!(is_close(solution.pressure, -0.05), "{method}: {solution:?}");
    }
}

#[test]
fn a_cell_without_a_solution_uses_up_the_hundred_steps() {
    let gases = [presets::ideal(), presets::stiffened()];
    for mixture in [tabulated(&gases), Mixture::new(gases.to_vec())] {
        let spent = |method| {
            let solver = Solver::new(mixture.clone()).with_method(method).with_floor(1.0);
            let solution = solver.solve(Cell::new(1.0, -1.0, &[0.5, 0.5]));
            assert_eq!(solution.status, Status::NotConverged);
            assert!(solution.temperature.is_nan());
            solution.evaluations
        };
        assert_eq!((spent(Method::Newton), spent(Method::Cyclic)), (101, 301));
        assert!(spent(Method::DampedNewton) <= 601 && spent(Method::NewtonBisection) > 3000);
        assert!(spent(Method::Bisection) <= 64 * 64);
        assert_eq!(spent(Method::Cascade), 402 + spent(Method::Bisection));
    }
}

#[test]
fn extreme_cells_and_guesses_end_in_bounded_work() {
    let materials = [presets::ideal(), presets::copper()];
    for (method, solver) in
        solvers(Mixture::new(materials.to_vec())).chain(solvers(tabulated(&materials)))
    {
        for (tau, e, guess) in
            [(1e-300, 1e300, 0.0), (1e300, 1e-300, -1.0), (1.0, 1.0, f64::INFINITY)]
        {
            let solution = solver.solve(Cell::new(tau, e, &[0.5, 0.5]).with_guess(guess, guess));
            let is_right = is_close(solution.tau, tau) && (solution.e - e).abs() < 1e-8 * (1.0 + e);
            assert!(is_right || !solution.status.is_ok(), "{method}: {solution:?}");
            assert!(solution.evaluations < 12_000, "{method}");
        }
    }
}

#[test]
fn the_reference_energy_sets_the_stopping_test() {
    // In SI this guess has the right volume, and an energy that is off by 1e-7 J/kg.
    let gas = Mixture::new([presets::ideal().converted(Units::Gpa, Units::Si)]);
    let solver = Solver::new(gas).with_method(Method::Newton);
    let t = 1.0 + 1e-10;
    let cell = Cell::new(1.0, 1000.0, &[1.0]).with_guess(400.0 * t, t);
    assert_eq!(solver.solve(cell).evaluations, 2);
    assert_eq!(solver.with_reference_energy(0.2e6).solve(cell).evaluations, 1);
}

#[test]
fn a_batch_uses_the_method_named() {
    let (tau, e, y) = ([0.5; 40], [1.0; 40], [0.5; 80]);
    for (method, solver) in solvers(tabulated(&[presets::ideal(), presets::copper()])) {
        assert_eq!(method.name().parse(), Ok(method));
        let mut pressures = [0.0; 40];
        let cells = Cells::new(&tau, &e, Matrix::new(&y, 2, Layout::CellMajor).unwrap());
        solver.solve_batch(cells, Answers::new().with(Field::Pressure, &mut pressures)).unwrap();
        assert_eq!(pressures, [solver.solve(Cell::new(0.5, 1.0, &y[..2])).pressure; 40]);
    }
    let error = "secant".parse::<Method>().unwrap_err().to_string();
    assert!(error.contains("`newton-bisection`"), "{error}");
}
