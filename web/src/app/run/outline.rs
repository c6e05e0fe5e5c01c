//! The result of syntax macros, in which any invocation can be folded back to how it was written.

use macrolens_api::result::GetOutline;
use macrolens_core::diagnostic::grouped;
use macrolens_core::source::Place;
use macrolens_core::syntax::{Folding, Opening, OutlineLine, OutlineToken};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::engine::{Answers, document, use_answer};
use crate::stepper::toggle;
use crate::widgets::{bound_class, button, tokens};

const FIRST_LINES: usize = 500;

#[derive(Properties, PartialEq)]
pub struct OutlineProps {
    pub answers: Answers,
}

#[component]
pub fn Outline(OutlineProps { answers }: &OutlineProps) -> Html {
    let is_folded = use_state(|| false);
    // With the revision that they belong to, since an edit numbers the invocations anew.
    let exceptions = use_state(|| (answers.revision, Vec::new()));
    let most_lines = use_state(|| FIRST_LINES);
    let last_toggled = use_mut_ref(|| None);
    let text = use_node_ref();

    let revision = answers.revision;
    let folding = Folding {
        is_folded: *is_folded,
        exceptions: if exceptions.0 == revision {
            exceptions.1.clone()
        } else {
            Vec::new()
        },
    };
    let request = GetOutline {
        document: document(),
        folding: folding.clone(),
        most_lines: *most_lines,
    };
    let outline = use_answer(answers, request);

    use_effect_with(outline.clone(), {
        let text = text.clone();
        let last_toggled = last_toggled.clone();
        move |_| {
            _ = last_toggled
                .take()
                .and_then(|invocation| focus_chip(&text, invocation))
        }
    });
    let fold_all = |label, folds: bool| {
        let is_folded = is_folded.setter();
        let exceptions = exceptions.setter();
        let onclick = move |_| {
            is_folded.set(folds);
            exceptions.set((revision, Vec::new()));
        };
        button("small", label, onclick.into())
    };
    let tools = [fold_all("Fold all", true), fold_all("Expand all", false)];
    let pen = Pen {
        reveal: answers.page.reveal(),
        toggle: Callback::from(move |invocation| {
            let mut toggled = folding.exceptions.clone();
            toggle(&mut toggled, invocation);
            last_toggled.replace(Some(invocation));
            exceptions.set((revision, toggled));
        }),
    };
    let lines = outline.iter().flat_map(|outline| &outline.lines);
    let more = outline
        .as_ref()
        .filter(|outline| outline.total > outline.lines.len())
        .map(|outline| {
            let label = format!("Show more of the {} lines", grouped(outline.total as u64));
            button(
                "small",
                label,
                Callback::from(move |_| most_lines.set(*most_lines * 4)),
            )
        });
    html! {
        <div class="outline-pane">
            <div class="outline-tools">{for tools}</div>
            <section class="result-lines tokens outline" aria-label="Result"
                tabindex="0" ref={text}>
                {for lines.map(|line| pen.line(line))}
                {more}
            </section>
        </div>
    }
}

/// A chip is drawn anew when it is used, and the keyboard must not lose its place.
fn focus_chip(text: &NodeRef, invocation: u32) -> Option<()> {
    let selector = format!("[data-invocation='{invocation}']");
    let chip = text.cast::<Element>()?.query_selector(&selector).ok()??;
    chip.unchecked_into::<HtmlElement>().focus().ok()
}

struct Pen {
    reveal: Callback<Place>,
    /// Folds or unfolds the invocation with this number.
    toggle: Callback<u32>,
}

impl Pen {
    fn line(&self, line: &OutlineLine) -> Html {
        let indent = " ".repeat(line.indent as usize);
        html! { <div>{indent}{for line.tokens.iter().map(|token| self.token(token))}</div> }
    }

    fn token(&self, token: &OutlineToken) -> Html {
        let class = match token.stamp {
            Some(stamp) => Some(bound_class(stamp as usize)),
            None => tokens::colour(&token.text, token.kind).map(str::to_owned),
        };
        let renamed = token
            .stamp
            .map(|stamp| format!("Renamed by invocation {stamp}"));
        let place = token.definition.as_ref();
        let leads =
            place.map(|place| format!("Go to its definition, {}:{}", place.file, place.line));
        let title = renamed
            .into_iter()
            .chain(leads)
            .reduce(|first, second| format!("{first}. {second}"));
        let onclick = place
            .cloned()
            .map(|place| self.reveal.reform(move |_| place.clone()));
        html! {
            <>
                {token.space.then_some(" ")}
                {for token.opens.iter().map(|opening| self.chip(opening))}
                <span {class} {title} data-token={place.map(|_| "")} {onclick}>{&token.text}</span>
            </>
        }
    }

    fn chip(&self, opening: &Opening) -> Html {
        let Opening {
            invocation, name, ..
        } = opening.clone();
        let label = format!(
            "{} {name}",
            if opening.is_folded { "Expand" } else { "Fold" }
        );
        // The style sheet draws this text, which so stays out of a copy of the code.
        let text = if opening.is_folded {
            "+".to_owned()
        } else {
            format!("− {name}")
        };
        html! {
            <button type="button" class="chip" aria-label={label.clone()} title={label}
                data-text={text} data-invocation={invocation.to_string()} data-token=""
                tabindex="-1" onclick={self.toggle.reform(move |_| invocation)} />
        }
    }
}
