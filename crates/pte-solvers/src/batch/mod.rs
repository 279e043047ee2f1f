//! Many cells at once, in the caller's arrays.

mod answers;
mod cells;
mod groups;
mod threads;
mod transfer;
mod view;
mod worker;

pub use answers::Answers;
pub use cells::Cells;
pub use threads::ThreadError;
pub(crate) use threads::Threads;
pub use view::{Column, ColumnMut, Layout, Matrix, MatrixMut};

use std::ops::AddAssign;
use std::sync::{Mutex, PoisonError};

use crate::{Solver, Status};
use worker::Space;

/// The cells that are sorted by their materials at a time. Their numbers stay in the second-level cache.
const CHUNK: usize = 2048;

/// Arrays that do not fit each other or the mixture. Nothing has been written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// An array does not have one entry for each cell.
    #[error("there are {expected} cells, but {array} has {found} entries")]
    Cells {
        /// What the array holds.
        array: &'static str,
        /// The number of cells.
        expected: usize,
        /// The array's length.
        found: usize,
    },
    /// A matrix does not have one column for each material.
    #[error("there are {expected} materials, but {found} columns of {array}")]
    Materials {
        /// What the matrix holds.
        array: &'static str,
        /// The number of materials.
        expected: usize,
        /// The number of columns.
        found: usize,
    },
    /// A flat array is not a whole number of cells.
    #[error("{len} numbers do not divide into cells of {materials} materials")]
    Ragged {
        /// The array's length.
        len: usize,
        /// The number of materials.
        materials: usize,
    },
    /// A stride runs past the array, or makes answers overwrite each other.
    #[error("{len} entries with a stride of {stride} overlap or do not fit their array")]
    BadStride {
        /// The number of entries.
        len: usize,
        /// The stride.
        stride: usize,
    },
    /// A pointer is null or misaligned.
    #[error("the pointer is null or misaligned")]
    BadPointer,
    /// The momentum has more than three components.
    #[error("the momentum has {0} components, but at most 3 are allowed")]
    Dimensions(usize),
}

fn check_length(array: &'static str, expected: usize, found: usize) -> Result<(), ShapeError> {
    if found == expected { Ok(()) } else { Err(ShapeError::Cells { array, expected, found }) }
}

/// How many cells of a batch ended with each status. Summaries add with `+=`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Cells that were solved.
    pub ok: usize,
    /// Cells at or below the zero-temperature curve.
    pub inadmissible: usize,
    /// Cells whose solution is beyond a material's range.
    pub out_of_range: usize,
    /// Cells whose numbers describe no state.
    pub invalid: usize,
    /// Cells that the method gave up on.
    pub not_converged: usize,
}

impl Summary {
    /// All the cells.
    pub fn cells(&self) -> usize {
        self.ok + self.failed()
    }

    /// The cells that are not `ok`.
    pub fn failed(&self) -> usize {
        self.inadmissible + self.out_of_range + self.invalid + self.not_converged
    }

    fn count(&mut self, status: Status) {
        *match status {
            Status::Ok => &mut self.ok,
            Status::Inadmissible => &mut self.inadmissible,
            Status::OutOfRange(_) => &mut self.out_of_range,
            Status::Invalid(_) => &mut self.invalid,
            Status::NotConverged => &mut self.not_converged,
        } += 1;
    }
}

impl AddAssign for Summary {
    fn add_assign(&mut self, other: Self) {
        self.ok += other.ok;
        self.inadmissible += other.inadmissible;
        self.out_of_range += other.out_of_range;
        self.invalid += other.invalid;
        self.not_converged += other.not_converged;
    }
}

impl Solver {
    /// Solves every cell, and writes what `answers` asks for. A bad cell affects no other.
    ///
    /// Beyond some 100 kB of working space for each thread, it allocates nothing.
    pub fn solve_batch(
        &self,
        cells: Cells<'_>,
        answers: Answers<'_>,
    ) -> Result<Summary, ShapeError> {
        cells.check(self.profiles.len())?;
        answers.check(cells.len(), self.profiles.len())?;
        let threads = self.threads();
        if threads == 1 || cells.len() <= CHUNK {
            return Ok(worker::solve(self, &cells, answers, &mut Space::default()));
        }
        let others = cells.len().div_ceil(CHUNK) - 1;
        let (rest, total) = (Mutex::new(Some((cells, answers))), Mutex::new(Summary::default()));
        // Each thread cuts its next piece from what is left, so pieces shrink and all end together.
        let next_piece = || {
            let mut rest = rest.lock().unwrap_or_else(PoisonError::into_inner);
            let (cells, answers) = rest.take()?;
            let len = (cells.len() / (4 * threads)).max(CHUNK / 2).min(cells.len());
            let (cells, answers) = (cells.split_at(len), answers.split_at(len));
            *rest = (cells.1.len() > 0).then_some((cells.1, answers.1));
            Some((cells.0, answers.0))
        };
        self.threads.share(others, || {
            let mut space = Space::default();
            while let Some((cells, answers)) = next_piece() {
                let summary = worker::solve(self, &cells, answers, &mut space);
                *total.lock().unwrap_or_else(PoisonError::into_inner) += summary;
            }
        });
        Ok(total.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
