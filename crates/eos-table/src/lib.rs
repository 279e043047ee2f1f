//! Builds, imports, repairs, evaluates and stores equation-of-state tables.

mod axis;
mod error;
mod rational;

pub use axis::Axis;
pub use error::{MAX_NODES, TableError};
pub use rational::PressureTable;
