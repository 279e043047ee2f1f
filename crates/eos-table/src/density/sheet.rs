//! Values on a ρ-T grid, their bilinear interpolant and its inverse in density.

use std::ops::Range;

use thermo_core::Interval;
use thermo_core::kernel::prefetch;

use crate::Axis;

/// The nodes of both axes.
#[derive(Clone, Copy)]
pub(super) struct Grid<'a> {
    pub densities: &'a [f64],
    pub temperatures: &'a [f64],
}

/// One value for each node, isotherm by isotherm.
#[derive(Clone, Debug)]
pub(super) struct Sheet<T = f64> {
    pub values: Vec<T>,
    pub width: usize,
}

impl<T: Copy> Sheet<T> {
    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    #[inline(always)]
    pub fn row(&self, j: usize) -> &[T] {
        &self.values[j * self.width..][..self.width]
    }

    /// Starts to fetch these `columns` of the isotherms `j` and `j + 1`.
    #[inline(always)]
    pub fn prefetch<const N: usize>(&self, columns: [usize; N], j: usize) {
        for i in columns {
            prefetch(self.values.as_ptr().wrapping_add(j * self.width + i));
            prefetch(self.values.as_ptr().wrapping_add((j + 1) * self.width + i));
        }
    }

    pub fn row_mut(&mut self, j: usize) -> &mut [T] {
        &mut self.values[j * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[T]> {
        self.values.chunks_exact(self.width)
    }

    pub fn column(&self, i: usize) -> Vec<T> {
        self.rows().map(|row| row[i]).collect()
    }

    pub fn set_column(&mut self, i: usize, column: Vec<T>) {
        self.values
            .chunks_exact_mut(self.width)
            .zip(column)
            .for_each(|(row, value)| row[i] = value);
    }

    pub fn map<U>(&self, change: impl Fn(T) -> U) -> Sheet<U> {
        Sheet { values: self.values.iter().copied().map(change).collect(), width: self.width }
    }
}

impl Sheet {
    /// The isotherm at `weight` of the way from isotherm `j` to the next.
    pub fn between(&self, j: usize, weight: f64) -> Vec<f64> {
        let pairs = self.row(j).iter().zip(self.row(j + 1));
        pairs.map(|(&cold, &hot)| blend(cold, hot, weight)).collect()
    }

    pub fn insert_row(&mut self, j: usize, row: Vec<f64>) {
        self.values.splice(j * self.width..j * self.width, row);
    }

    /// The sheet along one temperature.
    #[inline(always)]
    pub fn cut<'a>(&'a self, densities: &'a [f64], level: Level) -> Cut<'a> {
        Cut { densities, cold: self.row(level.j), hot: self.row(level.j + 1), level }
    }
}

/// A temperature's place between the isotherms `j` and `j + 1`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Level {
    pub j: usize,
    pub t: f64,
    /// The hotter isotherm's weight.
    pub weight: f64,
    /// The distance between the isotherms.
    pub width: f64,
    /// The slope of `weight` in temperature.
    pub per_kelvin: f64,
}

impl Level {
    /// At the temperature of the axis that is nearest to `t`.
    #[inline(always)]
    pub fn locate(temperatures: &Axis, t: f64) -> Self {
        Self::between(temperatures.nodes(), temperatures.locate(t), t)
    }

    #[inline(always)]
    pub fn between(temperatures: &[f64], j: usize, t: f64) -> Self {
        let (cold, hot) = (temperatures[j], temperatures[j + 1]);
        let t = Interval::new(cold, hot).clamp(t);
        let width = hot - cold;
        Self { j, t, weight: (t - cold) / width, width, per_kelvin: 1.0 / width }
    }

    pub fn of_isotherm(temperatures: &[f64], j: usize) -> Self {
        Self::between(temperatures, j.min(temperatures.len() - 2), temperatures[j])
    }

    #[inline(always)]
    pub fn blend(self, cold: f64, hot: f64) -> f64 {
        blend(cold, hot, self.weight)
    }
}

/// Unlike `a + weight * (b - a)`, this is exact at both ends and keeps the order of its arguments.
#[inline(always)]
pub(super) fn blend(a: f64, b: f64, weight: f64) -> f64 {
    (1.0 - weight) * a + weight * b
}

/// A density's place in a segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Along {
    pub share: f64,
    pub width: f64,
    pub per_width: f64,
}

impl Along {
    /// In the segment that starts at node `i`.
    #[inline(always)]
    pub fn new(densities: &[f64], i: usize, rho: f64) -> Self {
        let width = densities[i + 1] - densities[i];
        let per_width = 1.0 / width;
        Self { share: (rho - densities[i]) * per_width, width, per_width }
    }
}

/// A value, and its slopes in density and temperature.
#[derive(Clone, Copy, Debug)]
pub(super) struct Local {
    pub value: f64,
    pub d_rho: f64,
    pub d_t: f64,
}

/// A sheet along one temperature: a piecewise linear function of density.
#[derive(Clone, Copy)]
pub(super) struct Cut<'a> {
    densities: &'a [f64],
    cold: &'a [f64],
    hot: &'a [f64],
    level: Level,
}

impl Cut<'_> {
    #[inline(always)]
    fn node(&self, i: usize) -> f64 {
        self.level.blend(self.cold[i], self.hot[i])
    }

    /// The greatest density at which a rising sheet has this `value`, or else the nearest, and its
    /// segment. Only `segments` are searched.
    #[inline(always)]
    pub fn root(&self, value: f64, segments: Range<usize>) -> (usize, f64) {
        let (mut i, mut count) = (segments.start, segments.len());
        while count > 1 {
            let half = count / 2;
            i = std::hint::select_unpredictable(self.node(i + half) <= value, i + half, i);
            count -= half;
        }
        let segment = Interval::new(self.densities[i], self.densities[i + 1]);
        let (start, end) = (self.node(i), self.node(i + 1));
        if value >= end {
            return (i, segment.max);
        }
        let share = (value - start) / (end - start);
        (i, segment.clamp(segment.min + share * (segment.max - segment.min)))
    }
}

/// The piecewise linear function through `values`, at a density within `densities`.
pub(super) fn interpolate(densities: &[f64], values: &[f64], rho: f64) -> f64 {
    let i = densities[1..densities.len() - 1].partition_point(|&node| node <= rho);
    let share = (rho - densities[i]) / (densities[i + 1] - densities[i]);
    blend(values[i], values[i + 1], share)
}
