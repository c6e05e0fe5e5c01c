//! What the text of a notebook's cell asks for.

use std::ops::Range;

use jupyter_protocol::IsCompleteReply;
use macrolens_api::trees::MatchTree;
use macrolens_api::{Host, Workspace};
use macrolens_core::metac::{file_cells, is_complete, words};

pub enum Cell<'a> {
    Metac,
    /// `name?`.
    Help(&'a str),
    /// A file in one of the languages, under a line such as `%%cpp -DN=3`.
    Magic(Magic<'a>),
}

pub struct Magic<'a> {
    pub name: &'a str,
    pub options: &'a str,
    /// The cell with that line left blank, so that the others keep their numbers.
    pub source: String,
}

pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn parse(code: &str) -> Cell<'_> {
    let start = code.trim_start();
    if let Some(rest) = start.strip_prefix("%%") {
        let (line, body) = rest.split_at(rest.find('\n').unwrap_or(rest.len()));
        let (name, options) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let blanks = &code[..code.len() - start.len()];
        let source = format!("{blanks}{body}");
        return Cell::Magic(Magic {
            name,
            options,
            source,
        });
    }
    match code.trim().strip_suffix('?') {
        Some(name) if !name.is_empty() && name.chars().all(is_name_character) => Cell::Help(name),
        _ => Cell::Metac,
    }
}

/// The definitions, statements and expressions of a cell, which MetaC runs one at a time. They are
/// cut as in a `.mc` file, but never inside brackets, and C's usual layouts stay whole.
pub fn parts(code: &str) -> Vec<Range<usize>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    for piece in file_cells(code) {
        match parts.last_mut() {
            Some(last) if continues(&code[last.clone()], &code[piece.clone()]) => {
                last.end = piece.end;
            }
            _ => parts.push(piece),
        }
    }
    parts
}

fn continues(earlier: &str, piece: &str) -> bool {
    let last_word = || words(earlier).last().map(|word| word.text);
    match words(piece).first().map(|word| word.text) {
        _ if !is_complete(earlier) => true,
        Some("else") => true,
        Some("{") => matches!(last_word(), Some(")" | "else")),
        _ => false,
    }
}

/// Tells a console whether Enter is to run the cell or to start a new line.
pub fn completeness(code: &str) -> IsCompleteReply {
    let unfinished = |indent: &str| IsCompleteReply::incomplete(indent.to_owned());
    match parse(code) {
        // A file could always go on, so it takes an empty line to end it.
        Cell::Magic(_) if !code.trim_end_matches(' ').ends_with('\n') => unfinished(""),
        Cell::Metac if !is_complete(code) => unfinished("  "),
        Cell::Metac if !can_be_read(code) => IsCompleteReply::invalid(),
        _ => IsCompleteReply::complete(),
    }
}

fn can_be_read(code: &str) -> bool {
    let request = MatchTree {
        pattern: "$any".into(),
        text: code.into(),
    };
    matches!(Workspace::full(Host::timeless()).ask(request), Ok(Ok(_)))
}
