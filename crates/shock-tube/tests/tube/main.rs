//! Runs the program as a user would, under `mpirun` if it has the `mpi` feature.
//!
//! A release build, as `cargo xtask shock-tube` makes, runs the cases at full size.

mod cases;
#[cfg(not(feature = "mpi"))]
mod errors;
mod exact;
mod impedance;
mod program;
#[cfg(feature = "mpi")]
mod ranks;
