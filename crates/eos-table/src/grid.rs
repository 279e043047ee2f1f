//! A table's nodes as a file gives them, before any repair.

use thermo_core::{Quantity, Units};

/// The quantity that spans a grid together with temperature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GridKind {
    Pressure,
    Density,
}

/// Values on a rectangular grid. Node (i, j) has index `j * first_axis.len() + i`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    pub kind: GridKind,
    /// Pressures or densities, rising.
    pub first_axis: Vec<f64>,
    pub temperatures: Vec<f64>,
    /// Densities on a P-T grid, pressures on a ρ-T grid.
    pub values: Vec<f64>,
    pub energies: Vec<f64>,
    /// The format, the material's id and what the file says of itself.
    pub origin: String,
}

impl Grid {
    /// The same nodes in other units.
    pub(crate) fn converted(mut self, from: Units, to: Units) -> Self {
        let (axis, value) = match self.kind {
            GridKind::Pressure => (Quantity::Pressure, Quantity::Density),
            GridKind::Density => (Quantity::Density, Quantity::Pressure),
        };
        for (numbers, quantity) in [
            (&mut self.first_axis, axis),
            (&mut self.values, value),
            (&mut self.energies, Quantity::Energy),
        ] {
            let factor = from.factor_to(to, quantity);
            numbers.iter_mut().for_each(|number| *number *= factor);
        }
        self
    }
}
