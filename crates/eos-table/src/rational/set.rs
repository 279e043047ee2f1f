//! Tables on one grid, which locate a state once for all materials.

use thermo_core::kernel::{JointEos, Lanes, Part, Places, Row, Share, Sums, Width};
use thermo_core::{Material, Mixture};

use super::{Accumulator, PressureTable, vector};

impl PressureTable {
    /// The mixture of these tables, in this order.
    ///
    /// If they all have the same axes, it solves faster than one made by [`Mixture::new`].
    pub fn mixture(tables: impl IntoIterator<Item = Self>) -> Mixture {
        let tables: Vec<Self> = tables.into_iter().collect();
        let mixture = Mixture::new(tables.iter().cloned().map(Material::from));
        match tables.first() {
            Some(first) if tables.iter().all(|table| table.grid == first.grid) => {
                mixture.with_joint(SharedGrid(tables))
            }
            _ => mixture,
        }
    }
}

/// One or more tables with equal axes.
struct SharedGrid(Vec<PressureTable>);

impl JointEos for SharedGrid {
    fn sum(&self, parts: &mut [Part], p: f64, t: f64) -> Sums {
        let (position, place) = self.0[0].grid.locate(p, t);
        let mut sums = Accumulator::new(place);
        for part in parts {
            (part.tau, part.e) = sums.add(part.y, self.0[part.material].cell(position));
        }
        sums.finish().into()
    }

    fn sum_lanes(
        &self,
        width: Width,
        shares: &mut [Share],
        at: [&Row; 2],
        places: &mut Places,
        sums: &mut Lanes<7>,
    ) {
        vector::sum_lanes(&self.0, width, shares, at, places, sums);
    }
}
