//! All that differs between the kinds of table: how each is built from nodes, and gives them back.

use thermo_core::Material;

use crate::error::{check_room, count_nodes};
use crate::grid::{Grid, GridKind};
use crate::{Axis, DensityTable, Phases, PressureTable, TableError};

/// The interpolant of a [`Table`](crate::Table).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TableKind {
    /// On a pressure-temperature grid.
    Pressure(PressureTable),
    /// On a density-temperature grid.
    Density(DensityTable),
}

/// What a node of a rational table takes: two values and two slopes.
pub(super) const RATIONAL_NODE_BYTES: usize = 32;

/// The most that a node of a ρ-T table takes while it is repaired and split into its phases.
const REPAIRED_NODE_BYTES: usize = 64;

/// What a node of an axis takes at most, in searches and working rows. It matters in a narrow table.
const AXIS_NODE_BYTES: usize = 512;

/// The choices that are made when a table is built, and that its file does not store.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Treatment {
    pub tension: bool,
}

impl TableKind {
    pub(super) fn build(grid: Grid, treatment: Treatment) -> Result<Self, TableError> {
        let nodes = count_nodes(grid.first_axis.len(), grid.temperatures.len())?;
        let axis_bytes = AXIS_NODE_BYTES * (grid.first_axis.len() + grid.temperatures.len());
        Ok(match grid.kind {
            GridKind::Pressure => {
                check_room(nodes * RATIONAL_NODE_BYTES + axis_bytes)?;
                Self::Pressure(PressureTable::new(
                    Axis::new(grid.first_axis)?,
                    Axis::new(grid.temperatures)?,
                    &grid.values,
                    &grid.energies,
                )?)
            }
            GridKind::Density => {
                check_room(nodes * REPAIRED_NODE_BYTES + axis_bytes)?;
                Self::Density(DensityTable::new(
                    grid.first_axis,
                    grid.temperatures,
                    grid.values,
                    grid.energies,
                    if treatment.tension { Phases::Tension } else { Phases::Equilibrium },
                )?)
            }
        })
    }

    /// What the table was built with, or none if no choice changes this kind.
    pub(super) fn treatment(&self) -> Option<Treatment> {
        match self {
            Self::Pressure(_) => None,
            Self::Density(table) => Some(Treatment { tension: table.phases() == Phases::Tension }),
        }
    }

    /// The first axis and the temperatures.
    pub(super) fn axes(&self) -> [&Axis; 2] {
        match self {
            Self::Pressure(table) => [table.pressures(), table.temperatures()],
            Self::Density(table) => [table.densities(), table.temperatures()],
        }
    }

    /// The nodes that the table was built from.
    pub(super) fn grid(&self, origin: String) -> Grid {
        let (kind, values, energies) = match self {
            Self::Pressure(table) => (GridKind::Pressure, table.densities(), table.energies()),
            Self::Density(table) => {
                (GridKind::Density, table.pressures().to_vec(), table.energies().to_vec())
            }
        };
        let [first_axis, temperatures] = self.axes().map(|axis| axis.nodes().to_vec());
        Grid { kind, first_axis, temperatures, values, energies, origin }
    }

    pub(super) fn material(&self) -> Material {
        match self {
            Self::Pressure(table) => table.clone().into(),
            Self::Density(table) => table.clone().into(),
        }
    }
}
