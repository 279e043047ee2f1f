//! The mixture identities: a mixture's derivatives from those of its materials.
//!
//! A material on a plateau has an unbounded ∂τ/∂P, and c_v = c_p − β²τT/K_T would cancel to nothing.
//! So pressures are measured from the isochore of the most compressible material, the pivot, as
//! q = P − P* − θ* δT, and energies as ε = e − w* τ, where θ = ∂P/∂T and w = ∂e/∂τ. The pivot then
//! adds its compressibility to ∂τ/∂q alone.

use super::lanes::{Row, Width};
use super::magnitudes::FLATTEST_SLOPE;
use crate::math::larger;
use crate::{PressureState, State, VolumeState, each_lane, lanes};

/// Mass-weighted sums over materials of the (P, T) form.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs, reason = "the fields of `PressureState`")]
pub struct Sums {
    pub tau: f64,
    pub e: f64,
    pub dtau_dp: f64,
    pub dtau_dt: f64,
    pub de_dp: f64,
    pub de_dt: f64,
    /// Σ Y |e|, which sets the rounding error of `e`.
    pub e_magnitude: f64,
}
lanes!(pub SumsLanes of Sums { tau, e, dtau_dp, dtau_dt, de_dp, de_dt, e_magnitude });

impl Sums {
    /// With one more material, of mass fraction `y`.
    #[inline(always)]
    #[must_use]
    pub fn plus(self, y: f64, state: PressureState) -> Self {
        Self {
            tau: self.tau + y * state.tau,
            e: self.e + y * state.e,
            dtau_dp: self.dtau_dp + y * state.dtau_dp,
            dtau_dt: self.dtau_dt + y * state.dtau_dt,
            de_dp: self.de_dp + y * state.de_dp,
            de_dt: self.de_dt + y * state.de_dt,
            e_magnitude: self.e_magnitude + (y * state.e).abs(),
        }
    }

    /// The sums as one material's state.
    #[inline(always)]
    pub fn state(self) -> PressureState {
        let Self { tau, e, dtau_dp, dtau_dt, de_dp, de_dt, .. } = self;
        PressureState { tau, e, dtau_dp, dtau_dt, de_dp, de_dt }
    }
}

/// A material of the (τ, T) form in a cell, as it was last evaluated.
#[derive(Clone, Copy, Debug, Default)]
pub struct Member {
    /// Its mass fraction.
    pub y: f64,
    /// Its specific volume.
    pub tau: f64,
    /// Its state there.
    pub state: VolumeState,
}

impl Member {
    /// −Y ∂τ/∂P.
    #[inline(always)]
    pub fn compliance(self) -> f64 {
        self.y * Pivot::compliance_of(self.state)
    }

    /// By how much its own pressure misses `p`, beyond the relative `tolerance`.
    #[inline(always)]
    fn disagreement(self, p: f64, tolerance: f64) -> f64 {
        let Self { tau, state, .. } = self;
        larger(0.0, (state.pressure - p).abs() - tolerance * (p.abs() - tau * state.dp_dtau))
    }
}

/// The isochore that pressures are measured from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pivot {
    /// P*.
    pub pressure: f64,
    /// θ*.
    pub dp_dt: f64,
    /// w*.
    pub de_dtau: f64,
    /// −Y ∂τ/∂P of the pivot.
    pub compliance: f64,
}
lanes!(pub PivotLanes of Pivot { pressure, dp_dt, de_dtau, compliance });

impl Pivot {
    /// The isobar `p`, which suits materials of the (P, T) form.
    #[inline(always)]
    fn isobar((p, sums): (f64, Sums)) -> Self {
        Self { pressure: p, dp_dt: 0.0, de_dtau: 0.0, compliance: -sums.dtau_dp }
    }

    /// −∂τ/∂P of a material, kept finite on a plateau.
    #[inline(always)]
    pub fn compliance_of(state: VolumeState) -> f64 {
        1.0 / larger(FLATTEST_SLOPE, state.dp_dtau.abs())
    }

    /// This pivot, or the member if that is more compliant.
    #[inline(always)]
    fn or(self, member: Member) -> Self {
        let (compliance, state) = (member.compliance(), member.state);
        let pick = |ours, theirs| {
            if compliance > self.compliance { theirs } else { ours }
        };
        Self {
            pressure: pick(self.pressure, state.pressure),
            dp_dt: pick(self.dp_dt, state.dp_dt),
            de_dtau: pick(self.de_dtau, state.de_dtau),
            compliance: pick(self.compliance, compliance),
        }
    }
}

/// A mixture's τ and ε as linear functions of q and δT.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tangent {
    /// Σ Y τ, with each material as it was evaluated.
    pub tau: f64,
    /// Σ Y e, likewise.
    pub e: f64,
    /// Σ Y |e|.
    pub e_magnitude: f64,
    /// What τ gains when every material is brought to the pivot's pressure.
    pub tau_offset: f64,
    /// What ε gains.
    pub epsilon_offset: f64,
    /// ∂τ/∂q.
    pub dtau_dq: f64,
    /// ∂τ/∂T at constant q.
    pub dtau_dt: f64,
    /// ∂ε/∂q.
    pub depsilon_dq: f64,
    /// ∂ε/∂T at constant q.
    pub depsilon_dt: f64,
    /// Positive if some material's own pressure is further from the common one than is tolerated.
    pub disagreement: f64,
}
lanes!(pub TangentLanes of Tangent {
    tau, e, e_magnitude, tau_offset, epsilon_offset, dtau_dq, dtau_dt, depsilon_dq, depsilon_dt,
    disagreement,
});

impl Tangent {
    /// Of materials that are all of the (P, T) form, for which q is δP and ε is e.
    #[inline(always)]
    pub fn isobaric(sums: Sums) -> Self {
        Self {
            tau: sums.tau,
            e: sums.e,
            e_magnitude: sums.e_magnitude,
            tau_offset: 0.0,
            epsilon_offset: 0.0,
            dtau_dq: sums.dtau_dp,
            dtau_dt: sums.dtau_dt,
            depsilon_dq: sums.de_dp,
            depsilon_dt: sums.de_dt,
            disagreement: 0.0,
        }
    }

    /// Of the (P, T) materials, which were evaluated at pressure `p`.
    #[inline(always)]
    fn new(sums: Sums, p: f64, pivot: Pivot) -> Self {
        let depsilon_dq = sums.de_dp - pivot.de_dtau * sums.dtau_dp;
        Self {
            tau: sums.tau,
            e: sums.e,
            e_magnitude: sums.e_magnitude,
            tau_offset: sums.dtau_dp * (pivot.pressure - p),
            epsilon_offset: depsilon_dq * (pivot.pressure - p),
            dtau_dq: sums.dtau_dp,
            dtau_dt: sums.dtau_dt + sums.dtau_dp * pivot.dp_dt,
            depsilon_dq,
            depsilon_dt: sums.de_dt - pivot.de_dtau * sums.dtau_dt + depsilon_dq * pivot.dp_dt,
            disagreement: 0.0,
        }
    }

    /// With one more material of the (τ, T) form, which should have the pressure `p`.
    #[inline(always)]
    fn plus(self, member: Member, p: f64, pivot: Pivot, tolerance: f64) -> Self {
        let (Member { y, tau, state }, compliance) = (member, member.compliance());
        let tau_offset = compliance * (state.pressure - pivot.pressure);
        let dtau_dt = compliance * (state.dp_dt - pivot.dp_dt);
        let depsilon_dtau = state.de_dtau - pivot.de_dtau;
        Self {
            tau: self.tau + y * tau,
            e: self.e + y * state.e,
            e_magnitude: self.e_magnitude + (y * state.e).abs(),
            tau_offset: self.tau_offset + tau_offset,
            epsilon_offset: self.epsilon_offset + depsilon_dtau * tau_offset,
            dtau_dq: self.dtau_dq - compliance,
            dtau_dt: self.dtau_dt + dtau_dt,
            depsilon_dq: self.depsilon_dq - depsilon_dtau * compliance,
            depsilon_dt: self.depsilon_dt + y * state.de_dt + depsilon_dtau * dtau_dt,
            disagreement: self.disagreement + member.disagreement(p, tolerance),
        }
    }

    /// The mixture's state, given that its materials agree on `p` and `t`.
    #[inline(always)]
    pub fn state(self, p: f64, t: f64, pivot: Pivot) -> State {
        let sheared = PressureState {
            tau: self.tau,
            e: self.e,
            dtau_dp: self.dtau_dq,
            dtau_dt: self.dtau_dt,
            de_dp: self.depsilon_dq,
            de_dt: self.depsilon_dt,
        };
        let mut state = State::at_pressure(p, t, sheared);
        state.dp_dt += pivot.dp_dt;
        state.de_dtau += pivot.de_dtau;
        state
    }
}

/// A mixture's tangent, with the pivot that it is measured from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Linear {
    /// The tangent.
    pub tangent: Tangent,
    /// The pivot.
    pub pivot: Pivot,
}

impl Linear {
    /// Of the `sums` over a cell's (P, T) materials at pressure `p`, and its other `members`.
    #[inline(always)]
    pub fn new(
        p: f64,
        sums: Sums,
        members: impl Iterator<Item = Member> + Clone,
        tolerance: f64,
    ) -> Self {
        let mut linear = Self::default();
        assemble(&mut linear, |_| (p, sums), members.map(|member| move |_| member), tolerance);
        linear
    }
}

/// A [`Linear`] in each lane.
#[derive(Clone, Debug, Default)]
pub struct LinearLanes {
    tangents: TangentLanes,
    pivots: PivotLanes,
}

impl LinearLanes {
    /// The one in a lane.
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Linear {
        Linear { tangent: self.tangents.get(lane), pivot: self.pivots.get(lane) }
    }

    /// [`Linear::new`] in every lane. Each of `members` gives one material in any lane.
    #[inline(always)]
    pub fn assemble(
        &mut self,
        width: Width,
        (p, sums): (&Row, &SumsLanes),
        members: impl Iterator<Item = impl Fn(usize) -> Member + Copy> + Clone,
        tolerance: f64,
    ) {
        assemble(
            &mut (width, self),
            #[inline(always)]
            move |i| (p[i], sums.get(i)),
            members,
            tolerance,
        );
    }
}

/// Where a tangent is assembled: one cell, or every lane of a block.
trait Assembly {
    fn update_pivots(&mut self, update: impl Fn(usize, Pivot) -> Pivot);
    fn update_tangents(&mut self, update: impl Fn(usize, Linear) -> Tangent);
    fn update_both(&mut self, update: impl Fn(usize, Pivot) -> Linear);
}

/// Finds the pivot, and then adds up the materials about it. The first member ends the one task and starts
/// the other, so that a lone member takes a single pass.
#[inline(always)]
fn assemble(
    assembly: &mut impl Assembly,
    isobar: impl Fn(usize) -> (f64, Sums) + Copy,
    mut members: impl Iterator<Item = impl Fn(usize) -> Member + Copy> + Clone,
    tolerance: f64,
) {
    #[inline(always)]
    fn about(pivot: Pivot, (p, sums): (f64, Sums)) -> Linear {
        Linear { tangent: Tangent::new(sums, p, pivot), pivot }
    }
    #[inline(always)]
    fn begin(others: Pivot, isobar: (f64, Sums), first: Member, tolerance: f64) -> Linear {
        let Linear { tangent, pivot } = about(others.or(first), isobar);
        Linear { tangent: tangent.plus(first, isobar.0, pivot, tolerance), pivot }
    }
    let Some(first) = members.next() else {
        return assembly.update_both(
            #[inline(always)]
            move |i, _| about(Pivot::isobar(isobar(i)), isobar(i)),
        );
    };
    let mut others = members.clone();
    let Some(second) = others.next() else {
        return assembly.update_both(
            #[inline(always)]
            move |i, _| begin(Pivot::isobar(isobar(i)), isobar(i), first(i), tolerance),
        );
    };
    assembly.update_pivots(
        #[inline(always)]
        move |i, _| Pivot::isobar(isobar(i)).or(second(i)),
    );
    for member in others {
        assembly.update_pivots(
            #[inline(always)]
            move |i, pivot| pivot.or(member(i)),
        );
    }
    assembly.update_both(
        #[inline(always)]
        move |i, pivot| begin(pivot, isobar(i), first(i), tolerance),
    );
    for member in members {
        assembly.update_tangents(
            #[inline(always)]
            move |i, so_far| so_far.tangent.plus(member(i), isobar(i).0, so_far.pivot, tolerance),
        );
    }
}

impl Assembly for Linear {
    #[inline(always)]
    fn update_pivots(&mut self, update: impl Fn(usize, Pivot) -> Pivot) {
        self.pivot = update(0, self.pivot);
    }

    #[inline(always)]
    fn update_tangents(&mut self, update: impl Fn(usize, Linear) -> Tangent) {
        self.tangent = update(0, *self);
    }

    #[inline(always)]
    fn update_both(&mut self, update: impl Fn(usize, Pivot) -> Linear) {
        *self = update(0, self.pivot);
    }
}

impl Assembly for (Width, &mut LinearLanes) {
    #[inline(always)]
    fn update_pivots(&mut self, update: impl Fn(usize, Pivot) -> Pivot) {
        each_lane!(self.0, &mut self.1.pivots, |pivots, i| pivots.set(i, update(i, pivots.get(i))));
    }

    #[inline(always)]
    fn update_tangents(&mut self, update: impl Fn(usize, Linear) -> Tangent) {
        each_lane!(self.0, self.1, |lanes, i| lanes.tangents.set(i, update(i, lanes.get(i))));
    }

    #[inline(always)]
    fn update_both(&mut self, update: impl Fn(usize, Pivot) -> Linear) {
        each_lane!(self.0, self.1, |lanes, i| {
            let Linear { tangent, pivot } = update(i, lanes.pivots.get(i));
            lanes.tangents.set(i, tangent);
            lanes.pivots.set(i, pivot);
        });
    }
}
