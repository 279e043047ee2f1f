//! Making an experiment's cells, and solving them with each method.

use std::hint::black_box;
use std::time::Instant;

use pte_solvers::{Cell, Method, Solver};
use thermo_core::Mixture;

use crate::experiment::Design;
use crate::outcome::{Record, Run};
use crate::workloads::{Domain, Workload};
use crate::{BenchError, Experiment, Outcome};

/// The methods that every experiment runs: the paper's four, in the order of its tables, then ours.
pub const METHODS: &[Method] =
    &[Method::Cyclic, Method::Newton, Method::DampedNewton, Method::NewtonBisection, Method::Auto];

/// The default of C++'s `std::mt19937`. The paper gives no seed.
const SEED: u32 = 5489;

/// The paper's N and k: a transition's cells, and its sharpness.
const TRANSITION_CELLS: u32 = 200;
const SHARPNESS: f64 = 100.0;

/// How much of an experiment to run. The tables and the transitions are always the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Size {
    /// The paper's: 10,000 cells a trial, and a start from every node in a grid test.
    Full,
    /// The first 500 cells of a trial, and every 20th node on each axis.
    Reduced,
}

impl Experiment {
    /// Solves every cell with each of the [`METHODS`], one cell at a time on one thread. `progress`
    /// is told of each method as it begins.
    pub fn run(&self, size: Size, mut progress: impl FnMut(Method)) -> Result<Outcome, BenchError> {
        let (mixture, domain) = (self.setup().tables()?, self.setup().domain);
        let (count, stride) = match size {
            Size::Full => (10_000, 1),
            Size::Reduced => (500, 20),
        };
        let workload = match self.design {
            Design::Trial => Workload::cold(&mixture, domain, count, SEED)?,
            Design::Transition { left, right } => transition(&mixture, left, right)?,
            Design::Grid { truth, fractions } => grid(&mixture, domain, stride, truth, fractions)?,
        };
        let solver = Solver::new(mixture);
        let solver_of = |method| solver.clone().with_method(method);
        let is_chained = matches!(self.design, Design::Transition { .. });
        let runs = METHODS.iter().map(|&method| {
            progress(method);
            solve_all(method, &solver_of(method), &workload, is_chained)
        });
        let mut runs: Vec<_> = runs.collect();

        if self.design == Design::Trial {
            let mut overlap: Vec<_> = (0..workload.len()).collect();
            for run in runs.iter().filter(|run| run.method != Method::Auto) {
                overlap.retain(|&index| run.records[index].status.is_ok());
            }
            for run in &mut runs {
                run.averaged.clone_from(&overlap);
            }
        }
        // A second pass, since a clock read around each cell would cost as much as a short solve.
        for run in &mut runs {
            let (solver, start) = (solver_of(run.method), Instant::now());
            for &index in &run.averaged {
                black_box(solver.solve(started_at(workload.cell(index), run.records[index].guess)));
            }
            run.averaged_seconds = start.elapsed().as_secs_f64();
        }
        Ok(Outcome { experiment: *self, workload, runs })
    }
}

fn started_at(cell: Cell<'_>, [p, t]: [f64; 2]) -> Cell<'_> {
    cell.with_guess(p, t)
}

/// If `is_chained`, each cell starts from the last answer, once there is one.
fn solve_all(method: Method, solver: &Solver, workload: &Workload, is_chained: bool) -> Run {
    let (mut last, start) = (None, Instant::now());
    let records = (0..workload.len()).map(|index| {
        let guess = last.unwrap_or([workload.p_guess[index], workload.t_guess[index]]);
        let solution = solver.solve(started_at(workload.cell(index), guess));
        let answer = [solution.pressure, solution.temperature];
        if is_chained && solution.status.is_ok() {
            last = Some(answer);
        }
        Record { status: solution.status, evaluations: solution.evaluations, guess, answer }
    });
    let records: Vec<_> = records.collect();
    Run {
        method,
        seconds: start.elapsed().as_secs_f64(),
        averaged: (0..records.len()).filter(|&index| records[index].status.is_ok()).collect(),
        averaged_seconds: 0.0,
        records,
    }
}

/// τ, e and Y follow the paper's arctangent from one state to the other. No answer is known.
fn transition(mixture: &Mixture, left: [f64; 2], right: [f64; 2]) -> Result<Workload, BenchError> {
    let first = mixture.at_pressure(left[0], left[1], &[1.0, 0.0])?;
    let last = mixture.at_pressure(right[0], right[1], &[0.0, 1.0])?;
    let mut workload = Workload::default();
    for i in 1..=TRANSITION_CELLS {
        let x = -1.0 + 2.0 * f64::from(i) / f64::from(TRANSITION_CELLS + 1);
        let shape = libm::atan(SHARPNESS * x) / libm::atan(SHARPNESS);
        let between = |a: f64, b: f64| 0.5 * (a + b) + 0.5 * (b - a) * shape;
        let values = [between(first.tau, last.tau), between(first.e, last.e)];
        let y = between(1.0, 0.0);
        workload.push(values, &[y, 1.0 - y], left, [f64::NAN; 2]);
    }
    Ok(workload)
}

/// The same cell from every `stride`-th node, the pressure varying fastest.
fn grid(
    mixture: &Mixture,
    domain: Domain,
    stride: usize,
    truth: [f64; 2],
    fractions: &[f64],
) -> Result<Workload, BenchError> {
    let state = mixture.at_pressure(truth[0], truth[1], fractions)?;
    let [pressures, temperatures] = domain.axes()?;
    let mut workload = Workload::default();
    for &t in temperatures.nodes().iter().step_by(stride) {
        for &p in pressures.nodes().iter().step_by(stride) {
            workload.push([state.tau, state.e], fractions, [p, t], truth);
        }
    }
    Ok(workload)
}
