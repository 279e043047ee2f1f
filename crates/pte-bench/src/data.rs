//! Outcomes as CSV.

use std::io::{self, Write};

use crate::experiment::Design;
use crate::{METHODS, Outcome, Statistic};

/// A row for each figure, ours beside the paper's.
pub(crate) fn write_summary(out: &mut dyn Write, outcomes: &[Outcome]) -> io::Result<()> {
    writeln!(out, "experiment,method,statistic,ours,paper")?;
    for outcome in outcomes {
        let experiment = outcome.experiment;
        for &method in METHODS {
            for (statistic, key, _) in Statistic::ROWS {
                if let Some(ours) = outcome.statistic(statistic, method) {
                    let paper = experiment.printed(statistic, method).unwrap_or_default();
                    writeln!(out, "{},{method},{key},{ours:?},{paper}", experiment.name())?;
                }
            }
        }
    }
    Ok(())
}

/// A row for each cell, with each method's status and evaluations.
///
/// A grid test repeats one cell, so its rows hold only the guess. The others also hold the cell, as
/// `pte solve` reads it, and the answers.
pub(crate) fn write_cells(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let Outcome { experiment, workload, runs } = outcome;
    let guesses = [("P_guess", &workload.p_guess), ("T_guess", &workload.t_guess)];
    let truths = [("P_true", &workload.p_true), ("T_true", &workload.t_true)];
    let values = [("tau", &workload.tau), ("e", &workload.e)];
    let (columns, has_cells) = match experiment.design {
        Design::Trial => ([values, guesses, truths].concat(), true),
        Design::Transition { .. } => (values.to_vec(), true),
        Design::Grid { .. } => (guesses.to_vec(), false),
    };
    let materials = if has_cells { experiment.setup().materials } else { &[] };
    let answers: &[_] = if has_cells { &["P", "T"] } else { &[] };

    let mut header: Vec<_> = columns.iter().map(|(name, _)| name.to_string()).collect();
    header.extend(materials.iter().map(|preset| format!("Y_{}", preset.name())));
    for run in runs {
        let names = ["status", "evals"].iter().chain(answers);
        header.extend(names.map(|name| format!("{name}_{}", run.method)));
    }
    writeln!(out, "{}", header.join(","))?;

    let number = |x: &f64| {
        if x.is_nan() { String::new() } else { format!("{x:?}") }
    };
    for index in 0..workload.len() {
        let mut row: Vec<_> = columns.iter().map(|(_, column)| number(&column[index])).collect();
        row.extend(workload.fractions_of(index)[..materials.len()].iter().map(number));
        for record in runs.iter().map(|run| &run.records[index]) {
            row.extend([record.status.name().to_owned(), record.evaluations.to_string()]);
            row.extend(record.answer[..answers.len()].iter().map(number));
        }
        writeln!(out, "{}", row.join(","))?;
    }
    Ok(())
}
