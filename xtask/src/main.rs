//! The workspace's own commands, one module each. They only run other programs, so that this crate
//! needs no dependency but clap and starts at once.

mod process;
mod reproduce;
mod tables;

use std::process::ExitCode;

use clap::Parser;

/// The workspace's own commands.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write every table that the paper's experiments use to target/tables
    Tables,
    /// Run the paper's experiments, and write a report, data and figures to target/reproduce
    Reproduce(reproduce::Options),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Tables => tables::run(),
        Task::Reproduce(options) => reproduce::run(options),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
