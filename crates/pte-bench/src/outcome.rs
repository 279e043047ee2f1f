//! What an experiment measured.

use pte_solvers::{Method, Status};

use crate::workloads::Workload;
use crate::{Experiment, Statistic};

/// Every method's answer for every cell of one experiment.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) experiment: Experiment,
    pub(crate) workload: Workload,
    pub(crate) runs: Vec<Run>,
}

/// One method's part of an outcome.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub method: Method,
    pub records: Vec<Record>,
    pub seconds: f64,
    /// The cells that means and maxima are over, and the time that they took.
    pub averaged: Vec<usize>,
    pub averaged_seconds: f64,
}

/// One solve. Its points are (P, T).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub status: Status,
    pub evaluations: u32,
    pub guess: [f64; 2],
    pub answer: [f64; 2],
}

impl Run {
    pub fn failures(&self) -> usize {
        self.records.iter().filter(|record| !record.status.is_ok()).count()
    }
}

impl Outcome {
    /// The experiment.
    pub fn experiment(&self) -> Experiment {
        self.experiment
    }

    /// Its cells. A transition's have no known answers, and hold only the first guess.
    pub fn workload(&self) -> &Workload {
        &self.workload
    }

    /// A method's figure. It is `None` if the method did not run or no cell counts towards it, and
    /// for errors where no answer is known.
    pub fn statistic(&self, statistic: Statistic, method: Method) -> Option<f64> {
        let run = self.runs.iter().find(|run| run.method == method)?;
        let count = run.averaged.len() as f64;
        let records = run.averaged.iter().map(|&index| (index, run.records[index]));
        let truths = [&self.workload.p_true, &self.workload.t_true];
        let errors = |axis: usize| {
            records.clone().map(move |(index, record)| {
                let truth = truths[axis][index];
                ((record.answer[axis] - truth) / truth).abs()
            })
        };
        let value = match statistic {
            Statistic::TotalTime => run.seconds,
            Statistic::FailureRate => 100.0 * run.failures() as f64 / run.records.len() as f64,
            Statistic::AveragedCells => count,
            Statistic::MeanTime => run.averaged_seconds / count,
            Statistic::MeanEvaluations => {
                records.map(|(_, record)| f64::from(record.evaluations)).sum::<f64>() / count
            }
            Statistic::MeanPressureError => errors(0).sum::<f64>() / count,
            Statistic::MaxPressureError => errors(0).reduce(f64::max)?,
            Statistic::MeanTemperatureError => errors(1).sum::<f64>() / count,
            Statistic::MaxTemperatureError => errors(1).reduce(f64::max)?,
        };
        value.is_finite().then_some(value)
    }

    /// A line for each method, with its failures and its rounded mean evaluations. They are the same
    /// on every processor.
    pub fn counts(&self) -> String {
        let line = |run: &Run| {
            let mean = self.statistic(Statistic::MeanEvaluations, run.method);
            format!(
                "{:<11} {:<16} {:>6} of {} fail, {} evaluations\n",
                self.experiment.name(),
                run.method.name(),
                run.failures(),
                run.records.len(),
                mean.map_or("no".to_owned(), |mean| Statistic::MeanEvaluations.format(mean)),
            )
        };
        self.runs.iter().map(line).collect()
    }
}
