//! The workloads and the ways of solving them that `cargo xtask bench` and `cargo bench` both time.

mod limit;
mod scenario;
mod way;

pub use scenario::{SCENARIOS, Scenario};
pub use way::Way;

/// An outcome whose error is only ever shown.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
