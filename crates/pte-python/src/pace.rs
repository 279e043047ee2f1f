//! Long work in slices, so that Ctrl-C can stop it.

use std::ops::Range;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// How long the interpreter's lock is left alone. Taking it can mean a wait of some milliseconds.
const BETWEEN_CHECKS: Duration = Duration::from_millis(100);

/// Slices grow while they take less than this, and shrink while they take more.
const SLICE_TIME: Duration = Duration::from_millis(20);

/// Runs `work` on successive slices of `cells` cells without the interpreter's lock, and stops with a
/// signal handler's exception. The slices start at the least of `sizes`, and stay within them.
///
/// The greatest must be small enough for a slice of costly cells that follows cheap ones.
pub fn in_slices(
    py: Python<'_>,
    cells: usize,
    [least, greatest]: [usize; 2],
    mut work: impl FnMut(Range<usize>) -> PyResult<()> + Send,
) -> PyResult<()> {
    let (mut done, mut size) = (0, least);
    while done < cells {
        py.detach(|| {
            let mut slice_start = Instant::now();
            let next_check = slice_start + BETWEEN_CHECKS;
            while done < cells && slice_start < next_check {
                let end = cells.min(done + size);
                work(done..end)?;
                let now = Instant::now();
                size = if now - slice_start < SLICE_TIME { 2 * size } else { size / 2 };
                (done, size, slice_start) = (end, size.clamp(least, greatest), now);
            }
            PyResult::Ok(())
        })?;
        py.check_signals()?;
    }
    Ok(())
}
