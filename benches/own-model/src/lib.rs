//! Simple MACAW copper as a user would write it, with nothing but what `thermo-core` documents.
//!
//! `cargo xtask bench own` times it against its built-in twin.

use thermo_core::math::{exp, exp_m1, ln};
use thermo_core::{Declaration, End, VolumeEos, VolumeState};

/// In GPa, g/cm³ and kJ/g.
pub const COPPER: Solid =
    Solid { a: 7.3, b: 3.9, cv: 0.000389, rho0: 8.952, theta0: 150.0, gamma: 0.5 };

/// With x = τ ρ₀ and θ = θ₀ x^−Γ, the free energy is (a/ρ₀)(x^−b + bx − b − 1) − c_v T ln(1 + T/θ).
pub struct Solid {
    a: f64,
    b: f64,
    cv: f64,
    rho0: f64,
    theta0: f64,
    gamma: f64,
}

impl Solid {
    /// The energy at 0 K, and θ.
    #[inline(always)]
    fn cold(&self, tau: f64) -> (f64, f64) {
        let x = tau * self.rho0;
        let energy = self.a / self.rho0 * (exp_m1(-self.b * ln(x)) + self.b * (x - 1.0));
        (energy, self.theta0 * exp(-self.gamma * ln(x)))
    }
}

impl VolumeEos for Solid {
    // Inlined and free of calls, so that the loop around it vectorises.
    #[inline(always)]
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        let Self { a, b, cv, rho0, gamma, .. } = *self;
        let (x, rho) = (tau * rho0, 1.0 / tau);
        let (cold_e, theta) = self.cold(tau);
        let scale = a * b / rho0 * rho;
        let cold_p = scale * (exp_m1(-b * ln(x)) - (x - 1.0));
        let cold_slope = -(b + 1.0) * scale * rho * exp(-b * ln(x));

        let per_sum = 1.0 / (t + theta);
        let (excited, frozen) = (t * per_sum, theta * per_sum);
        let thermal_e = cv * t * excited;
        let thermal_p = gamma * rho * thermal_e;
        let de_dt = cv * excited * (1.0 + frozen);
        VolumeState {
            pressure: cold_p + thermal_p,
            e: cold_e + thermal_e,
            dp_dtau: cold_slope - thermal_p * rho * (1.0 - gamma * frozen),
            dp_dt: gamma * rho * de_dt,
            de_dtau: thermal_p * frozen - cold_p,
            de_dt,
        }
    }

    fn reference_volume(&self) -> f64 {
        1.0 / self.rho0
    }

    #[inline(always)]
    fn temperature(&self, tau: f64, e: f64) -> Option<f64> {
        let (cold_e, theta) = self.cold(tau);
        let half = 0.5 / self.cv * (e - cold_e);
        Some(half + (half * (half + 2.0 * theta)).sqrt())
    }

    fn declaration(&self) -> Option<Declaration> {
        Some(Declaration::new().keeping_maxwell().with_ends(End::Open, End::Open))
    }
}
