//! Davis's model of an unreacted explosive.

use thermo_core::math::{exp, exp_m1, larger, ln};
use thermo_core::{Declaration, End, Interval, VolumeEos, VolumeState, shielded};

use crate::branch::{Branch, Stiffness};
use crate::parameter::{ParameterError, Rules};

/// The parameters of [`DavisReactants`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DavisReactantsParameters {
    /// The density of the reference state, where P = 0; positive.
    pub rho0: f64,
    /// The temperature of the reference state; positive.
    pub t0: f64,
    /// The energy of the reference state.
    pub e0: f64,
    /// The sound speed of the reference state; positive.
    pub a: f64,
    /// The rate at which the isentrope stiffens; positive.
    pub b: f64,
    /// The weight of the isentrope's quartic term.
    pub c: f64,
    /// The Grüneisen coefficient of the reference state; positive.
    pub gamma0: f64,
    /// What the Grüneisen coefficient gains at infinite density.
    pub z: f64,
    /// The power of T in the heat capacity; zero or positive.
    pub alpha: f64,
    /// The heat capacity on the reference isentrope; positive.
    pub cv0: f64,
}

/// An unreacted explosive: a Grüneisen form about an isentrope, with cv = cv0 (T/T_s)^alpha.
///
/// Cold isotherms turn in tension, and the range of volumes ends there. With usual parameters, those
/// above some temperature never turn.
#[derive(Clone, Debug)]
pub struct DavisReactants {
    parameters: DavisReactantsParameters,
    inverse_t0: f64,
    tau0: f64,
    /// 1/(1 + alpha).
    exponent: f64,
    /// The thermal energy of the reference state, and its reciprocal.
    thermal_e0: f64,
    inverse_thermal_e0: f64,
    /// 1/(4b).
    strain_scale: f64,
    branch: Branch,
    always_stable: Interval,
    /// No isotherm above this temperature turns.
    t_monotone: f64,
}

/// The reference isentrope at one volume.
struct Isentrope {
    e: f64,
    pressure: f64,
    dp_dtau: f64,
    /// ln(T_s/t0).
    ln_t: f64,
    /// The part of `e` that cooling to 0 K removes.
    thermal_e: f64,
    gamma: f64,
    /// −τ² d(Γ/τ)/dτ.
    gamma_decay: f64,
    rho: f64,
}

impl DavisReactants {
    /// Checks the parameters, and finds where the isotherms turn.
    pub fn new(parameters: DavisReactantsParameters) -> Result<Self, ParameterError> {
        shielded(|| {
            let DavisReactantsParameters { rho0, t0, e0, a, b, c, gamma0, z, alpha, cv0 } =
                parameters;
            let rules = Rules("davis-reactants");
            rules.positive(&[
                ("rho0", rho0),
                ("t0", t0),
                ("a", a),
                ("b", b),
                ("gamma0", gamma0),
                ("cv0", cv0),
            ])?;
            rules.non_negative(&[("alpha", alpha)])?;
            rules.finite(&[("e0", e0), ("c", c), ("z", z)])?;
            rules.stable_reference(("a", a), gamma0, cv0 * t0)?;
            let thermal_e0 = cv0 * t0 / (1.0 + alpha);
            let mut model = Self {
                parameters,
                inverse_t0: 1.0 / t0,
                tau0: 1.0 / rho0,
                exponent: 1.0 / (1.0 + alpha),
                thermal_e0,
                inverse_thermal_e0: 1.0 / thermal_e0,
                strain_scale: 0.25 / b,
                branch: Branch::default(),
                always_stable: Interval::POSITIVE,
                t_monotone: f64::INFINITY,
            };
            model.branch = Branch::new(0.0, model.tau0, |tau| model.stiffness(tau));
            model.always_stable = model.branch.always_stable(|tau| model.stiffness(tau));
            // The margin keeps rounding from setting the short cut against the full test.
            model.t_monotone =
                t0 * (1.0 + 1e-12) * model.branch.heat_of_full_stability().powf(model.exponent);
            Ok(model)
        })
    }

    #[inline(always)]
    fn isentrope(&self, tau: f64) -> Isentrope {
        let DavisReactantsParameters { rho0, e0, a, b, c, gamma0, z, .. } = self.parameters;
        let (x, rho) = (tau * rho0, 1.0 / tau);
        let y = 1.0 - x;
        let w = 4.0 * b * y;
        let inverse_x = rho * self.tau0;
        let (u, inverse_x2) = (y * inverse_x, inverse_x * inverse_x);
        let pick = |compressed, expanded| if y >= 0.0 { compressed } else { expanded };

        // The energy in units of (a/4b)², and its first two derivatives in w.
        let series = 0.5 + w * (1.0 / 6.0 + w * (1.0 / 24.0 + w * (c * (1.0 / 120.0))));
        let energy = pick(w * w * series + b * (4.0 / 3.0) * u * u * u, exp_m1(w) - w);
        let series = 1.0 + w * (0.5 + w * (1.0 / 6.0 + w * (c * (1.0 / 24.0))));
        let slope = pick(w * series + u * u * inverse_x2, exp_m1(w));
        let series = 1.0 + w * (1.0 + w * (0.5 + w * (c * (1.0 / 6.0))));
        let pole = 2.0 * self.strain_scale * u * (1.0 + 2.0 * u) * inverse_x2 * inverse_x;
        let curvature = pick(series + pole, exp(w));

        let z = pick(z, 0.0);
        let ln_t = -(gamma0 + z) * ln(x) - z * y;
        let speed = a * self.strain_scale;
        Isentrope {
            e: e0 + speed * speed * energy,
            pressure: rho0 * a * speed * slope,
            dp_dtau: -(rho0 * a) * (rho0 * a) * curvature,
            ln_t,
            thermal_e: self.thermal_e0 * exp(ln_t),
            gamma: gamma0 + z * y,
            gamma_decay: gamma0 + z,
            rho,
        }
    }

    /// ln(T/t0), kept finite at 0 K so that alpha may be zero.
    #[inline(always)]
    fn ln_t(&self, t: f64) -> f64 {
        ln(larger(f64::MIN_POSITIVE, t * self.inverse_t0))
    }

    /// (T/t0)^(1 + alpha), in which the pressure is linear.
    fn heat(&self, t: f64) -> f64 {
        t * self.inverse_t0 * exp(self.parameters.alpha * self.ln_t(t))
    }

    fn stiffness(&self, tau: f64) -> Stiffness {
        let (s, alpha) = (self.isentrope(tau), self.parameters.alpha);
        let gamma2 = s.gamma * s.gamma;
        Stiffness {
            cold: -tau * tau * s.dp_dtau - s.thermal_e * (s.gamma_decay + gamma2),
            hot: self.thermal_e0 * exp(-alpha * s.ln_t) * (s.gamma_decay - alpha * gamma2),
        }
    }
}

impl VolumeEos for DavisReactants {
    #[inline(always)]
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        let DavisReactantsParameters { alpha, cv0, .. } = self.parameters;
        let s = self.isentrope(tau);
        let cv = cv0 * exp(alpha * (self.ln_t(t) - s.ln_t));
        let thermal_e = self.exponent * cv * t;
        let excess = thermal_e - s.thermal_e;
        let gamma_rho = s.gamma * s.rho;
        let dexcess_dtau = gamma_rho * (alpha * thermal_e + s.thermal_e);
        VolumeState {
            pressure: s.pressure + gamma_rho * excess,
            e: (s.e - s.thermal_e) + thermal_e,
            dp_dtau: s.dp_dtau + gamma_rho * dexcess_dtau - s.gamma_decay * s.rho * s.rho * excess,
            dp_dt: gamma_rho * cv,
            de_dtau: dexcess_dtau - s.pressure,
            de_dt: cv,
        }
    }

    fn reference_volume(&self) -> f64 {
        self.tau0
    }

    fn volume_range(&self, t: f64) -> Interval {
        if t > self.t_monotone {
            return Interval::POSITIVE;
        }
        self.branch.range(self.heat(t), |tau| self.stiffness(tau))
    }

    #[inline]
    fn contains(&self, tau: f64, t: f64) -> bool {
        self.always_stable.contains(tau) | ((t > self.t_monotone) & (tau >= 0.0))
            || self.branch.contains(tau, self.heat(t), |tau| self.stiffness(tau))
    }

    fn declaration(&self) -> Option<Declaration> {
        Some(Declaration::new().keeping_maxwell().with_ends(End::Spinodal, End::Spinodal))
    }

    fn entropy(&self, tau: f64, t: f64) -> Option<f64> {
        let DavisReactantsParameters { alpha, cv0, t0, .. } = self.parameters;
        let ln_ratio = (t / t0).ln() - self.isentrope(tau).ln_t;
        Some(cv0 * if alpha == 0.0 { ln_ratio } else { exp_m1(alpha * ln_ratio) / alpha })
    }

    #[inline(always)]
    fn temperature(&self, tau: f64, e: f64) -> Option<f64> {
        let DavisReactantsParameters { alpha, t0, .. } = self.parameters;
        let s = self.isentrope(tau);
        let thermal_e = e - (s.e - s.thermal_e);
        Some(t0 * exp(self.exponent * (ln(thermal_e * self.inverse_thermal_e0) + alpha * s.ln_t)))
    }
}
