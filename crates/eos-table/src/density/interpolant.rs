//! P and e of each phase between the nodes, by either kind of interpolation.

use std::ops::Range;

use thermo_core::Interval;

use super::sheet::{Level, Local, Sheet};
use super::smooth::Patches;

/// How a ρ-T table is read between its nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// Linear in ρ and in T. The derivatives jump at every grid line.
    #[default]
    Bilinear,
    /// Cubic in ρ and in T, with continuous derivatives within each phase. It is as stable, and far
    /// more accurate.
    Smooth,
}

/// The side of the dome that a sheet of pressures describes. Each goes on rising across the dome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// The condensed phases, and everything where there is no dome.
    Liquid,
    /// Only up to the dome's last isotherm.
    Vapour,
}

/// The nodes' values. The vapour's pressure is never below the liquid's.
#[derive(Clone, Debug)]
pub(super) struct Sheets {
    pub liquid: Sheet,
    pub vapour: Sheet,
    pub energy: Sheet,
}

impl Sheets {
    #[inline(always)]
    fn pressure(&self, side: Side) -> &Sheet {
        match side {
            Side::Liquid => &self.liquid,
            Side::Vapour => &self.vapour,
        }
    }
}

/// One phase's P and e at a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub pressure: Local,
    pub energy: Local,
}

/// On either side P never falls with ρ, and e rises with T.
#[derive(Debug)]
pub(super) enum Interpolant {
    Bilinear(Sheets),
    Smooth(Patches),
}

impl Interpolant {
    /// At the density `rho` of the segment that starts at node `i`.
    #[inline(always)]
    pub fn at(&self, side: Side, densities: &[f64], i: usize, rho: f64, level: Level) -> Reading {
        match self {
            Self::Bilinear(sheets) => Reading {
                pressure: sheets.pressure(side).cut(densities, level).at(i, rho),
                energy: sheets.energy.cut(densities, level).at(i, rho),
            },
            Self::Smooth(patches) => patches.at(side, densities, i, rho, level),
        }
    }

    /// The greatest density at which the pressure is `p`, or else the nearest, and its segment. Only
    /// `segments` are searched.
    #[inline(always)]
    pub fn root(
        &self,
        side: Side,
        densities: &[f64],
        level: Level,
        p: f64,
        segments: Range<usize>,
    ) -> (usize, f64) {
        match self {
            Self::Bilinear(sheets) => sheets.pressure(side).cut(densities, level).root(p, segments),
            Self::Smooth(patches) => patches.root(side, densities, level, p, segments),
        }
    }

    /// P and e at the nodes of isotherm `j`.
    pub fn isotherm(&self, side: Side, j: usize) -> [Vec<f64>; 2] {
        match self {
            Self::Bilinear(sheets) => {
                [sheets.pressure(side), &sheets.energy].map(|sheet| sheet.row(j).to_vec())
            }
            Self::Smooth(patches) => patches.isotherm(side, j),
        }
    }

    /// The segments in which the pressure may lie within `pressures`, anywhere in `level`'s interval.
    pub fn segments(&self, side: Side, level: Level, pressures: Interval) -> Range<usize> {
        // Every isotherm of the interval is a weighted mean of these rows.
        let rows: Vec<Vec<f64>> = match self {
            Self::Bilinear(sheets) => {
                [level.j, level.j + 1].map(|j| sheets.pressure(side).row(j).to_vec()).into()
            }
            Self::Smooth(patches) => patches.control_rows(side, level).into(),
        };
        let count = rows[0].len() - 1;
        let starts = || rows.iter().map(|row| &row[..count]);
        let below = starts().map(|row| row.partition_point(|&p| p < pressures.min));
        let reached = starts().map(|row| row.partition_point(|&p| p <= pressures.max));
        // One more on each side allows for rounding.
        below.fold(count, usize::min).saturating_sub(2)
            ..(reached.fold(0, usize::max) + 1).min(count)
    }
}
