//! The Vinet model of a solid.

use thermo_core::math::{exp, exp_m1, ln};
use thermo_core::{Declaration, End, Interval, VolumeEos, VolumeState};

use crate::isotherm::Isotherm;
use crate::parameter::{ParameterError, Rules};

/// The parameters of [`Vinet`]. The reference state has P = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VinetParameters {
    /// The density of the reference state; positive.
    pub rho0: f64,
    /// Its temperature; zero or positive.
    pub t0: f64,
    /// Its energy.
    pub e0: f64,
    /// Its isothermal bulk modulus; positive.
    pub b0: f64,
    /// That modulus's derivative in pressure; greater than 1.
    pub b0_prime: f64,
    /// Its coefficient of thermal expansion, by volume.
    pub alpha0: f64,
    /// The heat capacity at constant volume; positive.
    pub cv: f64,
}

/// A solid on Vinet's isotherm, with the thermal pressure alpha0 b0 (T − t0).
///
/// Every isotherm turns at the same expansion, where the range ends. So a hot state at low pressure
/// may have no volume.
#[derive(Clone, Debug)]
pub struct Vinet {
    parameters: VinetParameters,
    tau0: f64,
    /// 3(b0_prime − 1)/2.
    k: f64,
    binding_energy: f64,
    inverse_cv: f64,
    spinodal: f64,
}

impl Vinet {
    /// Checks the parameters.
    pub fn new(parameters: VinetParameters) -> Result<Self, ParameterError> {
        let VinetParameters { rho0, t0, e0, b0, b0_prime, alpha0, cv } = parameters;
        let rules = Rules("vinet");
        rules.positive(&[("rho0", rho0), ("b0", b0), ("cv", cv)])?;
        rules.non_negative(&[("t0", t0)])?;
        rules.finite(&[("e0", e0), ("alpha0", alpha0)])?;
        rules.require(("b0_prime", b0_prime), b0_prime > 1.0, "greater than 1")?;
        let (tau0, k) = (1.0 / rho0, 1.5 * (b0_prime - 1.0));
        // B_T vanishes where kX² + (1 − k)X = 2.
        let stretch = 4.0 / (1.0 - k + ((1.0 - k) * (1.0 - k) + 8.0 * k).sqrt());
        Ok(Self {
            parameters,
            tau0,
            k,
            binding_energy: 9.0 * b0 * tau0 / (k * k),
            inverse_cv: 1.0 / cv,
            // Rounding must leave the end on the stable side.
            spinodal: tau0 * stretch * stretch * stretch * (1.0 - 1e-13),
        })
    }

    /// The isotherm t0.
    #[inline(always)]
    fn isotherm(&self, tau: f64) -> Isotherm {
        let VinetParameters { rho0, t0, e0, b0, alpha0, .. } = self.parameters;
        let rho = 1.0 / tau;
        let ln_stretch = ln(tau * rho0) * (1.0 / 3.0);
        let (stretch, z) = (exp(ln_stretch), -exp_m1(ln_stretch));
        let w = self.k * z;
        let modulus = b0 * exp(w) * (stretch * rho * self.tau0);
        Isotherm {
            e: e0
                + self.binding_energy * (w * exp(w) - exp_m1(w))
                + alpha0 * b0 * t0 * (tau - self.tau0),
            pressure: 3.0 * z * modulus,
            dp_dtau: -modulus * rho * (1.0 + z + w * stretch),
        }
    }
}

impl VolumeEos for Vinet {
    #[inline(always)]
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        let VinetParameters { t0, b0, alpha0, cv, .. } = self.parameters;
        let isotherm = self.isotherm(tau);
        let dp_dt = alpha0 * b0;
        VolumeState {
            pressure: isotherm.pressure + dp_dt * (t - t0),
            e: isotherm.e + cv * (t - t0),
            dp_dtau: isotherm.dp_dtau,
            dp_dt,
            de_dtau: dp_dt * t0 - isotherm.pressure,
            de_dt: cv,
        }
    }

    fn reference_volume(&self) -> f64 {
        self.tau0
    }

    #[inline]
    fn volume_range(&self, _t: f64) -> Interval {
        Interval::new(0.0, self.spinodal)
    }

    fn declaration(&self) -> Option<Declaration> {
        Some(Declaration::new().keeping_maxwell().with_ends(End::Open, End::Spinodal))
    }

    fn entropy(&self, tau: f64, t: f64) -> Option<f64> {
        let VinetParameters { b0, alpha0, cv, .. } = self.parameters;
        Some(cv * t.ln() + alpha0 * b0 * tau)
    }

    #[inline(always)]
    fn temperature(&self, tau: f64, e: f64) -> Option<f64> {
        Some(self.parameters.t0 + (e - self.isotherm(tau).e) * self.inverse_cv)
    }
}
