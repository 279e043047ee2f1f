//! The `.eos` format: a checked header, then a table's raw nodes in bincode. See docs/formats.md.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use thermo_core::Units;

use crate::grid::{Grid, GridKind};
use crate::{Accuracy, Deviation, FileError};

/// Its first byte is not text, so no other table format starts like it.
const MAGIC: [u8; 8] = *b"\x89PTE-EOS";

pub(crate) const VERSION: u32 = 1;

/// The magic number, the version, the body's length and checksum, and the header's own checksum.
const HEADER_BYTES: usize = 28;

/// What a file holds.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub grid: Grid,
    pub units: Units,
    pub accuracy: Option<Accuracy>,
}

/// The body of version 1, apart from the crate's own types so that those may change.
#[derive(Serialize, Deserialize)]
struct Body<'a> {
    units: &'a str,
    origin: &'a str,
    is_density_grid: bool,
    /// The first axis, the temperatures, the values and the energies.
    arrays: [Cow<'a, [f64]>; 4],
    accuracy: Option<[[f64; 4]; 2]>,
}

fn header(version: u32, body_length: u64, body_checksum: u32) -> Vec<u8> {
    let mut header = MAGIC.to_vec();
    header.extend(version.to_le_bytes());
    header.extend(body_length.to_le_bytes());
    header.extend(body_checksum.to_le_bytes());
    header.extend(crc32fast::hash(&header).to_le_bytes());
    header
}

/// Whether the bytes are an `.eos` file, even one that is cut or changed in its magic number.
pub(crate) fn recognises(bytes: &[u8]) -> bool {
    let wrong = bytes.iter().zip(MAGIC).filter(|(a, b)| *a != b).count();
    match bytes.len() {
        0 => false,
        length => wrong <= usize::from(length >= MAGIC.len()),
    }
}

pub(crate) fn encode(contents: &Contents) -> Vec<u8> {
    let grid = &contents.grid;
    let arrays = [&grid.first_axis, &grid.temperatures, &grid.values, &grid.energies];
    let numbers = |d: Deviation| [d.mean, d.max, d.worst_pressure, d.worst_temperature];
    let body = Body {
        units: contents.units.name(),
        origin: &grid.origin,
        is_density_grid: grid.kind == GridKind::Density,
        arrays: arrays.map(Cow::from),
        accuracy: contents.accuracy.map(|a| [a.volume, a.energy].map(numbers)),
    };
    let mut bytes = vec![0; HEADER_BYTES];
    bincode::serde::encode_into_std_write(&body, &mut bytes, bincode::config::legacy())
        .expect("strings and numbers always encode into memory");
    let (room, body) = bytes.split_at_mut(HEADER_BYTES);
    room.copy_from_slice(&header(VERSION, body.len() as u64, crc32fast::hash(body)));
    bytes
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Contents, FileError> {
    let malformed = || damaged("its contents do not follow the format");
    let bytes = checked_body(bytes)?;
    // Strings are borrowed and arrays grow as they are read, so a false length allocates little.
    let body: Body =
        match bincode::serde::borrow_decode_from_slice(bytes, bincode::config::legacy()) {
            Ok((body, length)) if length == bytes.len() => body,
            _ => return Err(malformed()),
        };
    let [first_axis, temperatures, values, energies] = body.arrays.map(Cow::into_owned);
    let deviation = |[mean, max, worst_pressure, worst_temperature]: [f64; 4]| Deviation {
        mean,
        max,
        worst_pressure,
        worst_temperature,
    };
    Ok(Contents {
        units: body.units.parse().map_err(|_| malformed())?,
        accuracy: body.accuracy.map(|[volume, energy]| Accuracy {
            volume: deviation(volume),
            energy: deviation(energy),
        }),
        grid: Grid {
            kind: if body.is_density_grid { GridKind::Density } else { GridKind::Pressure },
            first_axis,
            temperatures,
            values,
            energies,
            origin: body.origin.replace(char::is_control, " "),
        },
    })
}

/// The header has its own checksum, so that damage is not taken for a cut or a newer version.
fn checked_body(bytes: &[u8]) -> Result<&[u8], FileError> {
    let truncated = |body_length: u64| FileError::Truncated {
        found: bytes.len() as u64,
        expected: body_length.saturating_add(HEADER_BYTES as u64),
    };
    let (head, body) = bytes.split_first_chunk::<HEADER_BYTES>().ok_or(truncated(0))?;
    let word = |at: usize| u32::from_le_bytes(std::array::from_fn(|i| head[at + i]));
    let (version, checksum) = (word(8), word(20));
    let length = u64::from(word(12)) | u64::from(word(16)) << 32;

    if *head != *header(version, length, checksum) || version == 0 {
        Err(damaged("its header does not match its checksum"))
    } else if version > VERSION {
        Err(FileError::NewerVersion(version))
    } else if (body.len() as u64) < length {
        Err(truncated(length))
    } else if body.len() as u64 > length {
        Err(damaged("it is longer than its header says"))
    } else if crc32fast::hash(body) != checksum {
        Err(damaged("its contents do not match their checksum"))
    } else {
        Ok(body)
    }
}

fn damaged(cause: &'static str) -> FileError {
    FileError::Damaged { cause }
}
