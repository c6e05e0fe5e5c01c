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

/// Draws a line of tokens numbered from `first`; [`clicked`] gives those numbers back.
pub fn line(class: Classes, indent: usize, tokens: &[Piece], first: usize) -> Html {
    html! {
        <div {class} data-first-token={first.to_string()}>
            {(indent > 0).then(|| " ".repeat(indent))}{pieces(tokens)}
        </div>
    }
}

/// Every token is a space, which may be empty, and a span that holds no number. Yew can then turn
/// one step's tokens into the next one's by changing texts, and the browser keeps their styles.
pub fn pieces(pieces: &[Piece]) -> Html {
    let space = |piece: &Piece| Html::from(if piece.space { " " } else { "" });
    let draw_run = |(index, run): (usize, &[Piece])| {
        let mut nodes = vec![token(&run[0])];
        for piece in &run[1..] {
            nodes.extend([space(piece), token(piece)]);
        }
        // The space before a marked run is not part of it.
        html! {
            <>
                if index > 0 {
                    {space(&run[0])}
                }
                if run[0].marked {
                    <mark>{for nodes}</mark>
                } else {
                    {for nodes}
                }
            </>
        }
    };
    let runs = pieces.chunk_by(|left, right| left.marked == right.marked);
    runs.enumerate().map(draw_run).collect()
}

fn token(piece: &Piece) -> Html {
    let class = if piece.painted {
        Some("painted")
    } else {
        colour(&piece.text, piece.kind)
    };
    let title = piece
        .painted
        .then_some("Painted blue: this name will never be expanded");
    html! { <span {class} {title} data-token={piece.origin.map(|_| "")}>{&piece.text}</span> }
}

/// The number of the token of a [`line`] that was clicked, unless the click selected text.
pub fn clicked(event: &MouseEvent) -> Option<usize> {
    let is_selecting = web_sys::window()?
        .get_selection()
        .ok()
        .flatten()
        .is_some_and(|selection| !selection.is_collapsed());
    let token = event.target()?.dyn_into::<web_sys::Element>().ok()?;
    if !token.has_attribute("data-token") || (is_selecting && event.detail() != 0) {
        return None;
    }
    let line = token.closest("[data-first-token]").ok()??;
    let first: usize = line.get_attribute("data-first-token")?.parse().ok()?;
    let spans = line.get_elements_by_tag_name("span");
    let index = (0..spans.length()).position(|index| spans.item(index).as_ref() == Some(&token))?;
    Some(first + index)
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
