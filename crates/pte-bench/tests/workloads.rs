//! The workloads' distributions, answers and errors.

use pte_bench::BenchError;
use pte_bench::workloads::{Domain, TRIALS, Workload};
use pte_solvers::{Answers, Cells, Layout, Matrix, Solver};

const COUNT: usize = 4000;

fn share(values: impl Iterator<Item = bool>) -> f64 {
    values.filter(|&holds| holds).count() as f64 / COUNT as f64
}

#[test]
fn cold_cells_follow_the_papers_distributions() {
    let (mixture, domain) = (TRIALS[1].models(), TRIALS[1].domain);
    let cells = Workload::cold(&mixture, domain, COUNT, 1).unwrap();
    let is_near = |found: f64, expected: f64| (found - expected).abs() < 0.03;
    // Three of fifteen decades, and six of eight.
    for (pressures, temperatures) in
        [(&cells.p_true, &cells.t_true), (&cells.p_guess, &cells.t_guess)]
    {
        assert!(is_near(share(pressures.iter().map(|&p| p > 1.0)), 0.2));
        assert!(is_near(share(temperatures.iter().map(|&t| t < 1e3)), 0.75));
    }
    assert!(is_near(share(cells.p_true.iter().zip(&cells.p_guess).map(|(a, b)| a < b)), 0.5));
    // One corner of the triangle, of half its side.
    assert!(is_near(share(cells.fractions.chunks(3).map(|y| y[2] > 0.5)), 0.25));
    for (i, y) in cells.fractions.chunks(3).enumerate() {
        let state = mixture.at_pressure(cells.p_true[i], cells.t_true[i], y).unwrap();
        assert_eq!((state.tau, state.e), (cells.tau[i], cells.e[i]));
    }
}

#[test]
fn warm_guesses_fill_one_percent_and_follow_the_seed() {
    let warm = |seed| Workload::warm(&TRIALS[0].models(), Domain::WARM, COUNT, seed).unwrap();
    let cells = warm(1);
    for (guesses, truths) in [(&cells.p_guess, &cells.p_true), (&cells.t_guess, &cells.t_true)] {
        let errors = || guesses.iter().zip(truths).map(|(guess, truth)| guess / truth - 1.0);
        assert!(errors().all(|error| error.abs() <= 0.01));
        assert!((share(errors().map(|error| error > 0.005)) - 0.25).abs() < 0.03);
    }
    assert!(cells == warm(1) && cells != warm(2));
}

#[test]
fn draws_keep_to_the_mixtures_range() {
    let tables = TRIALS[0].tables().unwrap();
    let cold = |pressures| Workload::cold(&tables, Domain::new(pressures, [1.0, 2.0]), 50, 1);
    assert!(cold([1.0, 1e6]).unwrap().p_true.iter().all(|&p| p <= 1e3));
    assert!(matches!(cold([1e4, 1e6]), Err(BenchError::NoState(_))));
    for pressures in [[0.0, 1.0], [2.0, 1.0], [1.0, f64::NAN]] {
        assert!(matches!(cold(pressures), Err(BenchError::InvalidDomain)));
    }
}

#[test]
#[ignore = "slow: five million cells"]
fn auto_solves_a_million_cells_of_each_trial() {
    for trial in TRIALS {
        let solver = Solver::new(trial.tables().unwrap());
        let cells = Workload::cold(solver.mixture(), trial.domain, 1_000_000, 1).unwrap();
        let fractions = Matrix::new(&cells.fractions, cells.materials, Layout::CellMajor).unwrap();
        let input =
            Cells::new(&cells.tau, &cells.e, fractions).with_guess(&cells.p_guess, &cells.t_guess);
        let mut evaluations = vec![0; cells.len()];
        let summary = solver.solve_batch(input, Answers::new().with_evaluations(&mut evaluations));
        assert_eq!(summary.unwrap().ok, cells.len());
        assert!(evaluations.iter().sum::<u32>() <= 12_000_000);
    }
}
