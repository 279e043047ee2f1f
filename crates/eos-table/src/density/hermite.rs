//! The cubic through two values with two slopes, and its inverse.

use thermo_core::math::{larger, smaller};

/// Newton's step converges quadratically, so after one this small the root is exact to rounding.
const SETTLED: f64 = 1e-9;

/// The same for Halley's step, which converges cubically.
const SETTLED_BY_HALLEY: f64 = 1e-6;

/// These settle every cubic whose slopes are within a factor of two or so of its chord.
const QUICK_STEPS: usize = 3;

/// Enough for bisection alone, which a root next to a flat needs.
const MOST_STEPS: usize = 80;

/// The weights of a cubic's rise over its interval, and of its slopes at the two ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Weights {
    pub rise: f64,
    pub first: f64,
    pub second: f64,
}

impl Weights {
    /// For the gain since the start, at the share `s` of an interval. Beyond it the tangent goes on.
    #[inline(always)]
    pub fn of_value(s: f64, width: f64) -> Self {
        let inside = smaller(larger(s, 0.0), 1.0);
        let (rest, beyond) = (1.0 - inside, s - inside);
        let first = inside * rest * rest + smaller(beyond, 0.0);
        let second = larger(beyond, 0.0) - inside * inside * rest;
        Self {
            rise: inside * inside * (3.0 - 2.0 * inside),
            first: width * first,
            second: width * second,
        }
    }

    /// For the slope.
    #[inline(always)]
    pub fn of_slope(s: f64, per_width: f64) -> Self {
        let s = smaller(larger(s, 0.0), 1.0);
        let (first, second) = ((1.0 - s) * (1.0 - 3.0 * s), s * (3.0 * s - 2.0));
        Self { rise: 6.0 * s * (1.0 - s) * per_width, first, second }
    }

    #[inline(always)]
    pub fn sum(self, rise: f64, [first, second]: [f64; 2]) -> f64 {
        self.rise * rise + (self.first * first + self.second * second)
    }

    /// The value, exact at both ends.
    #[inline(always)]
    pub fn between(self, [start, end]: [f64; 2], slopes: [f64; 2]) -> f64 {
        (1.0 - self.rise) * start + self.sum(end, slopes)
    }
}

/// The share of its interval at which a rising cubic has gained `gain`, which is less than its `rise`.
/// The slopes are per whole interval.
#[cold]
pub(super) fn share_of_gain(gain: f64, rise: f64, [first, second]: [f64; 2]) -> f64 {
    let (square, cube) = (3.0 * rise - 2.0 * first - second, first + second - 2.0 * rise);
    let (mut low, mut high, mut s) = (0.0, 1.0, gain / rise);
    for _ in 0..MOST_STEPS {
        let excess = s * (first + s * (square + s * cube)) - gain;
        let step = excess / (first + s * (2.0 * square + 3.0 * s * cube));
        if step.abs() <= SETTLED * s {
            return s - step;
        }
        if excess > 0.0 {
            high = s
        } else {
            low = s
        }
        s = if low < s - step && s - step < high { s - step } else { 0.5 * (low + high) };
    }
    s
}

/// [`share_of_gain`] without branches. It is NaN where that would need more steps, or has no root.
#[inline(always)]
pub(super) fn quick_share_of_gain(gain: f64, rise: f64, [first, second]: [f64; 2]) -> f64 {
    let (square, cube) = (3.0 * rise - 2.0 * first - second, first + second - 2.0 * rise);
    let (mut s, mut step) = (gain / rise, 0.0);
    for _ in 0..QUICK_STEPS {
        // Halley's method.
        let excess = s * (first + s * (square + s * cube)) - gain;
        let (slope, bend) = (first + s * (2.0 * square + 3.0 * s * cube), square + 3.0 * s * cube);
        step = excess * slope / (slope * slope - excess * bend);
        s -= step;
    }
    if (step.abs() <= SETTLED_BY_HALLEY * s) & (s <= 1.0) { s } else { f64::NAN }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_is_reproduced_and_inverted() {
        // x³ + x from 1 to 3.
        let (ends, slopes) = ([2.0, 30.0], [4.0, 28.0]);
        assert_eq!(Weights::of_value(0.5, 2.0).between(ends, slopes), 10.0);
        assert_eq!(Weights::of_slope(0.5, 0.5).sum(28.0, slopes), 13.0);
        assert_eq!(Weights::of_value(1.5, 2.0).between(ends, slopes), 58.0);
        assert!((quick_share_of_gain(8.0, 28.0, [8.0, 56.0]) - 0.5).abs() < 1e-15);
        assert!(quick_share_of_gain(29.0, 28.0, [8.0, 56.0]).is_nan());
        assert!((share_of_gain(8.0, 28.0, [8.0, 56.0]) - 0.5).abs() < 1e-15);
    }

    #[test]
    fn roots_keep_their_digits_near_the_start() {
        assert!((share_of_gain(1e-50, 1.0, [2.0, 0.1]) / 5e-51 - 1.0).abs() < 1e-15);
        assert!((share_of_gain(1e-18, 1.0, [0.0, 3.0]) / 1e-6 - 1.0).abs() < 1e-14);
    }
}
