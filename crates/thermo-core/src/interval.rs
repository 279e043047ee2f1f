//! Ranges of validity.

/// A closed range of numbers, whose ends may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The lower end.
    pub min: f64,
    /// The upper end.
    pub max: f64,
}

impl Interval {
    /// From zero to infinity.
    pub const POSITIVE: Self = Self::new(0.0, f64::INFINITY);

    /// From `min` to `max`. It is empty if `min` is the greater.
    pub const fn new(min: f64, max: f64) -> Self {
        Self { min, max }
    }

    /// Whether `x` lies in the range, ends included.
    #[inline(always)]
    pub fn contains(self, x: f64) -> bool {
        (self.min <= x) & (x <= self.max)
    }

    /// The point of the range nearest to `x`. Gives `min` for NaN, and for an empty range.
    #[inline(always)]
    pub fn clamp(self, x: f64) -> f64 {
        let capped = if x > self.max { self.max } else { x };
        if capped > self.min { capped } else { self.min }
    }

    /// What both ranges contain.
    #[inline]
    #[must_use]
    pub fn intersect(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self::new(self.min * factor, self.max * factor)
    }
}
