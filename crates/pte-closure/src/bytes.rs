//! A closure as bytes: a checked header, then sections that each start with their length.
//!
//! The sections are the method's name, the floor, the materials file, each table that was read (as
//! `.eos`), and the densities and energies of each table that was made. Numbers are little-endian.

use std::path::{Path, PathBuf};

use eos_table::{Axis, PressureTable, ReadOptions, Table};
use pte_text::envelope::{Envelope, Fault};
use thermo_core::Material;

use crate::assemble::{Assembly, Supply};
use crate::{Closure, LoadError, LoadErrorKind};

pub(crate) const VERSION: u32 = 1;

const ENVELOPE: Envelope = Envelope { magic: *b"\x89CLOSURE", version: VERSION };

const MALFORMED: LoadErrorKind = LoadErrorKind::Damaged("its contents do not follow the format");

impl Closure {
    /// The whole closure, tables included, to broadcast to other ranks or to store.
    ///
    /// It keeps the method and the floor. Threads and vector instructions belong to the machine.
    pub fn to_bytes(&self) -> Vec<u8> {
        ENVELOPE.seal(|bytes| {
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
        })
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

fn checked_body(bytes: &[u8]) -> Result<&[u8], LoadErrorKind> {
    // One wrong byte of the magic number is damage; more are something else.
    if ENVELOPE.mismatches(bytes) > 1 {
        return Err(LoadErrorKind::NotAClosure);
    }
    ENVELOPE.open(bytes).map_err(|fault| match fault {
        Fault::Truncated { found, expected } => LoadErrorKind::Truncated { found, expected },
        Fault::Damaged(cause) => LoadErrorKind::Damaged(cause),
        Fault::NewerVersion(version) => LoadErrorKind::NewerVersion(version),
    })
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
        let bytes = Envelope { version: VERSION + 1, ..ENVELOPE }.seal(|_| {});
        let error = Closure::from_bytes(&bytes).unwrap_err();
        assert!(matches!(error.kind(), LoadErrorKind::NewerVersion(2)));
    }

    #[test]
    fn a_false_length_allocates_nothing() {
        let bytes = ENVELOPE.seal(|body| body.extend(u64::MAX.to_le_bytes()));
        let error = Closure::from_bytes(&bytes).unwrap_err();
        assert!(matches!(error.kind(), LoadErrorKind::Damaged(_)));
    }
}
