//! `cargo xtask reproduce`: the paper's experiments.

use crate::process::{self, Result};

#[derive(clap::Args)]
pub struct Options {
    /// Run only this one: trial1 to trial5, transition1 to transition3, or grid1 to grid4
    name: Option<String>,
}

pub fn run(options: Options) -> Result {
    process::run(
        process::release_program("pte-bench")
            .arg("reproduce")
            .arg(process::target().join("reproduce"))
            .args(options.name),
    )
}
