//! The program behind `cargo xtask tables` and `cargo xtask reproduce`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use clap::builder::PossibleValuesParser;
use indicatif::{ProgressBar, ProgressStyle};
use pte_bench::{Experiment, METHODS, Outcome, Size, write_report, write_tables};

/// The counts that a full run must give.
const SNAPSHOT: &str = include_str!("../tests/snapshots/experiments__full.snap");

/// The experiments of the pressure-temperature equilibrium paper.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Write the experiments' tables, and a materials file for each experiment
    Tables(Selection),
    /// Run the experiments, write a report, data and figures, and check the counts
    Reproduce(Selection),
}

#[derive(clap::Args)]
struct Selection {
    /// Where to write
    folder: PathBuf,
    /// Only this experiment
    #[arg(value_parser = PossibleValuesParser::new(Experiment::ALL.iter().map(Experiment::name)))]
    name: Option<String>,
}

impl Selection {
    fn experiments(&self) -> Vec<Experiment> {
        let named = self.name.as_deref().and_then(Experiment::named);
        named.map_or(Experiment::ALL.to_vec(), |experiment| vec![experiment])
    }
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Tables(selection) => tables(&selection.folder, &selection.experiments()),
        Command::Reproduce(selection) => reproduce(&selection.folder, &selection.experiments()),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn tables(folder: &Path, experiments: &[Experiment]) -> Result<(), Box<dyn Error>> {
    for &experiment in experiments {
        write_tables(folder, experiment)?;
        let materials_file = folder.join(experiment.name()).with_extension("toml");
        eprintln!("wrote {} and its tables", materials_file.display());
    }
    Ok(())
}

fn reproduce(folder: &Path, experiments: &[Experiment]) -> Result<(), Box<dyn Error>> {
    let style = ProgressStyle::with_template("{bar:30} {elapsed} {msg}")?;
    let bar = ProgressBar::new((experiments.len() * METHODS.len()) as u64).with_style(style);
    let mut outcomes = Vec::new();
    for (done, experiment) in experiments.iter().enumerate() {
        let (name, start) = (experiment.name(), Instant::now());
        outcomes.push(experiment.run(Size::Full, |method| {
            bar.set_message(format!("{name} {method}"));
            bar.inc(1);
        })?);
        // A log has no bar, but does get these lines.
        bar.suspend(|| {
            eprintln!("[{}/{}] {name} took {:.1?}", done + 1, experiments.len(), start.elapsed())
        });
    }
    bar.finish_and_clear();
    write_report(folder, &outcomes)?;
    eprintln!("wrote {}", folder.join("report.md").display());
    check(&outcomes.iter().map(Outcome::counts).collect::<String>(), SNAPSHOT)?;
    eprintln!("the failure and evaluation counts match the snapshot");
    Ok(())
}

/// Checks that each line of `counts` is in `snapshot`.
fn check(counts: &str, snapshot: &str) -> Result<(), String> {
    let key = |line| str::split_whitespace(line).take(2);
    let mut differences = String::new();
    for line in counts.lines() {
        let expected = snapshot.lines().find(|known| key(known).eq(key(line)));
        if expected != Some(line) {
            differences +=
                &format!("expected {}\n   found {line}\n", expected.unwrap_or("nothing"));
        }
    }
    if differences.is_empty() {
        return Ok(());
    }
    Err(format!(
        "the counts differ from the snapshot\n{differences}If a solver was meant to change, run `cargo xtask reproduce --refresh`."
    ))
}

#[cfg(test)]
mod tests {
    use super::check;

    #[test]
    fn a_changed_or_missing_count_is_named() {
        let snapshot = "---\r\ngrid1 auto 0 of 9 fail\r\ngrid1 newton 3 of 9 fail\r\n";
        assert_eq!(check("grid1 newton 3 of 9 fail\n", snapshot), Ok(()));
        let error = check("grid1 auto 1 of 9 fail\n", snapshot).unwrap_err();
        assert!(error.contains("expected grid1 auto 0 of 9 fail\n   found grid1 auto 1 of 9"));
        assert!(check("grid2 auto 0 of 9 fail\n", snapshot).is_err());
    }
}
