//! What a materials file says, checked, before any table is read or made.

use std::path::PathBuf;

use eos_table::{Axis, MAX_NODES, TableError};
use thermo_core::{Material, Units};

use crate::document::{Entry, Section};
use crate::models::MODELS;
use crate::spelling::choose;
use crate::{LoadError, LoadErrorKind, MAX_MATERIALS, MAX_NAME_LENGTH, MAX_TABULATED_BYTES};

/// What a node of a rational table takes: two values and two slopes.
const NODE_BYTES: u64 = 32;

/// The paper's.
const DEFAULT_POINTS: u32 = 350;

pub(crate) struct Definition {
    pub units: Units,
    pub materials: Vec<MaterialDefinition>,
    /// The pressures and temperatures of the `[table]` section.
    pub grid: Option<[Axis; 2]>,
}

pub(crate) struct MaterialDefinition {
    pub name: String,
    pub line: usize,
    pub source: Source,
    pub energy_shift: f64,
}

pub(crate) enum Source {
    Model { material: Material, description: String },
    File { file: TableFile, line: usize },
}

/// Materials that agree in all of this share one table.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct TableFile {
    pub path: PathBuf,
    pub id: Option<u32>,
    pub tension: bool,
}

impl Definition {
    pub fn parse(text: &str) -> Result<Self, LoadError> {
        const UNITS: [Units; 3] = [Units::Gpa, Units::Si, Units::Cgs];
        let top = Section::parse(text)?;
        top.allow(&["units", "materials", "table"])?;
        let units = match top.get("units") {
            Some(entry) => UNITS[entry.choice("units", &UNITS.map(Units::name))?],
            None => Units::default(),
        };

        let section = top.get("materials").map(Entry::section).transpose()?;
        let section = section.filter(|section| !section.entries.is_empty());
        let section = section.ok_or(LoadErrorKind::NoMaterials)?;
        if let Some(extra) = section.entries.get(MAX_MATERIALS) {
            return Err(LoadErrorKind::TooManyMaterials(section.entries.len()).at(extra.line));
        }
        section.refuse_case_clashes()?;
        let materials = section.entries.iter();
        let materials =
            materials.map(|entry| material(entry).map_err(|e| e.in_material(&entry.key)));
        let materials = materials.collect::<Result<Vec<_>, _>>()?;

        let grid = top.get("table").map(|entry| grid(entry.section()?, materials.len()));
        Ok(Self { units, grid: grid.transpose()?, materials })
    }
}

fn is_plain(name: &str) -> bool {
    name.len() <= MAX_NAME_LENGTH
        && name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
}

fn material(entry: &Entry) -> Result<MaterialDefinition, LoadError> {
    if !is_plain(&entry.key) {
        return Err(LoadErrorKind::BadName.at(entry.line));
    }
    let section = entry.section()?;
    let source = match (section.get("model"), section.get("file")) {
        (Some(name), None) => model(section, name)?,
        (None, Some(path)) => file(section, path)?,
        (Some(_), Some(path)) => return Err(LoadErrorKind::ModelOrFile.at(path.line)),
        (None, None) => {
            // A misspelt `model` or `file` is the likelier fault.
            let is_parameter = |key: &str| {
                let mut keys = MODELS.iter().flat_map(|model| model.keys);
                keys.any(|known| known.eq_ignore_ascii_case(key))
            };
            for entry in section.entries.iter().filter(|entry| !is_parameter(&entry.key)) {
                let known = ["model", "file", "id", "tension", "energy_shift"];
                choose("key", &entry.key, &known).map_err(|kind| kind.at(entry.line))?;
            }
            return Err(LoadErrorKind::ModelOrFile.at(section.line));
        }
    };
    Ok(MaterialDefinition {
        name: entry.key.clone(),
        line: entry.line,
        source,
        energy_shift: section.get("energy_shift").map_or(Ok(0.0), Entry::number)?,
    })
}

fn model(section: &Section, name: &Entry) -> Result<Source, LoadError> {
    let model = &MODELS[name.choice("model", &MODELS.each_ref().map(|model| model.name))?];
    section.allow(&[model.keys, &["model", "energy_shift"]].concat())?;
    let values = model.keys.iter().map(|key| section.require(key)?.number());
    let values = values.collect::<Result<Vec<_>, _>>()?;
    let material = (model.build)(&values).map_err(|error| {
        let line = section.get(error.parameter).unwrap_or(name).line;
        LoadErrorKind::Parameter(error).at(line)
    })?;
    let pairs = model.keys.iter().zip(values);
    let pairs: Vec<_> = pairs.map(|(key, value)| format!("{key} = {value:?}")).collect();
    Ok(Source::Model { material, description: format!("{} ({})", model.name, pairs.join(", ")) })
}

fn file(section: &Section, path: &Entry) -> Result<Source, LoadError> {
    section.allow(&["file", "id", "tension", "energy_shift"])?;
    if path.text()?.is_empty() || path.text()?.contains(char::is_control) {
        return Err(path.must_be("a path; write its separators as `/`"));
    }
    let file = TableFile {
        path: path.text()?.into(),
        id: section.get("id").map(Entry::whole_number).transpose()?,
        tension: section.get("tension").map_or(Ok(false), Entry::flag)?,
    };
    let line = path.line;
    Ok(Source::File { file, line })
}

fn grid(section: &Section, materials: usize) -> Result<[Axis; 2], LoadError> {
    section.allow(&["interpolation", "points", "pressure", "temperature"])?;
    if let Some(entry) = section.get("interpolation") {
        entry.choice("interpolation", &["rational"])?;
    }
    let entry = section.get("points");
    let line = entry.map_or(section.line, |entry| entry.line);
    let points = entry.map_or(Ok(DEFAULT_POINTS), Entry::whole_number)? as usize;
    let nodes = points.saturating_mul(points);
    if nodes > MAX_NODES {
        return Err(LoadErrorKind::Tabulation(TableError::TooLarge(nodes)).at(line));
    }
    let bytes = nodes as u64 * NODE_BYTES * materials as u64;
    if bytes > MAX_TABULATED_BYTES {
        return Err(LoadErrorKind::TablesTooLarge(bytes).at(line));
    }
    let axis = |key| {
        let [min, max] = section.require(key)?.positive_range()?;
        Axis::logarithmic(min, max, points).map_err(|e| LoadErrorKind::Tabulation(e).at(line))
    };
    Ok([axis("pressure")?, axis("temperature")?])
}
