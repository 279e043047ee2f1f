//! Finds numbers that belong to no equation of state, and would spoil their surroundings.

use super::equal_area::Plateau;
use super::sheet::{Sheet, blend};

/// A pressure this many times those at the temperatures on both sides is a stray. No phase change comes
/// near it.
const SPIKE_FACTOR: f64 = 1e3;

/// Moves each spike along an isochore onto its neighbours' line, and gives each one's node and change.
pub(super) fn replace_spikes(temperatures: &[f64], pressure: &mut Sheet) -> Vec<(usize, f64)> {
    let (mut changes, width) = (Vec::new(), pressure.width);
    for node in width..pressure.values.len() - width {
        let [cold, own, hot] = [node - width, node, node + width].map(|node| pressure.values[node]);
        if cold.min(hot) > 0.0 && own > SPIKE_FACTOR * cold.max(hot) {
            let t = &temperatures[node / width - 1..];
            pressure.values[node] = blend(cold, hot, (t[1] - t[0]) / (t[2] - t[0]));
            changes.push((node, pressure.values[node] - own));
        }
    }
    changes
}

/// An energy is a stray if it misses its neighbours' line by this many times what thermodynamics lets it
/// change over the segment. Sound SESAME tables stay below 2.
const STRAY_FACTOR: f64 = 20.0;

/// Moves the strays of isotherm `j` onto the line of their denser neighbours, and gives each one's node
/// and change.
///
/// Some tables fill the liquid's metastable nodes with stand-ins. The saturated liquid lies between the
/// last of them and the first stable node, so the lever rule would carry their error across the dome.
pub(super) fn replace_strays(
    [densities, temperatures]: [&[f64]; 2],
    pressure: &Sheet,
    energies: &mut [f64],
    j: usize,
    dome: &Plateau,
) -> Vec<(usize, f64)> {
    let (rho, p, last) = (densities, pressure.row(j), *dome.nodes.end());
    if last + 2 >= rho.len() || dome.is_flat_in(p) {
        return Vec::new();
    }
    let other = if j == 0 { 1 } else { j - 1 };
    let dp_dt =
        (pressure.row(other)[last + 2] - p[last + 2]) / (temperatures[other] - temperatures[j]);
    let mut changes = Vec::new();
    for i in dome.nodes.clone().rev().take_while(|&i| i > 0 && p[i] < p[i + 1]) {
        let slope = (energies[i + 2] - energies[i + 1]) / (rho[i + 2] - rho[i + 1]);
        let step = rho[i + 1] - rho[i];
        // ∂e/∂ρ = (P − T ∂P/∂T)/ρ².
        let work = p[i].abs().max(p[i + 2].abs()) + temperatures[j] * dp_dt.abs();
        let allowed = (slope.abs() + work / (rho[i] * rho[i])) * step;
        let change = energies[i + 1] - slope * step - energies[i];
        if change.abs() > STRAY_FACTOR * allowed {
            energies[i] += change;
            changes.push((i, change));
        }
    }
    changes
}
