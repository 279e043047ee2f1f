//! Numerical kernels that the pte crates share. They are no part of the public API.

mod blend;
mod fractions;
mod gas_law;
mod isochore;
mod isotherm;
mod lanes;
mod lever;
pub mod math;
mod root;
mod tangent;

pub use crate::material::Form;
pub use crate::record;
pub use crate::simd::prefetch;
pub use blend::{Blend, Part, Parts};
pub use fractions::{check_cell, fraction_sum, normalised, sums_to_one};
pub use gas_law::GasLaw;
pub use isochore::IsochorePoint;
pub use lanes::{JointEos, LANES, Lanes, PACK, Places, Row, Share, Width, set_bits};
pub use lever::Sides;
pub use root::{Probe, Root, find_root};
pub use tangent::{Pivot, Sums, Tangent};

use crate::Interval;

/// Stands in for a slope of zero, so that a plateau needs no branch. Its reciprocal can be squared.
pub const FLATTEST_SLOPE: f64 = 1e-130;

/// Stands in for an infinite pressure or volume, and its reciprocal for a vanishing one.
pub const HUGE: f64 = 1e100;

/// Stands in for an infinite temperature.
pub const HOTTEST: f64 = 1e30;

/// The pressures at which a (P, T) form with this range may be evaluated.
#[inline]
pub fn evaluable_pressures(range: Interval) -> Interval {
    // A range that is unbounded above is an analytic one, whose lower end is an asymptote.
    let min = if range.min == 0.0 && range.max == f64::INFINITY {
        1.0 / HUGE
    } else if range.max == f64::INFINITY {
        range.min.next_up()
    } else {
        range.min
    };
    Interval::new(min.max(-HUGE), range.max.min(HUGE))
}

/// The greater number, or `b` if either is NaN: one vector instruction, unlike `f64::max`.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The lesser number, or `b` if either is NaN.
#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
