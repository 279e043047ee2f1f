//! The Noble-Abel stiffened gas's formulas, which the ideal and stiffened gases share.

use thermo_core::{GasLaw, PressureState};

use crate::parameter::{ParameterError, Rules};

pub(crate) fn checked_law(
    model: &'static str,
    [cp, cv, p_inf, b, q]: [f64; 5],
) -> Result<GasLaw, ParameterError> {
    let rules = Rules(model);
    let gas_constant = rules.gas_constant(cp, cv)?;
    rules.non_negative(&[("p_inf", p_inf), ("b", b)])?;
    rules.finite(&[("q", q)])?;
    Ok(GasLaw { gas_constant, cv, p_inf, q, covolume: b })
}

#[inline(always)]
pub(crate) fn at_pressure(law: &GasLaw, p: f64, t: f64) -> PressureState {
    let softness = 1.0 / (p + law.p_inf);
    let dtau_dt = law.gas_constant * softness;
    let free_volume = dtau_dt * t;
    let dtau_dp = -free_volume * softness;
    PressureState {
        tau: free_volume + law.covolume,
        e: law.cv * t + law.p_inf * free_volume + law.q,
        dtau_dp,
        dtau_dt,
        de_dp: law.p_inf * dtau_dp,
        de_dt: law.cv + law.p_inf * dtau_dt,
    }
}

pub(crate) fn entropy(law: &GasLaw, p: f64, t: f64) -> f64 {
    law.cv * t.ln() + law.gas_constant * (law.gas_constant * t / (p + law.p_inf)).ln()
}

/// Implements `PressureEos` for a wrapper of a `GasLaw`.
macro_rules! impl_gas {
    ($model:ty) => {
        impl thermo_core::PressureEos for $model {
            #[inline(always)]
            fn at_pressure(&self, p: f64, t: f64) -> thermo_core::PressureState {
                $crate::gas_formulas::at_pressure(&self.0, p, t)
            }

            fn pressure_range(&self) -> thermo_core::Interval {
                thermo_core::Interval::new(0.0 - self.0.p_inf, f64::INFINITY)
            }

            fn entropy(&self, p: f64, t: f64) -> Option<f64> {
                Some($crate::gas_formulas::entropy(&self.0, p, t))
            }

            fn declaration(&self) -> Option<thermo_core::Declaration> {
                Some(thermo_core::Declaration::gas(self.0))
            }
        }
    };
}
pub(crate) use impl_gas;
