//! `cargo xtask bench`: the speed of every workload, as ratios from one run.

use crate::process::{self, Result};

#[derive(clap::Args)]
pub struct Options {
    /// Time only the workloads whose name contains this, such as `tables/warm`
    filter: Option<String>,
}

pub fn run(options: Options) -> Result {
    let directory = process::target().join("bench");
    process::run(process::release_program("pte-speed").arg(directory).args(options.filter))
}
