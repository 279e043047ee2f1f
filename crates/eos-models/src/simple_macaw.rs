//! The Simple MACAW model of a solid, due to Aslam and Lozano.

use thermo_core::math::{exp, exp_m1, ln};
use thermo_core::{Declaration, End, VolumeEos, VolumeState};

use crate::parameter::{ParameterError, Rules};

/// The parameters of [`SimpleMacaw`]. All are positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SimpleMacawParameters {
    /// The cold curve's scale of pressure.
    pub a: f64,
    /// The cold curve's exponent.
    pub b: f64,
    /// The heat capacity at high temperature.
    pub cv_inf: f64,
    /// The density at zero pressure and temperature.
    pub rho0: f64,
    /// The characteristic temperature at `rho0`.
    pub t0: f64,
    /// The Grüneisen coefficient; at most 1.
    pub gamma_c: f64,
}

/// A solid whose heat capacity vanishes at 0 K. It is stable at every volume, and has P > −ab.
///
/// With x = τ rho0 and θ = t0 x^−gamma_c, its Helmholtz energy is
/// (a/rho0)(x^−b + bx − b − 1) − cv_inf T ln(1 + T/θ).
#[derive(Clone, Debug)]
pub struct SimpleMacaw {
    parameters: SimpleMacawParameters,
    tau0: f64,
    inverse_cv: f64,
}

/// The terms that depend on the volume alone.
struct Cold {
    e: f64,
    pressure: f64,
    dp_dtau: f64,
    theta: f64,
    rho: f64,
}

impl SimpleMacaw {
    /// Checks the parameters.
    pub fn new(parameters: SimpleMacawParameters) -> Result<Self, ParameterError> {
        let SimpleMacawParameters { a, b, cv_inf, rho0, t0, gamma_c } = parameters;
        let rules = Rules("simple-macaw");
        rules.positive(&[
            ("a", a),
            ("b", b),
            ("cv_inf", cv_inf),
            ("rho0", rho0),
            ("t0", t0),
            ("gamma_c", gamma_c),
        ])?;
        rules.require(("gamma_c", gamma_c), gamma_c <= 1.0, "at most 1")?;
        Ok(Self { parameters, tau0: 1.0 / rho0, inverse_cv: 1.0 / cv_inf })
    }

    #[inline(always)]
    fn cold(&self, tau: f64) -> Cold {
        let SimpleMacawParameters { a, b, rho0, t0, gamma_c, .. } = self.parameters;
        let (x, rho) = (tau * rho0, 1.0 / tau);
        let ln_x = ln(x);
        // Both vanish at x = 1, so the cold curve's rounding does too and hides no thermal energy.
        let (strain, repulsion) = (x - 1.0, exp_m1(-b * ln_x));
        Cold {
            e: a * self.tau0 * (repulsion + b * strain),
            pressure: a * b * self.tau0 * rho * (repulsion - strain),
            dp_dtau: -a * b * (b + 1.0) * self.tau0 * rho * rho * exp(-b * ln_x),
            theta: t0 * exp(-gamma_c * ln_x),
            rho,
        }
    }
}

impl VolumeEos for SimpleMacaw {
    #[inline(always)]
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        let SimpleMacawParameters { cv_inf, gamma_c, .. } = self.parameters;
        let cold = self.cold(tau);
        let inverse_sum = 1.0 / (t + cold.theta);
        let (excited, frozen) = (t * inverse_sum, cold.theta * inverse_sum);
        let thermal_e = cv_inf * t * excited;
        let thermal_p = gamma_c * cold.rho * thermal_e;
        let cv = cv_inf * excited * (1.0 + frozen);
        VolumeState {
            pressure: cold.pressure + thermal_p,
            e: cold.e + thermal_e,
            dp_dtau: cold.dp_dtau - thermal_p * cold.rho * (1.0 - gamma_c + gamma_c * excited),
            dp_dt: gamma_c * cold.rho * cv,
            de_dtau: thermal_p * frozen - cold.pressure,
            de_dt: cv,
        }
    }

    fn reference_volume(&self) -> f64 {
        self.tau0
    }

    fn declaration(&self) -> Option<Declaration> {
        Some(Declaration::new().keeping_maxwell().with_ends(End::Open, End::Open))
    }

    fn entropy(&self, tau: f64, t: f64) -> Option<f64> {
        let theta = self.cold(tau).theta;
        Some(self.parameters.cv_inf * ((t / theta).ln_1p() + t / (t + theta)))
    }

    #[inline(always)]
    fn temperature(&self, tau: f64, e: f64) -> Option<f64> {
        let cold = self.cold(tau);
        let half = 0.5 * self.inverse_cv * (e - cold.e);
        Some(half + (half * (half + 2.0 * cold.theta)).sqrt())
    }
}
