//! Storage for a block of cells, laid out so that plain loops over it vectorise.

use std::ops::{Deref, DerefMut};

use super::{Part, Sums};
use crate::Simd;

/// The cells in a block: one bit of a `u64` each.
pub const LANES: usize = 64;

/// Loops run over whole packs of lanes, so that they need no scalar remainder.
pub const PACK: usize = 8;

/// One number for each lane.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Row(pub [f64; LANES]);

impl Default for Row {
    fn default() -> Self {
        Self([0.0; LANES])
    }
}

impl Deref for Row {
    type Target = [f64; LANES];
    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Row {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// A record of `K` numbers for each lane, stored field by field.
#[derive(Clone, Debug)]
pub struct Lanes<const K: usize>(pub [Row; K]);

impl<const K: usize> Default for Lanes<K> {
    fn default() -> Self {
        Self([Row::default(); K])
    }
}

impl<const K: usize> Lanes<K> {
    /// The record in a lane.
    #[inline(always)]
    pub fn get<T: From<[f64; K]>>(&self, lane: usize) -> T {
        let mut fields = [0.0; K];
        for (field, row) in fields.iter_mut().zip(&self.0) {
            *field = row[lane];
        }
        fields.into()
    }

    /// Replaces the record in a lane.
    #[inline(always)]
    pub fn set(&mut self, lane: usize, record: impl Into<[f64; K]>) {
        let fields = record.into();
        for (row, field) in self.0.iter_mut().zip(&fields) {
            row[lane] = *field;
        }
    }
}

/// Converts a struct of numbers to and from the array that [`Lanes`] stores.
#[doc(hidden)]
#[macro_export]
macro_rules! record {
    ($name:ty, $count:literal: $($field:ident),+) => {
        #[doc(hidden)]
        impl From<[f64; $count]> for $name {
            #[inline(always)]
            fn from([$($field),+]: [f64; $count]) -> Self {
                Self { $($field),+ }
            }
        }
        #[doc(hidden)]
        impl From<$name> for [f64; $count] {
            #[inline(always)]
            fn from(record: $name) -> Self {
                [$(record.$field),+]
            }
        }
    };
}

/// The lanes in use, and the instructions to run them with.
#[derive(Clone, Copy, Debug)]
pub struct Width {
    /// The instructions.
    pub simd: Simd,
    packs: usize,
}

impl Width {
    /// The packs that cover the first `lanes` lanes.
    #[inline(always)]
    pub fn new(simd: Simd, lanes: usize) -> Self {
        Self { simd, packs: lanes.div_ceil(PACK) }
    }

    /// The lanes that loops run over.
    #[inline(always)]
    pub fn lanes(self) -> usize {
        self.packs.min(LANES / PACK) * PACK
    }

    /// The lanes for which `test` holds, one bit each.
    #[inline(always)]
    pub fn lanes_where(self, test: impl Fn(usize) -> bool) -> u64 {
        self.simd.run(
            &mut (),
            #[inline(always)]
            move |_| (0..self.lanes()).fold(0, |bits, lane| bits | u64::from(test(lane)) << lane),
        )
    }

    /// Runs `body`, which must be `#[inline(always)]`, for each lane, as a vector loop.
    #[inline(always)]
    pub fn for_each<O>(self, output: &mut O, body: impl Fn(&mut O, usize)) {
        self.simd.run(
            output,
            #[inline(always)]
            move |output| {
                for lane in 0..self.lanes() {
                    body(output, lane);
                }
            },
        );
    }
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// One material's place in every lane of a block.
#[derive(Clone, Debug, Default)]
pub struct Share {
    /// The material's position in the mixture.
    pub material: usize,
    /// Its mass fraction.
    pub y: Row,
    /// Its specific volume.
    pub tau: Row,
    /// Its specific energy.
    pub e: Row,
}

/// The table cell that each lane was last found in. Most iterates stay in theirs.
#[derive(Clone, Debug)]
pub struct Places {
    /// Each cell's position in the table.
    pub positions: [u32; LANES],
    /// Its lowest and highest pressure, its lowest and highest temperature, and 1/ΔT.
    pub bounds: Lanes<5>,
}

impl Default for Places {
    /// Empty cells, which hold no lane.
    fn default() -> Self {
        Self { positions: [0; LANES], bounds: Lanes::default() }
    }
}

/// Evaluates all of a mixture's materials at once, when they are (P, T) forms with work in common.
pub trait JointEos: Send + Sync + 'static {
    /// Sums over `parts`, and sets each part's volume and energy.
    fn sum(&self, parts: &mut [Part], p: f64, t: f64) -> Sums;

    /// The same for every lane, to the same bits. `places` is new, or from this mixture's last call.
    fn sum_lanes(
        &self,
        width: Width,
        shares: &mut [Share],
        at: [&Row; 2],
        places: &mut Places,
        sums: &mut Lanes<7>,
    );
}
