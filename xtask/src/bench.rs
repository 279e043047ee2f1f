//! `cargo xtask bench`: the speed of every workload, as ratios from one run.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use crate::process::{self, Result};
use crate::released;

#[derive(clap::Args)]
pub struct Options {
    /// Time only the workloads whose name contains this, such as `tables/warm`, `host` or `release`
    filter: Option<String>,
}

pub fn run(options: Options) -> Result {
    let mut ratios = process::release_program("pte-speed");
    ratios.arg(process::target().join("bench")).args(&options.filter);
    let wants_release = options.filter.as_ref().is_none_or(|filter| filter.starts_with("release"));
    if wants_release && released::is_in_history() {
        ratios.env("PTE_BASELINE", build_baseline()?);
    }
    process::run(&mut ratios)
}

/// Builds today's `baseline` program in a copy of release 0.1, outside the checkout.
fn build_baseline() -> Result<PathBuf> {
    let tree = env::temp_dir().join(format!("pte-{}", released::COMMIT));
    let (archive, programs) = (tree.join("release.tar"), tree.join("benches/src/bin"));
    fs::create_dir_all(&programs)?;
    let mut git = Command::new("git");
    process::run(
        git.current_dir(process::root()).args(["archive", released::COMMIT, "-o"]).arg(&archive),
    )?;
    process::run(Command::new("tar").current_dir(&tree).arg("-xf").arg(&archive))?;
    fs::copy(process::root().join("benches/src/baseline.rs"), programs.join("baseline.rs"))?;
    let build = [
        "build",
        "--release",
        "--package",
        "pte-speed",
        "--bin",
        "baseline",
        "--target-dir",
        "target",
    ];
    process::run(process::cargo().current_dir(&tree).args(build))?;
    Ok(tree.join("target/release/baseline"))
}
