//! Recognises other programs' table files by their content, and reads their nodes.

mod csv;
mod csv_header;
mod error;
mod sesame;
mod sesame_ascii;
mod sesame_binary;
mod swift;
#[cfg(test)]
mod tests;

use pte_text::{Lines, TextError, excerpt};
use thermo_core::Units;

pub use error::ImportError;

use crate::MAX_NODES;
use crate::grid::{Grid, GridKind};

/// Reads the material `id`, or a file's only one, and converts it to `units`.
///
/// The axes of the result rise strictly, and all its numbers are finite.
pub(crate) fn read(bytes: &[u8], id: Option<u32>, units: Units) -> Result<Grid, ImportError> {
    let format = Format::of(bytes)?;
    let grid = match (format, id) {
        (Format::SesameBinary, _) => sesame_binary::read(bytes, id)?.converted(Units::Gpa, units),
        (Format::SesameAscii, _) => sesame_ascii::read(bytes, id)?.converted(Units::Gpa, units),
        (Format::Swift, None) => swift::read(bytes)?.converted(Units::Si, units),
        (Format::Csv, None) => csv::read(bytes, units)?,
        (Format::Swift | Format::Csv, Some(id)) => return Err(ImportError::NoIds { id }),
    };
    check(&grid, format)?;
    Ok(grid)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    SesameBinary,
    SesameAscii,
    Swift,
    Csv,
}

impl Format {
    /// CSV stands for any other text: only its reader can tell whether it has a header.
    fn of(bytes: &[u8]) -> Result<Self, ImportError> {
        if sesame_binary::recognises(bytes) {
            return Ok(Self::SesameBinary);
        }
        let mut lines = Lines::new(bytes).map_err(|error| match error {
            TextError::NotText { kind } => ImportError::unknown(kind),
            other => other.into(),
        })?;
        if !advance_to_data(&mut lines)? {
            return Ok(Self::Csv);
        }
        let first = lines.bytes().trim_ascii().to_ascii_lowercase();
        if matches!(first.strip_prefix(b"version"), Some(b" 2" | b" 2.0")) {
            Err(ImportError::unknown("SESAME's ASCII2 layout"))
        } else if sesame_ascii::recognises(lines.bytes()) {
            Ok(Self::SesameAscii)
        } else if swift::size(&mut lines)?.is_some() {
            Ok(Self::Swift)
        } else {
            Ok(Self::Csv)
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::SesameBinary => "SESAME binary",
            Self::SesameAscii => "SESAME ASCII",
            Self::Swift => "SWIFT text",
            Self::Csv => "CSV",
        }
    }

    /// A fault of the file as a whole.
    fn fault(self, problem: impl Into<String>) -> ImportError {
        ImportError::Malformed { format: self.name(), line: None, problem: problem.into() }
    }

    fn fault_at(self, line: u64, problem: impl Into<String>) -> ImportError {
        ImportError::Malformed { format: self.name(), line: Some(line), problem: problem.into() }
    }

    fn not_a_number(self, line: u64, text: &[u8]) -> ImportError {
        self.fault_at(line, format!("`{}` is not a number", excerpt(text)))
    }

    fn truncated(self, missing: impl Into<String>) -> ImportError {
        ImportError::Truncated { format: self.name(), missing: missing.into() }
    }
}

/// Moves to the next line that is neither blank nor a `#` comment, and returns whether there is one.
fn advance_to_data(lines: &mut Lines<&[u8]>) -> Result<bool, TextError> {
    while lines.advance()? {
        if !matches!(lines.bytes().trim_ascii_start(), [] | [b'#' | 0x1a, ..]) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The nodes of a grid whose size a file claims, if that is within the limit.
fn node_count(columns: usize, rows: usize) -> Result<usize, ImportError> {
    let nodes = (columns as u64).saturating_mul(rows as u64);
    if nodes.max(columns.max(rows) as u64) > MAX_NODES as u64 {
        return Err(ImportError::TooManyNodes { nodes });
    }
    Ok(nodes as usize)
}

/// A file's description of itself as one short line, after what we know of it.
fn origin(known: String, description: &str) -> String {
    const MAX_CHARACTERS: usize = 300;
    let words = description.split(|c: char| c.is_whitespace() || c.is_control());
    let spaced = words.filter(|word| !word.is_empty());
    let spaced = spaced.flat_map(|word| [' '].into_iter().chain(word.chars()));
    match spaced.take(MAX_CHARACTERS).collect::<String>() {
        brief if brief.is_empty() => known,
        brief => format!("{known}:{brief}"),
    }
}

fn check(grid: &Grid, format: Format) -> Result<(), ImportError> {
    let (axis_name, value_name) = match grid.kind {
        GridKind::Pressure => ("pressure", "density"),
        GridKind::Density => ("density", "pressure"),
    };
    for (name, axis) in [(axis_name, &grid.first_axis), ("temperature", &grid.temperatures)] {
        if axis.len() < 2 {
            return Err(format.fault(format!("the {name} axis has fewer than two nodes")));
        }
        let rises = |i: usize| axis[i].is_finite() && (i == 0 || axis[i] > axis[i - 1]);
        if let Some(i) = (0..axis.len()).find(|&i| !rises(i)) {
            let (node, value) = (i + 1, axis[i]);
            let problem = format!("the {name} axis does not rise at its node {node}, {value:e}");
            return Err(format.fault(problem));
        }
    }
    for (name, numbers) in [(value_name, &grid.values), ("energy", &grid.energies)] {
        if let Some(node) = numbers.iter().position(|number| !number.is_finite()) {
            let width = grid.first_axis.len();
            return Err(format.fault(format!(
                "the {name} is not finite at {axis_name} {:e}, temperature {:e}",
                grid.first_axis[node % width],
                grid.temperatures[node / width],
            )));
        }
    }
    Ok(())
}
