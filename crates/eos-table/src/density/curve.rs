//! The pressure of the dome's plateau between two isotherms.

use thermo_core::Interval;
use thermo_core::kernel::larger;
use thermo_core::kernel::math::{exp, ln};

use super::sheet::Level;

/// The least saturation pressure, well above the least that solvers resolve.
pub(super) const FLOOR: f64 = 1e-60;

/// d ln P/d ln T along a typical saturation curve, for where the data cannot say.
const TYPICAL_STEEPNESS: f64 = 6.0;

/// The greater of a straight line and the Clausius-Clapeyron curve P_hot exp(Θ/T_hot − Θ/T).
///
/// The line is the floor of a positive pressure, and is all there is of a negative one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    line: [f64; 2],
    exponential: Option<Exponential>,
    /// The least and greatest pressure.
    pub range: Interval,
}

#[derive(Clone, Copy, Debug)]
struct Exponential {
    p_hot: f64,
    t_hot: f64,
    theta: f64,
}

impl Curve {
    /// Through `pressures` at `temperatures`. The next curve lends its slope where this one has none.
    pub fn new(
        temperatures: [f64; 2],
        pressures: [f64; 2],
        floors: [f64; 2],
        hotter: Option<Self>,
    ) -> Self {
        let ([t_cold, t_hot], [p_cold, p_hot]) = (temperatures, pressures);
        let range = Interval::new(p_cold.min(p_hot), p_cold.max(p_hot));
        let is_floored = p_cold <= floors[0];
        if range.min < 0.0 || p_hot <= floors[1] || t_cold == 0.0 && !is_floored {
            return Self {
                line: pressures,
                exponential: None,
                range,
            };
        }
        let mut theta = (ln(p_hot) - ln(p_cold)) * t_cold * t_hot / (t_hot - t_cold);
        if is_floored {
            // The true pressure at the cold end is lower still, and unknown.
            let lent = hotter.and_then(|curve| curve.exponential);
            theta = theta.max(lent.map_or(TYPICAL_STEEPNESS * t_hot, |curve| curve.theta));
            theta = theta.max(2.0 * t_hot);
        }
        Self {
            line: floors,
            exponential: Some(Exponential {
                p_hot,
                t_hot,
                theta,
            }),
            range,
        }
    }

    /// The pressure, and its slope in temperature.
    #[inline(always)]
    pub fn at(&self, level: Level) -> (f64, f64) {
        let [cold, hot] = self.line;
        let mut best = (level.blend(cold, hot), (hot - cold) * level.per_kelvin);
        if let Some(Exponential {
            p_hot,
            t_hot,
            theta,
        }) = self.exponential
        {
            let coldness = theta / level.t;
            let p = p_hot * exp(larger(coldness * (level.t - t_hot) / t_hot, -700.0));
            if p > best.0 {
                best = (p, p * coldness / level.t);
            }
        }
        // A pressure on its way through zero skips the numbers that solvers do not resolve.
        let p = if best.0.abs() < FLOOR { FLOOR } else { best.0 };
        (self.range.clamp(p), best.1)
    }
}
