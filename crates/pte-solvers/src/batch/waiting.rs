//! Keeps the cells that outlast their block, until there are enough for another.

use thermo_core::kernel::{LANES, Row, set_bits};

use crate::auto::block::Block;

/// Cells that their block left running, with what each needs to go on.
#[derive(Default)]
pub(super) struct Waiting {
    pub offsets: Vec<u16>,
    /// For every `LANES` of these cells, the rows of a block's progress.
    pub rows: Vec<Row>,
}

impl Waiting {
    /// Adds the cells in the `running` lanes of `block`, whose offsets are `lanes`.
    pub fn add(&mut self, block: &mut Block, lanes: &[u16], mut running: u64) {
        let record = block.progress_rows().count();
        while running != 0 {
            let filled = self.offsets.len() % LANES;
            let (mut picked, mut count) = ([0; LANES], 0);
            for lane in set_bits(running).take(LANES - filled) {
                (picked[count], count) = (lane as u8, count + 1);
                running &= !(1 << lane);
                self.offsets.push(lanes[lane]);
            }
            let end = self.offsets.len().div_ceil(LANES) * record;
            if self.rows.len() < end {
                self.rows.resize(end, Row::default());
            }
            let mut saved = self.rows[end - record..].iter_mut();
            block.progress_rows().for_each(|row| {
                let Some(saved) = saved.next() else { return };
                for (slot, &lane) in saved[filled..].iter_mut().zip(&picked[..count]) {
                    *slot = row[usize::from(lane) % LANES];
                }
            });
        }
    }
}
