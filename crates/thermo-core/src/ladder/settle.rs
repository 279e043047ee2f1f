//! Newton's method for a cell's cold state, from its chord and between that chord's rungs.

use smallvec::SmallVec;

use super::{Chord, Span};
use crate::kernel::Form;
use crate::zero_curve::ColdEnergy;
use crate::{Interval, Material};

/// A step within this share of the cell's volume has settled. It is the search's own tolerance.
const SETTLED: f64 = 1e-13;

/// A relative step this small leaves an error of rounding in an energy whose slope is continuous.
const SMOOTHLY_SETTLED: f64 = 1e-8;

/// From a chord three steps are usual. A cell that needs more than this is left to the search.
const MOST_STEPS: u32 = 12;

/// One present material, linearised about its last evaluation.
#[derive(Clone, Copy, Default)]
struct Member {
    material: usize,
    tau: f64,
    e: f64,
    pressure: f64,
    dtau_dp: f64,
    de_dp: f64,
}

/// The cold state of a cell that may move a little between steps.
pub(crate) struct Settling<'a> {
    materials: &'a [Material],
    members: SmallVec<[Member; 8]>,
    /// The chord of the last step, if that left the members linearised.
    last: Option<Chord<'a>>,
    pressure: f64,
    /// −∂e_zero/∂τ, which is the pressure where the Maxwell relation holds.
    steepness: f64,
}

impl<'a> Settling<'a> {
    pub fn new(materials: &'a [Material]) -> Self {
        Self { materials, members: SmallVec::new(), last: None, pressure: 0.0, steepness: 0.0 }
    }

    /// e_zero, as accurate as the search's, unless it does not settle.
    pub fn settle(&mut self, chord: Chord<'a>, tau: f64, fractions: &[f64]) -> Option<ColdEnergy> {
        (0..MOST_STEPS)
            .find_map(|_| self.step(chord, tau, fractions).then(|| self.energy(tau, fractions)))
    }

    /// Puts the materials on `chord`, without evaluating them.
    pub fn place(&mut self, chord: Chord<'a>, fractions: &[f64]) {
        let Chord { ladder, rung, share, .. } = chord;
        let between = |values: &[f64]| values[rung] + share * (values[rung + 1] - values[rung]);
        let (mut run, mut fall) = (0.0, 0.0);
        self.members.clear();
        for (material, (rail, &y)) in ladder.rails.iter().zip(fractions).enumerate() {
            if y > 0.0 {
                let (tau, e) = (between(&rail.volumes), between(&rail.energies));
                self.members.push(Member { material, tau, e, ..Member::default() });
                run += y * (rail.volumes[rung + 1] - rail.volumes[rung]);
                fall += y * (rail.energies[rung] - rail.energies[rung + 1]);
            }
        }
        (self.pressure, self.steepness, self.last) = (between(&ladder.pressures), fall / run, None);
    }

    /// Evaluates each material at most once, and tells whether the state has settled.
    pub fn step(&mut self, chord: Chord<'a>, tau: f64, fractions: &[f64]) -> bool {
        let Chord { ladder, rung, .. } = chord;
        let is_same_span = |last: Chord<'_>| std::ptr::eq(last.ladder, ladder) && last.rung == rung;
        let present = (0..fractions.len()).filter(|&material| fractions[material] > 0.0);
        if self.last.is_some_and(is_same_span)
            && present.eq(self.members.iter().map(|one| one.material))
        {
            self.balance(tau, fractions, false);
        } else {
            self.place(chord, fractions);
        }
        let span = ladder.spans[rung];
        if span == Span::Tangent {
            return true;
        }
        let t = ladder.temperature;
        let p =
            Interval::new(ladder.pressures[rung + 1], ladder.pressures[rung]).clamp(self.pressure);
        for member in &mut self.members {
            let rail = &ladder.rails[member.material];
            let volumes = Interval::new(rail.volumes[rung], rail.volumes[rung + 1]);
            let is_rigid =
                volumes.min == volumes.max && rail.energies[rung] == rail.energies[rung + 1];
            match self.materials[member.material].form() {
                _ if is_rigid => {}
                Form::Volume(eos) => {
                    member.tau = volumes.clamp(member.tau);
                    let state = eos.at_volume(member.tau, t);
                    (member.e, member.pressure) = (state.e, state.pressure);
                    member.dtau_dp = 1.0 / state.dp_dtau;
                    member.de_dp = state.de_dtau * member.dtau_dp;
                }
                Form::Pressure(_) if span == Span::Plateau => {}
                Form::Pressure(eos) => {
                    let state = eos.at_pressure(p, t);
                    (member.tau, member.e, member.pressure) = (state.tau, state.e, p);
                    (member.dtau_dp, member.de_dp) = (state.dtau_dp, state.de_dp);
                }
            }
        }
        self.pressure = p;
        if span == Span::Plateau {
            return true;
        }
        self.last = Some(chord);
        self.balance(tau, fractions, t == 0.0)
    }

    /// Moves the members along their tangents to one pressure at which they fill `tau`, and tells whether
    /// that was a negligible move.
    fn balance(&mut self, tau: f64, fractions: &[f64], is_at_zero: bool) -> bool {
        let (mut room, mut dtau_dp, mut de_dp) = (tau, 0.0, 0.0);
        for member in &self.members {
            let y = fractions[member.material];
            room -= y * (member.tau + member.dtau_dp * (self.pressure - member.pressure));
            dtau_dp += y * member.dtau_dp;
            de_dp += y * member.de_dp;
        }
        let stiffness = 1.0 / dtau_dp;
        let change = room * stiffness;
        let (mut is_settled, mut filled) = (true, 0.0);
        for member in &mut self.members {
            let rise = (self.pressure - member.pressure) + change;
            let growth = member.dtau_dp * rise;
            member.tau += growth;
            member.e += member.de_dp * rise;
            filled += fractions[member.material] * member.tau;
            member.pressure = self.pressure + change;
            // At 0 K the slope of such an energy is the pressure, which has no jumps.
            let material = &self.materials[member.material];
            let is_smooth =
                is_at_zero && material.declaration().keeps_maxwell && !material.is_extended();
            is_settled &= fractions[member.material] * growth.abs() <= SETTLED * tau
                || is_smooth && growth.abs() <= SMOOTHLY_SETTLED * member.tau;
        }
        self.pressure += change;
        self.steepness = -de_dp * stiffness;
        // On a nearly flat isotherm, the rounding of the pressures can leave the cell unfilled.
        is_settled && (filled - tau).abs() <= SETTLED * tau && self.steepness.is_finite()
    }

    /// The energy of the materials where they now are.
    pub fn energy(&self, tau: f64, fractions: &[f64]) -> ColdEnergy {
        let nothing =
            ColdEnergy { e: 0.0, magnitude: self.pressure.abs().max(self.steepness.abs()) * tau };
        self.members.iter().fold(nothing, |sum, member| {
            let e = fractions[member.material] * member.e;
            ColdEnergy { e: sum.e + e, magnitude: sum.magnitude + e.abs() }
        })
    }

    /// The rate of ρ e_zero, when the partial densities change at these `rates`.
    pub fn rate(&self, rates: &[f64]) -> f64 {
        let enthalpy = |member: &Member| member.e + self.steepness * member.tau;
        self.members.iter().map(|member| rates[member.material] * enthalpy(member)).sum()
    }
}
