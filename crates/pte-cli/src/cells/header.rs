//! What each column of a cells file means.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, bail, ensure};
use pte_closure::pte_text::excerpt;
use pte_closure::{Closure, Given, nearest};

use crate::words::listed;

const FRACTION: &str = "Y_";
const PARTIAL_DENSITY: &str = "alpha_rho_";

/// The meaning of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Volume,
    Density,
    /// `e`, or beside partial densities `E`.
    Energy,
    Pressure,
    Temperature,
    PressureGuess,
    TemperatureGuess,
    Momentum(usize),
    /// A material's mass fraction or partial density.
    Amount(usize),
}

const NAMED_ROLES: [(&str, Role); 10] = [
    ("tau", Role::Volume),
    ("rho", Role::Density),
    ("e", Role::Energy),
    ("P", Role::Pressure),
    ("T", Role::Temperature),
    ("P_guess", Role::PressureGuess),
    ("T_guess", Role::TemperatureGuess),
    ("momentum_x", Role::Momentum(0)),
    ("momentum_y", Role::Momentum(1)),
    ("momentum_z", Role::Momentum(2)),
];

/// The roles of the two known quantities, in the order that the solver takes them.
pub fn roles_of(given: Given) -> [Role; 2] {
    let (first, second) = given.name().split_once(',').unwrap_or_default();
    [first, second].map(|name| named_role(name).unwrap_or(Role::Volume))
}

/// Parses `--given`, in which `rho` stands for `tau`.
pub fn parse_given(text: &str) -> Result<Given> {
    Ok(text.to_ascii_lowercase().replace("rho", "tau").parse()?)
}

fn named_role(name: &str) -> Option<Role> {
    let found = NAMED_ROLES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|&(_, role)| role)
}

fn after<'a>(prefix: &str, name: &'a str) -> Option<&'a str> {
    let (start, rest) = name.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

fn material_in(name: &str) -> Option<&str> {
    after(FRACTION, name).or(after(PARTIAL_DENSITY, name))
}

/// A name in words, such as `Y Air`, with underscores. Any that would not then be known stays as it is.
pub fn joined(name: &str, closure: &Closure) -> String {
    let joined = name.replace(' ', "_");
    let material = material_in(&joined).and_then(|material| closure.index_of(material));
    if material.is_some() || named_role(&joined).is_some() { joined } else { name.to_owned() }
}

/// Whether a line with this name in it may be the header.
pub fn is_expected(name: &str, given: Given) -> bool {
    match named_role(name) {
        Some(role @ (Role::Pressure | Role::Temperature)) => roles_of(given).contains(&role),
        Some(_) => true,
        None => material_in(name).is_some(),
    }
}

/// The columns that are read.
pub struct Header {
    pub given: Given,
    pub is_conserved: bool,
    /// Each role with its column in the file, in the order of the roles.
    pub columns: Vec<(Role, usize)>,
    /// What the user should know of how the header was taken.
    pub notes: Vec<String>,
}

impl Header {
    pub fn new(names: &[String], closure: &Closure, given: Given) -> Result<Self> {
        let names: &Vec<_> = &names.iter().map(|name| joined(name, closure)).collect();
        let has_prefix = |prefix| names.iter().any(|name| after(prefix, name).is_some());
        let is_conserved = has_prefix(PARTIAL_DENSITY);
        ensure!(
            !(is_conserved && has_prefix(FRACTION)),
            "there are both `Y_` and `alpha_rho_` columns; keep the fractions or the partial densities"
        );
        ensure!(
            !is_conserved || given == Given::VolumeEnergy,
            "`--given {given}` takes `Y_` columns, not partial densities"
        );
        let has_total_energy = is_conserved && names.iter().any(|name| name == "E");
        let is_used = |role: Role, name: &str| match role {
            Role::PressureGuess | Role::TemperatureGuess | Role::Amount(_) => true,
            Role::Momentum(_) => is_conserved,
            Role::Energy if has_total_energy => name == "E",
            Role::Volume | Role::Density => !is_conserved && roles_of(given)[0] == Role::Volume,
            _ => roles_of(given).contains(&role),
        };

        let (mut columns, mut ignored) = (BTreeMap::new(), Vec::new());
        for (column, name) in names.iter().enumerate() {
            let role = match material_in(name) {
                Some(material) => {
                    Some(Role::Amount(find_material(closure, material).map_err(|error| {
                        anyhow!("column `{}`: {error}", excerpt(name.as_bytes()))
                    })?))
                }
                None => named_role(name),
            };
            match role.filter(|&role| is_used(role, name)) {
                Some(role) => {
                    if let Some(first) = columns.insert(role, column) {
                        bail!("`{}` and `{name}` are the same column; remove one", names[first]);
                    }
                }
                None if name.is_empty() => ignored.push(format!("column {}", column + 1)),
                None => ignored.push(format!("`{}`", excerpt(name.as_bytes()))),
            }
        }

        let columns = columns.into_iter().collect();
        let mut header = Self { given, is_conserved, columns, notes: Vec::new() };
        header.check_complete(names, closure)?;
        if !ignored.is_empty() {
            header.notes.push(format!("ignored columns: {}", listed(&ignored)));
        }
        if is_conserved && !has_total_energy {
            let note = "beside partial densities, `e` is read as `E`, the total energy per volume";
            header.notes.push(note.into());
        }
        if is_conserved && (0..3).all(|axis| header.slot(Role::Momentum(axis)).is_none()) {
            header.notes.push("there is no `momentum_x`, so the cells are at rest".into());
        }
        Ok(header)
    }

    fn check_complete(&self, names: &[String], closure: &Closure) -> Result<()> {
        let has = |role| self.slot(role).is_some();
        ensure!(
            !(has(Role::Volume) && has(Role::Density)),
            "there are both `tau` and `rho`; keep one"
        );
        let missing = |what: &str| {
            let names: Vec<_> = names.iter().map(|name| excerpt(name.as_bytes())).collect();
            anyhow!("there is no column {what}; the header has {}", listed(&names))
        };
        for (name, role) in self.given.name().split(',').zip(roles_of(self.given)) {
            match role {
                _ if has(role) => {}
                Role::Volume if self.is_conserved || has(Role::Density) => {}
                Role::Volume => return Err(missing("`tau` or `rho`")),
                Role::Energy if self.is_conserved => return Err(missing("`E`")),
                _ => return Err(missing(&format!("`{name}`"))),
            }
        }
        match self.materials().next() {
            Some(_) => Ok(()),
            None => Err(missing(&format!("of mass fractions, such as `Y_{}`", closure.names()[0]))),
        }
    }

    /// The position of a role in `columns`.
    pub fn slot(&self, role: Role) -> Option<usize> {
        self.columns.binary_search_by_key(&role, |&(role, _)| role).ok()
    }

    /// The materials that have a column.
    pub fn materials(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().filter_map(|(role, _)| match role {
            Role::Amount(material) => Some(*material),
            _ => None,
        })
    }
}

/// The number of a material, or an error that suggests the nearest name.
pub fn find_material(closure: &Closure, name: &str) -> Result<usize> {
    closure.index_of(name).ok_or_else(|| {
        let names = closure.names();
        anyhow!(
            "there is no material `{}`; did you mean `{}`? The materials are {}",
            excerpt(name.as_bytes()),
            nearest(name, names.iter().map(String::as_str)).unwrap_or_default(),
            listed(names)
        )
    })
}
