//! The isotherm that is added to close the dome, as accurate as the ones beside it.

use super::slopes::{REACH, slopes};
use crate::density::equal_area::Plateau;
use crate::density::hermite::Weights;
use crate::density::sheet::Sheet;

/// Outside a loop the isotherm keeps this share of a linear interpolation's rise from node to node.
const LEAST_RISE: f64 = 0.5;

/// P and e at `weight` of the way from isotherm `j`, which has the dome's last `plateau`, to the next.
pub(in crate::density) fn closing_isotherm(
    [pressure, energy]: [&Sheet; 2],
    temperatures: &[f64],
    j: usize,
    weight: f64,
    plateau: &Plateau,
) -> [Vec<f64>; 2] {
    let [mut p, mut e] = [pressure, energy].map(|sheet| cubic(sheet, temperatures, j, weight));
    let [p_linear, e_linear] = [pressure, energy].map(|sheet| sheet.between(j, weight));
    let is_flat = plateau.is_flat_in(pressure.row(j));
    for i in 0..p.len() {
        let is_inside = plateau.nodes.contains(&i);
        // An isochore has a kink where it leaves a flat, and the vacuum must not overshoot into tension.
        if is_flat && is_inside || i == 0 {
            (p[i], e[i]) = (p_linear[i], e_linear[i]);
        }
        if i > 0 && (is_flat || !is_inside) {
            p[i] = p[i].max(p[i - 1] + LEAST_RISE * (p_linear[i] - p_linear[i - 1]));
        }
        if !(energy.row(j)[i] < e[i] && e[i] < energy.row(j + 1)[i]) {
            e[i] = e_linear[i];
        }
    }
    [p, e]
}

/// By a cubic along each isochore.
fn cubic(sheet: &Sheet, temperatures: &[f64], j: usize, weight: f64) -> Vec<f64> {
    let rows = j.saturating_sub(REACH)..(j + REACH).min(temperatures.len());
    let weights = Weights::of_value(weight, temperatures[j + 1] - temperatures[j]);
    let between = |i: usize| {
        let column: Vec<f64> = rows.clone().map(|k| sheet.row(k)[i]).collect();
        let (slopes, k) = (slopes(&temperatures[rows.clone()], &column), j - rows.start);
        weights.between([column[k], column[k + 1]], [slopes[k].value, slopes[k + 1].value])
    };
    (0..sheet.width).map(between).collect()
}
