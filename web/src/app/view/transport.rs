//! The bottom bar: stepping, the timeline, search, and which steps are shown.

use macrolens_core::debugger::Motion;
use macrolens_core::diagnostic::grouped;
use macrolens_core::trace::Direction::{Backward, Forward};
use macrolens_core::trace::Filter;
use macrolens_web::protocol::Target;
use yew::prelude::*;

use super::widgets::{button, checkbox, entry, icon, icon_button, popover, value};
use crate::App;
use crate::commands::Command;
use crate::stepping::toggle;

const MOST_LISTED_FILES: usize = 30;

impl App {
    pub(super) fn transport(&self) -> Html {
        let (position, shown) = (
            self.stepper.position.min(self.stepper.shown),
            self.stepper.shown,
        );
        let seek = self.on(|app, event: InputEvent| {
            app.go(Target::Position(
                value(&event).parse::<f64>().unwrap_or(1.0) as u64,
            ))
        });
        let search = self.on(|app, event: KeyboardEvent| match event.key().as_str() {
            "Enter" if !value(&event).trim().is_empty() => {
                app.go_by(
                    if event.shift_key() { Backward } else { Forward },
                    Motion::Search(value(&event).trim().to_owned()),
                );
            }
            "Escape" => _ = event.target_unchecked_into::<web_sys::HtmlElement>().blur(),
            _ => {}
        });
        let filled = format!(
            "--filled: {}%",
            100 * position.saturating_sub(1) / shown.saturating_sub(1).max(1)
        );
        html! {
            <footer class="bar transport">
                <div class="cluster">
                    {self.command(Command::First, "first")}
                    {self.command(Command::Into(Backward), "previous")}
                    {self.command(Command::Play, if self.stepper.play_timer.is_some() { "pause" } else { "play" })}
                    {self.command(Command::Into(Forward), "next")}
                    {self.command(Command::Last, "last")}
                </div>
                <div class="timeline">
                    // The key makes a new slider when the range changes, since a value set before its range is clamped.
                    {for [html! {
                        <input key={shown} type="range" aria-label="Step" min={shown.min(1).to_string()} max={shown.to_string()} value={position.to_string()}
                            aria-valuetext={format!("{position} of {shown}")} style={filled} disabled={shown == 0} oninput={seek} />
                    }]}
                    <span class="counter">{if self.stepper.is_searching { "Searching…".to_owned() } else { format!("{} / {}", grouped(position), grouped(shown)) }}</span>
                    if self.stepper.filter.focus.is_some() {
                        {button("small accent", "Trace everything", self.on(|app, _| app.change_filter(None, |filter| filter.focus = None)))}
                    }
                    if self.first_error().is_some() {
                        {self.command(Command::Error, "error")}
                    }
                </div>
                <div class="cluster leaps">
                    {self.command(Command::Continue(Backward), "continue flipped")}
                    {self.command(Command::Out(Backward), "out flipped")}
                    {self.command(Command::Over(Backward), "over flipped")}
                    {self.command(Command::Over(Forward), "over")}
                    {self.command(Command::Out(Forward), "out")}
                    {self.command(Command::Continue(Forward), "continue")}
                </div>
                <div class="cluster finding">
                    <input id="search" type="search" aria-label="Search the steps" placeholder="Search the steps" spellcheck="false" autocapitalize="off"
                        title="Enter finds the next, Shift+Enter the previous" onkeydown={search} />
                    {popover("shown", "filter", "Show", self.filters())}
                </div>
            </footer>
        }
    }

    fn command(&self, command: Command, picture: &'static str) -> Html {
        let (name, key) = command.label();
        let name = if picture == "pause" { "Pause" } else { name };
        let class = classes!(
            "icon-button",
            (command == Command::Into(Forward)).then_some("primary"),
            (command == Command::Error).then_some("error")
        );
        html! {
            <button type="button" {class} aria-label={name} title={format!("{name} ({key})")} onclick={self.on(move |app, _| app.perform(command))}>{icon(picture)}</button>
        }
    }

    fn filters(&self) -> Html {
        let filter = &self.stepper.filter;
        let flag = |label, is_on, field: fn(&mut Filter) -> &mut bool| {
            checkbox(
                label,
                is_on,
                self.on(move |app, _| app.change_filter(None, |filter| *field(filter) ^= true)),
            )
        };
        let file = |name: &String| {
            let hidden = name.clone();
            let onchange = self.on(move |app, _| {
                app.change_filter(None, |filter| {
                    toggle(&mut filter.hidden_files, hidden.clone())
                })
            });
            checkbox(
                format!("Steps inside {name}"),
                !filter.hidden_files.contains(name),
                onchange,
            )
        };
        let toggle_macro = self.on(|app, name: String| {
            app.change_filter(None, |filter| toggle(&mut filter.hidden_macros, name))
        });
        let hidden = |name: &String| {
            let shown = name.clone();
            html! { <li><code class="grow">{name.clone()}</code>{icon_button("close", format!("Unhide {name}"), toggle_macro.reform(move |_| shown.clone()))}</li> }
        };
        let hide = self.on(|app, name: String| {
            if !name.is_empty() && !app.stepper.filter.hidden_macros.contains(&name) {
                app.change_filter(None, |filter| filter.hidden_macros.push(name));
            }
        });
        html! {
            <>
                {flag("Steps inside libraries", filter.library, |filter| &mut filter.library)}
                {flag(if self.metac_view().is_some() { "The reader's steps" } else { "Preprocessor steps that serve the machine" }, filter.details, |filter| &mut filter.details)}
                {flag("Definitions and includes", filter.declarations, |filter| &mut filter.declarations)}
                {for self.run.summary.headers.iter().take(MOST_LISTED_FILES).map(file)}
                {entry("Macro to show as one step", "Hide", hide)}
                <ul class="list">{for filter.hidden_macros.iter().map(hidden)}</ul>
                if !filter.opened.is_empty() {
                    {button("quiet", "Close the calls that were opened", self.on(|app, _| app.change_filter(None, |filter| filter.opened.clear())))}
                }
            </>
        }
    }
}
