//! The five materials of the paper's experiments, in GPa, g/cm³ and kJ/g.
//!
//! The paper is Clayton, McConnell and Solomon's on this closure. It does not print its Davis
//! parameters, so these two sets are those of singularity-eos's tests, with e0 = 0.

use thermo_core::Material;

use crate::{
    DavisProducts, DavisProductsParameters, DavisReactants, DavisReactantsParameters, IdealGas,
    ParameterError, SimpleMacaw, SimpleMacawParameters, StiffenedGas,
};

/// An [`IdealGas`] with γ = 1.4.
pub fn ideal() -> Material {
    preset(IdealGas::new(0.0014, 0.001))
}

/// A [`StiffenedGas`] with p_inf = 0.01 GPa.
pub fn stiffened() -> Material {
    preset(StiffenedGas::new(0.0085, 0.0012, 0.01, 0.0))
}

/// Copper, as [`SimpleMacaw`].
pub fn copper() -> Material {
    preset(SimpleMacaw::new(SimpleMacawParameters {
        a: 7.3,
        b: 3.9,
        cv_inf: 0.000389,
        rho0: 8.952,
        t0: 150.0,
        gamma_c: 0.5,
    }))
}

/// An unreacted explosive, as [`DavisReactants`].
pub fn reactants() -> Material {
    preset(DavisReactants::new(DavisReactantsParameters {
        rho0: 1.89,
        t0: 297.0,
        e0: 0.0,
        a: 1.8,
        b: 4.6,
        c: 0.34,
        gamma0: 0.56,
        z: 0.0,
        alpha: 0.4265,
        cv0: 0.001074,
    }))
}

/// Its detonation products, as [`DavisProducts`].
pub fn products() -> Material {
    preset(DavisProducts::new(DavisProductsParameters {
        a: 0.798311,
        b: 0.58,
        gamma: 1.35,
        n: 2.66182,
        tau_c: 0.75419,
        p_c: 3.2,
        cv: 0.001072,
    }))
}

fn preset(model: Result<impl Into<Material>, ParameterError>) -> Material {
    model.expect("a preset keeps its model's rules").into()
}
