//! How large a text file and its parts may be.

/// The longest line, in bytes of UTF-8.
pub const MAX_LINE_BYTES: usize = 4 << 20;

/// The most columns of a table.
pub const MAX_COLUMNS: usize = 16_384;

/// The most lines that are searched for a table's header.
pub const MAX_LINES_TO_HEADER: u64 = 10_000;

/// The largest file that [`read_text`](crate::read_text) takes, in bytes of UTF-8.
pub const MAX_TEXT_BYTES: usize = 16 << 20;
