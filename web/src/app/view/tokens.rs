//! Tokens, coloured and clickable.

use macrolens_core::trace::{Piece, TokenKind};
use wasm_bindgen::JsCast;
use yew::prelude::*;

use crate::bridge;

#[rustfmt::skip]
const KEYWORDS: [&str; 32] = [
    "_Static_assert", "break", "case", "char", "const", "continue", "default", "do", "double", "else", "enum", "extern",
    "float", "for", "goto", "if", "inline", "int", "long", "return", "short", "signed", "sizeof", "static", "struct",
    "switch", "typedef", "union", "unsigned", "void", "volatile", "while",
];

/// A token's look, as `web/js/tokens.ts` reads it.
fn style(piece: &Piece) -> u8 {
    let colour = match piece.kind {
        _ if piece.painted => 1,
        TokenKind::Name if KEYWORDS.contains(&&*piece.text) => 2,
        TokenKind::Number => 3,
        TokenKind::Character | TokenKind::String => 4,
        TokenKind::Directive => 5,
        TokenKind::Notation => 6,
        TokenKind::Name | TokenKind::Punctuator | TokenKind::Other => 0,
    };
    colour | u8::from(piece.space) << 3 | u8::from(piece.marked) << 4 | u8::from(piece.origin.is_some()) << 5
}

#[derive(Properties, PartialEq)]
struct LineProps {
    text: String,
    lengths: Vec<u32>,
    styles: Vec<u8>,
    first: usize,
}

struct Line(NodeRef);

impl Component for Line {
    type Message = ();
    type Properties = LineProps;

    fn create(_: &Context<Line>) -> Line {
        Line(NodeRef::default())
    }

    fn view(&self, _: &Context<Line>) -> Html {
        html! { <span ref={self.0.clone()} /> }
    }

    fn rendered(&mut self, context: &Context<Line>, _: bool) {
        let LineProps { text, lengths, styles, first } = context.props();
        self.0.cast().inspect(|line| bridge::draw_tokens(line, text, lengths, styles, *first));
    }
}

/// Draws tokens numbered from `first`; [`clicked`] gives those numbers back.
pub fn pieces(pieces: &[Piece], first: usize) -> Html {
    if pieces.is_empty() {
        return Html::default();
    }
    let text: String = pieces.iter().map(|piece| &*piece.text).collect();
    let lengths: Vec<u32> = pieces.iter().map(|piece| piece.text.encode_utf16().count() as u32).collect();
    html! { <Line {text} {lengths} styles={pieces.iter().map(style).collect::<Vec<u8>>()} {first} /> }
}

/// The number of the token that was clicked, unless the click selected text.
pub fn clicked(event: &MouseEvent) -> Option<usize> {
    let is_selecting =
        web_sys::window()?.get_selection().ok().flatten().is_some_and(|selection| !selection.is_collapsed());
    let token = event.target()?.dyn_into::<web_sys::Element>().ok()?.get_attribute("data-token")?;
    token.parse().ok().filter(|_| !is_selecting || event.detail() == 0)
}
