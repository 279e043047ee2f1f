//! Integrals over ranges that may span many decades.

use thermo_core::math::{exp, ln};

/// The places and weights of the four-point Gauss-Legendre rule on the unit interval.
const RULE: [[f64; 2]; 4] = [
    [0.069_431_844_202_973_71, 0.173_927_422_568_726_93],
    [0.330_009_478_207_571_87, 0.326_072_577_431_273_07],
    [0.669_990_521_792_428_1, 0.326_072_577_431_273_07],
    [0.930_568_155_797_026_3, 0.173_927_422_568_726_93],
];

/// On a piece this wide in ln x, the rule is right to 1e-10 for the powers that a cubic holds.
const WIDEST_PIECE: f64 = 0.25;

/// The logarithms of all positive numbers fit in this many pieces.
const MOST_PIECES: f64 = 6000.0;

/// ∫ f d(ln x) from `start` to `end`, which are positive.
pub(super) fn over_logarithm(start: f64, end: f64, f: impl Fn(f64) -> f64) -> f64 {
    let width = ln(end / start);
    let pieces = (width.abs() / WIDEST_PIECE).ceil().clamp(1.0, MOST_PIECES);
    let piece = |k: u32| -> f64 {
        let at = |place: f64| f(start * exp((f64::from(k) + place) / pieces * width));
        RULE.iter().map(|&[place, weight]| weight * at(place)).sum()
    };
    (0..pieces as u32).map(piece).sum::<f64>() * width / pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_are_integrated_over_decades_and_backwards() {
        assert!((over_logarithm(1e-30, 2.0, |x| x * x * x) / (8.0 / 3.0) - 1.0).abs() < 1e-9);
        assert!((over_logarithm(4.0, 2.0, |x| 1.0 / x) + 0.25).abs() < 1e-12);
    }
}
