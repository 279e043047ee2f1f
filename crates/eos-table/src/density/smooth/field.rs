//! One quantity on the grid, with the derivatives that its own nodes give.

use super::limit::{Jet, keep_rising};
use super::slopes::{Estimate, slopes};
use crate::density::sheet::{Grid, Sheet};

/// Fewer known nodes than this give a worse slope than they do with the ghosts beside them.
const LEAST_RUN: usize = 3;

/// What a node means to one phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// The phase never comes near it.
    Unused,
    /// It lies in the dome, but is a corner of a cell that the phase enters.
    Ghost,
    /// It is data of this phase.
    Known,
}

pub(super) struct Field {
    pub values: Sheet,
    pub ranks: Sheet<Rank>,
    pub d_rho: Sheet<Estimate>,
    pub d_t: Sheet<Estimate>,
}

impl Field {
    pub fn new(grid: Grid, values: Sheet, ranks: Sheet<Rank>) -> Self {
        let (d_rho, d_t) =
            (along_rows(grid, &values, &ranks), along_columns(grid, &values, &ranks));
        Self { values, ranks, d_rho, d_t }
    }

    /// The mixed derivatives, from both slopes.
    pub fn twists(&self, grid: Grid) -> Sheet {
        let of_d_t = along_rows(grid, &self.d_t.map(|slope| slope.value), &self.ranks);
        let of_d_rho = along_columns(grid, &self.d_rho.map(|slope| slope.value), &self.ranks);
        let pairs = of_d_t.values.into_iter().zip(of_d_rho.values);
        let pooled = pairs.map(|(a, b)| Estimate::pooled([a, b].into_iter()).unwrap_or_default());
        Sheet { values: pooled.map(|twist| twist.value).collect(), width: self.values.width }
    }

    /// The nodes of a pressure that never falls with density.
    pub fn rising_in_density(self, grid: Grid, twists: Sheet) -> Sheet<Jet> {
        let mut jets = self.jets(&self.d_rho, &self.d_t, &twists);
        for j in 0..jets.height() {
            let starts_at_vacuum = grid.densities[0] == 0.0;
            keep_rising(
                grid.densities,
                jets.row_mut(j),
                gaps(grid.temperatures, j),
                starts_at_vacuum,
            );
        }
        jets
    }

    /// The nodes of an energy that rises with temperature.
    pub fn rising_in_temperature(self, grid: Grid, twists: Sheet) -> Sheet<Jet> {
        let mut jets = self.jets(&self.d_t, &self.d_rho, &twists);
        for i in 0..jets.width {
            let mut column = jets.column(i);
            keep_rising(grid.temperatures, &mut column, gaps(grid.densities, i), false);
            jets.set_column(i, column);
        }
        jets
    }

    fn jets(
        &self,
        along: &Sheet<Estimate>,
        across: &Sheet<Estimate>,
        twists: &Sheet,
    ) -> Sheet<Jet> {
        let jet = |node: usize| Jet {
            value: self.values.values[node],
            along: along.values[node].value,
            across: across.values[node].value,
            twist: twists.values[node],
            doubt: across.values[node].error,
            is_known: self.ranks.values[node] == Rank::Known,
        };
        Sheet { values: (0..twists.values.len()).map(jet).collect(), width: twists.width }
    }
}

/// The distances to the nodes before and after node `k`, or 0 where there is none.
fn gaps(x: &[f64], k: usize) -> [f64; 2] {
    [x[k] - x[k.saturating_sub(1)], x[(k + 1).min(x.len() - 1)] - x[k]]
}

fn along_rows(grid: Grid, values: &Sheet, ranks: &Sheet<Rank>) -> Sheet<Estimate> {
    let rows = values.rows().zip(ranks.rows());
    let found = rows.flat_map(|(row, ranks)| ranked_slopes(grid.densities, row, ranks));
    Sheet { values: found.collect(), width: values.width }
}

fn along_columns(grid: Grid, values: &Sheet, ranks: &Sheet<Rank>) -> Sheet<Estimate> {
    let mut found = values.map(|_| Estimate::default());
    let temperatures = &grid.temperatures[..values.height()];
    for i in 0..values.width {
        found.set_column(i, ranked_slopes(temperatures, &values.column(i), &ranks.column(i)));
    }
    found
}

/// Each node's slope from the nodes of its rank or higher, where there are enough of those.
fn ranked_slopes(x: &[f64], y: &[f64], ranks: &[Rank]) -> Vec<Estimate> {
    let mut found = slopes(x, y);
    for (rank, least) in [(Rank::Ghost, 2), (Rank::Known, LEAST_RUN)] {
        let mut start = 0;
        for run in ranks.chunk_by(|a, b| (*a >= rank) == (*b >= rank)) {
            let nodes = start..start + run.len();
            start = nodes.end;
            if run[0] >= rank && (least..x.len()).contains(&run.len()) {
                found[nodes.clone()].copy_from_slice(&slopes(&x[nodes.clone()], &y[nodes]));
            }
        }
    }
    found
}
