//! The values of integer and character constants, as the preprocessor computes them.

use crate::dialect::{Dialect, Feature};
use crate::lexer::universal_character;
use crate::source::kept_byte;

/// A value's bits, and whether its type is unsigned.
pub(crate) type Constant = (u64, bool);

pub(crate) fn integer(spelling: &str) -> Result<Constant, String> {
    // Most conditions are made of these, once `defined` has been worked out.
    if let &[digit @ b'0'..=b'9'] = spelling.as_bytes() {
        return Ok((u64::from(digit - b'0'), false));
    }
    let text = spelling.replace('\'', "");
    let (radix, rest) = match text.as_bytes() {
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() || *digit == b'.' => {
            (16, &text[2..])
        }
        [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, &text[2..]),
        [b'0', ..] => (8, &text[..]),
        _ => (10, &text[..]),
    };
    let (digits, suffix) = rest.split_at(
        rest.find(|digit: char| !digit.is_digit(radix.max(10)))
            .unwrap_or(rest.len()),
    );
    let marks_of_float = if radix == 16 {
        ['.', 'p', 'P']
    } else {
        ['.', 'e', 'E']
    };
    if suffix.starts_with(marks_of_float) {
        return Err(format!(
            "floating constant `{spelling}` in a preprocessor expression"
        ));
    }
    let size = suffix
        .strip_prefix(['u', 'U'])
        .or(suffix.strip_suffix(['u', 'U']));
    if !matches!(
        size.unwrap_or(suffix),
        "" | "l" | "L" | "ll" | "LL" | "wb" | "WB" | "z" | "Z"
    ) {
        return Err(format!("invalid suffix `{suffix}` on integer constant"));
    }
    let mut value = 0u64;
    for digit in digits.chars() {
        let digit = digit.to_digit(radix).ok_or_else(|| {
            format!("invalid digit `{digit}` in the base-{radix} constant `{spelling}`")
        })?;
        value = value.wrapping_mul(radix.into()).wrapping_add(digit.into());
    }
    let fits = u64::from_str_radix(digits, radix).is_ok();
    Ok((value, size.is_some() || fits && value > i64::MAX as u64))
}

pub(crate) fn character(spelling: &str, dialect: Dialect) -> Result<Constant, String> {
    if !spelling.ends_with('\'') {
        return Err(format!(
            "user-defined literal `{spelling}` in a preprocessor expression"
        ));
    }
    let (prefix, quoted) = spelling.split_once('\'').unwrap_or_default();
    let is_narrow = matches!(prefix, "" | "u8");
    let is_short = prefix == "u" || prefix == "L" && dialect.has(Feature::ShortWideChar);
    let mut units = Vec::new();
    let mut rest = &quoted[..quoted.len().saturating_sub(1)];
    while !rest.is_empty() {
        // gcc lets 32 bits hold a code point beyond Unicode.
        let beyond_unicode = universal_character(rest)
            .filter(|(value, _)| !is_narrow && !is_short && (0x11_0000..1 << 31).contains(value));
        let (unit, length) = match beyond_unicode {
            Some((value, length)) => (Unit::Number(value), length),
            None => next_unit(rest)?,
        };
        match unit {
            Unit::Character(character) if is_narrow => {
                units.extend(character.to_string().bytes().map(u32::from))
            }
            Unit::Character(character) if is_short => {
                units.extend(
                    character
                        .encode_utf16(&mut [0; 2])
                        .iter()
                        .map(|&unit| u32::from(unit)),
                );
            }
            Unit::Character(character) => units.push(character.into()),
            Unit::Number(number) => units.push(number),
        }
        rest = &rest[length..];
    }
    let &last = units.last().ok_or("empty character constant")?;
    Ok(match prefix {
        "u8" if units.len() > 1 => return Err("character constant too long for its type".into()),
        "u8" => (
            u64::from(last as u8),
            dialect.has(Feature::UnsignedUtf8Character),
        ),
        _ if is_short => (u64::from(last as u16), true),
        "U" => (u64::from(last), true),
        "L" if dialect.has(Feature::UnsignedWideChar) => (u64::from(last), true),
        "L" => (last as i32 as u64, false),
        _ if units.len() == 1 && dialect.has(Feature::UnsignedChar) => {
            (u64::from(last as u8), true)
        }
        _ if units.len() == 1 => (last as i8 as u64, false),
        _ => (
            units
                .iter()
                .fold(0u32, |value, &unit| value << 8 | unit & 0xFF) as i32 as u64,
            false,
        ),
    })
}

/// The bytes of a narrow string literal, given without its quotes.
pub(crate) fn bytes(mut inside: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    while !inside.is_empty() {
        let (unit, length) = next_unit(inside)?;
        match unit {
            Unit::Character(character) => bytes.extend(character.to_string().bytes()),
            Unit::Number(number) => {
                bytes.push(u8::try_from(number).map_err(|_| "escape sequence out of range")?)
            }
        }
        inside = &inside[length..];
    }
    Ok(bytes)
}

enum Unit {
    Character(char),
    /// From an octal or hexadecimal escape, which is not encoded.
    Number(u32),
}

fn next_unit(text: &str) -> Result<(Unit, usize), String> {
    let mut characters = text.chars();
    let first = characters.next().unwrap_or_default();
    let second = characters.next().unwrap_or_default();
    let number = |start: usize, radix: u32, most: usize| {
        let digits = text[start..]
            .chars()
            .take(most)
            .map_while(|digit| digit.to_digit(radix));
        digits.fold((0u32, start), |(value, end), digit| {
            (value.wrapping_mul(radix).wrapping_add(digit), end + 1)
        })
    };
    match (first, second) {
        ('\\', 'u' | 'U') => {
            let decoded = universal_character(text)
                .and_then(|(value, length)| Some((char::from_u32(value)?, length)));
            let (character, length) = decoded.ok_or("invalid universal character name")?;
            Ok((Unit::Character(character), length))
        }
        ('\\', 'x') => match number(2, 16, usize::MAX) {
            (_, 2) => Err("`\\x` used with no following hex digits".into()),
            (value, length) => Ok((Unit::Number(value), length)),
        },
        ('\\', '0'..='7') => {
            let (value, length) = number(1, 8, 3);
            Ok((Unit::Number(value), length))
        }
        ('\\', escaped) => {
            let control = "abfnrtveE"
                .find(escaped)
                .map(|index| char::from(b"\x07\x08\x0c\n\r\t\x0b\x1b\x1b"[index]));
            Ok((
                Unit::Character(control.unwrap_or(escaped)),
                1 + escaped.len_utf8(),
            ))
        }
        _ => {
            let unit =
                kept_byte(first).map_or(Unit::Character(first), |byte| Unit::Number(byte.into()));
            Ok((unit, first.len_utf8()))
        }
    }
}
