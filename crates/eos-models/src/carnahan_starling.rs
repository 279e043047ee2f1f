//! The Carnahan-Starling gas of hard spheres.

use thermo_core::{Declaration, End, Interval, Tension, VolumeEos, VolumeState};

use crate::parameter::{ParameterError, Rules};

/// Hard spheres: with φ = b/τ < 1, P = (cp − cv)(T/τ)(1 + φ + φ² − φ³)/(1 − φ)³ and e = cv T + q.
#[derive(Clone, Debug)]
pub struct CarnahanStarling {
    gas_constant: f64,
    cv: f64,
    inverse_cv: f64,
    b: f64,
    q: f64,
}

impl CarnahanStarling {
    /// From the dilute gas's heat capacities, with `cp` > `cv` > 0, the spheres' own specific volume
    /// `b` ≥ 0 and the reference energy `q`.
    pub fn new(cp: f64, cv: f64, b: f64, q: f64) -> Result<Self, ParameterError> {
        let rules = Rules("carnahan-starling");
        let gas_constant = rules.gas_constant(cp, cv)?;
        rules.non_negative(&[("b", b)])?;
        rules.finite(&[("q", q)])?;
        Ok(Self { gas_constant, cv, inverse_cv: 1.0 / cv, b, q })
    }
}

impl VolumeEos for CarnahanStarling {
    #[inline(always)]
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        let (rho, inverse_gap) = (1.0 / tau, 1.0 / (tau - self.b));
        // In k = φ/(1 − φ) the compressibility factor is a polynomial.
        let k = self.b * inverse_gap;
        let factor = 1.0 + k * (4.0 + k * (6.0 + 2.0 * k));
        let dfactor_dtau = -k * inverse_gap * (4.0 + k * (12.0 + 6.0 * k));
        let ideal_dp_dt = self.gas_constant * rho;
        VolumeState {
            pressure: ideal_dp_dt * factor * t,
            e: self.cv * t + self.q,
            dp_dtau: ideal_dp_dt * t * (dfactor_dtau - factor * rho),
            dp_dt: ideal_dp_dt * factor,
            de_dtau: 0.0,
            de_dt: self.cv,
        }
    }

    fn reference_volume(&self) -> f64 {
        if self.b > 0.0 { 10.0 * self.b } else { 1.0 }
    }

    #[inline]
    fn volume_range(&self, _t: f64) -> Interval {
        Interval::new(self.b, f64::INFINITY)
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
        let k = self.b / (tau - self.b);
        Some(self.cv * t.ln() + self.gas_constant * (tau.ln() - k * (4.0 + k)))
    }

    #[inline(always)]
    fn temperature(&self, _tau: f64, e: f64) -> Option<f64> {
        Some((e - self.q) * self.inverse_cv)
    }
}
