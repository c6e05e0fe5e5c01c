//! Markdown that the engine has read.

use macrolens_api::prose::{Markup, Prose};
use macrolens_core::options::{Language, by_name};
use yew::prelude::*;

use super::tokens::CodeBlock;

/// Draws a code block, from what follows its fence and its code.
type DrawBlock<'a> = &'a mut dyn FnMut(&str, &str) -> Html;

/// `draw_block` gets the code blocks in the order of the text.
pub fn draw(prose: &[Prose], draw_block: DrawBlock) -> Html {
    html! { <div class="prose">{draw_all(prose, "td", draw_block)}</div> }
}

/// Code to read, in colour if it is in one of our languages.
pub fn code_block(info: &str, code: &str) -> Html {
    let language = info.split_whitespace().next().unwrap_or_default();
    if by_name(&Language::NAMED, language).is_some() {
        html! { <CodeBlock text={code.to_owned()} /> }
    } else {
        html! { <pre tabindex="0">{code}</pre> }
    }
}

/// `cell_tag` is that of a table's cells, should these be some.
fn draw_all(all: &[Prose], cell_tag: &'static str, draw_block: DrawBlock) -> Html {
    let draw = |prose: &Prose| match prose {
        Prose::Text(text) => text.into(),
        Prose::Code(code) => html! { <code>{code}</code> },
        Prose::Block { info, code } => draw_block(info, code),
        Prose::Element(markup, children) => {
            let inner_cell_tag = if *markup == Markup::HeadRow {
                "th"
            } else {
                "td"
            };
            element(
                markup,
                cell_tag,
                draw_all(children, inner_cell_tag, draw_block),
            )
        }
    };
    all.iter().map(draw).collect()
}

fn element(markup: &Markup, cell_tag: &'static str, children: Html) -> Html {
    let tag = match markup {
        Markup::Paragraph => "p",
        // The page has the only first-level heading.
        Markup::Heading(level) => {
            ["h2", "h3", "h4", "h5", "h6"][usize::from(*level).clamp(1, 5) - 1]
        }
        Markup::Emphasis => "em",
        Markup::Strong => "strong",
        Markup::Struck => "del",
        Markup::Quote => "blockquote",
        Markup::List(None) => "ul",
        Markup::Item => "li",
        Markup::Table => "table",
        Markup::HeadRow | Markup::Row => "tr",
        Markup::TableCell => cell_tag,
        Markup::Plain => "span",
        Markup::List(Some(first)) => return html! { <ol start={first.to_string()}>{children}</ol> },
        Markup::Link(address) => {
            return html! {
                <a href={address.clone()} rel="noreferrer" target="_blank">{children}</a>
            };
        }
        Markup::Rule => return html! { <hr /> },
        Markup::Break => return html! { <br /> },
    };
    html! { <@{tag}>{children}</@> }
}
