//! A table's nodes as a file gives them, before any repair.

use thermo_core::{Quantity, Units};

/// The quantity that spans a grid together with temperature. Its number is its code in `.eos` files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GridKind {
    Pressure = 0,
    Density = 1,
}

impl GridKind {
    pub(crate) fn from_code(code: u8) -> Option<Self> {
        [Self::Pressure, Self::Density].into_iter().find(|&kind| kind as u8 == code)
    }

    /// What the first axis and the values hold, with their names in messages.
    pub(crate) fn quantities(self) -> [(Quantity, &'static str); 2] {
        let (pressure, density) =
            ((Quantity::Pressure, "pressure"), (Quantity::Density, "density"));
        match self {
            Self::Pressure => [pressure, density],
            Self::Density => [density, pressure],
        }
    }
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
        let [(axis, _), (value, _)] = self.kind.quantities();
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
