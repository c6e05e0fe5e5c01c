//! Notebooks as plain `.mc` files.
//!
//! A cell's result is a comment on the line after it, `/** 4: 54 **/`. Any other comment in column
//! 0 is a Markdown cell. A cell that has not changed is saved exactly as it was read.

use serde::{Deserialize, Serialize};

use super::cells::{has_tokens, pieces};

const EMPTY_VALUE: &str = "value prints as empty string";

/// What a code cell gave.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct CellResult {
    /// Which run since the kernel started it was, from 1.
    pub number: u32,
    /// Its output and value, or the label of its error.
    pub text: String,
}

/// What a cell holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Content {
    /// Whether it is prose rather than code.
    pub is_markdown: bool,
    /// Its code, or its Markdown without the comment marks.
    pub source: String,
    /// What it gave when it was last run, if it has been.
    pub result: Option<CellResult>,
}

/// One cell of a notebook.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Cell {
    /// What it holds now.
    pub content: Content,
    /// What it held when it was read, and the text that said so.
    read_as: Option<(Content, String)>,
}

impl From<Content> for Cell {
    fn from(content: Content) -> Cell {
        Cell {
            content,
            read_as: None,
        }
    }
}

/// The cells of a `.mc` file.
pub fn parse(text: &str) -> Vec<Cell> {
    // Each with the text that it was read from.
    let mut cells: Vec<(Content, String)> = Vec::new();
    for range in pieces(text).into_iter().filter(|range| !range.is_empty()) {
        let piece = &text[range];
        if let Some((last, written)) = cells.last_mut()
            && absorb(last, written, piece)
        {
            written.push_str(piece);
        } else {
            cells.push((content(piece), piece.to_owned()));
        }
    }
    let cell = |(content, written): (Content, String)| Cell {
        content: content.clone(),
        read_as: Some((content, written)),
    };
    cells.into_iter().map(cell).collect()
}

/// Adds `piece` to the `last` cell, which was `written` so, if it is part of that: its result, one
/// more line of its `//` comment, or the first thing after a file's leading blanks.
fn absorb(last: &mut Content, written: &str, piece: &str) -> bool {
    let awaits_result = !last.is_markdown && last.result.is_none();
    let is_open_comment =
        last.is_markdown && written.trim_start().starts_with("//") && !written.ends_with("\n\n");
    if awaits_result
        && !is_code(piece)
        && let Some(result) = parse_result(piece)
    {
        last.result = Some(result);
    } else if is_open_comment && !is_code(piece) && piece.starts_with("//") {
        last.source = format!("{}\n{}", last.source, prose(piece));
    } else if written.trim().is_empty() {
        *last = content(piece);
    } else {
        return false;
    }
    true
}

fn is_code(piece: &str) -> bool {
    has_tokens(piece) && !piece.starts_with('=')
}

fn content(piece: &str) -> Content {
    let is_code = is_code(piece);
    let source = if is_code {
        piece.trim_end().to_owned()
    } else {
        prose(piece)
    };
    Content {
        is_markdown: !is_code && !piece.trim().is_empty(),
        source,
        result: None,
    }
}

fn parse_result(piece: &str) -> Option<CellResult> {
    let (number, text) = piece
        .trim_end()
        .strip_prefix("/**")?
        .strip_suffix("**/")?
        .split_once(':')?;
    let text = text.strip_prefix(' ').unwrap_or(text);
    let text = unescape(&text.strip_suffix(' ').unwrap_or(text).replace("\n  ", "\n"));
    Some(CellResult {
        number: number.trim().parse().ok()?,
        text: if text == EMPTY_VALUE {
            String::new()
        } else {
            text
        },
    })
}

fn prose(piece: &str) -> String {
    let piece = piece.trim();
    if let Some(line) = piece.strip_prefix("//") {
        return line.strip_prefix(' ').unwrap_or(line).to_owned();
    }
    let Some(inside) = piece
        .strip_prefix("/*")
        .and_then(|rest| rest.strip_suffix("*/"))
    else {
        return piece.to_owned();
    };
    // The original's banners are `/** ... **/`.
    let inside = match inside.strip_prefix('*') {
        Some(rest) => rest.strip_suffix('*').unwrap_or(rest),
        None => inside,
    };
    unescape(inside.trim())
}

/// `*/` would end the comment, so it is written `*\/`; and so that that can be undone, `*\` is
/// `*\\`.
fn escape(text: &str) -> String {
    text.replace("*\\", "*\\\\").replace("*/", "*\\/")
}

fn unescape(text: &str) -> String {
    text.replace("*\\/", "*/").replace("*\\\\", "*\\")
}

/// The text of a `.mc` file with these cells. `load` runs the same cells from it.
pub fn print(cells: &[Cell]) -> String {
    let mut text = String::new();
    for cell in cells {
        if !text.is_empty() && !text.ends_with('\n') {
            text.push_str("\n\n");
        }
        let Content {
            is_markdown,
            source,
            result,
        } = &cell.content;
        match &cell.read_as {
            Some((content, written)) if *content == cell.content => text.push_str(written),
            _ if *is_markdown => text += &format!("/*\n{}\n*/\n\n", escape(source.trim())),
            _ if source.trim().is_empty() => {}
            _ => {
                // A line in column 0 would start a cell of its own.
                let source = source.trim();
                text += &pieces(source)
                    .into_iter()
                    .map(|range| &source[range])
                    .collect::<Vec<_>>()
                    .join("  ");
                if let Some(CellResult {
                    number,
                    text: value,
                }) = result
                {
                    let value = if value.is_empty() {
                        EMPTY_VALUE.into()
                    } else {
                        escape(value).replace('\n', "\n  ")
                    };
                    text += &format!("\n/** {number}: {value} **/");
                }
                text.push_str("\n\n");
            }
        }
    }
    text
}
