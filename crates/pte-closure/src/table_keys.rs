//! The keys that say how a material's table is to be built.

use eos_table::{ReadOptions, Table};

use crate::LoadError;
use crate::document::{Entry, Section};

/// The keys of a table, be it a file's or the program's.
pub(crate) const TABLE_KEYS: &[&str] = &["tension"];

/// What a section says of how its table is to be built.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct TableKeys {
    tension: bool,
}

impl TableKeys {
    /// A key that is absent is as in `defaults`.
    pub fn read(section: &Section, defaults: Self) -> Result<Self, LoadError> {
        Ok(Self { tension: section.get("tension").map_or(Ok(defaults.tension), Entry::flag)? })
    }

    /// The keys that would give this table.
    pub fn of(table: &Table) -> Self {
        let options = table.options();
        Self { tension: options == options.tension(true) }
    }

    /// The keys as a line of TOML each, which [`parse`](Self::parse) reads back.
    pub fn to_toml(self) -> String {
        format!("tension = {}\n", self.tension)
    }

    pub fn parse(text: &str) -> Result<Self, LoadError> {
        let section = Section::parse(text)?;
        section.allow(TABLE_KEYS)?;
        Self::read(&section, Self::default())
    }

    pub fn options(self) -> ReadOptions {
        ReadOptions::default().tension(self.tension)
    }
}
