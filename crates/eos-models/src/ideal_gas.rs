//! The ideal gas.

use thermo_core::GasLaw;

use crate::ParameterError;
use crate::gas_formulas::{checked_law, impl_gas};

/// The ideal gas, P = (cp − cv)T/τ and e = cv T, for P > 0.
#[derive(Clone, Debug)]
pub struct IdealGas(GasLaw);

impl IdealGas {
    /// From the heat capacities, with `cp` > `cv` > 0.
    pub fn new(cp: f64, cv: f64) -> Result<Self, ParameterError> {
        let (p_inf, b, q) = (0.0, 0.0, 0.0);
        checked_law("ideal-gas", [cp, cv, p_inf, b, q]).map(Self)
    }
}

impl_gas!(IdealGas);
