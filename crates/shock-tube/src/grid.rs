//! The tube's cells.

/// The cells at each end that copy a neighbour's. They are closed here too: an answer has the same
/// bits in any batch, so only conserved variables need to be sent.
pub const GHOSTS: usize = 3;

/// Equal cells from 0 to `length`.
#[derive(Clone, Copy)]
pub struct Grid {
    pub cells: usize,
    pub length: f64,
}

impl Grid {
    pub fn spacing(self) -> f64 {
        self.length / self.cells as f64
    }

    pub fn centre(self, cell: usize) -> f64 {
        (cell as f64 + 0.5) * self.spacing()
    }
}
