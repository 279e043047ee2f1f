//! The text layout of SWIFT and WoMa: a size, two axes, then `e P c s` for each node, in SI.

use pte_text::{Lines, parse_number};

use super::{
    entropy,
    error::ImportError,
    format::{Format, Found, advance_to_data, node_count, origin, push},
};
use crate::grid::{Extras, Grid, GridKind};

const FORMAT: Format = Format::Swift;

/// The counts of densities and temperatures, if the lines from the current one open such a table.
pub(super) fn size(lines: &mut Lines<&[u8]>) -> Result<Option<(usize, usize)>, ImportError> {
    let integers = |line: &[u8]| -> Option<Vec<usize>> {
        let integer = |field| str::from_utf8(field).ok()?.parse().ok();
        fields(line).take(3).map(integer).collect()
    };
    // The date, which older files lack.
    if integers(lines.bytes()).is_some_and(|date| date.len() == 1) {
        advance_to_data(lines)?;
    }
    Ok(match integers(lines.bytes()).as_deref() {
        Some(&[densities, temperatures]) => Some((densities, temperatures)),
        _ => None,
    })
}

pub(super) fn read(bytes: &[u8]) -> Result<Found, ImportError> {
    let mut lines = Lines::new(bytes)?;
    lines.advance()?;
    let title = lines.text().strip_prefix('#').map(str::to_owned);

    let mut lines = Lines::new(bytes)?;
    advance_to_data(&mut lines)?;
    let (width, height) = size(&mut lines)?.ok_or_else(|| FORMAT.fault("there is no size"))?;
    let nodes = node_count(width, height)?;
    let densities = axis(&mut lines, width, "densities")?;
    let temperatures = axis(&mut lines, height, "temperatures")?;

    // These grow with the data, and not with what the header claims.
    let (mut energies, mut pressures, mut entropies) = (Vec::new(), Vec::new(), Vec::new());
    let mut hole_lines = [None; 2];
    for node in 0..nodes {
        if !advance_to_data(&mut lines)? {
            return Err(FORMAT.truncated(format!("{} of its {nodes} nodes", nodes - node)));
        }
        let mut row = fields(lines.bytes());
        let [Some(energy), Some(pressure), Some(_), Some(entropy), None] =
            [(); 5].map(|()| row.next())
        else {
            return Err(FORMAT.fault_at(lines.number(), "expected the four numbers `e P c s`"));
        };
        let (energy, pressure) = (number(&lines, energy)?, number(&lines, pressure)?);
        for (hole_line, value) in hole_lines.iter_mut().zip([pressure, energy]) {
            if !value.is_finite() {
                hole_line.get_or_insert(lines.number());
            }
        }
        push(&mut energies, energy)?;
        push(&mut pressures, pressure)?;
        push(&mut entropies, parse_number(entropy).unwrap_or(f64::NAN))?;
    }
    if advance_to_data(&mut lines)? {
        let problem = format!("more rows than the {width} x {height} nodes that it declares");
        return Err(FORMAT.fault_at(lines.number(), problem));
    }
    let mut grid = Grid {
        kind: GridKind::Density,
        first_axis: densities,
        temperatures,
        values: pressures,
        energies,
        extras: Extras::default(),
        origin: origin(FORMAT.name().into(), &title.unwrap_or_default()),
    };
    entropy::adopt(&mut grid, entropies);
    Ok(Found { grid, hole_lines })
}

fn axis(lines: &mut Lines<&[u8]>, length: usize, name: &str) -> Result<Vec<f64>, ImportError> {
    if !advance_to_data(lines)? {
        return Err(FORMAT.truncated(format!("its {name}")));
    }
    let found = fields(lines.bytes()).count();
    if found != length {
        let problem = format!("{found} {name} where it declares {length}");
        return Err(FORMAT.fault_at(lines.number(), problem));
    }
    let axis = fields(lines.bytes()).map(|field| number(lines, field));
    axis.collect()
}

fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let fields = line.split(u8::is_ascii_whitespace);
    fields.filter(|field| !field.is_empty())
}

fn number(lines: &Lines<&[u8]>, field: &[u8]) -> Result<f64, ImportError> {
    parse_number(field).ok_or_else(|| FORMAT.not_a_number(lines.number(), field))
}
