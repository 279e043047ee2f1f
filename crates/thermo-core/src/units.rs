//! The three systems of units, and the factors between them.

use std::{fmt, str::FromStr};

/// A consistent system of units: P·τ is an energy, and its root a speed. Temperatures are kelvin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Units {
    /// GPa, g/cm³, kJ/g and km/s.
    #[default]
    Gpa,
    /// Pa, kg/m³, J/kg and m/s.
    Si,
    /// dyn/cm², g/cm³, erg/g and cm/s.
    Cgs,
}

/// A quantity whose number depends on the [`Units`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// Pressure, and bulk modulus.
    Pressure,
    /// Mass per volume.
    Density,
    /// Volume per mass.
    Volume,
    /// Energy per mass. Heat capacity and entropy convert like it.
    Energy,
    /// Length per time.
    Speed,
}

impl Units {
    /// The name in files and on the command line: `gpa`, `si` or `cgs`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gpa => "gpa",
            Self::Si => "si",
            Self::Cgs => "cgs",
        }
    }

    /// The symbol of a quantity's unit, such as `GPa`.
    pub fn symbol(self, quantity: Quantity) -> &'static str {
        self.unit(quantity).0
    }

    /// The factor that takes a quantity from these units to `target`.
    pub fn factor_to(self, target: Self, quantity: Quantity) -> f64 {
        let decades = self.unit(quantity).1 - target.unit(quantity).1;
        // Whole powers of ten this small are exact, so the factor is correctly rounded.
        let power = 10_u64.pow(decades.unsigned_abs()) as f64;
        if decades < 0 { 1.0 / power } else { power }
    }

    /// A unit's symbol, and its size in SI as a power of ten.
    fn unit(self, quantity: Quantity) -> (&'static str, i32) {
        let [gpa, si, cgs] = match quantity {
            Quantity::Pressure => [("GPa", 9), ("Pa", 0), ("dyn/cm²", -1)],
            Quantity::Density => [("g/cm³", 3), ("kg/m³", 0), ("g/cm³", 3)],
            Quantity::Volume => [("cm³/g", -3), ("m³/kg", 0), ("cm³/g", -3)],
            Quantity::Energy => [("kJ/g", 6), ("J/kg", 0), ("erg/g", -4)],
            Quantity::Speed => [("km/s", 3), ("m/s", 0), ("cm/s", -2)],
        };
        match self {
            Self::Gpa => gpa,
            Self::Si => si,
            Self::Cgs => cgs,
        }
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that is not one of the [`Units`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown units `{0}`: expected `gpa`, `si` or `cgs`")]
pub struct UnknownUnits(String);

impl FromStr for Units {
    type Err = UnknownUnits;

    fn from_str(name: &str) -> Result<Self, UnknownUnits> {
        [Self::Gpa, Self::Si, Self::Cgs]
            .into_iter()
            .find(|units| units.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| UnknownUnits(name.to_owned()))
    }
}

#[cfg(test)]
mod tests {
    use super::{Quantity::*, *};

    #[test]
    fn every_system_is_consistent() {
        for units in [Units::Gpa, Units::Cgs] {
            let si = |quantity| units.factor_to(Units::Si, quantity);
            assert!((si(Pressure) * si(Volume) / si(Energy) - 1.0).abs() < 1e-15);
            assert!((si(Speed).powi(2) / si(Energy) - 1.0).abs() < 1e-15);
            assert_eq!(si(Density) * si(Volume), 1.0);
        }
        assert_eq!(Units::Gpa.factor_to(Units::Cgs, Pressure), 1e10);
    }

    #[test]
    fn names_parse() {
        assert_eq!("SI".parse(), Ok(Units::Si));
        assert!("mks".parse::<Units>().is_err());
    }
}
