//! Whether what follows a token could be a part of it.

use crate::trace::TokenKind;

// Sorts of byte, as bits.
const ANY: u8 = 1;
/// What can go on with a name, or make it the prefix of a literal.
const WORD: u8 = 2;
const DIGIT: u8 = 4;
const OPERATOR: u8 = 8;

/// What one byte tells of a token that starts with it.
#[derive(Clone, Copy)]
#[repr(align(4))]
pub(crate) struct Start {
    /// The sorts that the byte itself is of.
    sorts: u8,
    /// The sorts of byte that could make the token longer.
    goes_on_with: u8,
    /// The token's kind, if no such byte follows its first run of name bytes, or its first byte.
    pub kind: TokenKind,
}

impl Start {
    /// That of a token which nothing can make longer.
    pub const CLOSED: Start = Start::work_out(b';');

    #[inline(always)]
    pub fn of(byte: u8) -> Start {
        static TABLE: [Start; 256] = {
            let mut table = [Start::work_out(0); 256];
            let mut byte = 0;
            while byte < table.len() {
                table[byte] = Start::work_out(byte as u8);
                byte += 1;
            }
            table
        };
        TABLE[usize::from(byte)]
    }

    const fn work_out(byte: u8) -> Start {
        use TokenKind::{Name, Number, Other, Punctuator};
        let (sorts, goes_on_with, kind) = match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => (WORD, WORD, Name),
            b'0'..=b'9' => (WORD | DIGIT, WORD | OPERATOR, Number),
            b'$' | b'\\' | b'"' | b'\'' | 0x80.. => (WORD, ANY, Other),
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';' | b'~' => (0, 0, Punctuator),
            b'.' => (OPERATOR, OPERATOR | DIGIT, Punctuator),
            b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b'<' | b'>' | b'=' | b'!'
            | b':' | b'#' | b'?' => (OPERATOR, OPERATOR, Punctuator),
            _ => (0, ANY, Other),
        };
        Start {
            sorts: sorts | ANY,
            goes_on_with,
            kind,
        }
    }

    /// That of a whole token.
    #[inline(always)]
    pub fn of_token(first_byte: u8, kind: TokenKind) -> Start {
        // `.5` starts as a punctuator does.
        let is_number = kind == TokenKind::Number;
        Start::of(if is_number { b'0' } else { first_byte })
    }

    /// Whether it takes a closer look to tell if `next` would belong to the token. If not, neither
    /// [`would_merge`] nor its C++ twin holds.
    #[inline(always)]
    pub fn may_go_on_with(self, next: u8) -> bool {
        self.goes_on_with & Start::of(next).sorts != 0
    }
}

/// Whether two tokens might be read differently if nothing stood between them.
pub(crate) fn would_merge(left: (&str, TokenKind), right: (&str, TokenKind)) -> bool {
    let (Some(&last), Some(&first)) = (left.0.as_bytes().last(), right.0.as_bytes().first()) else {
        return false;
    };
    let starts_word = is_name_byte(first) || matches!(first, b'$' | b'\\' | 0x80..);
    match left.1 {
        TokenKind::Name => {
            let is_prefix = matches!(
                left.0,
                "L" | "u" | "U" | "u8" | "R" | "LR" | "uR" | "UR" | "u8R"
            );
            starts_word || is_prefix && matches!(first, b'"' | b'\'')
        }
        TokenKind::Number => {
            starts_word
                || matches!(
                    (last, first),
                    (_, b'.' | b'\'') | (b'e' | b'E' | b'p' | b'P', b'+' | b'-')
                )
        }
        TokenKind::Punctuator => match (last, first) {
            (b'.', b'.' | b'0'..=b'9') | (b'/', b'/' | b'*') | (b'?', b'?') => true,
            (b'-' | b'%' | b':', b'>') | (b'<' | b'%' | b':', b':') | (b'<' | b':', b'%') => true,
            (b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'#', _) if last == first => true,
            (_, b'=') => b"+-*/%&|^<>=!".contains(&last),
            _ => false,
        },
        TokenKind::Other => last == b'\\' && starts_word,
        _ => false,
    }
}

/// The same as [`would_merge`], for the tokens that only C++ has.
pub(crate) fn would_merge_in_cplusplus(left: (&str, TokenKind), right: (&str, TokenKind)) -> bool {
    match left {
        (_, TokenKind::String | TokenKind::Character) => {
            let ends_in_suffix = !left.0.ends_with(['"', '\'']);
            right.0.starts_with(|first: char| {
                first.is_alphabetic() || first == '_' || ends_in_suffix && first.is_ascii_digit()
            })
        }
        ("." | "->", _) => right.0.starts_with('*'),
        ("<=", _) => right.0.starts_with('>'),
        _ => false,
    }
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
