//! The rational interpolant, written once for single numbers and for vectors.

use std::ops::{Add, Div, Mul, Sub};

/// A number, or a vector of them.
pub(super) trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn splat(x: f64) -> Self;
    fn abs(self) -> Self;
}

impl Real for f64 {
    #[inline(always)]
    fn splat(x: f64) -> Self {
        x
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.abs()
    }
}

/// An isotherm from one pressure node to the next, δP further on:
///
/// ρ = `density` + `density_slope` δP, and e = `energy` + `energy_slope` τ δP.
///
/// The second is the paper's e, linear in τ, in a form without its 0/0 on a flat edge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(32))]
pub(super) struct Edge<R = f64> {
    pub density: R,
    pub density_slope: R,
    pub energy: R,
    pub energy_slope: R,
}

/// A point's place in its table cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place<R> {
    /// P − Pᵢ.
    pub pressure_offset: R,
    /// (T − Tⱼ)/ΔTⱼ.
    pub hot_weight: R,
    /// 1/ΔTⱼ.
    pub per_kelvin: R,
}

impl<R: Real> Place<R> {
    #[inline(always)]
    pub fn new(p: R, t: R, [lowest_p, _, lowest_t, _, per_kelvin]: [R; 5]) -> Self {
        Self { pressure_offset: p - lowest_p, hot_weight: (t - lowest_t) * per_kelvin, per_kelvin }
    }
}

/// Mass-weighted sums over the materials of one table cell.
pub(super) struct Accumulator<R> {
    place: Place<R>,
    tau: R,
    e: R,
    e_magnitude: R,
    compliance: R,
    de_dp: R,
    tau_rise: R,
    e_rise: R,
}

impl<R: Real> Accumulator<R> {
    #[inline(always)]
    pub fn new(place: Place<R>) -> Self {
        let zero = R::splat(0.0);
        Self {
            place,
            tau: zero,
            e: zero,
            e_magnitude: zero,
            compliance: zero,
            de_dp: zero,
            tau_rise: zero,
            e_rise: zero,
        }
    }

    /// Adds the material with these two edges and mass fraction `y`, and returns its τ and e.
    #[inline(always)]
    pub fn add(&mut self, y: R, [cold, hot]: [Edge<R>; 2]) -> (R, R) {
        let Place { pressure_offset, hot_weight, .. } = self.place;
        let rho_cold = cold.density + cold.density_slope * pressure_offset;
        let rho_hot = hot.density + hot.density_slope * pressure_offset;
        let reciprocal = R::splat(1.0) / (rho_cold * rho_hot);
        let (tau_cold, tau_hot) = (rho_hot * reciprocal, rho_cold * reciprocal);
        let (chord_cold, chord_hot) = (cold.energy_slope * tau_cold, hot.energy_slope * tau_hot);
        let e_cold = cold.energy + chord_cold * pressure_offset;
        let e_hot = hot.energy + chord_hot * pressure_offset;

        let (tau_rise, e_rise) = (tau_hot - tau_cold, e_hot - e_cold);
        let (tau, e) = (tau_cold + hot_weight * tau_rise, e_cold + hot_weight * e_rise);
        let y_hot = y * hot_weight;
        let (volume_cold, volume_hot) = ((y - y_hot) * tau_cold, y_hot * tau_hot);

        self.tau = self.tau + y * tau;
        self.e = self.e + y * e;
        self.e_magnitude = self.e_magnitude + (y * e).abs();
        self.tau_rise = self.tau_rise + y * tau_rise;
        self.e_rise = self.e_rise + y * e_rise;
        self.compliance = self.compliance
            + (volume_cold * (cold.density_slope * tau_cold)
                + volume_hot * (hot.density_slope * tau_hot));
        self.de_dp = self.de_dp
            + (volume_cold * (cold.density * chord_cold) + volume_hot * (hot.density * chord_hot));
        (tau, e)
    }

    /// The fields of `Sums`, in order.
    #[inline(always)]
    pub fn finish(self) -> [R; 7] {
        let dtau_dp = R::splat(0.0) - self.compliance;
        let dtau_dt = self.tau_rise * self.place.per_kelvin;
        let de_dt = self.e_rise * self.place.per_kelvin;
        [self.tau, self.e, dtau_dp, dtau_dt, self.de_dp, de_dt, self.e_magnitude]
    }
}
