//! A table of either kind with its units and origin, as it goes to and from a file.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use pte_text::OutputFile;
use thermo_core::{Material, Quantity, Units};

use crate::eos_file::{self, Contents};
use crate::grid::{Grid, GridKind};
use crate::{
    Accuracy, Axis, DensityTable, FileError, ImportError, MAX_FILE_BYTES, Phases, PressureTable,
    TableError, import,
};

/// How to read a table file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct ReadOptions {
    units: Option<Units>,
    id: Option<u32>,
    tension: bool,
}

impl ReadOptions {
    /// The units to convert the table to, and those of a CSV column that names none.
    ///
    /// By default an `.eos` file keeps its own, and other files get [`Units::Gpa`].
    pub fn units(mut self, units: Units) -> Self {
        self.units = Some(units);
        self
    }

    /// The material to take from a SESAME file that holds several.
    pub fn id(mut self, id: Option<u32>) -> Self {
        self.id = id;
        self
    }

    /// Whether a ρ-T table keeps a solid's metastable branch, in place of its vapour dome.
    ///
    /// See [`Phases`]. A P-T table is always used as it is.
    pub fn tension(mut self, tension: bool) -> Self {
        self.tension = tension;
        self
    }
}

/// The interpolant of a [`Table`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TableKind {
    /// On a pressure-temperature grid.
    Pressure(PressureTable),
    /// On a density-temperature grid.
    Density(DensityTable),
}

/// A table with its units and origin, which can be saved and opened. Clones share the data.
///
/// ```
/// use eos_table::{ReadOptions, Table};
/// use thermo_core::Units;
///
/// let csv = "P_bar,T_K,rho_kg_m3,e_kJ_kg
///            1,300,1.2,215
///            2,300,2.4,215
///            1,600,0.6,430
///            2,600,1.2,430";
/// let table = Table::from_bytes(csv.as_bytes(), ReadOptions::default().units(Units::Si))?;
/// let state = table.material().at_pressure(1.5e5, 450.0)?;
/// assert!((state.density() - 1.2).abs() < 1e-12);
///
/// let copy = Table::from_bytes(&table.to_bytes(), ReadOptions::default())?;
/// assert_eq!(copy.units(), Units::Si);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    kind: TableKind,
    units: Units,
    origin: String,
    accuracy: Option<Accuracy>,
}

impl Table {
    /// Opens an `.eos` file, SESAME binary or ASCII, SWIFT text or CSV, whatever its name.
    pub fn open(path: impl AsRef<Path>, options: ReadOptions) -> Result<Self, FileError> {
        // The file's bytes are freed before the interpolant is built.
        let contents = read_contents(&read_file(path.as_ref())?, options)?;
        Ok(Self::new(contents, options)?)
    }

    /// Like [`open`](Self::open), from a file's content.
    pub fn from_bytes(bytes: &[u8], options: ReadOptions) -> Result<Self, FileError> {
        Ok(Self::new(read_contents(bytes, options)?, options)?)
    }

    /// Tabulates a material that works in `units`, and measures the table's [`Accuracy`].
    ///
    /// `origin` tells a later reader what the material was.
    pub fn from_material(
        material: &Material,
        pressures: Axis,
        temperatures: Axis,
        units: Units,
        origin: &str,
    ) -> Result<Self, TableError> {
        let table = PressureTable::from_material(material, pressures, temperatures)?;
        Ok(Self {
            accuracy: Some(Accuracy::measure(&table, material)?),
            kind: TableKind::Pressure(table),
            units,
            origin: origin.replace(char::is_control, " "),
        })
    }

    fn new(contents: Contents, options: ReadOptions) -> Result<Self, TableError> {
        let grid = contents.grid;
        let kind = match grid.kind {
            GridKind::Pressure => TableKind::Pressure(PressureTable::new(
                Axis::new(grid.first_axis)?,
                Axis::new(grid.temperatures)?,
                &grid.values,
                &grid.energies,
            )?),
            GridKind::Density => TableKind::Density(DensityTable::new(
                grid.first_axis,
                grid.temperatures,
                grid.values,
                grid.energies,
                if options.tension { Phases::Tension } else { Phases::Equilibrium },
            )?),
        };
        Ok(Self { kind, units: contents.units, origin: grid.origin, accuracy: contents.accuracy })
    }

    fn grid(&self) -> Grid {
        let (kind, axes, values, energies) = match &self.kind {
            TableKind::Pressure(table) => (
                GridKind::Pressure,
                [table.pressures(), table.temperatures()],
                table.densities(),
                table.energies(),
            ),
            TableKind::Density(table) => (
                GridKind::Density,
                [table.densities(), table.temperatures()],
                table.pressures().to_vec(),
                table.energies().to_vec(),
            ),
        };
        let [first_axis, temperatures] = axes.map(|axis| axis.nodes().to_vec());
        Grid { kind, first_axis, temperatures, values, energies, origin: self.origin.clone() }
    }

    /// Writes an `.eos` file. An existing file is replaced only by a complete one.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let mut file = OutputFile::create(path)?;
        file.write_all(&self.to_bytes())?;
        file.commit()
    }

    /// The content of an `.eos` file: the same bytes for the same table, on any machine.
    ///
    /// It holds the nodes as they came. Repairs, and the choice of tension, are made on reading.
    pub fn to_bytes(&self) -> Vec<u8> {
        eos_file::encode(&Contents {
            grid: self.grid(),
            units: self.units,
            accuracy: self.accuracy,
        })
    }

    /// The table as a material, which works in [`units`](Self::units).
    pub fn material(&self) -> Material {
        match &self.kind {
            TableKind::Pressure(table) => table.clone().into(),
            TableKind::Density(table) => table.clone().into(),
        }
    }

    /// The interpolant, with its axes.
    pub fn kind(&self) -> &TableKind {
        &self.kind
    }

    /// The units of the table's numbers.
    pub fn units(&self) -> Units {
        self.units
    }

    /// Where the numbers came from, as one line of text.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// The measured interpolation error, if the table was made from a material.
    pub fn accuracy(&self) -> Option<Accuracy> {
        self.accuracy
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>, FileError> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    if length > MAX_FILE_BYTES {
        return Err(FileError::TooLarge);
    }
    // A pipe has no length beforehand.
    let mut bytes = Vec::with_capacity(length as usize);
    if file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(FileError::TooLarge);
    }
    Ok(bytes)
}

fn read_contents(bytes: &[u8], options: ReadOptions) -> Result<Contents, FileError> {
    if !eos_file::recognises(bytes) {
        let units = options.units.unwrap_or_default();
        return Ok(Contents {
            grid: import::read(bytes, options.id, units)?,
            units,
            accuracy: None,
        });
    }
    if let Some(id) = options.id {
        return Err(ImportError::NoIds { id }.into());
    }
    let mut stored = eos_file::decode(bytes)?;
    let units = options.units.unwrap_or(stored.units);
    if let Some(Accuracy { volume, energy }) = &mut stored.accuracy {
        let factor = stored.units.factor_to(units, Quantity::Pressure);
        volume.worst_pressure *= factor;
        energy.worst_pressure *= factor;
    }
    Ok(Contents {
        grid: stored.grid.converted(stored.units, units),
        units,
        accuracy: stored.accuracy,
    })
}
