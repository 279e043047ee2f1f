//! Materials that a program supplies itself, in place of a `model` or a `file`.

use eos_table::Table;
use thermo_core::Material;

/// Named materials of your own, for a [`Closure`](crate::Closure) alone or beside a materials file's.
///
/// If the file has a section of the same name with neither `model` nor `file`, the material takes that
/// place and that section's keys, such as `energy_shift`, or `tension` for a table. The others follow
/// the file's materials, in the order in which they were added. The file's top-level keys apply to all.
///
/// ```
/// use pte_closure::eos_models::IdealGas;
/// use pte_closure::{Closure, OwnMaterials};
///
/// let own = OwnMaterials::new()
///     .with_material("argon", IdealGas::new(520.3, 312.2)?)
///     .with_material("fuel", IdealGas::new(2200.0, 1700.0)?);
/// let text = r#"
///     units = "si"
///     materials.fuel = { energy_shift = 5e7 }
///     materials.air = { model = "ideal-gas", cp = 1004.5, cv = 717.5 }
/// "#;
/// let closure = Closure::from_toml_with(text, ".", own)?;
/// assert_eq!(closure.names(), ["fuel", "air", "argon"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct OwnMaterials(pub(crate) Vec<(String, Own)>);

#[derive(Clone, Debug)]
pub(crate) enum Own {
    Code(Material),
    Table(Table),
}

impl OwnMaterials {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// With an equation of state, which must work in the closure's units; see [`Material::converted`].
    ///
    /// A closure that holds one cannot become bytes.
    pub fn with_material(mut self, name: impl Into<String>, material: impl Into<Material>) -> Self {
        self.0.push((name.into(), Own::Code(material.into())));
        self
    }

    /// With a table, which is converted to the closure's units and goes into its bytes.
    ///
    /// It keeps the tension and interpolation that it was opened with, unless the file has those keys.
    pub fn with_table(mut self, name: impl Into<String>, table: Table) -> Self {
        self.0.push((name.into(), Own::Table(table)));
        self
    }
}
