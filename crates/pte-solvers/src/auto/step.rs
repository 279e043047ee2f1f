//! One cell's Newton step and stopping test, without branches, so that loops over cells vectorise.

use thermo_core::kernel::{HUGE, Pivot, Sums, Tangent, larger, record, smaller};
use thermo_core::{Interval, State, VolumeState};

use crate::TOLERANCE;

pub(super) const ROOM_TEMPERATURE: f64 = 300.0;

/// After this many evaluations the bracketed search takes over.
pub(super) const PATIENCE: f64 = 24.0;

/// A relative step this small leaves P and T settled.
const SETTLED_STEP: f64 = 1e-10;

/// A relative residual this small is rounding.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Up to this relative size a step is taken as it is.
const NEAR: f64 = 0.1;

/// Where an iterate may be, and for how long.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub pressures: Interval,
    pub temperatures: Interval,
    /// The pressure at which the volume grows without bound: 0 if a gas is present.
    pub floor: f64,
    /// The most evaluations.
    pub patience: f64,
}

impl Bounds {
    pub const NONE: Self = Self {
        pressures: Interval::new(-HUGE, HUGE),
        temperatures: Interval::POSITIVE,
        floor: -HUGE,
        patience: PATIENCE,
    };

    #[inline(always)]
    pub fn allows_guess(self, p: f64) -> bool {
        (p - self.floor > 1e-90) & (p < 1e40)
    }

    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        Self {
            pressures: self.pressures.intersect(other.pressures),
            temperatures: self.temperatures.intersect(other.temperatures),
            floor: larger(self.floor, other.floor),
            patience: smaller(self.patience, other.patience),
        }
    }
}

/// The volume and energy to be met.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub tau: f64,
    pub e: f64,
}
record!(Target, 2: tau, e);

/// The values of [`Iterate::phase`]. It is a number so that it shares vectors with the rest.
pub(super) mod phase {
    pub const RUNNING: f64 = 0.0;
    /// The Newton step was too long to trust, and `stride` must take it.
    pub const FAR: f64 = 1.0;
    pub const CONVERGED: f64 = 2.0;
    pub const ABANDONED: f64 = 3.0;
}

/// A cell's place in its iteration.
#[derive(Clone, Copy, Debug)]
pub(super) struct Iterate {
    pub p: f64,
    pub t: f64,
    pub phase: f64,
    pub evaluations: f64,
    /// How many evaluations have met the tolerance.
    pub polishes: f64,
}
record!(Iterate, 5: p, t, phase, evaluations, polishes);

impl Iterate {
    /// At the guess, or without one at room temperature and about the pressure of a gas in the cell.
    #[inline(always)]
    pub fn start([p, t]: [f64; 2], target: Target, cv: f64, bounds: Bounds) -> Self {
        let t =
            bounds.temperatures.clamp(if (t > 1e-9) & (t < 1e9) { t } else { ROOM_TEMPERATURE });
        let p = bounds.pressures.clamp(if bounds.allows_guess(p) {
            p
        } else {
            0.15 * cv * t / target.tau
        });
        Self { p, t, phase: phase::RUNNING, evaluations: 0.0, polishes: 0.0 }
    }

    #[inline(always)]
    pub fn is_finished(self) -> bool {
        self.phase >= phase::CONVERGED
    }
}

/// A mixture evaluated at an iterate.
#[derive(Clone, Copy)]
pub(super) struct Evaluation {
    pub tangent: Tangent,
    /// Absent if every material is of the (P, T) form.
    pub pivot: Option<Pivot>,
    /// Positive if some material's own pressure is further from the iterate's than is tolerated.
    pub disagreement: f64,
}

impl Evaluation {
    #[inline(always)]
    pub fn direct(sums: Sums) -> Self {
        Self { tangent: Tangent::isobaric(sums), pivot: None, disagreement: 0.0 }
    }

    #[inline(always)]
    pub fn state(self, iterate: Iterate) -> State {
        self.tangent.state(iterate.p, iterate.t, self.pivot.unwrap_or_default())
    }

    /// What the linear system must make up in τ and in ε.
    #[inline(always)]
    fn shortfall(self, target: Target) -> (f64, f64) {
        let tangent = self.tangent;
        let (volume, energy) = (target.tau - tangent.tau, target.e - tangent.e);
        match self.pivot {
            None => (volume, energy),
            Some(pivot) => (
                volume - tangent.tau_offset,
                energy - pivot.de_dtau * volume - tangent.epsilon_offset,
            ),
        }
    }
}

/// By how much a material's own pressure misses `p`, beyond what is tolerated.
#[inline(always)]
pub(super) fn disagreement(tau: f64, state: VolumeState, p: f64) -> f64 {
    (state.pressure - p).abs() - TOLERANCE * (p.abs() - tau * state.dp_dtau)
}

/// The step that was taken, for the materials' volumes to follow.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub dt: f64,
    pub q: f64,
    /// 1 after a long step, and 0 after a short one.
    pub is_long: f64,
}
record!(Step, 3: dt, q, is_long);

/// Applies the stopping test, and takes Newton's step if it is short. A finished iterate stays as it is.
#[inline(always)]
pub(super) fn advance(
    iterate: Iterate,
    at: Evaluation,
    target: Target,
    bounds: Bounds,
) -> (Iterate, Step) {
    let Iterate { p, t, .. } = iterate;
    let Tangent { dtau_dq, dtau_dt, depsilon_dq, depsilon_dt, .. } = at.tangent;
    let (volume, energy) = at.shortfall(target);
    let per_determinant = 1.0 / (dtau_dq * depsilon_dt - dtau_dt * depsilon_dq);
    let dt = (dtau_dq * energy - depsilon_dq * volume) * per_determinant;
    let q = (depsilon_dt * volume - dtau_dt * energy) * per_determinant;
    let dp = at.pivot.map_or(q, |pivot| (pivot.pressure - p) + pivot.dp_dt * dt + q);

    let energy_scale = at.tangent.e_magnitude + depsilon_dt.abs() * t;
    let residuals_within = |tolerance: f64| {
        ((target.tau - at.tangent.tau).abs() <= tolerance * target.tau)
            & ((target.e - at.tangent.e).abs() <= tolerance * energy_scale)
    };
    // A plateau besides the pivot's makes the expansion, and with it the energy's scale, unbounded.
    let is_scaled = at.pivot.is_none() | (dtau_dt.abs() * t <= 1e6 * target.tau);
    let is_met = residuals_within(TOLERANCE)
        & (at.disagreement <= 0.0)
        & (energy_scale < f64::INFINITY)
        & is_scaled;
    // A trace of gas can set the pressure without showing in the residuals, so go on until it is still.
    let is_still = (dp.abs() <= SETTLED_STEP * p.abs()) & (dt.abs() <= SETTLED_STEP * t);
    let is_rounding = at.pivot.is_none() & residuals_within(ROUNDING);
    let is_converged = is_met & (is_still | is_rounding | (iterate.polishes >= 2.0));

    // The step is taken in T and T/(P − floor), in which gases among rigid materials are linear.
    let height = p - bounds.floor;
    let is_near = (dp.abs() <= NEAR * height) & (dt.abs() <= NEAR * t);
    let next_p = p + dp * (t * height) / ((t + dt) * height - dp * t);

    let evaluations = iterate.evaluations + 1.0;
    let phase = if is_near { phase::RUNNING } else { phase::FAR };
    let phase = if evaluations >= bounds.patience { phase::ABANDONED } else { phase };
    let phase = if is_converged { phase::CONVERGED } else { phase };
    let is_frozen = iterate.is_finished();
    let moves = !is_frozen & (phase == phase::RUNNING);
    let next = Iterate {
        p: if moves { bounds.pressures.clamp(next_p) } else { p },
        t: if moves { bounds.temperatures.clamp(t + dt) } else { t },
        phase: if is_frozen { iterate.phase } else { phase },
        evaluations: if is_frozen { iterate.evaluations } else { evaluations },
        polishes: if is_met { iterate.polishes + 1.0 } else { iterate.polishes },
    };
    (next, Step { dt: next.t - t, q, is_long: 0.0 })
}

/// The long step of an iterate in the far phase, in a form that cannot leave the physical region.
///
/// Its factors only limit the pace, and were chosen for the fewest evaluations over many workloads.
#[inline(always)]
pub(super) fn stride(
    iterate: Iterate,
    at: Evaluation,
    target: Target,
    bounds: Bounds,
) -> (Iterate, Step) {
    let Iterate { p, t, .. } = iterate;
    let pivot = at.pivot.unwrap_or(Pivot { pressure: p, ..Pivot::default() });
    let Tangent { dtau_dq, dtau_dt, depsilon_dq, depsilon_dt, tau, .. } = at.tangent;
    let (volume, energy) = at.shortfall(target);
    let dq_dtau = 1.0 / dtau_dq;
    let dq_dt = -dtau_dt * dq_dtau;

    // The temperature that meets the energy on the cell's isochore.
    let cv = larger(depsilon_dt + depsilon_dq * dq_dt, 0.01 * depsilon_dt.abs());
    let dt = (energy - depsilon_dq * volume * dq_dtau) / cv;
    let within_reach = Interval::new(1e-3 * t, larger(30.0 * t, 10.0 * ROOM_TEMPERATURE));
    let next_t = bounds.temperatures.clamp(within_reach.clamp(t + dt));
    let dt = next_t - t;
    let q = volume * dq_dtau + dq_dt * dt;

    // Newton's relative change in P − floor, split into what a gas gains by warming, and the rest.
    let height = larger(pivot.pressure - bounds.floor, 0.01 * (p - bounds.floor));
    let per_height = 1.0 / height;
    let warming = smaller(larger((pivot.dp_dt + dq_dt) * per_height * t, 0.0), 1.0) * (dt / t);
    let rise = (pivot.dp_dt * dt + q) * per_height - warming;

    // Falling by a factor x, a share `gas` of the compliance goes as 1/x and the rest is linear:
    // gas (1/x − 1) + (1 − gas)(1 − x) = −rise. Only gases have −∂ln τ/∂ln P near 1.
    let gas = Interval::new(1e-6, 1.0).clamp(-2.0 * dtau_dq * height / tau);
    let b = 1.0 - 2.0 * gas + rise;
    let sum = b.abs() + (b * b + 4.0 * gas * (1.0 - gas)).sqrt();
    let fall = if b < 0.0 { (2.0 * gas, sum) } else { (sum, 2.0 * (1.0 - gas)) };
    // Climbing, go as a gas would up to fivefold, and at least as far as a linear density asks.
    let (top, bottom) = if rise > 0.0 { (1.0, larger(1.0 - rise, 0.2)) } else { fall };
    let by_density = if rise > 0.0 { 1.0 + rise * larger(tau / target.tau, 1.0) } else { 0.0 };
    let growth = larger(by_density, top / bottom);

    let next_p = bounds.pressures.clamp(bounds.floor + height * growth * (1.0 + warming));
    (
        Iterate { p: next_p, t: next_t, phase: phase::RUNNING, ..iterate },
        Step { dt, q, is_long: 1.0 },
    )
}

/// A (τ, T) material's volume after a step to the pressure `p`, or minus its present volume if the
/// next is better looked up.
#[inline(always)]
pub(super) fn follow(
    tau: f64,
    state: VolumeState,
    y: f64,
    pivot: Pivot,
    p: f64,
    step: Step,
    inverts_itself: bool,
) -> f64 {
    let compliance = Pivot::compliance_of(state);
    // The pivot takes up the volume that the others leave, even on a plateau.
    let is_pivot = y * compliance == pivot.compliance;
    let linear = tau - compliance * step.q;
    // The others move as stiffened gases would.
    let modulus = -tau * state.dp_dtau;
    let curved = tau * ((modulus + state.dp_dt * step.dt) / (modulus + (p - state.pressure)));
    let is_trusted = if is_pivot {
        (linear > 0.5 * tau) & (linear < HUGE)
    } else {
        (curved > 0.87 * tau) & (curved < 1.15 * tau) & (modulus > 0.0) & !inverts_itself
    };
    let next = if is_pivot { linear } else { curved };
    // After a short step a look-up would only give the same volume again.
    let is_expanding =
        if is_pivot { step.q < 0.0 } else { (curved > tau) | (p < state.pressure - modulus) };
    let limited = if is_expanding & (next < tau) {
        2.0 * tau
    } else {
        Interval::new(0.5 * tau, 2.0 * tau).clamp(next)
    };
    let untrusted =
        if (step.is_long == 0.0) & (modulus > 0.0) & !inverts_itself { limited } else { -tau };
    if is_trusted { next } else { untrusted }
}

/// Whether a lone material's state, at the temperature that its closed form gave, meets the target.
#[inline(always)]
pub(super) fn confirms(state: State, target: Target) -> bool {
    let energy_scale = state.e.abs() + state.de_dt * state.temperature;
    ((state.e - target.e).abs() <= TOLERANCE * energy_scale)
        & (state.temperature > 0.0)
        & (state.pressure.abs() < HUGE)
        & (energy_scale < f64::INFINITY)
}
