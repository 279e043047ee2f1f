//! The nodes along one side of a table, and a quick way to find a value among them.

use thermo_core::Interval;
use thermo_core::math::{exp, ln};

use crate::TableError;
use crate::error::count_nodes;

/// More buckets than this would not stay in the cache.
const MOST_BUCKETS: i64 = 1 << 14;

/// The strictly rising nodes along one side of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    nodes: Vec<f64>,
    /// The interval at the start of each bucket. A number's bucket is its exponent and first digits.
    buckets: Vec<u32>,
    first_bucket: i64,
    shift: u32,
    /// Whether some bucket holds several nodes, so that one comparison does not settle the interval.
    is_crowded: bool,
}

impl Axis {
    /// With these nodes.
    pub fn new(nodes: Vec<f64>) -> Result<Self, TableError> {
        check_count(nodes.len())?;
        let is_bad = |&i: &usize| !nodes[i].is_finite() || i > 0 && nodes[i] <= nodes[i - 1];
        if let Some(index) = (0..nodes.len()).find(is_bad) {
            return Err(TableError::UnorderedAxis { index, value: nodes[index] });
        }
        let inner = &nodes[1..nodes.len() - 1];
        let first = nodes.iter().copied().find(|&x| x > 0.0).unwrap_or(1.0);
        let last = nodes[nodes.len() - 1].max(first);
        let key =
            |x: f64, shift: u32| (x.to_bits() as i64 >> shift).max(first.to_bits() as i64 >> shift);
        let is_crowded =
            |shift| inner.windows(2).any(|pair| key(pair[0], shift) == key(pair[1], shift));
        let mut shift = 52;
        while is_crowded(shift)
            && shift > 0
            && key(last, shift - 1) - key(first, shift - 1) < MOST_BUCKETS
        {
            shift -= 1;
        }
        let buckets = (key(first, shift)..=key(last, shift) + 1)
            .map(|bucket| inner.partition_point(|&x| key(x, shift) < bucket) as u32)
            .collect();
        let (first_bucket, is_crowded) = (key(first, shift), is_crowded(shift));
        Ok(Self { nodes, buckets, first_bucket, shift, is_crowded })
    }

    /// `count` nodes in geometric progression from `min` to `max`, both included.
    pub fn logarithmic(min: f64, max: f64, count: usize) -> Result<Self, TableError> {
        if min <= 0.0 {
            return Err(TableError::NonPositiveAxis(min));
        }
        Self::spaced(min, max, count, |share| min * exp(share * (ln(max) - ln(min))))
    }

    /// `count` evenly spaced nodes from `min` to `max`, both included.
    pub fn uniform(min: f64, max: f64, count: usize) -> Result<Self, TableError> {
        Self::spaced(min, max, count, |share| min + share * (max - min))
    }

    fn spaced(
        min: f64,
        max: f64,
        count: usize,
        node: impl Fn(f64) -> f64,
    ) -> Result<Self, TableError> {
        check_count(count)?;
        let inner = (1..count - 1).map(|i| node(i as f64 / (count - 1) as f64));
        Self::new([min].into_iter().chain(inner).chain([max]).collect())
    }

    /// The nodes.
    #[inline(always)]
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// From the first node to the last.
    pub fn range(&self) -> Interval {
        Interval::new(self.nodes[0], self.nodes[self.nodes.len() - 1])
    }

    /// The interval that holds `x`, by its lower node; the nearest one if `x` is outside.
    #[inline(always)]
    pub(crate) fn locate(&self, x: f64) -> usize {
        let bucket =
            (x.to_bits() as i64 >> self.shift).saturating_sub(self.first_bucket).max(0) as usize;
        let bucket = bucket.min(self.buckets.len() - 2);
        let start = self.buckets[bucket] as usize;
        if self.is_crowded {
            let end = self.buckets[bucket + 1] as usize;
            return start + self.nodes[start + 1..=end].partition_point(|&node| node <= x);
        }
        (start + usize::from(x >= self.nodes[start + 1])).min(self.nodes.len() - 2)
    }
}

fn check_count(count: usize) -> Result<(), TableError> {
    if count < 2 {
        return Err(TableError::ShortAxis(count));
    }
    count_nodes(count, 1).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn locate_agrees_with_a_plain_search() {
        for axis in [
            Axis::logarithmic(1e-9, 1e3, 350),
            Axis::uniform(-5.0, 20.0, 101),
            Axis::uniform(-5.0, -1.0, 7),
            Axis::uniform(0.0, 1.0, 2),
            Axis::new(vec![0.0, 1e-200, 1.0, 1.0 + 1e-12, 1.0 + 2e-12, 1e200]),
        ] {
            let axis = axis.unwrap();
            let inner = &axis.nodes[1..axis.nodes.len() - 1];
            let near_nodes =
                axis.nodes.iter().flat_map(|x| [x.next_down(), *x, x.next_up(), x * 1.01]);
            for x in near_nodes.chain([f64::NEG_INFINITY, 0.0, f64::INFINITY]) {
                assert_eq!(axis.locate(x), inner.partition_point(|&node| node <= x), "{x}");
            }
            assert!(axis.locate(f64::NAN) <= inner.len());
        }
    }

    #[test]
    fn bad_axes_are_refused() {
        assert_eq!(Axis::uniform(0.0, 1.0, 1), Err(TableError::ShortAxis(1)));
        assert_eq!(Axis::logarithmic(0.0, 1.0, 9), Err(TableError::NonPositiveAxis(0.0)));
        assert_eq!(Axis::uniform(0.0, 1.0, usize::MAX), Err(TableError::TooLarge(usize::MAX)));
        assert_eq!(
            Axis::new(vec![1.0, 1.0]),
            Err(TableError::UnorderedAxis { index: 1, value: 1.0 })
        );
    }
}
