//! Recognises other programs' table files by their content, and reads their nodes.

mod csv;
mod csv_header;
mod entropy;
mod error;
mod format;
mod sesame;
mod sesame_ascii;
mod sesame_binary;
mod swift;
#[cfg(test)]
mod tests;

use pte_text::{Lines, TextError};
use thermo_core::Units;

pub use error::ImportError;

use crate::density::NODES_PER_HOLE;
use crate::grid::{Grid, GridKind};
use format::{Format, Found, advance_to_data};

/// Reads the material `id`, or a file's only one, and converts it to `units`.
///
/// The axes of the result rise strictly, and its numbers are finite but for a few holes in a ρ-T grid.
pub(crate) fn read(bytes: &[u8], id: Option<u32>, units: Units) -> Result<Grid, ImportError> {
    let format = recognise(bytes)?;
    let found = match (format, id) {
        (Format::SesameBinary, _) => sesame_binary::read(bytes, id)?.converted(Units::Gpa, units),
        (Format::SesameAscii, _) => sesame_ascii::read(bytes, id)?.converted(Units::Gpa, units),
        (Format::Swift, None) => swift::read(bytes)?.converted(Units::Si, units),
        (Format::Csv, None) => csv::read(bytes, units)?,
        (Format::Swift | Format::Csv, Some(id)) => return Err(ImportError::NoIds { id }),
    };
    check(&found, format)?;
    Ok(found.grid)
}

/// CSV stands for any other text: only its reader can tell whether it has a header.
fn recognise(bytes: &[u8]) -> Result<Format, ImportError> {
    if sesame_binary::recognises(bytes) {
        return Ok(Format::SesameBinary);
    }
    let mut lines = Lines::new(bytes).map_err(|error| match error {
        TextError::NotText { kind } => ImportError::unknown(kind),
        other => other.into(),
    })?;
    if !advance_to_data(&mut lines)? {
        return Ok(Format::Csv);
    }
    let first = lines.bytes().trim_ascii().to_ascii_lowercase();
    if matches!(first.strip_prefix(b"version"), Some(b" 2" | b" 2.0")) {
        Err(ImportError::unknown("SESAME's ASCII2 layout"))
    } else if sesame_ascii::recognises(lines.bytes()) {
        Ok(Format::SesameAscii)
    } else if swift::size(&mut lines)?.is_some() {
        Ok(Format::Swift)
    } else {
        Ok(Format::Csv)
    }
}

fn check(Found { grid, hole_lines }: &Found, format: Format) -> Result<(), ImportError> {
    let [axis_name, value_name] = grid.kind.quantities().map(|(_, name)| name);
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
    let nodes = grid.values.iter().zip(&grid.energies);
    let holes = nodes.filter(|(value, energy)| !value.is_finite() || !energy.is_finite()).count();
    let allowed =
        if grid.kind == GridKind::Density { grid.values.len() / NODES_PER_HOLE } else { 0 };
    if holes <= allowed {
        return Ok(());
    }
    let arrays = [(value_name, &grid.values), ("energy", &grid.energies)];
    for ((name, numbers), &line) in arrays.into_iter().zip(hole_lines) {
        if let Some(node) = numbers.iter().position(|number| !number.is_finite()) {
            let width = grid.first_axis.len();
            let problem = format!(
                "the {name} is not finite at {axis_name} {:e}, temperature {:e}; \
                 a table of this kind and size may have {allowed} such nodes, and this has {holes}",
                grid.first_axis[node % width],
                grid.temperatures[node / width],
            );
            return Err(ImportError::Malformed { format: format.name(), line, problem });
        }
    }
    Ok(())
}
