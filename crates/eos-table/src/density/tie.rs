//! Two phases in coexistence, and the lever rule between them.

use thermo_core::VolumeState;

/// One saturated phase, and its rates of change along the saturation curve.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Phase {
    pub segment: usize,
    pub rho: f64,
    pub tau: f64,
    pub e: f64,
    pub drho_dt: f64,
    pub de_dt: f64,
}

/// The two phases that coexist at one temperature.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tie {
    pub pressure: f64,
    pub dp_dt: f64,
    pub liquid: Phase,
    pub vapour: Phase,
}

impl Tie {
    /// Whether both phases are present at `tau`.
    #[inline(always)]
    pub fn holds(&self, tau: f64) -> bool {
        self.liquid.tau < tau && tau < self.vapour.tau
    }

    /// The lever rule, written in densities so that the vapour's may vanish.
    #[inline(always)]
    pub fn lever(&self, tau: f64) -> VolumeState {
        let (l, v) = (self.liquid, self.vapour);
        let per_gap = 1.0 / (l.rho - v.rho);
        let (l_ratio, v_ratio) = (l.rho * per_gap, v.rho * per_gap);
        // The vapour's mass fraction x is (τ − τ_l)/(τ_v − τ_l).
        let dx_dtau = v.rho * l_ratio;
        let x = (tau - l.tau) * dx_dtau;
        let dx_dt = l.drho_dt * l.tau * v_ratio
            + (tau - l.tau) * (l_ratio * l_ratio * v.drho_dt - v_ratio * v_ratio * l.drho_dt);
        VolumeState {
            pressure: self.pressure,
            e: l.e + x * (v.e - l.e),
            dp_dtau: 0.0,
            dp_dt: self.dp_dt,
            de_dtau: dx_dtau * (v.e - l.e),
            de_dt: l.de_dt + x * (v.de_dt - l.de_dt) + dx_dt * (v.e - l.e),
        }
    }
}
