//! The list of breakpoints.

use macrolens_core::debugger::Breakpoint;
use yew::prelude::*;

use crate::page::Page;
use crate::stepper::Message;
use crate::widgets::{empty, entry, icon, icon_button};

const ADVICE: &str = "Name a macro above, or click a line number in the editor. \
                      Then continue in either direction.";

pub fn view(breakpoints: &[Breakpoint], page: &Page) -> Html {
    let sender = page.clone();
    let add = Callback::from(move |name: String| {
        if !name.is_empty() {
            sender.send(Message::AddBreakpoint(Breakpoint::Macro(name)));
        }
    });
    html! {
        <>
            {entry("Macro to break on", "Add", add)}
            if breakpoints.is_empty() {
                {empty(ADVICE)}
            } else {
                <ul class="list">
                    {for breakpoints.iter().map(|breakpoint| item(breakpoint, page))}
                </ul>
            }
        </>
    }
}

fn item(breakpoint: &Breakpoint, page: &Page) -> Html {
    let name = match breakpoint {
        Breakpoint::Line { file, line } => format!("{file}:{line}"),
        Breakpoint::Macro(name) => name.clone(),
    };
    let remove = page.on(Message::ToggleBreakpoint(breakpoint.clone()));
    let remove = icon_button("close", format!("Remove the breakpoint on {name}"), remove);
    html! { <li>{icon("breakpoint")}<code class="grow">{name}</code>{remove}</li> }
}
