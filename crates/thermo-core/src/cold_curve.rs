//! What is known of one material at 0 K without a search.

use crate::kernel::Form;
use crate::{GasLaw, Material, Tension};

/// A material's cold curve, as far as its declaration tells.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ColdCurve {
    /// It is the line q + p_inf (τ − covolume).
    Gas(GasLaw),
    /// It reaches 0 K, and P = −de/dτ along it.
    Consistent {
        reference_volume: f64,
        /// Whether it is a vapour or detonation products, which hold no tension.
        is_expansive: bool,
    },
    Unknown,
}

impl ColdCurve {
    pub fn of(material: &Material) -> Self {
        let declared = material.declaration();
        match (declared.gas_law, material.form()) {
            (Some(law), _) => Self::Gas(law),
            (_, Form::Volume(eos))
                if material.is_extended()
                    || declared.keeps_maxwell && eos.temperature_range().min == 0.0 =>
            {
                Self::Consistent {
                    reference_volume: eos.reference_volume(),
                    is_expansive: declared.tension == Tension::None,
                }
            }
            _ => Self::Unknown,
        }
    }
}
