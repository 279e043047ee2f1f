//! One isotherm of a (τ, T) form: where it ends, and the volume at a pressure.

use super::{HUGE, Probe, find_root};
use crate::{Interval, VolumeEos, VolumeState};

/// An end of a range of pressures, which may move with temperature.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edge {
    pub pressure: f64,
    pub dp_dt: f64,
    /// Whether no material could go further, rather than a table or stable branch ending.
    pub is_asymptote: bool,
}

impl Edge {
    pub fn asymptote(pressure: f64) -> Self {
        Self { pressure, dp_dt: 0.0, is_asymptote: true }
    }
}

/// The volumes at which the isotherm `t` can be evaluated, and its lowest and highest pressure.
pub(super) fn extent(eos: &dyn VolumeEos, t: f64) -> (Interval, [Edge; 2]) {
    let range = eos.volume_range(t);
    let edge_at = |tau| {
        let state = eos.at_volume(tau, t);
        let is_finite = state.pressure.abs() < HUGE && state.e.is_finite();
        let dp_dt = if state.dp_dt.is_finite() { state.dp_dt } else { 0.0 };
        is_finite.then_some(Edge { pressure: state.pressure, dp_dt, is_asymptote: false })
    };
    let reference = eos.reference_volume();

    let (mut max, mut low) = (range.max.min(HUGE), None);
    for _ in 0..12 {
        low = edge_at(max);
        if low.is_some() {
            break;
        }
        max = (max * reference).sqrt();
    }
    let mut low = low.unwrap_or(Edge::asymptote(-HUGE));
    low.is_asymptote = range.max > HUGE;
    if low.is_asymptote && (0.0..1.0 / HUGE).contains(&low.pressure) {
        low = Edge::asymptote(1.0 / HUGE);
    }

    let is_closed = range.min > 0.0 && !is_pole(eos, range.min, t);
    if let Some(high) = is_closed.then(|| edge_at(range.min)).flatten() {
        return (Interval::new(range.min, max), [low, high]);
    }
    // The pressure is unbounded, so stop just short of where the formulas overflow.
    let mut margin = (1e-30 * reference).max(1e-14 * range.min);
    while margin < 1e-3 * reference && edge_at(range.min + margin).is_none() {
        margin *= 1e3;
    }
    (Interval::new(range.min + margin, max), [low, Edge::asymptote(HUGE)])
}

/// Whether the pressure grows without bound towards `tau`. Its value there cannot tell, since a change
/// of units can round `tau` to either side of a pole, and at 0 K a gas has no pressure at all.
fn is_pole(eos: &dyn VolumeEos, tau: f64, t: f64) -> bool {
    let t = eos.temperature_range().clamp(t.max(1.0));
    let beside = |gap: f64| eos.at_volume(tau * (1.0 + gap), t);
    let near = beside(1e-14);
    let is_steep = (tau * near.dp_dtau).abs() > 1e13 * near.pressure.abs();
    is_steep && near.dp_dtau.abs() > 10.0 * beside(1e-13).dp_dtau.abs()
}

/// The least of `volumes` at which the pressure is `p`, or else the end that comes nearest.
pub(super) fn invert(
    eos: &dyn VolumeEos,
    volumes: Interval,
    p: f64,
    t: f64,
    start: f64,
) -> (f64, VolumeState) {
    if let Some(tau) = eos.volume(p, t) {
        let tau = volumes.clamp(tau);
        return (tau, eos.at_volume(tau, t));
    }
    let mut last = (start, VolumeState::default());
    let reference = eos.reference_volume();
    find_root(volumes, start, |tau| {
        let state = eos.at_volume(tau, t);
        last = (tau, state);
        // Newton's step on the density, which is exact for a stiffened gas.
        let compression = (state.pressure - p) / (tau * state.dp_dtau);
        let proposal = tau / (1.0 + compression);
        // Beside a pole the step is tiny however wrong the pressure, so only a bracket may end there.
        let may_be_pole = tau <= volumes.min * (1.0 + 1e-12);
        if compression.abs() <= 4.0 * f64::EPSILON && state.dp_dtau.is_finite() && !may_be_pole {
            Probe::Found
        } else if state.pressure > p || state.pressure.is_nan() && tau < reference {
            Probe::Higher(if compression > -1.0 { proposal } else { f64::NAN })
        } else {
            Probe::Lower(proposal)
        }
    });
    last
}
