//! From bytes, however they were saved, to text.

use std::borrow::Cow;
use std::string::FromUtf8Error;

use memchr::{memchr, memchr3};

/// A byte that is not UTF-8 is kept as this plus its value, at the end of a private-use plane.
const KEPT_BYTES: u32 = 0x10_FF00;
/// Windows-1252's characters for the bytes 0x80 to 0x9F; it agrees with Unicode on the rest.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads UTF-8, UTF-16 or Windows-1252, drops a byte-order mark, and ends all lines in `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8_or_windows(rest),
        // Source code starts with ASCII, which gives away UTF-16 without a mark.
        [1..=127, 0, 1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8_or_windows(bytes),
    };
    with_plain_line_ends(text)
}

/// As [`decode`], with no copy where the bytes are the text.
pub(crate) fn decode_owned(bytes: Vec<u8>) -> String {
    as_plain_utf8(bytes).unwrap_or_else(|bytes| decode(&bytes))
}

/// The text, if it is UTF-8 that no way of decoding would change.
fn as_plain_utf8(bytes: Vec<u8>) -> Result<String, Vec<u8>> {
    // A zero may be UTF-16, and 0xF4 starts a stand-in.
    if bytes.starts_with(b"\xEF\xBB\xBF") || memchr3(b'\r', 0, 0xF4, &bytes).is_some() {
        return Err(bytes);
    }
    String::from_utf8(bytes).map_err(FromUtf8Error::into_bytes)
}

/// As [`decode_owned`], but a byte that is not UTF-8 gets a character of its own, from which
/// [`encode`] brings it back. That is what a compiler does to the bytes of a literal.
pub(crate) fn decode_exactly(bytes: Vec<u8>) -> String {
    let bytes = match as_plain_utf8(bytes) {
        Ok(text) => return text,
        Err(bytes) => bytes,
    };
    let unmarked = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes);
    let is_utf16 = matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    if is_utf16 || unmarked.is_ascii() {
        return decode(&bytes);
    }
    let stand_in = |byte: u8| char::from_u32(KEPT_BYTES + u32::from(byte));
    let mut text = String::with_capacity(bytes.len());
    for chunk in unmarked.utf8_chunks() {
        for character in chunk.valid().chars() {
            match kept_byte(character) {
                // The file has one of the stand-ins itself.
                Some(_) => text.extend(character.to_string().bytes().filter_map(stand_in)),
                None => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().copied().filter_map(stand_in));
    }
    with_plain_line_ends(text)
}

/// The bytes of a result that was made for a real compiler, with those
/// that were not UTF-8 as they were in the source.
pub fn encode(text: &str) -> Cow<'_, [u8]> {
    // In UTF-8, every stand-in starts with this byte.
    if memchr(0xF4, text.as_bytes()).is_none() {
        return Cow::Borrowed(text.as_bytes());
    }
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match kept_byte(character) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    Cow::Owned(bytes)
}

/// The byte that `character` stands in for, if any.
pub(crate) fn kept_byte(character: char) -> Option<u8> {
    let byte = u8::try_from(u32::from(character).checked_sub(KEPT_BYTES)?).ok()?;
    (!byte.is_ascii()).then_some(byte)
}

fn with_plain_line_ends(text: String) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    char::decode_utf16(units)
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn utf8_or_windows(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            text.push(
                WINDOWS_1252
                    .chars()
                    .nth(usize::from(byte - 0x80))
                    .unwrap_or(char::from(byte)),
            );
        }
    }
    text
}

/// For a character that web pages and word processors put in place of an ASCII one: its name and
/// number, and what was probably meant.
pub(crate) fn describe_lookalike(character: char) -> Option<(String, &'static str)> {
    let (name, meant) = match character {
        '\u{A0}' => ("no-break space", "a space"),
        '\u{202F}' => ("narrow no-break space", "a space"),
        '\u{2000}'..='\u{200A}' | '\u{3000}' => ("typographic space", "a space"),
        '\u{200B}' => ("zero-width space", "nothing"),
        '\u{FEFF}' => ("byte-order mark", "nothing"),
        '‘' => ("left single quotation mark", "`'`"),
        '’' => ("right single quotation mark", "`'`"),
        '“' => ("left double quotation mark", "`\"`"),
        '”' => ("right double quotation mark", "`\"`"),
        '„' => ("low double quotation mark", "`\"`"),
        '–' => ("en dash", "`-`"),
        '—' => ("em dash", "`--`"),
        '−' => ("minus sign", "`-`"),
        '…' => ("horizontal ellipsis", "`...`"),
        '×' => ("multiplication sign", "`*`"),
        _ => return None,
    };
    Some((format!("{name} (U+{:04X})", character as u32), meant))
}
