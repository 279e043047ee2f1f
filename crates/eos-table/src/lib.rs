//! Builds, imports, repairs, evaluates and stores equation-of-state tables.

mod accuracy;
mod axis;
mod density;
mod eos_file;
mod error;
mod file_error;
mod grid;
mod import;
mod rational;
mod table;

pub use accuracy::{Accuracy, Deviation};
pub use axis::Axis;
pub use density::{Defect, DensityTable, Finding, Phases, Repair, StabilityReport};
pub use error::{MAX_NODES, TableError};
pub use file_error::{FileError, MAX_FILE_BYTES};
pub use import::ImportError;
pub use rational::PressureTable;
pub use table::{ReadOptions, Table, TableKind};
