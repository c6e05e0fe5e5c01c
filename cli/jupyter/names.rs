//! Completing a name, and saying what one stands for.

use std::collections::BTreeSet;
use std::ops::Range;

use jupyter_protocol::{CompleteReply, InspectReply};
use macrolens_core::metac::words;
use macrolens_core::trace::TokenKind;

use super::cell::{self, Cell, is_name_character};
use super::display::Bundle;
use super::languages;
use super::metac::Metac;

const C_KEYWORDS: &str = "\
    break case char const continue default do double else enum extern float for goto if int long \
    return short signed sizeof static struct switch typedef union unsigned void volatile while NULL";

/// The bytes of the name that `cursor` is in or beside. They are none if there is no such name.
fn name_around(code: &str, cursor: usize) -> Range<usize> {
    let start = code[..cursor].trim_end_matches(is_name_character).len();
    let after = code[cursor..].trim_start_matches(is_name_character);
    start..code.len() - after.len()
}

/// The reply to a request for completion at the byte `cursor`.
pub fn complete(code: &str, cursor: usize, metac: &mut Metac) -> CompleteReply {
    let mut start = name_around(code, cursor).start;
    let candidates = if matches!(code[..start].trim_start(), "%" | "%%") {
        start = code[..start].trim_end_matches('%').len();
        languages::magics()
    } else {
        // The cell's own names are there for its parameters and variables.
        let written = words(code).into_iter();
        let written = written.filter(|word| word.kind == TokenKind::Name && word.start != start);
        let fixed = written.map(|word| word.text).chain(C_KEYWORDS.split(' '));
        let mut candidates: Vec<String> = fixed.map(str::to_owned).collect();
        if let Cell::Metac = cell::parse(code) {
            candidates.extend(metac.names().into_iter().map(|known| known.name));
        }
        candidates
    };
    let typed = &code[start..cursor];
    let matches = candidates.into_iter().filter(|it| it.starts_with(typed));
    CompleteReply {
        matches: Vec::from_iter(matches.collect::<BTreeSet<_>>()),
        cursor_start: code[..start].chars().count(),
        cursor_end: code[..cursor].chars().count(),
        ..CompleteReply::default()
    }
}

/// The reply to a request about the name at the byte `cursor`, or else the call that it is in.
pub fn inspect(code: &str, cursor: usize, metac: &mut Metac) -> InspectReply {
    let subjects = [
        Some(&code[name_around(code, cursor)]),
        callee(&code[..cursor]),
    ];
    let description = match cell::parse(code) {
        Cell::Magic(_) => None,
        _ => (subjects.into_iter().flatten()).find_map(|name| describe(name, metac)),
    };
    InspectReply {
        found: description.is_some(),
        data: description.map(Into::into).unwrap_or_default(),
        ..InspectReply::default()
    }
}

pub fn describe(name: &str, metac: &mut Metac) -> Option<Bundle> {
    let known = metac.names().into_iter().find(|known| known.name == name)?;
    Some(Bundle::plain(known.description))
}

/// The word before the innermost `(` that is still open at the end of `code`.
fn callee(code: &str) -> Option<&str> {
    let mut open_calls = Vec::new();
    let mut previous = "";
    for word in words(code) {
        match word.text {
            "(" => open_calls.push(previous),
            ")" => _ = open_calls.pop(),
            _ => {}
        }
        previous = word.text;
    }
    open_calls.pop()
}
