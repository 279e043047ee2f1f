//! How the cells of a batch ended.

use std::ops::AddAssign;

use crate::Status;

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

    pub(super) fn count(&mut self, status: Status) {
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
