//! The macros in force at the current step.

use macrolens_api::inspect::GetMacros;
use macrolens_core::debugger::MacroView;
use macrolens_core::source::Place;
use yew::prelude::*;

use crate::engine::{Answers, document, use_answer};
use crate::widgets::{empty, place_link, value};

const MOST_LISTED: usize = 80;

#[derive(Properties, PartialEq)]
pub struct TableProps {
    pub answers: Answers,
    /// 0 if there is no current step.
    pub step: u64,
}

#[component]
pub fn MacroTable(TableProps { answers, step }: &TableProps) -> Html {
    let query = use_state(String::new);
    let request = GetMacros {
        document: document(),
        step: Some(*step).filter(|&step| step > 0),
        text: (*query).clone(),
        most: MOST_LISTED,
    };
    let macros = use_answer(answers, request).unwrap_or_default();
    // Hundreds of library macros would bury the user's, so those wait for a search.
    let is_listed = |definition: &&MacroView| !definition.is_library || !query.is_empty();
    let macros: Vec<&MacroView> = macros.iter().filter(is_listed).collect();
    let reveal = answers.page.reveal();
    let oninput = move |event: InputEvent| query.set(value(&event));
    html! {
        <>
            <input type="search" aria-label="Find a macro" spellcheck="false" {oninput}
                placeholder="Find a macro, the libraries' too" />
            if macros.is_empty() {
                {empty("No such macro is defined at this step.")}
            } else {
                <ul class="list">
                    {for macros.iter().map(|definition| entry(definition, &reveal))}
                </ul>
            }
            if macros.len() == MOST_LISTED {
                {empty("There are more; type to narrow the list.")}
            }
        </>
    }
}

fn entry(definition: &MacroView, reveal: &Callback<Place>) -> Html {
    let why_disabled = "It is being expanded, so its name would be painted blue";
    html! {
        <li title={definition.documentation.clone()}>
            <code class="definition grow">
                <strong>{&definition.name}</strong>{&definition.parameters}{" "}
                <span class="muted">{&definition.body}</span>
            </code>
            if definition.is_disabled {
                <span class="badge blue" title={why_disabled}>{"disabled"}</span>
            }
            {place_link(definition.place.as_ref(), reveal)}
        </li>
    }
}
