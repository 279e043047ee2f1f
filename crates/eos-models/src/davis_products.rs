//! Davis's model of detonation products.

use thermo_core::math::{exp, exp_m1, larger, ln};
use thermo_core::{Declaration, End, Interval, Tension, VolumeEos, VolumeState, shielded};

use crate::branch::{Branch, Stiffness};
use crate::parameter::{ParameterError, Rules};

/// The parameters of [`DavisProducts`]. All are positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DavisProductsParameters {
    /// Half of what the isentrope's exponent gains from the dilute gas to the dense.
    pub a: f64,
    /// The share of that gain which the Grüneisen coefficient does not follow.
    pub b: f64,
    /// The ratio of heat capacities of the dilute gas; greater than 1.
    pub gamma: f64,
    /// The sharpness of the change from dense to dilute.
    pub n: f64,
    /// The specific volume at the middle of that change.
    pub tau_c: f64,
    /// The isentrope's pressure at `tau_c`.
    pub p_c: f64,
    /// The heat capacity at constant volume.
    pub cv: f64,
}

/// Detonation products: a Grüneisen form about an isentrope, which tends to an ideal gas in expansion.
///
/// With b ≤ 1 it is stable at every volume, and has P > 0.
#[derive(Clone, Debug)]
pub struct DavisProducts {
    parameters: DavisProductsParameters,
    rho_c: f64,
    inverse_cv: f64,
    a_over_n: f64,
    /// e_c 2^(−a/n), which is also cv T_c 2^(−a(1 − b)/n).
    e_dilute: f64,
    /// Only isotherms with b > 1 can turn.
    branch: Option<Branch>,
}

/// The terms that depend on the volume alone. A rate is a derivative in ln τ.
struct Cold {
    e: f64,
    /// Pτ, which is also minus the rate of `e`.
    work: f64,
    work_rate: f64,
    gamma: f64,
    gamma_rate: f64,
    /// ln(cv T_s/`e_dilute`).
    ln_t: f64,
}

impl DavisProducts {
    /// Checks the parameters.
    pub fn new(parameters: DavisProductsParameters) -> Result<Self, ParameterError> {
        shielded(|| {
            let DavisProductsParameters { a, b, gamma, n, tau_c, p_c, cv } = parameters;
            let rules = Rules("davis-products");
            rules.positive(&[
                ("a", a),
                ("b", b),
                ("n", n),
                ("tau_c", tau_c),
                ("p_c", p_c),
                ("cv", cv),
            ])?;
            rules.require(("gamma", gamma), gamma > 1.0, "greater than 1")?;
            let mut model = Self {
                parameters,
                rho_c: 1.0 / tau_c,
                inverse_cv: 1.0 / cv,
                a_over_n: a / n,
                e_dilute: p_c * tau_c / (gamma - 1.0 + a) * exp(-a / n * std::f64::consts::LN_2),
                branch: None,
            };
            model.branch = (b > 1.0).then(|| Branch::new(0.0, tau_c, |tau| model.stiffness(tau)));
            Ok(model)
        })
    }

    /// The isentrope's energy and its thermal part agree to leading order in expansion, so their
    /// difference is taken in closed form.
    #[inline(always)]
    fn cold(&self, tau: f64) -> Cold {
        let DavisProductsParameters { a, b, gamma, n, .. } = self.parameters;
        let ln_v = ln(tau * self.rho_c);

        // With q = (τ/tau_c)^−2n: ln(1 + q), q/(1 + q) and 1/(1 + q), without overflow.
        let ln_q = -2.0 * n * ln_v;
        let lesser = exp(-ln_q.abs());
        let sum = 1.0 + lesser;
        let major = 1.0 / sum;
        let minor = lesser * major;
        let ln_1p_q = larger(ln_q, 0.0) + (ln(sum) + (lesser - (sum - 1.0)) * major);
        let f = 2.0 * a * if ln_q > 0.0 { major } else { minor };
        let f_rate = -4.0 * a * n * major * minor;

        let ln_e = (1.0 - gamma) * ln_v + self.a_over_n * ln_1p_q;
        let ln_thermal_share = -b * self.a_over_n * ln_1p_q;
        let isentrope_e = self.e_dilute * exp(ln_e);
        let cold_share = -exp_m1(ln_thermal_share);
        let gruneisen = gamma - 1.0 + (1.0 - b) * f;
        let gamma_rate = (1.0 - b) * f_rate;
        let work = gruneisen * cold_share + b * f;
        let work_rate =
            gamma_rate * cold_share - gruneisen * work + b * (f_rate - (gamma - 1.0 + f) * f);
        Cold {
            e: isentrope_e * cold_share,
            work: isentrope_e * work,
            work_rate: isentrope_e * work_rate,
            gamma: gruneisen,
            gamma_rate,
            ln_t: ln_e + ln_thermal_share,
        }
    }

    fn stiffness(&self, tau: f64) -> Stiffness {
        let cold = self.cold(tau);
        Stiffness {
            cold: cold.work - cold.work_rate,
            hot: self.parameters.cv * (cold.gamma - cold.gamma_rate),
        }
    }
}

impl VolumeEos for DavisProducts {
    #[inline(always)]
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        let (cold, rho, cv) = (self.cold(tau), 1.0 / tau, self.parameters.cv);
        let thermal_e = cv * t;
        let work = cold.work + cold.gamma * thermal_e;
        VolumeState {
            pressure: rho * work,
            e: cold.e + thermal_e,
            dp_dtau: rho * rho * (cold.work_rate + cold.gamma_rate * thermal_e - work),
            dp_dt: rho * cold.gamma * cv,
            de_dtau: -rho * cold.work,
            de_dt: cv,
        }
    }

    fn reference_volume(&self) -> f64 {
        self.parameters.tau_c
    }

    fn volume_range(&self, t: f64) -> Interval {
        let range = |branch: &Branch| branch.range(t, |tau| self.stiffness(tau));
        self.branch.as_ref().map_or(Interval::POSITIVE, range)
    }

    #[inline]
    fn contains(&self, tau: f64, t: f64) -> bool {
        let contains = |branch: &Branch| branch.contains(tau, t, |tau| self.stiffness(tau));
        self.branch.as_ref().map_or(tau >= 0.0, contains)
    }

    fn declaration(&self) -> Option<Declaration> {
        let (tension, end) = match self.branch {
            Some(_) => (Tension::Holds, End::Spinodal),
            None => (Tension::None, End::Open),
        };
        Some(Declaration::new().keeping_maxwell().with_tension(tension).with_ends(end, end))
    }

    fn entropy(&self, tau: f64, t: f64) -> Option<f64> {
        let cv = self.parameters.cv;
        Some(cv * ((cv * t / self.e_dilute).ln() - self.cold(tau).ln_t))
    }

    #[inline(always)]
    fn temperature(&self, tau: f64, e: f64) -> Option<f64> {
        Some((e - self.cold(tau).e) * self.inverse_cv)
    }
}
