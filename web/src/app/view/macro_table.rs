//! The macros in force at the current step.

use macrolens_core::debugger::MacroView;
use macrolens_web::protocol::Request;
use yew::prelude::*;

use super::answer::{Source, use_answer};
use super::widgets::{empty, place_link, value};

const MOST_LISTED: usize = 80;

#[derive(Properties, PartialEq)]
pub struct TableProps {
    pub source: Source,
    /// 0 if there is no current step.
    pub step: u64,
}

#[component]
pub fn MacroTable(TableProps { source, step }: &TableProps) -> Html {
    let query = use_state(String::new);
    let request = Request::Macros {
        step: Some(*step).filter(|&step| step > 0),
        text: (*query).clone(),
        most: MOST_LISTED,
    };
    let (macros, reveal) = (
        use_answer::<Vec<MacroView>>(source, request).unwrap_or_default(),
        source.reveal(),
    );
    // Hundreds of library macros would bury the user's, so those wait for a search.
    let macros: Vec<&MacroView> = macros
        .iter()
        .filter(|definition| !definition.is_library || !query.is_empty())
        .collect();
    let entry = |definition: &&MacroView| {
        html! {
            <li title={definition.documentation.clone()}>
                <code class="definition grow">
                    <strong>{definition.name.clone()}</strong>{definition.parameters.clone()}{" "}
                    <span class="muted">{definition.body.clone()}</span>
                </code>
                if definition.is_disabled {
                    <span class="badge blue" title="It is being expanded, so its name would be painted blue">{"disabled"}</span>
                }
                {place_link(definition.place.as_ref(), &reveal)}
            </li>
        }
    };
    let oninput = move |event: InputEvent| query.set(value(&event));
    html! {
        <>
            <input type="search" aria-label="Find a macro" placeholder="Find a macro, the libraries' too" spellcheck="false" {oninput} />
            if macros.is_empty() {
                {empty("No such macro is defined at this step.")}
            } else {
                <ul class="list">{for macros.iter().map(entry)}</ul>
            }
            if macros.len() == MOST_LISTED {
                {empty("There are more; type to narrow the list.")}
            }
        </>
    }
}
