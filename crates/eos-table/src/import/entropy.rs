//! Tells a file's entropies from the zeros or junk that often stand in their place.

use crate::grid::Grid;

/// Between two isotherms Δe/Δs lies between their temperatures. This factor allows for coarse rounding.
const SLACK: f64 = 1.5;

/// Gives the grid these entropies, one for each node, if most of them agree with its energies.
///
/// A value that is not finite or is exactly zero stands for none, as does any at zero density.
pub(super) fn adopt(grid: &mut Grid, mut entropies: Vec<f64>) {
    let width = grid.first_axis.len();
    for (entropy, &density) in entropies.iter_mut().zip(grid.first_axis.iter().cycle()) {
        if !entropy.is_normal() || density == 0.0 {
            *entropy = f64::NAN;
        }
    }
    let (mut known, mut agreeing) = (0_usize, 0_usize);
    for hot in width..entropies.len() {
        let cold = hot - width;
        let gain = entropies[hot] - entropies[cold];
        let mean_temperature = (grid.energies[hot] - grid.energies[cold]) / gain;
        let [least, most] = [cold, hot].map(|node| grid.temperatures[node / width]);
        known += usize::from(!gain.is_nan());
        agreeing += usize::from((least / SLACK..=most * SLACK).contains(&mean_temperature));
    }
    grid.extras.entropies = (2 * agreeing > known).then_some(entropies);
}
