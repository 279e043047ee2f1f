//! The Noble-Abel stiffened gas.

use thermo_core::GasLaw;

use crate::ParameterError;
use crate::gas_formulas::{checked_law, impl_gas};

/// The parameters of a [`NobleAbelStiffenedGas`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NobleAbelStiffenedGasParameters {
    /// The heat capacity at constant pressure; greater than `cv`.
    pub cp: f64,
    /// The heat capacity at constant volume; positive.
    pub cv: f64,
    /// The stiffening pressure; zero or positive.
    pub p_inf: f64,
    /// The covolume; zero or positive.
    pub b: f64,
    /// The reference energy.
    pub q: f64,
}

/// A stiffened gas with a covolume: P = (cp − cv)T/(τ − b) − p_inf and
/// e = cv T + p_inf (τ − b) + q, for P > −p_inf.
#[derive(Clone, Debug)]
pub struct NobleAbelStiffenedGas(GasLaw);

impl NobleAbelStiffenedGas {
    /// Checks the parameters.
    pub fn new(parameters: NobleAbelStiffenedGasParameters) -> Result<Self, ParameterError> {
        let NobleAbelStiffenedGasParameters { cp, cv, p_inf, b, q } = parameters;
        checked_law("noble-abel-stiffened-gas", [cp, cv, p_inf, b, q]).map(Self)
    }
}

impl_gas!(NobleAbelStiffenedGas);
