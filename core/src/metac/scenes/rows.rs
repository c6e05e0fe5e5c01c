//! Trees and text as the rows and sentences of a scene.

use crate::metac::lexer::{Lexer, is_symbol_byte};
use crate::metac::print::{Visit, would_merge};
use crate::metac::{Bindings, Tree, Trees};
use crate::source::Span;
use crate::trace::{Detail, Piece, Row, Scene, TokenKind};

fn piece(text: &str, space: bool) -> Piece {
    let kind = match text.as_bytes().first() {
        Some(b'0'..=b'9') => TokenKind::Number,
        Some(b'"' | b'\'') => TokenKind::String,
        Some(&first) if is_symbol_byte(first) => TokenKind::Name,
        Some(0..0x80) => TokenKind::Punctuator,
        _ => TokenKind::Notation,
    };
    Piece {
        kind,
        ..Piece::notation(text, space)
    }
    .cut_to(2000)
}

/// A walk of a tree, with or without phantom brackets. The parts that `is_marked` picks are marked.
pub fn draw(
    trees: &Trees,
    visits: impl Iterator<Item = Visit>,
    has_phantoms: bool,
    most: usize,
    mut is_marked: impl FnMut(Tree) -> bool,
) -> Row {
    let mut row = Row::default();
    let mut space = false;
    // How many pairs and groups are open, and at which count the marked part began.
    let mut depth = 0;
    let mut marked_from = None;
    for visit in visits {
        let text = trees.bracket_text(visit);
        if let Visit::Enter(part) = visit {
            marked_from = marked_from.or(is_marked(part).then_some(depth));
            depth += usize::from(trees.text(part).is_none());
        }
        depth -= usize::from(matches!(visit, Visit::Leave(_)));
        let last = row
            .pieces
            .last()
            .and_then(|last| last.text.bytes().last())
            .unwrap_or(b' ');
        if matches!(visit, Visit::Between) {
            space = has_phantoms;
            continue;
        } else if row.pieces.len() == most {
            row.pieces.push(Piece::notation("…", true));
            row.is_cut = true;
            break;
        } else if !text.is_empty() && (has_phantoms || !matches!(text, "⟨" | "⟩")) {
            let space = std::mem::take(&mut space)
                || would_merge(last, text.as_bytes()[0])
                || !has_phantoms && matches!(last, b',' | b';');
            row.pieces.push(Piece {
                marked: marked_from.is_some(),
                ..piece(text, space)
            });
        }
        marked_from.take_if(|from| *from == depth);
    }
    row
}

/// `tree` as it is printed.
pub fn flat(trees: &Trees, tree: Tree, detail: Detail) -> Row {
    let visits = trees.walk(tree, |part| trees.width(part) > 0);
    draw(trees, visits, false, detail.tokens, |_| false)
}

/// `tree` with phantom brackets around every pair.
pub fn bracketed(trees: &Trees, tree: Tree, detail: Detail) -> Row {
    let visits = trees.walk(tree, |_| true);
    draw(trees, visits, true, 2 * detail.tokens, |_| false)
}

/// The start of `tree`, for a sentence.
pub fn quoted(trees: &Trees, tree: Tree) -> String {
    // A sentence has its code between backquotes, so one in the code is shown by its look-alike.
    let text = trees.excerpt(tree, 60).replace('`', "ˋ");
    if text.is_empty() {
        "the empty atom".into()
    } else {
        format!("`{text}`")
    }
}

pub fn labelled(label: &str, row: Row) -> Row {
    Row {
        label: label.to_owned(),
        ..row
    }
}

/// A scene of at most one row before and one after. The journal adds its place and its calls.
pub fn scene(sentence: String, before: Option<Row>, after: Option<Row>) -> Scene {
    Scene {
        before: before.into_iter().collect(),
        after: Some(after.into_iter().collect()),
        ..Scene::new(sentence, Span::NOWHERE)
    }
}

pub fn binding_rows(trees: &Trees, bindings: &Bindings, detail: Detail) -> Vec<Row> {
    bindings
        .iter()
        .map(|&(name, value)| {
            labelled(
                trees.text(name).unwrap_or_default(),
                bracketed(trees, value, detail),
            )
        })
        .collect()
}

/// The tokens of `text`, as far as they can be read.
pub fn text_row(text: &str, most: usize) -> Row {
    let mut lexer = Lexer::new(text);
    let mut row = Row::default();
    let mut end = 0;
    while let Ok(Some(token)) = lexer.token() {
        let is_past = row.pieces.len() == most;
        row.pieces.push(if is_past {
            Piece::notation("…", true)
        } else {
            piece(&token.text, token.range.start > end)
        });
        end = token.range.end;
        if is_past {
            break;
        }
    }
    row
}
