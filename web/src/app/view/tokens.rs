//! Tokens, coloured and clickable.

use macrolens_core::trace::{Piece, TokenKind};
use wasm_bindgen::JsCast;
use yew::prelude::*;

#[rustfmt::skip]
const KEYWORDS: [&str; 32] = [
    "_Static_assert", "break", "case", "char", "const", "continue", "default", "do", "double", "else", "enum", "extern",
    "float", "for", "goto", "if", "inline", "int", "long", "return", "short", "signed", "sizeof", "static", "struct",
    "switch", "typedef", "union", "unsigned", "void", "volatile", "while",
];

fn colour(piece: &Piece) -> &'static str {
    match piece.kind {
        _ if piece.painted => "painted",
        TokenKind::Name if KEYWORDS.contains(&&*piece.text) => "keyword",
        TokenKind::Number => "number",
        TokenKind::Character | TokenKind::String => "string",
        TokenKind::Directive => "directive",
        TokenKind::Notation => "notation",
        TokenKind::Name | TokenKind::Punctuator | TokenKind::Other => "plain",
    }
}

/// Draws tokens numbered from `first`; [`clicked`] gives those numbers back.
pub fn pieces(pieces: &[Piece], first: usize) -> Html {
    let (mut nodes, mut index) = (Vec::new(), 0);
    for run in pieces.chunk_by(|left, right| left.marked == right.marked) {
        let mut inner = Vec::new();
        for (position, piece) in run.iter().enumerate() {
            if piece.space && index > 0 {
                if position == 0 { &mut nodes } else { &mut inner }.push(html! { " " });
            }
            let token = piece.origin.map(|_| (first + index).to_string());
            let title = piece.painted.then_some("Painted blue: this name will never be expanded");
            inner.push(html! { <span class={colour(piece)} data-token={token} {title}>{piece.text.clone()}</span> });
            index += 1;
        }
        nodes.push(if run[0].marked {
            html! { <mark>{for inner}</mark> }
        } else {
            inner.into_iter().collect()
        });
    }
    nodes.into_iter().collect()
}

/// The number of the token that was clicked, unless the click selected text.
pub fn clicked(event: &MouseEvent) -> Option<usize> {
    let is_selecting =
        web_sys::window()?.get_selection().ok().flatten().is_some_and(|selection| !selection.is_collapsed());
    let token = event.target()?.dyn_into::<web_sys::Element>().ok()?.get_attribute("data-token")?;
    token.parse().ok().filter(|_| !is_selecting || event.detail() == 0)
}
