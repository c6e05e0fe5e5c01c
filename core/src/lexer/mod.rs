//! Translation phase 3: cutting spliced text into preprocessing tokens.

mod chunk;
mod neighbours;

use memchr::memchr;

use crate::dialect::{Dialect, Feature};
use crate::trace::TokenKind;
pub(crate) use chunk::width_of_last_line;
use chunk::{Chunk, WIDTH, length_of_run};
use neighbours::is_name_byte;
pub(crate) use neighbours::{Start, would_merge, would_merge_in_cplusplus};

/// What is unusual about a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quirk {
    None,
    /// A name with `\u` escapes.
    Escapes,
    /// A GNU raw string, whose splices must be put back.
    Raw,
    /// A quote with no partner. As in gcc, the token is the rest of the line.
    OpenQuote,
    OpenRawString,
    /// A literal with a suffix of this many bytes, unless that turns out to be a macro.
    Suffix(u32),
}

pub(crate) struct Lexer<'a> {
    text: &'a str,
    dialect: Dialect,
    pub offset: usize,
    /// The offset of a `/*` that ran to the end of the text.
    pub open_comment: Option<usize>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, offset: usize, dialect: Dialect) -> Self {
        Lexer {
            text,
            dialect,
            offset,
            open_comment: None,
        }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    pub fn at_line_end(&self) -> bool {
        matches!(self.rest(), [] | [b'\n', ..])
    }

    /// The length of the `#` or `%:` that stands here, if one does.
    pub fn hash_length(&self) -> Option<usize> {
        match self.rest() {
            [b'#', b'#', ..] | [b'%', b':', b'%', b':', ..] => None,
            [b'#', ..] => Some(1),
            [b'%', b':', ..] if self.dialect.has(Feature::Digraphs) => Some(2),
            _ => None,
        }
    }

    /// Skips blanks and comments up to a token or a line end, and tells whether there were any.
    #[inline(always)]
    pub fn skip_blanks(&mut self) -> bool {
        let start = self.offset;
        loop {
            match self.rest() {
                [b' ' | b'\t' | b'\x0b' | b'\x0c' | 0, rest @ ..] => {
                    self.offset += 1 + length_of_run(rest, |chunk| chunk.any_of(*b" \t"));
                }
                [b'/', b'/', ..] if self.dialect.has(Feature::LineComments) => {
                    self.skip_to_line_end()
                }
                [b'/', b'*', ..] => self.skip_comment(),
                _ => return self.offset != start,
            }
        }
    }

    /// Skips blanks, comments and line ends up to a token, and tells whether a line ended.
    #[inline(always)]
    pub fn skip_blank_lines(&mut self) -> bool {
        let mut has_line_ended = false;
        loop {
            // What is between two lines mostly starts with a line end, and has only these.
            if self.rest().first() == Some(&b'\n') {
                has_line_ended = true;
                self.offset += length_of_run(self.rest(), |chunk| chunk.any_of(*b"\n \t"));
            } else if !self.skip_blanks() {
                return has_line_ended;
            }
        }
    }

    fn skip_comment(&mut self) {
        let rest = self.rest();
        // Comments are full of stars, and have few slashes.
        let mut length = "/**".len();
        while let Some(slash) = rest.get(length..).and_then(|rest| memchr(b'/', rest)) {
            length += slash + 1;
            if rest[length - 2] == b'*' {
                self.offset += length;
                return;
            }
        }
        self.open_comment = Some(self.offset);
        self.offset = self.text.len();
    }

    pub fn skip_to_line_end(&mut self) {
        self.offset += memchr(b'\n', self.rest()).unwrap_or(self.rest().len());
    }

    /// Skips the tokens up to the line's end.
    #[inline]
    pub fn skip_line(&mut self) {
        loop {
            // Only a comment or a literal can hide a line end, or the start of a comment.
            let rest = self.rest();
            let length = length_of_run(rest, |chunk| !chunk.any_of(*b"\n/\"'"));
            let end = self.offset + length;
            match rest.get(length) {
                None | Some(b'\n') => return self.offset = end,
                Some(b'/') => self.offset = end,
                // What a quote means depends on the token that it ends or follows.
                Some(_) => {}
            }
            while self.offset <= end {
                if !self.skip_blanks() {
                    self.token();
                }
            }
        }
    }

    /// Reads a token, a line end or a run of blanks and comments. Only a token has a kind.
    pub fn lexeme(&mut self) -> Option<(&'a str, Option<TokenKind>)> {
        let start = self.offset;
        let mut kind = None;
        if *self.rest().first()? == b'\n' {
            self.offset += 1;
        } else if !self.skip_blanks() {
            kind = Some(self.token().0);
        }
        Some((&self.text[start..self.offset], kind))
    }

    /// Reads `<...>` or `"..."` without escapes, if one stands here.
    pub fn header_name(&mut self) -> Option<TokenKind> {
        let (closer, kind) = match self.rest().first()? {
            b'<' => (b'>', TokenKind::Other),
            b'"' => (b'"', TokenKind::String),
            _ => return None,
        };
        let length = self.rest()[1..]
            .iter()
            .position(|&byte| byte == closer || byte == b'\n')?
            + 2;
        (self.rest()[length - 1] == closer).then(|| {
            self.offset += length;
            kind
        })
    }

    /// Reads one token. The lexer must stand on one.
    #[inline]
    pub fn token(&mut self) -> (TokenKind, Quirk) {
        match self.rest().first_chunk().and_then(plain_token) {
            Some((length, kind)) => {
                self.offset += length;
                (kind, Quirk::None)
            }
            None => self.any_token(),
        }
    }

    #[inline(never)]
    fn any_token(&mut self) -> (TokenKind, Quirk) {
        match self.rest() {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number(),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => self.name(),
            [b'"' | b'\'', ..] => self.quoted(),
            [b'$' | b'\\' | 0x80.., ..] if self.extended_letter().is_some() => self.name(),
            _ => match self.punctuator_length() {
                0 => {
                    self.offset += self.text[self.offset..]
                        .chars()
                        .next()
                        .map_or(0, char::len_utf8);
                    (TokenKind::Other, Quirk::None)
                }
                length => {
                    self.offset += length;
                    (TokenKind::Punctuator, Quirk::None)
                }
            },
        }
    }

    fn name(&mut self) -> (TokenKind, Quirk) {
        let start = self.offset;
        let mut quirk = Quirk::None;
        loop {
            self.offset += length_of_run(self.rest(), Chunk::name_bytes);
            match self.rest() {
                [b'"' | b'\'', ..] => {
                    return self.prefixed(start).unwrap_or((TokenKind::Name, quirk));
                }
                [first @ (b'$' | b'\\' | 0x80..), ..] => {
                    let Some(length) = self.extended_letter() else {
                        break;
                    };
                    if *first == b'\\' {
                        quirk = Quirk::Escapes;
                    }
                    self.offset += length;
                }
                _ => break,
            }
        }
        (TokenKind::Name, quirk)
    }

    /// The length of the `$`, `\u` escape or non-ASCII letter that stands here, if one does.
    fn extended_letter(&self) -> Option<usize> {
        let rest = &self.text[self.offset..];
        if rest.starts_with('$') {
            return self.dialect.has(Feature::Dollars).then_some(1);
        } else if !self.dialect.has(Feature::UniversalNames) {
            return None;
        } else if rest.starts_with('\\') {
            return universal_character(rest).map(|(_, length)| length);
        }
        rest.chars()
            .next()
            .filter(|&letter| is_extended_letter(letter as u32))
            .map(char::len_utf8)
    }

    /// Reads a literal, if the name that started at `start` is its prefix.
    fn prefixed(&mut self, start: usize) -> Option<(TokenKind, Quirk)> {
        let is_string = self.rest()[0] == b'"';
        let dialect = self.dialect;
        match &self.text[start..self.offset] {
            "L" => Some(self.quoted()),
            "u8" if !is_string => dialect.has(Feature::Utf8Characters).then(|| self.quoted()),
            "u" | "U" | "u8" => dialect.has(Feature::UnicodeLiterals).then(|| self.quoted()),
            "R" | "LR" | "uR" | "UR" | "u8R" if is_string && dialect.has(Feature::RawStrings) => {
                Some(self.raw_string())
            }
            _ => None,
        }
    }

    /// Reads the name that follows a literal at once, in C++, and gives its length.
    fn suffix(&mut self) -> usize {
        let starts_name = |first: &u8| first.is_ascii_alphabetic() || *first == b'_';
        if !self.dialect.has(Feature::LiteralSuffixes)
            || !self.rest().first().is_some_and(starts_name)
        {
            return 0;
        }
        let length = length_of_run(self.rest(), Chunk::name_bytes);
        self.offset += length;
        length
    }

    fn quoted(&mut self) -> (TokenKind, Quirk) {
        let quote = self.rest()[0];
        self.offset += 1;
        while !self.at_line_end() {
            let byte = self.rest()[0];
            self.offset += 1;
            if byte == quote {
                let kind = if quote == b'"' {
                    TokenKind::String
                } else {
                    TokenKind::Character
                };
                return match self.suffix() {
                    0 => (kind, Quirk::None),
                    length => (kind, Quirk::Suffix(length as u32)),
                };
            }
            self.offset += usize::from(byte == b'\\' && !self.at_line_end());
        }
        (TokenKind::Other, Quirk::OpenQuote)
    }

    fn raw_string(&mut self) -> (TokenKind, Quirk) {
        let rest = &self.text[self.offset + 1..];
        let tag_length = rest
            .bytes()
            .take(17)
            .position(|byte| !byte.is_ascii_graphic() || b"()\\".contains(&byte));
        let Some(tag_length) = tag_length.filter(|&length| rest[length..].starts_with('(')) else {
            self.skip_to_line_end();
            return (TokenKind::Other, Quirk::OpenRawString);
        };
        let closer = format!("){}\"", &rest[..tag_length]);
        match rest.find(&closer) {
            Some(length) => {
                self.offset += 1 + length + closer.len();
                self.suffix();
                (TokenKind::String, Quirk::Raw)
            }
            None => {
                self.offset = self.text.len();
                (TokenKind::Other, Quirk::OpenRawString)
            }
        }
    }

    fn number(&mut self) -> (TokenKind, Quirk) {
        self.offset += 1;
        loop {
            self.offset += match self.rest() {
                [b'e' | b'E', b'+' | b'-', ..] => 2,
                [b'p' | b'P', b'+' | b'-', ..] if self.dialect.has(Feature::HexFloats) => 2,
                [byte, ..] if is_name_byte(*byte) || *byte == b'.' => 1,
                [b'\'', byte, ..]
                    if self.dialect.has(Feature::DigitSeparators) && is_name_byte(*byte) =>
                {
                    2
                }
                [b'$' | b'\\' | 0x80.., ..] => match self.extended_letter() {
                    Some(length) => length,
                    None => break,
                },
                _ => break,
            };
        }
        (TokenKind::Number, Quirk::None)
    }

    fn punctuator_length(&self) -> usize {
        let has = |feature| self.dialect.has(feature);
        match self.rest() {
            [
                b'(' | b')' | b',' | b';' | b'[' | b']' | b'{' | b'}' | b'~' | b'?',
                ..,
            ] => 1,
            [b'%', b':', b'%', b':', ..] if has(Feature::Digraphs) => 4,
            [b'.', b'.', b'.', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
            [b'<', b'=', b'>', ..] if has(Feature::ThreeWayComparison) => 3,
            [b'-', b'>', b'*', ..] if has(Feature::Cplusplus) => 3,
            [b'.', b'*', ..] if has(Feature::Cplusplus) => 2,
            [b'-', b'>', ..] => 2,
            // So that `vector<::T>` holds no digraph.
            [b'<', b':', b':', after @ ..]
                if has(Feature::Cplusplus) && !matches!(after, [b':' | b'>', ..]) =>
            {
                1
            }
            [b'<', b':' | b'%', ..] | [b'%', b':' | b'>', ..] | [b':', b'>', ..]
                if has(Feature::Digraphs) =>
            {
                2
            }
            [b':', b':', ..] if has(Feature::Scope) => 2,
            [
                first @ (b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'#'),
                second,
                ..,
            ] if first == second => 2,
            [first, b'=', ..] if b"+-*/%&|^<>=!".contains(first) => 2,
            [first, ..] => usize::from(b"+-*/%&|^<>=!.:#".contains(first)),
            [] => 0,
        }
    }
}

/// The length and kind of the token that starts `bytes`, if it is a short name or number or a
/// punctuator of one byte, and plainly ends there. Nine tokens in ten are, in any dialect.
#[inline(always)]
pub(crate) fn plain_token(bytes: &[u8; WIDTH + 1]) -> Option<(usize, TokenKind)> {
    let name_bytes = Chunk::new(bytes.first_chunk()?).name_bytes();
    let length = name_bytes.trailing_ones().max(1) as usize;
    let start = Start::of(bytes[0]);
    (!start.may_go_on_with(bytes[length])).then_some((length, start.kind))
}

/// The value and length of the `\uXXXX` or `\UXXXXXXXX` that starts `text`.
pub(crate) fn universal_character(text: &str) -> Option<(u32, usize)> {
    let length = match text.as_bytes() {
        [b'\\', b'u', ..] => 6,
        [b'\\', b'U', ..] => 10,
        _ => return None,
    };
    let digits = text
        .get(2..length)
        .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    Some((u32::from_str_radix(digits, 16).ok()?, length))
}

/// Decodes the escapes in a name, or gives the first one that no name may hold.
pub(crate) fn unescape_name(name: &str) -> Result<String, &str> {
    let mut decoded = String::new();
    let mut rest = name;
    while let Some(at) = rest.find('\\') {
        let (value, length) = universal_character(&rest[at..]).ok_or(rest)?;
        decoded.push_str(&rest[..at]);
        let may_stand_here =
            is_extended_letter(value) && !(decoded.is_empty() && is_combining(value));
        let letter = char::from_u32(value).filter(|&letter| letter == '$' || may_stand_here);
        decoded.push(letter.ok_or(&rest[at..at + length])?);
        rest = &rest[at + length..];
    }
    Ok(decoded + rest)
}

/// The ranges of C11's Annex D.1.
fn is_extended_letter(value: u32) -> bool {
    matches!(value,
        0xA8 | 0xAA | 0xAD | 0xAF | 0xB2..=0xB5 | 0xB7..=0xBA | 0xBC..=0xBE | 0xC0..=0xD6
        | 0xD8..=0xF6 | 0xF8..=0x167F | 0x1681..=0x180D | 0x180F..=0x1FFF | 0x200B..=0x200D
        | 0x202A..=0x202E | 0x203F..=0x2040 | 0x2054 | 0x2060..=0x218F | 0x2460..=0x24FF
        | 0x2776..=0x2793 | 0x2C00..=0x2DFF | 0x2E80..=0x2FFF | 0x3004..=0x3007 | 0x3021..=0x302F
        | 0x3031..=0xD7FF | 0xF900..=0xFD3D | 0xFD40..=0xFDCF | 0xFDF0..=0xFE44
        | 0xFE47..=0xFFFD)
        || (0x10000..=0xEFFFD).contains(&value) && value & 0xFFFF <= 0xFFFD
}

/// The ranges of Annex D.2, with which no name may start.
fn is_combining(value: u32) -> bool {
    matches!(value, 0x300..=0x36F | 0x1DC0..=0x1DFF | 0x20D0..=0x20FF | 0xFE20..=0xFE2F)
}
