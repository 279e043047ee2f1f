//! Bicubic patches of P and e, laid out for speed.

use std::array::from_fn;
use std::ops::Range;

use thermo_core::Interval;
use thermo_core::math::larger;

use super::hermite::{Weights, share_of_gain};
use crate::density::interpolant::{Reading, Side};
use crate::density::sheet::{Level, Local, Sheet};

const PRESSURE: usize = 0;
const ENERGY: usize = 1;
/// From a quantity to its slope in density, within a [`Quad`].
const SLOPE: usize = 2;

/// P, e, ∂P/∂ρ and ∂e/∂ρ, which one vector instruction handles together.
pub(super) type Quad = [f64; 4];

/// A cache line, so that a state costs four of them and needs no gather.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Node {
    pub value: Quad,
    pub d_t: Quad,
}

/// The two sides have the same energies.
#[derive(Debug)]
pub(in crate::density) struct Patches {
    pub(super) liquid: Sheet<Node>,
    pub(super) vapour: Sheet<Node>,
}

impl Patches {
    #[inline(always)]
    fn nodes(&self, side: Side) -> &Sheet<Node> {
        match side {
            Side::Liquid => &self.liquid,
            Side::Vapour => &self.vapour,
        }
    }

    #[inline(always)]
    fn rows(&self, side: Side, level: Level) -> [&[Node]; 2] {
        let nodes = self.nodes(side);
        [nodes.row(level.j), nodes.row(level.j + 1)]
    }

    #[inline(always)]
    pub fn at(&self, side: Side, densities: &[f64], i: usize, rho: f64, level: Level) -> Reading {
        let [cold, hot] = self.rows(side, level);
        let light = at_level(&cold[i], &hot[i], level);
        let dense = at_level(&cold[i + 1], &hot[i + 1], level);
        let width = densities[i + 1] - densities[i];
        let per_width = 1.0 / width;
        let share = (rho - densities[i]) * per_width;
        let (value, slope) = (Weights::of_value(share, width), Weights::of_slope(share, per_width));
        let gain = |weights: Weights, light: &Quad, dense: &Quad, k: usize| {
            weights.sum(dense[k] - light[k], [light[k + SLOPE], dense[k + SLOPE]])
        };
        let local = |k: usize| Local {
            value: light.value[k] + gain(value, &light.value, &dense.value, k),
            d_rho: gain(slope, &light.value, &dense.value, k),
            d_t: light.d_t[k] + gain(value, &light.d_t, &dense.d_t, k),
        };
        let pressure = local(PRESSURE);
        // Next to a flat, rounding can tip the slope over.
        let pressure = Local { d_rho: larger(pressure.d_rho, 0.0), ..pressure };
        Reading { pressure, energy: local(ENERGY) }
    }

    #[inline(always)]
    pub fn root(
        &self,
        side: Side,
        densities: &[f64],
        level: Level,
        p: f64,
        segments: Range<usize>,
    ) -> (usize, f64) {
        let [cold, hot] = self.rows(side, level);
        let weights = Weights::of_value(level.weight, level.width);
        let node = |i: usize, k: usize| {
            weights.between([cold[i].value[k], hot[i].value[k]], [cold[i].d_t[k], hot[i].d_t[k]])
        };
        let (mut i, mut count) = (segments.start, segments.len());
        while count > 1 {
            let half = count / 2;
            i = std::hint::select_unpredictable(node(i + half, PRESSURE) <= p, i + half, i);
            count -= half;
        }
        let segment = Interval::new(densities[i], densities[i + 1]);
        let (start, end) = (node(i, PRESSURE), node(i + 1, PRESSURE));
        if p >= end {
            return (i, segment.max);
        } else if p <= start || p.is_nan() {
            return (i, segment.min);
        }
        let width = segment.max - segment.min;
        let slopes = [node(i, PRESSURE + SLOPE) * width, node(i + 1, PRESSURE + SLOPE) * width];
        (i, segment.clamp(segment.min + width * share_of_gain(p - start, end - start, slopes)))
    }

    /// P and e at the nodes of isotherm `j`.
    pub fn isotherm(&self, side: Side, j: usize) -> [Vec<f64>; 2] {
        let row = self.nodes(side).row(j);
        [PRESSURE, ENERGY].map(|k| row.iter().map(|node| node.value[k]).collect())
    }

    /// The Bernstein coefficients in T of the pressure at each density, over `level`'s interval.
    pub fn control_rows(&self, side: Side, level: Level) -> [Vec<f64>; 4] {
        let [cold, hot] = self.rows(side, level);
        let third = level.width / 3.0;
        [(cold, 0.0), (cold, third), (hot, -third), (hot, 0.0)].map(|(row, step)| {
            row.iter().map(|node| node.value[PRESSURE] + step * node.d_t[PRESSURE]).collect()
        })
    }
}

/// What a node at the temperature of `level` would hold.
#[inline(always)]
fn at_level(cold: &Node, hot: &Node, level: Level) -> Node {
    let value = Weights::of_value(level.weight, level.width);
    let slope = Weights::of_slope(level.weight, level.per_kelvin);
    Node {
        value: from_fn(|k| value.between([cold.value[k], hot.value[k]], [cold.d_t[k], hot.d_t[k]])),
        d_t: from_fn(|k| slope.sum(hot.value[k] - cold.value[k], [cold.d_t[k], hot.d_t[k]])),
    }
}
