//! `cargo xtask shock-tube`: the flow solver's checks at full size, under MPI.

use crate::process::{self, Result};

pub fn run() -> Result {
    let tests = "test --release --package shock-tube --features mpi --test tube";
    // One at a time, so that the printed tables stay whole and the ranks have the cores.
    let harness = ["--", "--nocapture", "--test-threads=1"];
    process::run(process::cargo().args(tests.split(' ')).args(harness))
}
