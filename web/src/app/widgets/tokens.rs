//! Tokens, coloured and clickable.

use macrolens_core::trace::Piece;
use wasm_bindgen::JsCast;
use yew::prelude::*;

use crate::bridge;

/// A token's look, as `web/js/code/tokens.ts` reads it.
fn style(piece: &Piece) -> u8 {
    let flags = [
        piece.space,
        piece.marked,
        piece.painted,
        piece.origin.is_some(),
    ];
    (3..)
        .zip(flags)
        .fold(piece.kind as u8, |style, (bit, is_set)| {
            style | u8::from(is_set) << bit
        })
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
        let LineProps {
            text,
            lengths,
            styles,
            first,
        } = context.props();
        if let Some(line) = self.0.cast() {
            bridge::draw_tokens(&line, text, lengths, styles, *first);
        }
    }
}

/// Draws tokens numbered from `first`; [`clicked`] gives those numbers back.
pub fn pieces(pieces: &[Piece], first: usize) -> Html {
    if pieces.is_empty() {
        return Html::default();
    }
    let text: String = pieces.iter().map(|piece| &*piece.text).collect();
    let lengths: Vec<u32> = pieces
        .iter()
        .map(|piece| piece.text.encode_utf16().count() as u32)
        .collect();
    html! {
        <Line {text} {lengths} styles={pieces.iter().map(style).collect::<Vec<u8>>()} {first} />
    }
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
