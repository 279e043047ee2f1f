//! An axis of a plot, linear or logarithmic by choice at run time.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use pte_closure::Interval;

use crate::words::rounded;

#[derive(Clone, Copy)]
pub struct Scale {
    pub range: Interval,
    is_logarithmic: bool,
}

impl Scale {
    /// Logarithmic if the range is positive and spans more than a decade.
    pub fn new(range: Interval) -> Self {
        let is_logarithmic = range.min > 0.0 && range.max > 10.0 * range.min;
        Self { range, is_logarithmic }
    }

    /// How far along the axis `value` lies: from 0 to 1 if it is in range.
    pub fn share(self, value: f64) -> f64 {
        let position = |x: f64| {
            if self.is_logarithmic { x.max(f64::MIN_POSITIVE).ln() } else { x }
        };
        let [min, max] = [self.range.min, self.range.max].map(position);
        (position(value) - min) / (max - min)
    }

    /// The inverse of [`share`](Self::share).
    pub fn value(self, share: f64) -> f64 {
        let Interval { min, max } = self.range;
        self.range.clamp(match self.is_logarithmic {
            true => (min.ln() + share * (max.ln() - min.ln())).exp(),
            false => min + share * (max - min),
        })
    }

    /// `count` values, evenly spaced along the axis, both ends included.
    pub fn samples(self, count: usize) -> impl Iterator<Item = f64> {
        (0..count).map(move |i| self.value(i as f64 / (count - 1) as f64))
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.share(*value).clamp(0.0, 1.0) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        } else if !self.is_logarithmic {
            return RangedCoordf64::from(self.range()).key_points(hint);
        }
        let [first, last] = [self.range.min, self.range.max].map(|x| x.log10().floor() as i32);
        let stride = 1 + (last - first) / hint.max_num_points().max(1) as i32;
        let multiples: &[f64] = if last - first < 3 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        (first..=last)
            .filter(|decade| decade % stride == 0)
            .flat_map(|decade| multiples.iter().map(move |m| m * 10_f64.powi(decade)))
            .filter(|&tick| (-1e-9..1.0 + 1e-9).contains(&self.share(tick)))
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.min..self.range.max
    }
}

impl ValueFormatter<f64> for Scale {
    fn format(value: &f64) -> String {
        rounded(*value, 6)
    }
}
