//! Streams a file's lines through one buffer.

use std::{borrow::Cow, fmt, io::Read, ops::Range};

use crate::{MAX_LINE_BYTES, MAX_TEXT_BYTES, TextError, code_page::to_text, decode::Decoded};

const BUFFER_BYTES: usize = 128 << 10;

/// How far a line may run on. These bound the work that a stray quote causes.
const JOIN_LINES: u64 = 16;
const JOIN_BYTES: usize = 4 << 10;

/// Reads a whole text file, such as a materials file, with every line ended by `\n`.
///
/// The encodings are those of [`Lines`].
pub fn read_text(source: impl Read) -> Result<String, TextError> {
    let mut lines = Lines::new(source)?;
    let mut text = String::new();
    while lines.advance()? {
        text.push_str(&lines.text());
        text.push('\n');
        if text.len() > MAX_TEXT_BYTES {
            return Err(TextError::TooLarge);
        }
    }
    Ok(text)
}

/// The lines of a text file, one at a time, without allocation.
///
/// The file may be UTF-8 or UTF-16, with or without a byte-order mark, or in a legacy code page.
/// Lines may end in LF, CRLF or CR. The source needs no buffer of its own.
pub struct Lines<R> {
    source: Decoded<R>,
    buffer: Vec<u8>,
    filled: usize,
    current: Range<usize>,
    /// Where the next line starts, unless a CR ended this one and an LF stands there.
    next: usize,
    after_cr: bool,
    number: u64,
    /// Whether lines stay in the buffer, for [`Self::rewind`].
    retaining: bool,
}

impl<R: Read> Lines<R> {
    /// Recognises the encoding, and stands before the first line.
    pub fn new(source: R) -> Result<Self, TextError> {
        Ok(Self {
            source: Decoded::new(source)?,
            buffer: vec![0; BUFFER_BYTES],
            filled: 0,
            current: 0..0,
            next: 0,
            after_cr: false,
            number: 0,
            retaining: false,
        })
    }

    /// Moves to the next line, and returns whether there is one.
    pub fn advance(&mut self) -> Result<bool, TextError> {
        self.current = 0..0;
        if self.after_cr && (self.next < self.filled || self.refill()?) {
            self.next += usize::from(self.buffer[self.next] == b'\n');
        }
        self.after_cr = false;

        let mut length = 0;
        let terminated = loop {
            let unsearched = &self.buffer[self.next + length..self.filled];
            let end = memchr::memchr2(b'\n', b'\r', unsearched);
            length += end.unwrap_or(unsearched.len());
            if length > MAX_LINE_BYTES {
                let line = self.number + 1;
                return Err(TextError::LineTooLong { line });
            }
            if end.is_some() || !self.refill()? {
                break end.is_some();
            }
        };
        if !terminated && length == 0 {
            return Ok(false);
        }
        self.current = self.next..self.next + length;
        self.after_cr = terminated && self.buffer[self.current.end] == b'\r';
        self.next = self.current.end + usize::from(terminated);
        self.number += 1;
        Ok(true)
    }

    /// Makes the current line run on to the first of the next few line ends that `is_whole` accepts.
    pub(crate) fn join_until(
        &mut self,
        mut is_whole: impl FnMut(&[u8]) -> bool,
    ) -> Result<(), TextError> {
        let (length, with_end) = (self.current.len(), self.next - self.current.start);
        let reach = length + JOIN_BYTES;
        self.next = self.current.start;
        while self.filled - self.next <= reach && self.refill()? {}
        let start = self.next;
        (self.current, self.next) = (start..start + length, start + with_end);

        let ahead = &self.buffer[start..self.filled.min(start + reach + 1)];
        let ends_line = |&at: &usize| match ahead.get(at) {
            Some(b'\n') => ahead[at - 1] != b'\r',
            Some(byte) => *byte == b'\r',
            None => true,
        };
        let ends = (length + 1..=ahead.len().min(reach)).filter(ends_line);
        if let Some((joined, end)) =
            (1..=JOIN_LINES).zip(ends).find(|&(_, end)| is_whole(&ahead[..end]))
        {
            self.after_cr = ahead.get(end) == Some(&b'\r');
            self.next = start + ahead.len().min(end + 1);
            self.current.end = start + end;
            self.number += joined;
        }
        Ok(())
    }

    /// Reads more of the source, and returns whether there was any.
    fn refill(&mut self) -> Result<bool, TextError> {
        if !self.retaining && self.next > 0 {
            self.buffer.copy_within(self.next..self.filled, 0);
            self.filled -= self.next;
            self.next = 0;
        }
        if self.buffer.len() - self.filled < Decoded::<R>::MIN_ROOM {
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        let length = self.source.read(&mut self.buffer[self.filled..])?;
        self.filled += length;
        Ok(length > 0)
    }
}

impl<R> Lines<R> {
    /// The number of the current line, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The current line without its end: UTF-8, or the bytes of the file's code page.
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    /// The current line without its end. What is not UTF-8 is read as Windows-1252.
    pub fn text(&self) -> Cow<'_, str> {
        to_text(self.bytes())
    }

    /// Starts or stops keeping the lines that have been read.
    pub(crate) fn retain(&mut self, retaining: bool) {
        self.retaining = retaining;
    }

    /// How many bytes have been read, while every line is retained.
    pub(crate) fn retained_bytes(&self) -> usize {
        self.next
    }

    /// Goes back to before the first line. Every line must have been retained.
    pub(crate) fn rewind(&mut self) {
        (self.current, self.next, self.after_cr, self.number) = (0..0, 0, false, 0);
    }
}

impl<R> fmt::Debug for Lines<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines").field("number", &self.number).finish_non_exhaustive()
    }
}
