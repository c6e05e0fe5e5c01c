//! From bytes, however they were saved, to text.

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
