//! Moves numbers between the caller's arrays and the lanes of a block.

use ndarray::{ArrayView1, ArrayViewMut1, Axis};
use thermo_core::kernel::{PACK, Row, prefetch};

const CACHE_LINE: usize = 64;

/// The cells in a block's lanes, as rising positions in the caller's arrays.
#[derive(Clone, Copy)]
pub(super) struct Selection<'a> {
    start: usize,
    offsets: &'a [u16],
    /// Where the cells begin, if they are consecutive.
    run: Option<usize>,
}

impl<'a> Selection<'a> {
    /// The cells at `start` plus each of `offsets`, of which there is at least one.
    pub fn new(start: usize, offsets: &'a [u16]) -> Self {
        let (first, last) = (usize::from(offsets[0]), usize::from(offsets[offsets.len() - 1]));
        Self { start, offsets, run: (last - first + 1 == offsets.len()).then_some(start + first) }
    }

    /// Fills the lanes, and pads the last pack with the first cell so that every lane is a valid one.
    #[inline]
    pub fn gather(self, source: ArrayView1<'_, f64>, row: &mut Row) {
        let count = self.offsets.len();
        match (self.run, source.as_slice()) {
            (Some(first), Some(source)) => {
                row[..count].copy_from_slice(&source[first..first + count])
            }
            (Some(first), None) => {
                let run = source.split_at(Axis(0), first).1.split_at(Axis(0), count).0;
                row.iter_mut().zip(0..run.len()).for_each(|(lane, i)| *lane = run[i]);
            }
            (None, _) => {
                for (lane, &offset) in row.iter_mut().zip(self.offsets) {
                    *lane = source[self.start + usize::from(offset)];
                }
            }
        }
        pad(row, count);
    }

    /// Starts to fetch these cells of an array, so that memory works while the block computes.
    #[inline]
    pub fn prefetch<T>(self, array: ArrayView1<'_, T>) {
        if let (Some(first), Some(array)) = (self.run, array.as_slice()) {
            for cell in (first..first + self.offsets.len()).step_by(CACHE_LINE / size_of::<T>()) {
                prefetch(array.as_ptr().wrapping_add(cell));
            }
        }
    }

    /// Writes a row of answers.
    #[inline]
    pub fn scatter_row(self, target: &mut ArrayViewMut1<'_, f64>, row: &Row) {
        match (self.run, target.as_slice_mut()) {
            (Some(first), Some(target)) => {
                target[first..][..self.offsets.len()].copy_from_slice(&row[..self.offsets.len()])
            }
            _ => self.scatter(target, row, |x| x),
        }
    }

    /// Writes what `convert` makes of each lane.
    #[inline]
    pub fn scatter<T>(
        self,
        target: &mut ArrayViewMut1<'_, T>,
        row: &Row,
        convert: impl Fn(f64) -> T,
    ) {
        if let (Some(first), Some(target)) = (self.run, target.as_slice_mut()) {
            let cells = &mut target[first..first + self.offsets.len()];
            return cells
                .iter_mut()
                .zip(row.iter())
                .for_each(|(cell, &lane)| *cell = convert(lane));
        }
        for (&lane, &offset) in row.iter().zip(self.offsets) {
            target[self.start + usize::from(offset)] = convert(lane);
        }
    }
}

/// Repeats the first lane to the end of the pack that holds the first `count`.
#[inline]
pub(super) fn pad(row: &mut Row, count: usize) {
    let first = row[0];
    row[count..count.next_multiple_of(PACK)].fill(first);
}
