//! Functions without branches or calls, so that a model written with them vectorises.
//!
//! The standard library's `exp`, `ln` and `powf` are calls, and keep a batch scalar. These are accurate
//! to about two units in the last place, and give the same bits on every processor. Subnormal numbers
//! count as zero. Write a power as `exp(n * ln(x))`. Arithmetic, `abs`, `sqrt` and an `if` between two
//! values vectorise as they are.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

/// ln 2, split so that an exponent times the first part is exact.
const LN_2_HIGH: f64 = 0.693_147_180_369_123_8;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// 1.5·2⁵²: adding it rounds to a whole number, and leaves that number in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// Splits eˣ as 2ᵏ(1 + m), and returns 2ᵏ and m.
#[inline(always)]
fn exp_parts(x: f64) -> (f64, f64) {
    // At these ends 2ᵏ has the bits of zero and of infinity.
    let x = if x < -709.0 { -709.0 } else { x };
    let x = if x > 710.0 { 710.0 } else { x };
    let shifted = x * LOG2_E + ROUNDER;
    let k = shifted - ROUNDER;
    let r = (x - k * LN_2_HIGH) - k * LN_2_LOW;
    let r2 = r * r;
    let r4 = r2 * r2;
    // Taylor's series from r²/2! to r¹³/13!, grouped for a short chain of dependencies.
    let low = (1.0 / 2.0 + r * (1.0 / 6.0)) + r2 * (1.0 / 24.0 + r * (1.0 / 120.0));
    let middle = (1.0 / 720.0 + r * (1.0 / 5040.0)) + r2 * (1.0 / 40320.0 + r * (1.0 / 362_880.0));
    let high = (1.0 / 3_628_800.0 + r * (1.0 / 39_916_800.0))
        + r2 * (1.0 / 479_001_600.0 + r * (1.0 / 6_227_020_800.0));
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    (power, r + r2 * (low + r4 * middle + (r4 * r4) * high))
}

/// eˣ.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let (power, m) = exp_parts(x);
    power * (1.0 + m)
}

/// eˣ − 1, accurate near zero. Beside [`exp`] of the same argument it costs two more operations.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    let (power, m) = exp_parts(x);
    if x > 700.0 { power * (1.0 + m) } else { power * m + (power - 1.0) }
}

/// The natural logarithm.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    // x = 2ᵏ(1 + f), with 1 + f between √½ and √2.
    let biased = x.to_bits().wrapping_add(1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let k = f64::from_bits((biased >> 52) | ROUNDER.to_bits()) - (ROUNDER + 1023.0);
    let f = f64::from_bits((biased & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits()) - 1.0;
    // ln(1 + f) = 2 artanh s, and 2s = f − sf.
    let s = f / (2.0 + f);
    let z = s * s;
    let z2 = z * z;
    let z4 = z2 * z2;
    let low = (2.0 / 3.0 + z * (2.0 / 5.0)) + z2 * (2.0 / 7.0 + z * (2.0 / 9.0));
    let middle = (2.0 / 11.0 + z * (2.0 / 13.0)) + z2 * (2.0 / 15.0 + z * (2.0 / 17.0));
    let high = 2.0 / 19.0 + z * (2.0 / 21.0);
    let series = z * (low + z4 * middle + (z4 * z4) * high);
    let logarithm = k * LN_2_HIGH + (f - (s * (f - series) - k * LN_2_LOW));
    let vanishing = if x >= 0.0 { f64::NEG_INFINITY } else { f64::NAN };
    let finite = if x >= f64::MIN_POSITIVE { logarithm } else { vanishing };
    if x == f64::INFINITY { x } else { finite }
}

/// ln(1 + x) for finite x above −1, accurate near zero.
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    ln(sum) + (x - (sum - 1.0)) / sum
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agree_with_the_standard_library() {
        let close =
            |ours: f64, exact: f64| (ours - exact).abs() <= 3.0 * f64::EPSILON * exact.abs();
        for step in -20_000..20_000 {
            let x = f64::from(step) * 0.035_123;
            for x in [x, x * 1e-3, x * 1e-12] {
                assert!(close(exp(x), x.exp()), "exp {x}");
                assert!(close(exp_m1(x), x.exp_m1()), "exp_m1 {x}");
                assert!(close(ln(x.exp()), x.exp().ln()), "ln of exp {x}");
                assert!(x <= -1.0 || close(ln_1p(x), x.ln_1p()), "ln_1p {x}");
            }
        }
    }

    #[test]
    fn keep_the_limits() {
        assert_eq!([exp(f64::NEG_INFINITY), exp(-800.0), exp_m1(-800.0)], [0.0, 0.0, -1.0]);
        assert_eq!([exp(800.0), exp_m1(800.0), ln(f64::INFINITY)], [f64::INFINITY; 3]);
        assert_eq!(ln(0.0), f64::NEG_INFINITY);
        assert!([exp(f64::NAN), ln(f64::NAN), ln(-1.0)].iter().all(|x| x.is_nan()));
    }
}
