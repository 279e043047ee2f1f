//! The stiffened gas.

use thermo_core::GasLaw;

use crate::ParameterError;
use crate::gas_formulas::{checked_law, impl_gas};

/// The stiffened gas, P = (cp − cv)T/τ − p_inf and e = cv T + p_inf τ + q, for P > −p_inf.
#[derive(Clone, Debug)]
pub struct StiffenedGas(GasLaw);

impl StiffenedGas {
    /// From the heat capacities, with `cp` > `cv` > 0, the stiffening pressure `p_inf` ≥ 0 and the
    /// reference energy `q`.
    pub fn new(cp: f64, cv: f64, p_inf: f64, q: f64) -> Result<Self, ParameterError> {
        let b = 0.0;
        checked_law("stiffened-gas", [cp, cv, p_inf, b, q]).map(Self)
    }
}

impl_gas!(StiffenedGas);
