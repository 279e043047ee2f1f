//! Reads text files as people save them, and replaces files atomically.
//!
//! [`TableReader`] streams the rows of a delimited table, whatever its encoding, separator and
//! spelling of numbers. [`Lines`] and [`read_text`] give the decoding alone. [`OutputFile`] puts a
//! file in place only once it is complete.
//!
//! ```
//! use pte_text::TableReader;
//!
//! let file = "Shot 12\r\n\r\nTau ; E\r\n0,5 ; 1,25D+01\r\n0,25 ; n/a\r\n";
//! let is_expected = |name: &str| ["tau", "e"].contains(&name.to_lowercase().as_str());
//! let mut table = TableReader::new(file.as_bytes(), is_expected)?;
//! assert_eq!(table.columns(), ["Tau", "E"]);
//!
//! let row = table.next_row()?.unwrap();
//! assert_eq!((row.number(0)?, row.number(1)?), (0.5, 12.5));
//!
//! let error = table.next_row()?.unwrap().number(1).unwrap_err();
//! assert_eq!(error.to_string(), "line 5: `n/a` in column `E` is not a number");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod decode;
// It serves the sibling crates' formats only.
#[doc(hidden)]
pub mod envelope;
mod error;
mod fields;
mod layout;
mod lines;
mod number;
mod output;
mod table;

pub use decode::read_text;
pub use error::{RowError, RowFault, TextError, excerpt};
pub use lines::Lines;
pub use number::parse_number;
pub use output::{OutputFile, is_same_file};
pub use table::{Row, TableReader};

/// The longest line, in bytes of UTF-8.
pub const MAX_LINE_BYTES: usize = 4 << 20;

/// The most columns of a table.
pub const MAX_COLUMNS: usize = 16_384;

/// The most lines that are searched for a table's header.
pub const MAX_LINES_TO_HEADER: u64 = 10_000;

/// The largest file that [`read_text`] takes, in bytes of UTF-8.
pub const MAX_TEXT_BYTES: usize = 16 << 20;
