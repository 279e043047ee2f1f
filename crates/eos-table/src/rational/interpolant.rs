//! The rational interpolant, written once for single numbers and for vectors.

use std::ops::{Add, Div, Mul, Sub};

use thermo_core::kernel::{Sums, lanes};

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

/// The edges of a table cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub lowest_p: f64,
    pub highest_p: f64,
    pub lowest_t: f64,
    pub highest_t: f64,
    /// 1/ΔT.
    pub per_kelvin: f64,
}
lanes!(pub(super) BoundsLanes of Bounds { lowest_p, highest_p, lowest_t, highest_t, per_kelvin });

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
    pub fn new(pressure_offset: R, temperature_offset: R, per_kelvin: R) -> Self {
        Self { pressure_offset, hot_weight: temperature_offset * per_kelvin, per_kelvin }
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

    #[inline(always)]
    pub fn finish(self) -> Totals<R> {
        Totals {
            tau: self.tau,
            e: self.e,
            dtau_dp: R::splat(0.0) - self.compliance,
            dtau_dt: self.tau_rise * self.place.per_kelvin,
            de_dp: self.de_dp,
            de_dt: self.e_rise * self.place.per_kelvin,
            e_magnitude: self.e_magnitude,
        }
    }
}

/// `Sums`, for numbers or vectors.
pub(super) struct Totals<R> {
    pub tau: R,
    pub e: R,
    pub dtau_dp: R,
    pub dtau_dt: R,
    pub de_dp: R,
    pub de_dt: R,
    pub e_magnitude: R,
}

impl Accumulator<f64> {
    #[inline(always)]
    pub fn sums(self) -> Sums {
        let Totals { tau, e, dtau_dp, dtau_dt, de_dp, de_dt, e_magnitude } = self.finish();
        Sums { tau, e, dtau_dp, dtau_dt, de_dp, de_dt, e_magnitude }
    }
}
