//! Fills the nodes at which a file has no finite number.

use super::report::{Finding, Repair, record};
use super::sheet::{Grid, Sheet, blend};

/// With more holes than one node in this many, the file is damaged and is refused.
pub(super) const NODES_PER_HOLE: usize = 100;

/// Puts each hole on the line through its nearest neighbours on the isotherm, or else on the isochore.
/// A hole with too few of either stays.
pub(super) fn fill(sheet: &mut Sheet, grid: Grid, repairs: &mut Vec<Finding<Repair>>) {
    let holes: Vec<usize> =
        (0..sheet.values.len()).filter(|&node| !sheet.values[node].is_finite()).collect();
    if holes.is_empty() {
        return;
    }
    for j in 0..sheet.height() {
        fill_line(grid.densities, sheet.row_mut(j));
    }
    for i in 0..sheet.width {
        let mut column = sheet.column(i);
        fill_line(grid.temperatures, &mut column);
        sheet.set_column(i, column);
    }
    for node in holes {
        let (rho, t) = (grid.densities[node % sheet.width], grid.temperatures[node / sheet.width]);
        record(repairs, Repair::MissingValue, [rho; 2], [t; 2], 0.0);
    }
}

fn fill_line(x: &[f64], values: &mut [f64]) {
    let (finite, holes): (Vec<usize>, Vec<usize>) =
        (0..x.len()).partition(|&k| values[k].is_finite());
    // A line that is mostly holes says less than the lines across it.
    if finite.len() < 2 || finite.len() < holes.len() {
        return;
    }
    for k in holes {
        let next = finite.partition_point(|&other| other < k).clamp(1, finite.len() - 1);
        let (a, b) = (finite[next - 1], finite[next]);
        values[k] = blend(values[a], values[b], (x[k] - x[a]) / (x[b] - x[a]));
    }
}
