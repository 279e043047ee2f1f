//! Bytes as text, where they may be in a legacy code page.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

/// UTF-8 if the bytes are that, else Windows-1252.
///
/// Numbers, separators and names are ASCII, on which code pages agree, so taking the wrong page
/// garbles only titles and comments.
pub(crate) fn to_text(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}
