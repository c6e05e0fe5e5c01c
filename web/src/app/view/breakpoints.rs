//! The list of breakpoints.

use macrolens_core::debugger::Breakpoint;
use yew::prelude::*;

use super::widgets::{empty, entry, icon, icon_button};
use crate::App;

impl App {
    pub(super) fn breakpoints(&self) -> Html {
        let add = self.on(|app, name: String| {
            if !name.is_empty()
                && !app
                    .stepper
                    .breakpoints
                    .contains(&Breakpoint::Macro(name.clone()))
            {
                app.toggle_breakpoint(Breakpoint::Macro(name));
            }
        });
        let item = |breakpoint: &Breakpoint| {
            let name = match breakpoint {
                Breakpoint::Line { file, line } => format!("{file}:{line}"),
                Breakpoint::Macro(name) => name.clone(),
            };
            let breakpoint = breakpoint.clone();
            let remove = icon_button(
                "close",
                format!("Remove the breakpoint on {name}"),
                self.on(move |app, _| app.toggle_breakpoint(breakpoint.clone())),
            );
            html! { <li>{icon("breakpoint")}<code class="grow">{name}</code>{remove}</li> }
        };
        html! {
            <>
                {entry("Macro to break on", "Add", add)}
                if self.stepper.breakpoints.is_empty() {
                    {empty("Name a macro above, or click a line number in the editor. Then continue in either direction.")}
                } else {
                    <ul class="list">{for self.stepper.breakpoints.iter().map(item)}</ul>
                }
            </>
        }
    }
}
