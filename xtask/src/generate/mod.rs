//! `cargo xtask generate`: the C header, and the names of the outputs in every language.

#[cfg(feature = "generators")]
mod files;
#[cfg(feature = "generators")]
mod outputs;

use crate::process::Result;

#[derive(clap::Args)]
pub struct Options {
    /// Write nothing, and fail if a committed file is stale
    #[arg(long)]
    pub check: bool,
}

/// The generators are slow to build and only this command needs them, so it builds an xtask that has them.
#[cfg(not(feature = "generators"))]
pub fn run(options: Options) -> Result {
    crate::process::run(
        crate::process::cargo()
            .args(["run", "--quiet", "--package", "xtask"])
            .args(["--features", "generators", "--", "generate"])
            .args(options.check.then_some("--check")),
    )
}

#[cfg(feature = "generators")]
pub fn run(options: Options) -> Result {
    files::generate(options.check)
}
