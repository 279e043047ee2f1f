//! Fills the nodes at which a file has no finite number.

use super::report::{Finding, Repair, record};
use super::sheet::{Grid, Sheet, blend};

/// With more holes than one node in this many, the file is damaged and is refused.
pub(crate) const NODES_PER_HOLE: usize = 100;

/// The nodes at which P or e is not finite, or none if there are more than `most`. Whatever spoilt the one
/// value has usually spoilt the other.
pub(super) fn find(pressures: &[f64], energies: &[f64], most: usize) -> Vec<usize> {
    let nodes = pressures.iter().zip(energies).enumerate();
    let holes: Vec<usize> = nodes
        .filter(|(_, (p, e))| !p.is_finite() || !e.is_finite())
        .map(|(node, _)| node)
        .collect();
    if holes.len() <= most { holes } else { Vec::new() }
}

/// Puts each hole on the line through its nearest neighbours on the isotherm, or else on the isochore.
/// A hole with too few of either is left as NaN.
pub(super) fn fill(sheet: &mut Sheet, grid: Grid, holes: &[usize]) {
    if holes.is_empty() {
        return;
    }
    holes.iter().for_each(|&node| sheet.values[node] = f64::NAN);
    for j in 0..sheet.height() {
        fill_line(grid.densities, sheet.row_mut(j));
    }
    for i in 0..sheet.width {
        let mut column = sheet.column(i);
        fill_line(grid.temperatures, &mut column);
        sheet.set_column(i, column);
    }
}

pub(super) fn report(holes: &[usize], grid: Grid) -> Vec<Finding<Repair>> {
    let (mut repairs, width) = (Vec::new(), grid.densities.len());
    for node in holes {
        let (rho, t) = (grid.densities[node % width], grid.temperatures[node / width]);
        record(&mut repairs, Repair::MissingValue, [rho; 2], [t; 2], 0.0);
    }
    repairs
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
