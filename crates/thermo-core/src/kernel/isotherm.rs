//! One isotherm of a (τ, T) form: where it ends, and the volume at a pressure.

use super::{HUGE, Probe, find_root};
use crate::{End, Interval, VolumeEos, VolumeState};

/// Each retreat from a volume that overflows halves its decades, and twelve leave none of a hundred.
const MOST_RETREATS: u32 = 12;

/// The closest approach to a volume of zero, as a share of the reference volume. Any usual power of it
/// is still a number.
const LEAST_COMPRESSED: f64 = 1e-30;

/// The closest approach to a pole, as a share of its volume: some fifty roundings, so that a change of
/// units cannot put it on the far side.
const POLE_MARGIN: f64 = 1e-14;

/// A margin at which the formulas overflow grows by this factor, up to `WIDEST_MARGIN` of the
/// reference volume.
const MARGIN_GROWTH: f64 = 1e3;
const WIDEST_MARGIN: f64 = 1e-3;

/// Within this share of the least volume, a pole can make Newton's step vanish.
const BESIDE_POLE: f64 = 1e-12;

/// A relative step this small is rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A relative miss this large is no rounding.
const PLAIN_MISS: f64 = 1e-12;

/// An end of a range of pressures, which may move with temperature.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edge {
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
pub(crate) fn extent(eos: &dyn VolumeEos, compressed: End, t: f64) -> (Interval, [Edge; 2]) {
    let range = eos.volume_range(t);
    let edge_at = |tau| {
        let state = eos.at_volume(tau, t);
        let is_finite = state.pressure.abs() < HUGE && state.e.is_finite();
        let dp_dt = if state.dp_dt.is_finite() { state.dp_dt } else { 0.0 };
        is_finite.then_some(Edge { pressure: state.pressure, dp_dt, is_asymptote: false })
    };
    let reference = eos.reference_volume();

    let (mut max, mut low) = (range.max.min(HUGE), None);
    for _ in 0..MOST_RETREATS {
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

    let is_closed = range.min > 0.0 && compressed != End::Open;
    if let Some(high) = is_closed.then(|| edge_at(range.min)).flatten() {
        return (Interval::new(range.min, max), [low, high]);
    }
    // The pressure is unbounded, so stop just short of where the formulas overflow.
    let mut margin = (LEAST_COMPRESSED * reference).max(POLE_MARGIN * range.min);
    while margin < WIDEST_MARGIN * reference && edge_at(range.min + margin).is_none() {
        margin *= MARGIN_GROWTH;
    }
    (Interval::new(range.min + margin, max), [low, Edge::asymptote(HUGE)])
}

/// The least of `volumes` at which the pressure is `p`, or else the end that comes nearest.
pub(crate) fn invert(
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
    search(eos, volumes, p, t, start)
}

/// The same, without asking the equation of state for its volume.
pub(crate) fn search(
    eos: &dyn VolumeEos,
    volumes: Interval,
    p: f64,
    t: f64,
    start: f64,
) -> (f64, VolumeState) {
    let mut last = (start, VolumeState::default());
    let reference = eos.reference_volume();
    find_root(volumes, start, |tau| {
        let state = eos.at_volume(tau, t);
        last = (tau, state);
        // Newton's step on the density, which is exact for a stiffened gas.
        let compression = (state.pressure - p) / (tau * state.dp_dtau);
        let proposal = tau / (1.0 + compression);
        // Beside a pole the step is tiny however wrong the pressure, so only a bracket may end there.
        let may_be_pole = tau <= volumes.min * (1.0 + BESIDE_POLE);
        if compression.abs() <= ROUNDING && state.dp_dtau.is_finite() && !may_be_pole {
            Probe::Found
        } else if state.pressure > p || state.pressure.is_nan() && tau < reference {
            Probe::Higher(if compression > -1.0 { proposal } else { f64::NAN })
        } else {
            Probe::Lower(proposal)
        }
    });
    last
}

/// Whether a search for the pressure `p` ended at `tau` only because the equation of state has no number
/// there, or just beyond.
pub(crate) fn is_blocked(
    eos: &dyn VolumeEos,
    p: f64,
    t: f64,
    (tau, state): (f64, VolumeState),
) -> bool {
    let miss = state.pressure - p;
    if miss.abs() <= PLAIN_MISS * (p.abs() + (tau * state.dp_dtau).abs()) {
        return false;
    }
    let beyond = tau * (1.0 + PLAIN_MISS.copysign(miss));
    miss.is_nan() || eos.contains(beyond, t) && eos.at_volume(beyond, t).pressure.is_nan()
}
