//! Outcomes as a Markdown page.

use std::io::{self, Write};

use crate::experiment::Design;
use crate::workloads::Domain;
use crate::{METHODS, Outcome, Statistic};

const INTRODUCTION: &str = "\
# The paper's experiments

Each entry is ours, followed in brackets by that of Clayton, McConnell and Solomon if they give one.
summary.csv holds the same figures. All cells are solved on rational tables of 350 × 350 nodes, one at
a time on one thread. An evaluation is one of the whole mixture, and errors are relative. Our times are
this machine's wall time and the paper's an Apple M2 Max's CPU time, so compare them only within each set.

![The three steps of the cyclic method](cyclic-steps.svg)
";

const DAVIS_WARNING: &str =
    "**The Davis parameters are not the paper's, so these results compare with it in kind only.**";

pub(crate) fn write(out: &mut dyn Write, outcomes: &[Outcome]) -> io::Result<()> {
    out.write_all(INTRODUCTION.as_bytes())?;
    for outcome in outcomes {
        let experiment = outcome.experiment;
        let name = experiment.name();
        writeln!(out, "\n## {}\n\n{}\n", experiment.title(), description(outcome))?;
        if experiment.has_davis() {
            writeln!(out, "{DAVIS_WARNING}\n")?;
        }
        write_table(out, outcome)?;
        if experiment.design != Design::Trial {
            writeln!(out, "\n![{name}]({name}.svg)")?;
        }
        writeln!(out, "\nData: [{name}.csv]({name}.csv)")?;
    }
    Ok(())
}

fn description(outcome: &Outcome) -> String {
    let count = outcome.workload.len();
    let point = |[p, t]: [f64; 2]| format!("{p} GPa and {t} K");
    let cells = match outcome.experiment.design {
        Design::Trial => format!(
            "{count} random cells from random guesses, averaged over those that all four of the paper's methods solve."
        ),
        Design::Transition { left, right } => format!(
            "{count} cells from {} to {}, each starting from the last answer, averaged over each method's successes.",
            point(left),
            point(right)
        ),
        Design::Grid { truth, fractions } => format!(
            "The cell at {} with Y = {fractions:?}, from {count} starts, averaged over each method's successes.",
            point(truth)
        ),
    };
    let Domain { pressures, temperatures } = outcome.experiment.setup().domain;
    format!(
        "{cells}\nThe tables span {:e} to {:e} GPa and {:e} to {:e} K.",
        pressures.min, pressures.max, temperatures.min, temperatures.max
    )
}

fn write_table(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let names: Vec<_> = METHODS.iter().map(|method| method.name()).collect();
    writeln!(out, "| | {} |\n|---|{}", names.join(" | "), "--:|".repeat(names.len()))?;
    for (statistic, _, label) in Statistic::ROWS {
        let entry = |&method| {
            let ours = outcome.statistic(statistic, method).map(|value| statistic.format(value));
            match outcome.experiment.printed(statistic, method) {
                Some(paper) => format!("{} ({paper})", ours.as_deref().unwrap_or("none")),
                None => ours.unwrap_or_default(),
            }
        };
        let entries: Vec<_> = METHODS.iter().map(entry).collect();
        if entries.iter().any(|entry| !entry.is_empty()) {
            writeln!(out, "| {label} | {} |", entries.join(" | "))?;
        }
    }
    Ok(())
}
