//! What SESAME's binary and ASCII layouts share: materials, and the meaning of their records.

use super::{
    error::ImportError,
    format::{Format, check_room, node_count, origin},
};
use crate::grid::{Grid, GridKind};

/// The record of text that names the material and its source.
pub(super) const DESCRIPTION: usize = 101;

/// The record of the total equation of state.
pub(super) const TOTAL_EOS: usize = 301;

/// A word that stands for a count, an id or an address.
pub(super) fn integer(word: f64) -> Option<usize> {
    let integer = word as u32;
    (f64::from(integer) == word).then_some(integer as usize)
}

/// The position among `ids` of the material to read.
pub(super) fn choose(ids: &[u32], id: Option<u32>, format: Format) -> Result<usize, ImportError> {
    let Some(id) = id else {
        return match ids {
            [_] => Ok(0),
            _ => Err(ImportError::SeveralMaterials { ids: ids.to_vec() }),
        };
    };
    let mut matches = (0..ids.len()).filter(|&position| ids[position] == id);
    match (matches.next(), matches.next()) {
        (Some(position), None) => Ok(position),
        (Some(_), Some(_)) => Err(format.fault(format!("material {id} appears twice"))),
        (None, _) => Err(ImportError::NoSuchMaterial { id, ids: ids.to_vec() }),
    }
}

/// A material's grid, from the words of its record 301: NR, NT, ρ, T, P, e and perhaps more arrays.
pub(super) fn grid(
    format: Format,
    id: u32,
    description: &str,
    words: Option<impl ExactSizeIterator<Item = f64>>,
) -> Result<Grid, ImportError> {
    let fault =
        |problem: &str| format.fault(format!("record {TOTAL_EOS} of material {id} {problem}"));
    let mut words = words.ok_or_else(|| fault("is missing: it holds the equation of state"))?;
    let length = words.len();
    let mut count = || words.next().and_then(integer).filter(|&count| count > 0);
    let (Some(densities), Some(temperatures)) = (count(), count()) else {
        return Err(fault("does not start with the size of a grid"));
    };
    let nodes = node_count(densities, temperatures)?;
    let in_arrays = words.len().saturating_sub(densities + temperatures);
    if in_arrays < 2 * nodes || in_arrays % nodes != 0 {
        return Err(fault(&format!(
            "has {length} words, which do not fit its {densities} x {temperatures} grid"
        )));
    }
    check_room(2 * nodes + densities + temperatures)?;
    let mut array = |length| words.by_ref().take(length).collect();
    Ok(Grid {
        kind: GridKind::Density,
        first_axis: array(densities),
        temperatures: array(temperatures),
        values: array(nodes),
        energies: array(nodes),
        origin: origin(format!("{}, material {id}", format.name()), description),
    })
}
