//! Seeded workloads for benchmarks of the pressure-temperature equilibrium closure.

mod error;
pub mod workloads;

pub use error::BenchError;
