//! The continuation below the coldest isotherm, down to a convex cold curve.
//!
//! The cold curve e_c(τ) lies below that isotherm, and has the pressure Q = −de_c/dτ. With x = T/T_m,
//!
//! P = (1 − x) Q + x P_m and e = e_c + c_v T,
//!
//! which keeps the Maxwell relation whatever P_m is. The isotherm's energy above that is given up just
//! below T_m, as a latent heat would be.

use super::base::{greatest, typical};
use super::error::ExtensionError;
use super::isotherms::Isotherms;
use super::polyline::Polyline;
use crate::math::ln;
use crate::{Saturation, VolumeState};

/// Q's share of the slope of the isotherm's convex hull. The rest keeps e_c below it between samples.
const SLOPE_SHARE: f64 = 0.98;

/// At its minimum the hull has no slope to give, so e_c is lowered by its rise over this many samples.
const SAMPLES_OF_MARGIN: usize = 2;

pub(super) struct Cold {
    /// T_m.
    t: f64,
    /// The share of T_m over which the latent heat is given up.
    latent_share: f64,
    /// Q.
    pressure: Polyline,
    /// e_c at the dense end of each of Q's segments.
    energies: Vec<f64>,
    cv: f64,
}

impl Cold {
    pub fn new(isotherms: &Isotherms, t: f64, latent_share: f64) -> Result<Self, ExtensionError> {
        let (samples, heat_capacities) = isotherms.sample(t);
        let cv = typical(heat_capacities);
        if cv == 0.0 || samples.len() < 2 {
            return Err(ExtensionError::NoStates(t));
        }
        let points: Vec<(f64, f64)> =
            samples.iter().map(|(rho, state)| (1.0 / rho, state.e)).collect();
        let hull = hull_pressures(&points, isotherms.asymptote(t).min(0.0));

        // A node takes the gentler of its two slopes, so that e_c rises less than the hull both ways.
        let gentler = |thin: f64, dense: f64| thin.max(0.0) + dense.min(0.0);
        let (thinnest, densest) = (hull[0].min(0.0), hull[hull.len() - 1]);
        let inner = hull.windows(2).map(|pair| gentler(pair[0], pair[1]));
        let values = [thinnest; 2].into_iter().chain(inner).chain([densest]);
        let pressure = Polyline {
            densities: [0.0].into_iter().chain(samples.iter().map(|(rho, _)| *rho)).collect(),
            values: values.map(|p| SLOPE_SHARE * p).collect(),
        };

        // Sums run outwards from the minimum, where the energies are least and matter most.
        let lowest = hull.partition_point(|&p| p <= 0.0);
        let mut cold = Self { t, latent_share, pressure, energies: vec![0.0; points.len()], cv };
        for i in (0..lowest).rev() {
            cold.energies[i] = cold.energies[i + 1] + cold.work(i + 1, points[i].0);
        }
        for i in lowest + 1..points.len() {
            cold.energies[i] = cold.energies[i - 1] - cold.work(i, points[i - 1].0);
        }
        let near =
            lowest.saturating_sub(SAMPLES_OF_MARGIN)..(lowest + SAMPLES_OF_MARGIN).min(hull.len());
        let margin: f64 = near.map(|i| hull[i].abs() * (points[i].0 - points[i + 1].0)).sum();
        let excess = greatest(cold.energies.iter().zip(&points).map(|(own, (_, e))| own - e));
        cold.energies.iter_mut().for_each(|e| *e -= excess + margin + cv * t);
        Ok(cold)
    }

    /// What e_c gains from the dense end of segment `i` to the volume `tau`.
    fn work(&self, i: usize, tau: f64) -> f64 {
        let (rho, slope) = (self.pressure.densities[i + 1], self.pressure.slope(i));
        let intercept = self.pressure.values[i + 1] - slope * rho;
        -intercept * (tau - 1.0 / rho) - slope * ln(tau * rho)
    }

    fn energy(&self, tau: f64) -> f64 {
        let i = self.pressure.segment(1.0 / tau);
        self.energies[i] + self.work(i, tau)
    }

    pub fn at(&self, isotherms: &Isotherms, tau: f64, t: f64) -> VolumeState {
        let ((q, dq_dtau), x) = (self.pressure.at(tau), t / self.t);
        let cold_e = self.energy(tau);
        let mut state = VolumeState {
            pressure: q,
            e: cold_e + self.cv * t,
            dp_dtau: dq_dtau,
            dp_dt: 0.0,
            de_dtau: -q,
            de_dt: self.cv,
        };
        // The limiter asks for 0 K often, and needs no slope in T there.
        if t == 0.0 {
            return state;
        }
        let edge = isotherms.at(tau, self.t);
        state.pressure = (1.0 - x) * q + x * edge.pressure;
        state.dp_dtau = (1.0 - x) * dq_dtau + x * edge.dp_dtau;
        state.dp_dt = (edge.pressure - q) / self.t;
        let held = 1.0 - (1.0 - x) / self.latent_share;
        if held > 0.0 {
            let latent = edge.e - cold_e - self.cv * self.t;
            state.e += held * latent;
            state.de_dtau += held * (edge.de_dtau + q);
            state.de_dt += latent / (self.latent_share * self.t);
        }
        state
    }

    /// The least volume at pressure `p` and 0 K.
    pub fn volume_at_zero(&self, p: f64) -> f64 {
        self.pressure.volume(p)
    }

    /// The isotherm's plateau, if the cold curve has no pressure there either.
    pub fn saturation(&self, isotherms: &Isotherms, t: f64) -> Option<Saturation> {
        let edge = isotherms.saturation(self.t)?;
        let is_level = edge.pressure > 0.0 && self.pressure.at(edge.volumes.min).0 == 0.0;
        (is_level && t > 0.0).then_some(Saturation { pressure: t / self.t * edge.pressure, ..edge })
    }

    pub fn entropy(&self, isotherms: &Isotherms, tau: f64, t: f64) -> Option<f64> {
        let latent = isotherms.at(tau, self.t).e - self.energy(tau) - self.cv * self.t;
        let x = t / self.t;
        let released = latent / (self.latent_share * self.t) * ln(x.max(1.0 - self.latent_share));
        Some(isotherms.entropy(tau, self.t)? + self.cv * ln(x) + released)
    }
}

/// −de/dτ of the lower convex hull of `points` (τ, e), which come by falling volume, between each and
/// the next. None is below `least`.
fn hull_pressures(points: &[(f64, f64)], least: f64) -> Vec<f64> {
    let pressure = |thin: usize, dense: usize| {
        (points[dense].1 - points[thin].1) / (points[thin].0 - points[dense].0)
    };
    let mut corners = vec![0];
    for next in 1..points.len() {
        while let [.., before, last] = corners[..]
            && pressure(before, last) >= pressure(last, next)
        {
            corners.pop();
        }
        corners.push(next);
    }
    let along = |pair: &[usize]| {
        std::iter::repeat_n(pressure(pair[0], pair[1]).max(least), pair[1] - pair[0])
    };
    corners.windows(2).flat_map(along).collect()
}
