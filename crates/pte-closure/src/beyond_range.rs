//! The keys that say whether a material goes on beyond its range.

use thermo_core::{ExtensionError, Material};

use crate::LoadError;
use crate::document::Section;

/// What becomes of a state that a material's range does not cover.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum BeyondRange {
    #[default]
    Refuse,
    Extend {
        least_pressure: Option<f64>,
    },
}

impl BeyondRange {
    /// From the top of a file, or from a material's section. `self` holds unless the section has the key.
    pub fn overridden_by(self, section: &Section) -> Result<Self, LoadError> {
        const WORDS: [&str; 2] = ["refuse", "extend"];
        let is_extended = match section.get("beyond_range") {
            Some(entry) => WORDS[entry.choice("beyond_range", &WORDS)?] == "extend",
            None => self != Self::Refuse,
        };
        match (is_extended, section.get("least_pressure")) {
            (false, None) => Ok(Self::Refuse),
            (false, Some(entry)) => Err(entry.must_be("left out unless beyond_range = \"extend\"")),
            (true, None) => Ok(Self::Extend { least_pressure: None }),
            (true, Some(entry)) => match entry.number()? {
                least @ ..=0.0 => Ok(Self::Extend { least_pressure: Some(least) }),
                _ => Err(entry.must_be("zero or negative: it is minus the spall strength")),
            },
        }
    }

    pub fn apply(self, material: Material) -> Result<Material, ExtensionError> {
        match self {
            Self::Refuse => Ok(material),
            Self::Extend { least_pressure } => material.extended(least_pressure),
        }
    }

    /// What it adds to a material's description.
    pub fn remark(self) -> String {
        match self {
            Self::Refuse => String::new(),
            Self::Extend { least_pressure: None } => ", extended".to_owned(),
            Self::Extend { least_pressure: Some(least) } => {
                format!(", extended with least_pressure = {least:?}")
            }
        }
    }
}
