//! The names and units of a CSV table's columns.

use pte_text::{Row, excerpt};
use thermo_core::{Quantity, Units};

use super::{error::ImportError, format::Format};

/// A quantity that a table may have a column for.
pub(super) struct Variable {
    /// In lower case, with `_` between words.
    names: &'static [&'static str],
    /// `None` for temperature, which is kelvin in every system.
    quantity: Option<Quantity>,
    /// Symbols, and sizes in SI.
    units: &'static [(&'static str, f64)],
}

const ELECTRONVOLT: f64 = 11_604.518_121_550_082;
const ZERO_CELSIUS: f64 = 273.15;

pub(super) const PRESSURE: Variable = Variable {
    names: &["p", "pressure"],
    quantity: Some(Quantity::Pressure),
    units: &[
        ("Pa", 1.0),
        ("kPa", 1e3),
        ("MPa", 1e6),
        ("GPa", 1e9),
        ("TPa", 1e12),
        ("bar", 1e5),
        ("kbar", 1e8),
        ("Mbar", 1e11),
        ("atm", 101_325.0),
        ("dyn/cm2", 0.1),
    ],
};

pub(super) const TEMPERATURE: Variable = Variable {
    names: &["t", "temperature", "temp"],
    quantity: None,
    units: &[("K", 1.0), ("C", 1.0), ("degC", 1.0), ("eV", ELECTRONVOLT)],
};

pub(super) const DENSITY: Variable = Variable {
    names: &["rho", "density", "ρ"],
    quantity: Some(Quantity::Density),
    units: &[("kg/m3", 1.0), ("g/cm3", 1e3), ("g/cc", 1e3), ("g/ml", 1e3)],
};

pub(super) const VOLUME: Variable = Variable {
    names: &["tau", "specific_volume", "τ"],
    quantity: Some(Quantity::Volume),
    units: &[("m3/kg", 1.0), ("cm3/g", 1e-3), ("cc/g", 1e-3)],
};

pub(super) const ENERGY: Variable = Variable {
    names: &["e", "energy", "internal_energy", "sie"],
    quantity: Some(Quantity::Energy),
    units: &[
        ("J/kg", 1.0),
        ("kJ/kg", 1e3),
        ("MJ/kg", 1e6),
        ("J/g", 1e3),
        ("kJ/g", 1e6),
        ("erg/g", 1e-4),
    ],
};

/// Whether a column's name is that of any variable, with or without a unit.
pub(super) fn is_variable(name: &str) -> bool {
    let name = words(name);
    [PRESSURE, TEMPERATURE, DENSITY, VOLUME, ENERGY]
        .iter()
        .any(|variable| variable.unit_in(&name).is_some())
}

/// Spells `rho [g/cm³]` and `RHO_G_CM3` alike.
///
/// A minus sign stays, so that `g cm-3` is not taken for another unit.
fn words(name: &str) -> String {
    let name = name.to_lowercase().replace('²', "2").replace('³', "3");
    let name = name.replace('^', "");
    let words = name.split(|c: char| c.is_whitespace() || "_/()[]{}°".contains(c));
    let words: Vec<&str> = words.filter(|word| !word.is_empty() && *word != "per").collect();
    words.join("_")
}

impl Variable {
    /// What follows the variable's name in a column's [`words`], if they start with it.
    fn unit_in<'a>(&self, column: &'a str) -> Option<&'a str> {
        self.names.iter().find_map(|name| match column.strip_prefix(name)? {
            "" => Some(""),
            rest => rest.strip_prefix('_'),
        })
    }

    /// The column with this index and name, if it is this variable's in a known unit.
    fn column(&self, index: usize, name: &str, units: Units) -> Option<Column> {
        let spelled = words(name);
        let unit = self.unit_in(&spelled)?;
        let (factor, offset) = if unit.is_empty() {
            (1.0, 0.0)
        } else {
            let &(symbol, size) = self.units.iter().find(|(symbol, _)| words(symbol) == unit)?;
            // Millibars are as common as megabars, so here alone the case must be right.
            if symbol == "Mbar" && !name.contains(symbol) {
                return None;
            }
            let target = self.quantity.map_or(1.0, |q| units.factor_to(Units::Si, q));
            let is_celsius = symbol.ends_with('C');
            (size / target, if is_celsius { ZERO_CELSIUS } else { 0.0 })
        };
        Some(Column { index, factor, offset })
    }

    /// This variable's column, to be read in `units`.
    pub(super) fn find(
        &self,
        header: &Header,
        units: Units,
    ) -> Result<Option<Column>, ImportError> {
        let names = header.names.iter().enumerate();
        let mut found = names.filter_map(|(index, name)| self.column(index, name, units));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let [a, b] = [first, second].map(|c| excerpt(header.names[c.index].as_bytes()));
                Err(header.fault(format!("`{a}` and `{b}` are the same quantity; remove one")))
            }
            (column, _) => Ok(column),
        }
    }

    /// The error for a header in which [`Self::find`] found none of `variables`.
    pub(super) fn missing(variables: &[Self], header: &Header) -> ImportError {
        for (variable, name) in
            variables.iter().flat_map(|v| header.names.iter().map(move |n| (v, n)))
        {
            if variable.unit_in(&words(name)).is_some() {
                let symbols: Vec<&str> = variable.units.iter().map(|unit| unit.0).collect();
                let (name, symbols) = (excerpt(name.as_bytes()), symbols.join(", "));
                return header.fault(format!("the unit of `{name}` is none of {symbols}"));
            }
        }
        let names: Vec<&str> = variables.iter().flat_map(|v| &v.names[..2]).copied().collect();
        header.fault(format!("no column is named `{}`", names.join("` or `")))
    }
}

/// A table's column names, and their line.
pub(super) struct Header<'a> {
    pub(super) names: &'a [String],
    pub(super) line: u64,
}

impl Header<'_> {
    fn fault(&self, problem: String) -> ImportError {
        Format::Csv.fault_at(self.line, problem)
    }
}

/// Where a variable stands in a row, and how to convert it.
#[derive(Clone, Copy)]
pub(super) struct Column {
    index: usize,
    factor: f64,
    offset: f64,
}

impl Column {
    /// Adding the offset also turns −0 into 0, which makes equal numbers sort together.
    pub(super) fn read(self, row: &Row<'_>) -> Result<f64, ImportError> {
        Ok(row.number(self.index)? * self.factor + self.offset)
    }
}
