//! Jobs take turns and each keeps its best time, so that their ratios hold on a noisy machine.

use std::time::{Duration, Instant};

use crate::{Result, Scenario, Way};

const LEAST_TIME: Duration = Duration::from_secs(2);
const LEAST_TURNS: usize = 5;

/// Work on some cells, which returns on how many it failed.
pub type Job<'a> = Box<dyn FnMut() -> usize + 'a>;

/// A job's best time for a cell in nanoseconds, and the cells that it failed on.
#[derive(Clone, Copy)]
pub struct Timing {
    /// The time.
    pub nanoseconds: f64,
    /// The failures.
    pub failures: usize,
}

/// Times jobs, each of which has so many cells.
pub fn race_jobs(mut jobs: Vec<(Job<'_>, usize)>) -> Vec<Timing> {
    let mut best = vec![Timing { nanoseconds: f64::INFINITY, failures: 0 }; jobs.len()];
    let (start, mut turns) = (Instant::now(), 0);
    while turns < LEAST_TURNS || start.elapsed() < LEAST_TIME {
        for ((job, cells), best) in jobs.iter_mut().zip(&mut best) {
            // The second pass finds the caches as a flow solver's next step would.
            for _ in 0..2 {
                let start = Instant::now();
                best.failures = job();
                let nanoseconds = start.elapsed().as_secs_f64() * 1e9 / *cells as f64;
                best.nanoseconds = best.nanoseconds.min(nanoseconds);
            }
        }
        turns += 1;
    }
    best
}

/// Times ways of solving workloads.
pub fn race(entries: &[(Way, &Scenario)]) -> Result<Vec<Timing>> {
    let jobs = entries.iter().map(|(way, scenario)| Ok((way.job(scenario)?, scenario.cells.len())));
    Ok(race_jobs(jobs.collect::<Result<_>>()?))
}
