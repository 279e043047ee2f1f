//! `cargo xtask header`: the C header, written by cbindgen from `pte-capi`.

use crate::process::{self, Result};

#[derive(clap::Args)]
pub struct Options {
    /// Write nothing, and fail if the committed header is stale
    #[arg(long)]
    pub check: bool,
}

/// cbindgen is slow to build and only this command needs it, so this builds an xtask that has it.
#[cfg(not(feature = "cbindgen"))]
pub fn run(options: Options) -> Result {
    process::run(
        process::cargo()
            .args(["run", "--quiet", "--package", "xtask"])
            .args(["--features", "cbindgen", "--", "header"])
            .args(options.check.then_some("--check")),
    )
}

#[cfg(feature = "cbindgen")]
pub fn run(options: Options) -> Result {
    let capi = process::root().join("crates/pte-capi");
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(capi.join("cbindgen.toml"))?)
        .with_src(capi.join("src/lib.rs"))
        .generate()?
        .write(&mut header);
    let path = capi.join("include/pte.h");
    if !options.check {
        Ok(std::fs::write(path, header)?)
    } else if std::fs::read(&path)? == header {
        Ok(())
    } else {
        Err(format!("{} is stale: run `cargo xtask header`", path.display()).into())
    }
}
