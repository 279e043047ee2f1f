//! The analytic models that a materials file can name.

use eos_models::*;
use thermo_core::Material;

/// A model's name and keys, and its constructor, which takes a value for each key.
pub(crate) struct Model {
    pub name: &'static str,
    pub keys: &'static [&'static str],
    pub build: fn(&[f64]) -> Result<Material, ParameterError>,
}

/// Writes each list of keys once, for the file and for the constructor.
macro_rules! model {
    ($name:literal, $model:ident($($key:ident),+)) => {
        model!($name, [$($key),+], $model::new($($key),+))
    };
    ($name:literal, $model:ident($parameters:ident { $($key:ident),+ })) => {
        model!($name, [$($key),+], $model::new($parameters { $($key),+ }))
    };
    ($name:literal, [$($key:ident),+], $construction:expr) => {
        Model {
            name: $name,
            keys: &[$(stringify!($key)),+],
            build: |values| {
                let &[$($key),+] = values else { unreachable!("each key has a value") };
                $construction.map(Material::from)
            },
        }
    };
}

#[rustfmt::skip]
pub(crate) static MODELS: [Model; 10] = [
    model!("ideal-gas", IdealGas(cp, cv)),
    model!("stiffened-gas", StiffenedGas(cp, cv, p_inf, q)),
    model!("noble-abel-stiffened-gas", NobleAbelStiffenedGas(NobleAbelStiffenedGasParameters { cp, cv, p_inf, b, q })),
    model!("carnahan-starling", CarnahanStarling(cp, cv, b, q)),
    model!("simple-macaw", SimpleMacaw(SimpleMacawParameters { a, b, cv_inf, rho0, t0, gamma_c })),
    model!("davis-reactants", DavisReactants(DavisReactantsParameters { rho0, t0, e0, a, b, c, gamma0, z, alpha, cv0 })),
    model!("davis-products", DavisProducts(DavisProductsParameters { a, b, gamma, n, tau_c, p_c, cv })),
    model!("jwl", Jwl(JwlParameters { a, b, r1, r2, omega, rho0, cv })),
    model!("mie-gruneisen", MieGruneisen(MieGruneisenParameters { rho0, t0, e0, c0, s, gamma0, cv })),
    model!("vinet", Vinet(VinetParameters { rho0, t0, e0, b0, b0_prime, alpha0, cv })),
];
