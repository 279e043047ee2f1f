//! Ends Newton's method early for a cell that has too little energy for any state.

use thermo_core::kernel::Part;
use thermo_core::{Material, Mixture, Tension};

use super::plan::Profile;
use super::step::{GaveUp, STARTING_WORK, Target};

/// A long step to below this temperature, in kelvin, raises the question. From a flow's temperatures that takes
/// three steps that ask for less than 0 K, which few cells with a solution make.
pub(super) const FRIGID: f64 = 1e-5;

/// Whether no state of a material has less energy than its cold curve. Data that break the Maxwell relations
/// can have such states, and so can a cell in which a solid fails as it warms.
fn is_bounded_by_cold_curve(material: &Material) -> bool {
    let declared = material.declaration();
    declared.keeps_maxwell && !declared.is_erratic && declared.tension != Tension::Fails
}

/// Tabulates what [`is_hopeless`] needs, so that no solve allocates.
pub(crate) fn prepare(mixture: &Mixture) {
    if mixture.materials().iter().any(is_bounded_by_cold_curve) {
        mixture.tabulate_zero_curve();
    }
}

/// Whether no state can meet the target, and the bracketed search would call the cell inadmissible.
pub(crate) fn is_hopeless(
    mixture: &Mixture,
    parts: impl Iterator<Item = Part> + Clone,
    Target { tau, e }: Target,
) -> bool {
    parts.clone().all(|part| is_bounded_by_cold_curve(&mixture.materials()[part.material]))
        && mixture.is_plainly_below_zero(tau, e, parts)
}

/// A guess of a hopeless cell's pressure at the temperature `t`: the cold one at which Newton's method
/// gave up, and about what a gas would add.
pub(crate) fn warmed_pressure(
    profiles: &[Profile],
    parts: &[Part],
    gave_up: GaveUp,
    [tau, t]: [f64; 2],
) -> f64 {
    let cv: f64 = parts.iter().map(|part| part.y * profiles[part.material].cv).sum();
    gave_up.at[0] + STARTING_WORK * cv * t / tau
}
