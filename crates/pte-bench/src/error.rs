//! What can stop a workload or an experiment.

use std::{io, path::PathBuf};

use eos_table::TableError;
use thermo_core::StateError;

/// Why a workload could not be made, or an experiment run or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BenchError {
    /// A box has an end that is not positive and finite, or its ends are the wrong way round.
    #[error("a box must be positive and finite, with each minimum at or below its maximum")]
    InvalidDomain,
    /// The mixture has no state where a cell was to be made.
    #[error("the mixture has no state in the box: {0}")]
    NoState(#[from] StateError),
    /// A material could not be tabulated.
    #[error("cannot tabulate a material: {0}")]
    Table(#[from] TableError),
    /// A figure could not be drawn, for this reason.
    #[error("cannot draw a figure: {0}")]
    Figure(String),
    /// A file or folder could not be written.
    #[error("cannot write {}: {source}", path.display())]
    Write {
        /// Which.
        path: PathBuf,
        /// Why.
        source: io::Error,
    },
}
