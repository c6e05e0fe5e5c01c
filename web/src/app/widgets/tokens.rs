//! Tokens, coloured and clickable.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use macrolens_core::trace::{Piece, TokenKind};
use wasm_bindgen::JsCast;
use yew::prelude::*;

use crate::bridge;

/// The editor and the embed read the same list.
static KEYWORDS: LazyLock<BTreeSet<&str>> = LazyLock::new(|| {
    let mut keywords = BTreeSet::new();
    keywords.extend(include_str!("../../../../public/keywords.txt").split_whitespace());
    keywords
});

/// A token's class in `code.css`.
pub fn colour(text: &str, kind: TokenKind) -> Option<&'static str> {
    match kind {
        TokenKind::Name => KEYWORDS.contains(text).then_some("keyword"),
        TokenKind::Number => Some("number"),
        TokenKind::Character | TokenKind::String => Some("string"),
        TokenKind::Directive => Some("directive"),
        TokenKind::Notation => Some("notation"),
        TokenKind::Punctuator | TokenKind::Other => None,
    }
}

/// Draws tokens numbered from `first`; [`clicked`] gives those numbers back.
pub fn pieces(pieces: &[Piece], first: usize) -> Html {
    let mut line = Vec::new();
    let mut number = first;
    for run in pieces.chunk_by(|left, right| left.marked == right.marked) {
        let mut nodes = Vec::new();
        for piece in run {
            if piece.space && number > first {
                // The space before a marked run is not part of it.
                let parent = if nodes.is_empty() {
                    &mut line
                } else {
                    &mut nodes
                };
                parent.push(Html::from(" "));
            }
            nodes.push(token(piece, number));
            number += 1;
        }
        if run[0].marked {
            line.push(html! { <mark>{for nodes}</mark> });
        } else {
            line.append(&mut nodes);
        }
    }
    line.into_iter().collect()
}

fn token(piece: &Piece, number: usize) -> Html {
    let class = if piece.painted {
        Some("painted")
    } else {
        colour(&piece.text, piece.kind)
    };
    let title = piece
        .painted
        .then_some("Painted blue: this name will never be expanded");
    let pickable = piece.origin.map(|_| number.to_string());
    html! { <span {class} {title} data-token={pickable}>{&piece.text}</span> }
}

/// The number of the token that was clicked, unless the click selected text.
pub fn clicked(event: &MouseEvent) -> Option<usize> {
    let is_selecting = web_sys::window()?
        .get_selection()
        .ok()
        .flatten()
        .is_some_and(|selection| !selection.is_collapsed());
    let token = event
        .target()?
        .dyn_into::<web_sys::Element>()
        .ok()?
        .get_attribute("data-token")?;
    token
        .parse()
        .ok()
        .filter(|_| !is_selecting || event.detail() == 0)
}

#[derive(Properties, PartialEq)]
pub struct CodeProps {
    pub text: AttrValue,
}

/// A block of source text, in the editor's colours.
#[component]
pub fn CodeBlock(CodeProps { text }: &CodeProps) -> Html {
    let block = use_node_ref();
    use_effect_with(text.clone(), {
        let block = block.clone();
        move |text| {
            block
                .cast()
                .into_iter()
                .for_each(|block| bridge::draw_code(&block, text))
        }
    });
    html! { <pre tabindex="0" ref={block} /> }
}
