//! A cell in or near a vapour dome, with T as the only unknown.
//!
//! At each T the saturation pressures say which material may be on its plateau. The others are then at
//! that pressure, and it takes the volume that they leave. Every material must invert itself.

use smallvec::SmallVec;
use thermo_core::kernel::{
    Form, Linear, Member, NEAR_SATURATION, Part, VolumeKernel, isothermal_step,
};
use thermo_core::math::{larger, ln_1p};
use thermo_core::{Interval, Mixture, VolumeState};

use super::one::{start, sum_pressure_forms};
use super::plan::{Plan, Profile};
use super::step::{self, Bounds, Evaluation, Iterate, NEAR, Target, phase};
use crate::{Given, Solution};

/// After this many evaluations the bracketed search takes over, as where two materials boil together.
const PATIENCE: u32 = 40;

/// The factors on T that one step may take before the answer is bracketed.
const REACH: Interval = Interval::new(0.1, 10.0);

/// Below this many kelvin a cell is more likely inadmissible than cold.
const COLDEST: f64 = 1.0;

/// A cooling step takes at most this share of the latent heat by the exponential law.
const MOST_CONDENSED: f64 = 0.95;

/// ln P bends down in T, so a rise by a given factor takes up to this much longer than its slope says.
const OVERREACH: f64 = 2.0;

/// The share of a bracket at each end that a secant step keeps out of, so that both ends move.
const BRACKET_MARGIN: f64 = 0.1;

/// A relative distance from a plateau that rounding cannot bridge, and that the tolerance does not see.
const OFF_PLATEAU: f64 = 1e-14;

/// A material of the (τ, T) form.
struct Own<'a> {
    /// Its position among the parts.
    position: usize,
    eos: &'a dyn VolumeKernel,
    /// Its plateau's pressure at the present temperature, or NaN.
    plateau: f64,
    state: VolumeState,
}

struct Cell<'a> {
    mixture: &'a Mixture,
    parts: &'a mut [Part],
    members: SmallVec<[Own<'a>; 8]>,
    target: Target,
    bounds: Bounds,
    evaluations: u32,
}

/// The cell at one temperature, with its volume met or nearly so.
#[derive(Clone, Copy)]
struct Point {
    p: f64,
    linear: Linear,
    /// The member that is on its plateau.
    boiling: Option<usize>,
}

/// Solves a cell of given volume and energy from `guess`, if its plan [`boils`](Plan::boils), and sets its
/// `parts`. Otherwise returns the evaluations spent.
pub(crate) fn solve(
    mixture: &Mixture,
    profiles: &[Profile],
    parts: &mut [Part],
    [tau, e]: [f64; 2],
    guess: [f64; 2],
    tolerance: f64,
) -> Result<Solution, u32> {
    let plan = Plan::new(
        parts.iter().map(|part| &profiles[part.material]),
        Given::VolumeEnergy,
        tolerance,
    );
    if !(plan.boils && plan.is_feasible()) {
        return Err(0);
    }
    let target = Target { tau, e };
    let Iterate { p, t, .. } = start(mixture, plan, profiles, parts, target, guess);
    let own = |(position, part): (usize, &Part)| match mixture.materials()[part.material].form() {
        Form::Volume(eos) => {
            Some(Own { position, eos, plateau: f64::NAN, state: VolumeState::default() })
        }
        Form::Pressure(_) => None,
    };
    let members = parts.iter().enumerate().filter_map(own).collect();
    let bounds = Bounds { patience: f64::INFINITY, ..plan.bounds };
    let mut cell = Cell { mixture, parts, members, target, bounds, evaluations: 0 };
    cell.solve(p, t).ok_or(cell.evaluations)
}

impl Cell<'_> {
    fn solve(&mut self, mut p: f64, mut t: f64) -> Option<Solution> {
        self.members
            .iter_mut()
            .for_each(|own| own.plateau = own.eos.plateau_pressure(t).unwrap_or(f64::NAN));
        p = self.nearby_plateau(p).unwrap_or(p);
        let (mut polishes, mut bracket) = (0.0, Bracket::default());
        loop {
            let point = self.on_isochore(p, t)?;
            let at = Evaluation::carried(point.linear);
            let iterate =
                Iterate { p: point.p, t, phase: phase::RUNNING, evaluations: 0.0, polishes };
            let (next, _) = step::advance(iterate, at, self.target, self.bounds);
            if next.is_finished() {
                let is_in_range = self
                    .members
                    .iter()
                    .all(|own| own.eos.contains(self.parts[own.position].tau, t));
                return (next.phase == phase::CONVERGED && is_in_range)
                    .then(|| Solution::solved(at.state(iterate), self.evaluations));
            }
            polishes = next.polishes;

            let Linear { tangent, pivot } = point.linear;
            let (volume, energy) = at.shortfall(self.target);
            let [q, dq_dt] = [volume, -tangent.dtau_dt].map(|x| x / tangent.dtau_dq);
            let (shortfall, cv) = (
                energy - tangent.depsilon_dq * q,
                tangent.depsilon_dt + tangent.depsilon_dq * dq_dt,
            );
            // Off the isochore the shortfall is itself an estimate, good to about the relative gap in volume.
            let doubt =
                (shortfall - (self.target.e - tangent.e)) * (tangent.tau / self.target.tau - 1.0);
            if NEAR * shortfall.abs() > doubt.abs() {
                bracket.keep(t, shortfall);
            }
            let steepness =
                if point.boiling.is_some() && point.p > 0.0 { pivot.dp_dt / point.p } else { 0.0 };
            let dt = warming(shortfall, cv, pivot.de_dtau * self.target.tau, steepness);
            let next_t = self.bounds.temperatures.clamp(bracket.confine(t, t + dt));
            if !(cv > 0.0 && next_t > COLDEST) || next_t == t && polishes == 0.0 && volume == 0.0 {
                return None;
            }

            let dp = (pivot.pressure - point.p) + q + (pivot.dp_dt + dq_dt) * (next_t - t);
            let predicted = if dp > 0.0 {
                point.p + dp
            } else {
                isothermal_step(point.p, dp, 1.0, self.bounds.floor)
            };
            (p, t) = (self.move_to(next_t, point, predicted), next_t);
        }
    }

    /// The plateau nearest to a guessed pressure, if the guess cannot be told from it.
    fn nearby_plateau(&self, p: f64) -> Option<f64> {
        let distance = |plateau: f64| larger(plateau / p, p / plateau);
        let near =
            self.plateaus().filter(|&plateau| (1.0..NEAR_SATURATION).contains(&distance(plateau)));
        near.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    fn plateaus(&self) -> impl Iterator<Item = f64> {
        self.members.iter().map(|own| own.plateau).filter(|&plateau| plateau >= self.bounds.floor)
    }

    /// Takes the plateaus to `t`, and gives the pressure to try there. A material that was boiling goes on
    /// doing so, and one that the `predicted` pressure would take across its dome starts to.
    fn move_to(&mut self, t: f64, from: Point, predicted: f64) -> f64 {
        let mut p = predicted;
        for (k, own) in self.members.iter_mut().enumerate() {
            let before = std::mem::replace(
                &mut own.plateau,
                own.eos.plateau_pressure(t).unwrap_or(f64::NAN),
            );
            let crosses = from.p > before && p < own.plateau || from.p < before && p > own.plateau;
            if from.boiling.map_or(crosses, |boiling| boiling == k)
                && own.plateau >= self.bounds.floor
            {
                p = own.plateau;
            }
        }
        p
    }

    /// Walks along the isotherm from `p` until the materials fill the cell, or nearly so with no plateau ahead.
    fn on_isochore(&mut self, mut p: f64, t: f64) -> Option<Point> {
        let mut bracket = Interval::new(f64::NEG_INFINITY, f64::INFINITY);
        loop {
            let point = self.evaluate(self.bounds.pressures.clamp(p), t)?;
            if point.boiling.is_some() {
                return Some(point);
            }
            let Linear { tangent, pivot } = point.linear;
            let shortfall = self.target.tau - tangent.tau;
            let dp =
                (pivot.pressure - point.p) + (shortfall - tangent.tau_offset) / tangent.dtau_dq;
            let aim =
                isothermal_step(point.p, dp, tangent.tau / self.target.tau, self.bounds.floor);
            let is_ahead = |plateau: f64, aim: f64| {
                (plateau - point.p) * shortfall.signum() < 0.0
                    && (plateau - aim) * shortfall.signum() >= 0.0
            };
            // Only a plateau can stop condensed matter from expanding, whatever its slope says.
            let reach = if dp < self.bounds.floor - point.p { self.bounds.floor } else { aim };
            let stop = self
                .plateaus()
                .fold(reach, |stop, plateau| if is_ahead(plateau, stop) { plateau } else { stop });
            let meets_plateau =
                self.plateaus().any(|plateau| plateau == stop && plateau != point.p);
            if !meets_plateau && shortfall.abs() <= NEAR * self.target.tau {
                return Some(point);
            }
            *(if shortfall < 0.0 { &mut bracket.min } else { &mut bracket.max }) = point.p;
            p = if meets_plateau { stop } else { aim };
            if !(bracket.min < p && p < bracket.max) {
                let floor = self.bounds.floor;
                p = floor + (larger(bracket.min - floor, 0.0) * (bracket.max - floor)).sqrt();
            }
        }
    }

    /// Every material at `p` and `t`. One whose plateau is at `p` takes the volume left, if it can.
    fn evaluate(&mut self, p: f64, t: f64) -> Option<Point> {
        self.evaluations += 1;
        if self.evaluations > PATIENCE || !p.is_finite() {
            return None;
        }
        let sums = sum_pressure_forms(self.mixture, self.parts, p, t);
        let mut boiling = self.members.iter().position(|own| own.plateau == p);
        let mut left = self.target.tau - sums.tau;
        for (k, own) in self.members.iter_mut().enumerate() {
            if boiling != Some(k) {
                let part = &mut self.parts[own.position];
                own.set_to_one_phase(part, p, t)?;
                left -= part.y * part.tau;
            }
        }
        if let Some(own) = boiling.map(|k| &mut self.members[k]) {
            let part = &mut self.parts[own.position];
            let tau = left / part.y;
            let state = (tau > 0.0 && own.eos.contains(tau, t)).then(|| own.eos.at_volume(tau, t));
            match state {
                Some(state) if state.pressure == p => {
                    (own.state, part.tau, part.e) = (state, tau, state.e)
                }
                _ => {
                    let is_vapour = state.is_some_and(|state| state.pressure < p);
                    own.set_to_one_phase(
                        part,
                        if is_vapour { p - OFF_PLATEAU * p.abs() } else { p },
                        t,
                    )?;
                    boiling = None;
                }
            }
        }
        let member = |own: &Own| {
            let Part { y, tau, .. } = self.parts[own.position];
            Member { y, tau, state: own.state }
        };
        let linear = Linear::new(p, sums, self.members.iter().map(member), self.bounds.tolerance);
        Some(Point { p, linear, boiling })
    }
}

impl Own<'_> {
    fn set_to_one_phase(&mut self, part: &mut Part, p: f64, t: f64) -> Option<()> {
        if let Some((tau, state)) = self.eos.one_phase(p, t, p < self.plateau) {
            (self.state, part.tau, part.e) = (state, tau, state.e);
            return Some(());
        }
        part.tau = self.eos.volume(p, t)?;
        self.state = self.eos.at_volume(part.tau, t);
        if self.state.dp_dtau == 0.0 {
            part.tau *= if p < self.plateau { 1.0 + OFF_PLATEAU } else { 1.0 - OFF_PLATEAU };
            self.state = self.eos.at_volume(part.tau, t);
        }
        part.e = self.state.e;
        Some(())
    }
}

/// The rise in T that makes up a `shortfall` of energy. The `latent` heat in the cell grows like the
/// saturation pressure, whose logarithm has the slope `steepness`.
fn warming(shortfall: f64, cv: f64, latent: f64, steepness: f64) -> f64 {
    let newton = shortfall / cv;
    // The slope of ln c_v.
    let bend = steepness * Interval::new(0.0, 1.0).clamp(steepness * latent / cv);
    if (bend * newton).abs() < f64::EPSILON {
        return newton;
    }
    let exponential = ln_1p(larger(bend * newton, -MOST_CONDENSED)) / bend;
    if shortfall > 0.0 {
        // However little has boiled so far, the vapour alone would take up the shortfall by then.
        exponential.min(larger(ln_1p(shortfall / latent), 1.0) / steepness * OVERREACH)
    } else {
        let sensible = cv * (1.0 - bend / steepness);
        let once_condensed = if sensible > 0.0 { (shortfall + latent) / sensible } else { 0.0 };
        exponential.min(once_condensed)
    }
}

/// The nearest temperatures known to be too cold and too hot, each with its shortfall of energy.
#[derive(Default)]
struct Bracket {
    ends: [Option<(f64, f64)>; 2],
    /// The last two steps.
    steps: [f64; 2],
}

impl Bracket {
    fn keep(&mut self, t: f64, shortfall: f64) {
        self.ends[usize::from(shortfall < 0.0)] = Some((t, shortfall));
    }

    /// The `proposal` for the temperature after `t`, or a secant step if it leaves the bracket or, as in
    /// Brent's method, is more than half the step before last.
    fn confine(&mut self, t: f64, proposal: f64) -> f64 {
        let proposal = Interval::new(REACH.min * t, REACH.max * t).clamp(proposal);
        let is_slow = (proposal - t).abs() > 0.5 * self.steps[0];
        let next = match self.ends {
            [Some((cold, lacking)), Some((hot, excess))]
                if is_slow || !(cold..=hot).contains(&proposal) =>
            {
                let shares = Interval::new(BRACKET_MARGIN, 1.0 - BRACKET_MARGIN);
                cold + shares.clamp(lacking / (lacking - excess)) * (hot - cold)
            }
            _ => proposal,
        };
        self.steps =
            [if self.steps[1] > 0.0 { self.steps[1] } else { f64::INFINITY }, (next - t).abs()];
        next
    }
}
