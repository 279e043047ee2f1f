//! The Jones-Wilkins-Lee model of detonation products.

use thermo_core::math::exp;
use thermo_core::{Declaration, End, Tension, VolumeEos, VolumeState};

use crate::isotherm::Isotherm;
use crate::parameter::{ParameterError, Rules};

/// The parameters of [`Jwl`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JwlParameters {
    /// The pressure of the first exponential; zero or positive.
    pub a: f64,
    /// The pressure of the second; zero or positive.
    pub b: f64,
    /// The decay rate of the first; positive.
    pub r1: f64,
    /// The decay rate of the second; positive.
    pub r2: f64,
    /// The Grüneisen coefficient; positive.
    pub omega: f64,
    /// The density of the unreacted explosive; positive.
    pub rho0: f64,
    /// The heat capacity at constant volume; positive.
    pub cv: f64,
}

/// Detonation products: with x = τ rho0, P = a exp(−r1 x) + b exp(−r2 x) + omega cv T/τ.
///
/// It is stable at every volume, and has P > 0.
#[derive(Clone, Debug)]
pub struct Jwl {
    parameters: JwlParameters,
    /// The volumes over which each exponential falls by a factor e.
    widths: [f64; 2],
    inverse_cv: f64,
}

impl Jwl {
    /// Checks the parameters.
    pub fn new(parameters: JwlParameters) -> Result<Self, ParameterError> {
        let JwlParameters { a, b, r1, r2, omega, rho0, cv } = parameters;
        let rules = Rules("jwl");
        rules.non_negative(&[("a", a), ("b", b)])?;
        rules.positive(&[("r1", r1), ("r2", r2), ("omega", omega), ("rho0", rho0), ("cv", cv)])?;
        Ok(Self {
            parameters,
            widths: [r1, r2].map(|rate| 1.0 / (rate * rho0)),
            inverse_cv: 1.0 / cv,
        })
    }

    #[inline(always)]
    fn cold(&self, tau: f64) -> Isotherm {
        let JwlParameters { a, b, r1, r2, rho0, .. } = self.parameters;
        let x = tau * rho0;
        let (first, second) = (a * exp(-r1 * x), b * exp(-r2 * x));
        Isotherm {
            e: self.widths[0] * first + self.widths[1] * second,
            pressure: first + second,
            dp_dtau: -rho0 * (r1 * first + r2 * second),
        }
    }
}

impl VolumeEos for Jwl {
    #[inline(always)]
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        let JwlParameters { omega, cv, .. } = self.parameters;
        let (cold, rho) = (self.cold(tau), 1.0 / tau);
        let dp_dt = omega * cv * rho;
        VolumeState {
            pressure: cold.pressure + dp_dt * t,
            e: cold.e + cv * t,
            dp_dtau: cold.dp_dtau - dp_dt * t * rho,
            dp_dt,
            de_dtau: -cold.pressure,
            de_dt: cv,
        }
    }

    fn reference_volume(&self) -> f64 {
        1.0 / self.parameters.rho0
    }

    fn declaration(&self) -> Option<Declaration> {
        Some(
            Declaration::new()
                .keeping_maxwell()
                .with_tension(Tension::None)
                .with_ends(End::Open, End::Open),
        )
    }

    fn entropy(&self, tau: f64, t: f64) -> Option<f64> {
        let JwlParameters { omega, rho0, cv, .. } = self.parameters;
        Some(cv * (t.ln() + omega * (tau * rho0).ln()))
    }

    #[inline(always)]
    fn temperature(&self, tau: f64, e: f64) -> Option<f64> {
        Some((e - self.cold(tau).e) * self.inverse_cv)
    }
}
