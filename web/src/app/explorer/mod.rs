//! The explorer: the source as a tree, a pattern matched against it, and a template filled from
//! the match.

mod figure;

use macrolens_api::trees::Explore;
use macrolens_core::metac::{Exploration, Figure};
use yew::prelude::*;

use crate::engine::{Answers, document, use_answer};
use crate::files::{Message, settings::Setting};
use crate::widgets::{bound_class, field, sentence, value};
use figure::FigureView;

#[derive(Properties, PartialEq)]
pub struct ExplorerProps {
    pub answers: Answers,
    pub pattern: AttrValue,
    pub template: AttrValue,
}

#[component]
pub fn Explorer(props: &ExplorerProps) -> Html {
    let found = use_answer(
        &props.answers,
        Explore {
            document: document(),
        },
    )
    .unwrap_or_default();
    let input = |text: &AttrValue, placeholder: &'static str, setting: fn(String) -> Setting| {
        let oninput = props
            .answers
            .page
            .callback(move |event: InputEvent| Message::Set(setting(value(&event))));
        html! {
            <input type="text" value={text} {placeholder} {oninput}
                spellcheck="false" autocapitalize="off" />
        }
    };
    let levels = (1..).zip(&found.levels).map(|(level, text): (u32, _)| {
        html! { <li><span class="muted">{format!("level {level}  ")}</span>{text}</li> }
    });
    html! {
        <div class="explorer" role="region" aria-label="Result">
            {field("Pattern", input(&props.pattern, "$left + $right", Setting::Pattern))}
            <div class="verdict-line">{found.pattern.as_ref().map(|_| verdict(&found))}</div>
            {field("Template", input(&props.template, "`{$right + $left}", Setting::Template))}
            <ol class="bracketed" aria-label="Backquote levels">{for levels}</ol>
            <div class="stack">
                {titled("The text", &found.subject)}
                {titled("The pattern", &found.pattern)}
            </div>
        </div>
    }
}

fn verdict(found: &Exploration) -> Html {
    let Some(bindings) = &found.bindings else {
        let reason = found
            .mismatch
            .as_ref()
            .map(|why| format!("It does not match: {why}."));
        return html! { <p class="failure">{reason.as_deref().map(sentence)}</p> };
    };
    let bindings = bindings.iter().enumerate().map(|(index, (name, tree))| {
        let tree = if tree.is_empty() {
            "the empty atom"
        } else {
            tree
        };
        html! { <li><span class={bound_class(index)}>{"$"}{name}</span>{" = "}{tree}</li> }
    });
    html! {
        <>
            <p>{"It matches."}</p>
            <ul class="bracketed" aria-label="Bindings">{for bindings}</ul>
        </>
    }
}

fn titled(name: &'static str, figure: &Option<Figure>) -> Html {
    html! {
        if let Some(figure) = figure {
            <h3>{name}</h3>
            <FigureView {name} figure={figure.clone()} />
        }
    }
}
