//! A closure as bytes: a checked header, then sections that each start with their length.
//!
//! The sections are the method's name, the floor, the materials file, each table that was read (as
//! `.eos`), and the densities and energies of each table that was made. Numbers are little-endian.

use std::path::{Path, PathBuf};

use eos_table::{Axis, PressureTable, ReadOptions, Table};
use thermo_core::Material;

use crate::assemble::{Assembly, Supply};
use crate::{Closure, LoadError, LoadErrorKind};

const MAGIC: [u8; 8] = *b"\x89CLOSURE";

pub(crate) const VERSION: u32 = 1;

/// The magic number, the version, the body's length and checksum, and the header's own checksum.
const HEADER_BYTES: usize = 28;

const MALFORMED: LoadErrorKind = LoadErrorKind::Damaged("its contents do not follow the format");

impl Closure {
    /// The whole closure, tables included, to broadcast to other ranks or to store.
    ///
    /// It keeps the method and the floor. Threads and vector instructions belong to the machine.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; HEADER_BYTES];
        let mut add = |section: &[u8]| {
            bytes.extend((section.len() as u64).to_le_bytes());
            bytes.extend(section);
        };
        add(self.method.name().as_bytes());
        add(&encode(self.floor.as_slice()));
        add(self.assembly.text.as_bytes());
        for table in &self.assembly.tables {
            add(&table.to_bytes());
        }
        for table in &self.assembly.tabulated {
            add(&encode(&table.densities()));
            add(&encode(&table.energies()));
        }
        let (room, body) = bytes.split_at_mut(HEADER_BYTES);
        room.copy_from_slice(&header(VERSION, body.len() as u64, crc32fast::hash(body)));
        bytes
    }

    /// The closure that [`to_bytes`](Self::to_bytes) was called on, with one thread. It gives the
    /// same answers, bit for bit. No file is read, and nothing is tabulated again.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LoadError> {
        let mut sections = Sections(checked_body(bytes)?);
        let method = sections.text()?.parse().map_err(|_| MALFORMED)?;
        let floor = sections.numbers()?;
        let assembly = Assembly::new(sections.text()?.to_owned(), &mut sections)?;
        if !sections.0.is_empty() {
            return Err(MALFORMED.into());
        }
        let closure = Self::new(assembly).with_method(method);
        match floor[..] {
            [] => Ok(closure),
            [temperature] => Ok(closure.with_floor(temperature)),
            _ => Err(MALFORMED.into()),
        }
    }
}

fn encode(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|x| x.to_le_bytes()).collect()
}

fn header(version: u32, body_length: u64, body_checksum: u32) -> Vec<u8> {
    let words: [&[u8]; 4] =
        [&MAGIC, &version.to_le_bytes(), &body_length.to_le_bytes(), &body_checksum.to_le_bytes()];
    let mut header = words.concat();
    header.extend(crc32fast::hash(&header).to_le_bytes());
    header
}

fn checked_body(bytes: &[u8]) -> Result<&[u8], LoadErrorKind> {
    // One wrong byte of the magic number is damage; more are something else.
    if bytes.iter().zip(MAGIC).filter(|(a, b)| *a != b).count() > 1 {
        return Err(LoadErrorKind::NotAClosure);
    }
    let truncated = |body_length: u64| LoadErrorKind::Truncated {
        found: bytes.len() as u64,
        expected: body_length.saturating_add(HEADER_BYTES as u64),
    };
    let (head, body) = bytes.split_first_chunk::<HEADER_BYTES>().ok_or(truncated(0))?;
    let [version, low, high, checksum] =
        [2, 3, 4, 5].map(|i| u32::from_le_bytes(head.as_chunks().0[i]));
    let length = u64::from(high) << 32 | u64::from(low);
    if head[..] != header(version, length, checksum) || version == 0 {
        return Err(LoadErrorKind::Damaged("its header does not match its checksum"));
    }
    match body.len() as u64 {
        _ if version > VERSION => Err(LoadErrorKind::NewerVersion(version)),
        found if found < length => Err(truncated(length)),
        found if found > length => Err(LoadErrorKind::Damaged("it is longer than its header says")),
        _ if crc32fast::hash(body) == checksum => Ok(body),
        _ => Err(LoadErrorKind::Damaged("its contents do not match their checksum")),
    }
}

/// The sections that are still to be read.
struct Sections<'a>(&'a [u8]);

impl<'a> Sections<'a> {
    fn next(&mut self) -> Result<&'a [u8], LoadErrorKind> {
        let (length, rest) = self.0.split_first_chunk().ok_or(MALFORMED)?;
        let length = usize::try_from(u64::from_le_bytes(*length)).map_err(|_| MALFORMED)?;
        let (section, rest) = rest.split_at_checked(length).ok_or(MALFORMED)?;
        self.0 = rest;
        Ok(section)
    }

    fn text(&mut self) -> Result<&'a str, LoadErrorKind> {
        str::from_utf8(self.next()?).map_err(|_| MALFORMED)
    }

    fn numbers(&mut self) -> Result<Vec<f64>, LoadErrorKind> {
        match self.next()?.as_chunks() {
            (numbers, []) => Ok(numbers.iter().copied().map(f64::from_le_bytes).collect()),
            _ => Err(MALFORMED),
        }
    }
}

impl Supply for Sections<'_> {
    fn table(
        &mut self,
        _: &Path,
        _: Option<u32>,
        options: ReadOptions,
    ) -> Result<(Table, Option<PathBuf>), LoadErrorKind> {
        let table = Table::from_bytes(self.next()?, options).map_err(|_| MALFORMED)?;
        Ok((table, None))
    }

    fn tabulated(
        &mut self,
        _: &Material,
        [pressures, temperatures]: [Axis; 2],
    ) -> Result<PressureTable, LoadErrorKind> {
        let (densities, energies) = (self.numbers()?, self.numbers()?);
        PressureTable::new(pressures, temperatures, &densities, &energies).map_err(|_| MALFORMED)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_newer_version_is_refused_by_name() {
        let error = Closure::from_bytes(&header(VERSION + 1, 0, 0)).unwrap_err();
        assert!(matches!(error.kind(), LoadErrorKind::NewerVersion(2)));
    }

    #[test]
    fn a_false_length_allocates_nothing() {
        let body = u64::MAX.to_le_bytes();
        let bytes = [header(VERSION, 8, crc32fast::hash(&body)), body.into()].concat();
        let error = Closure::from_bytes(&bytes).unwrap_err();
        assert!(matches!(error.kind(), LoadErrorKind::Damaged(_)));
    }
}
