//! The equilibrium of ideal gases with at most one stiffening pressure among them.

use thermo_core::kernel::{Part, lanes};
use thermo_core::{GasLaw, Mixture, shielded};

/// Mass-weighted sums of gas laws.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GasSums {
    ideal_constant: f64,
    stiffened_constant: f64,
    cv: f64,
    q: f64,
    covolume: f64,
}
lanes!(pub(crate) GasSumsLanes of GasSums { ideal_constant, stiffened_constant, cv, q, covolume });

impl GasSums {
    #[inline(always)]
    pub fn plus(self, y: f64, law: GasLaw) -> Self {
        let (ideal, stiffened) =
            if law.p_inf == 0.0 { (law.gas_constant, 0.0) } else { (0.0, law.gas_constant) };
        Self {
            ideal_constant: self.ideal_constant + y * ideal,
            stiffened_constant: self.stiffened_constant + y * stiffened,
            cv: self.cv + y * law.cv,
            q: self.q + y * law.q,
            covolume: self.covolume + y * law.covolume,
        }
    }

    /// P and T. For an inadmissible cell T is not positive, or NaN.
    ///
    /// With V = τ − b and E = e − q, V = T(Rᵢ/P + Rₛ/(P + P∞)) and E = T(c_v + P∞Rₛ/(P + P∞)).
    /// Their ratio is a quadratic in P, of which this takes the greater root.
    #[inline(always)]
    pub fn solve(self, tau: f64, e: f64, p_inf: f64) -> [f64; 2] {
        let Self { ideal_constant, stiffened_constant, cv, .. } = self;
        let (volume, energy) = (tau - self.covolume, e - self.q);
        let a = volume * cv;
        let b = volume * p_inf * (cv + stiffened_constant)
            - energy * (ideal_constant + stiffened_constant);
        let minus_c = energy * ideal_constant * p_inf;
        // Without an ideal gas the quadratic is linear, and its root may be a tension.
        let sum = b.abs() + (b * b + 4.0 * a * minus_c).sqrt();
        let (top, bottom) = if b > 0.0 { (2.0 * minus_c, sum) } else { (sum, 2.0 * a) };
        let (top, bottom) = if ideal_constant == 0.0 { (-b, a) } else { (top, bottom) };
        let p = top / bottom;
        [p, energy * (p + p_inf) / (cv * (p + p_inf) + p_inf * stiffened_constant)]
    }
}

/// The one stiffening pressure of these laws, zero if all are ideal; `None` if there is no closed form.
#[inline]
pub(crate) fn common_stiffening(mut laws: impl Iterator<Item = Option<GasLaw>>) -> Option<f64> {
    laws.try_fold(0.0, |common: f64, law| match law?.p_inf {
        0.0 => Some(common),
        p_inf => (common == 0.0 || common == p_inf).then_some(p_inf),
    })
}

/// The equilibrium pressure and temperature in closed form, for a cell of ideal gases and at most one
/// stiffened gas, with or without covolumes. It is `None` for any other cell, or one with no solution.
pub fn closed_form(mixture: &Mixture, tau: f64, e: f64, fractions: &[f64]) -> Option<(f64, f64)> {
    shielded(|| {
        let blend = mixture.blend(fractions).ok()?;
        let law = |part: &Part| blend.material(part).declaration().gas_law;
        let p_inf = common_stiffening(blend.parts.iter().map(law))?;
        let sums = blend
            .parts
            .iter()
            .try_fold(GasSums::default(), |sums, part| Some(sums.plus(part.y, law(part)?)))?;
        let [p, t] = sums.solve(tau, e, p_inf);
        (tau > sums.covolume && p > -p_inf && t > 0.0 && t.is_finite()).then_some((p, t))
    })
}
