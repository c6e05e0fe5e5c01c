//! The bottom bar: stepping, the timeline, search, and which steps are shown.

use macrolens_core::debugger::Motion;
use macrolens_core::diagnostic::grouped;
use macrolens_core::trace::Direction::{Backward, Forward};
use web_sys::HtmlElement;
use yew::prelude::*;

use super::filters::{Filters, FiltersProps};
use super::{FilterChange, Message, Stepper};
use crate::browser;
use crate::page::Page;
use crate::run::RunState;
use crate::shell::commands::Command;
use crate::widgets::{button, icon, popover, value};

pub fn view(stepper: &Stepper, run: &RunState, is_metac: bool, page: &Page) -> Html {
    let filters = html! {
        <Filters page={page.clone()} filter={stepper.filter.clone()} {is_metac}
            headers={FiltersProps::listed_headers(&run.summary.headers)} />
    };
    html! {
        <footer class="bar transport">
            <Steps page={page.clone()} is_playing={stepper.play_timer.is_some()} />
            <div class="timeline">
                {timeline(stepper, page)}
                if stepper.filter.focus.is_some() {
                    {button("small accent", "Trace everything", FilterChange::Unfocus.on(page))}
                }
                if run.first_error().is_some() {
                    {command_button(Command::Error, "error", page)}
                }
            </div>
            <Leaps page={page.clone()} />
            <div class="cluster finding">
                {search(page)}
                {popover("shown", "filter", "Show", filters)}
            </div>
        </footer>
    }
}

// The buttons are components so that they are not drawn again at each step.

#[derive(Properties, PartialEq)]
struct StepsProps {
    page: Page,
    is_playing: bool,
}

#[component]
fn Steps(StepsProps { page, is_playing }: &StepsProps) -> Html {
    let command = |command, picture| command_button(command, picture, page);
    let play = if *is_playing {
        command(Command::Pause, "pause")
    } else {
        command(Command::Play, "play")
    };
    html! {
        <div class="cluster">
            {command(Command::First, "first")}
            {command(Command::Into(Backward), "previous")}
            {play}
            {command(Command::Into(Forward), "next")}
            {command(Command::Last, "last")}
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct LeapsProps {
    page: Page,
}

#[component]
fn Leaps(LeapsProps { page }: &LeapsProps) -> Html {
    let command = |command, picture| command_button(command, picture, page);
    html! {
        <div class="cluster leaps">
            {command(Command::Continue(Backward), "continue flipped")}
            {command(Command::Out(Backward), "out flipped")}
            {command(Command::Over(Backward), "over flipped")}
            {command(Command::Over(Forward), "over")}
            {command(Command::Out(Forward), "out")}
            {command(Command::Continue(Forward), "continue")}
        </div>
    }
}

fn timeline(stepper: &Stepper, page: &Page) -> Html {
    let shown = stepper.shown;
    let position = stepper.position.min(shown);
    let filled = 100 * position.saturating_sub(1) / shown.saturating_sub(1).max(1);
    let seek = page.callback(|event: InputEvent| {
        Message::Seek(browser::number(&value(&event)).unwrap_or(1.0) as u64)
    });
    // The key makes a new slider when the range changes: a value set before its range is clamped.
    let slider = html! {
        <input key={shown} type="range" aria-label="Step" disabled={shown == 0} oninput={seek}
            min={shown.min(1).to_string()} max={shown.to_string()} value={position.to_string()}
            aria-valuetext={format!("{position} of {shown}")}
            style={format!("--filled: {filled}%")} />
    };
    let counter = match stepper.is_searching {
        true => "Searching…".to_owned(),
        false => format!("{} / {}", grouped(position), grouped(shown)),
    };
    html! { <>{for [slider]}<span class="counter">{counter}</span></> }
}

fn search(page: &Page) -> Html {
    let page = page.clone();
    let onkeydown = move |event: KeyboardEvent| {
        let text = value(&event).trim().to_owned();
        let direction = if event.shift_key() { Backward } else { Forward };
        match event.key().as_str() {
            "Enter" if !text.is_empty() => {
                page.send(Message::Move(direction, Motion::Search(text)))
            }
            "Escape" => _ = event.target_unchecked_into::<HtmlElement>().blur(),
            _ => {}
        }
    };
    html! {
        <input id="search" type="search" aria-label="Search the steps"
            placeholder="Search the steps"
            spellcheck="false" autocapitalize="off" {onkeydown}
            title="Enter finds the next, Shift+Enter the previous" />
    }
}

fn command_button(command: Command, picture: &'static str, page: &Page) -> Html {
    let (name, key) = command.label();
    let emphasis = match command {
        Command::Into(Forward) => Some("primary"),
        Command::Error => Some("error"),
        _ => None,
    };
    html! {
        <button type="button" class={classes!("icon-button", emphasis)} aria-label={name}
            title={format!("{name} ({key})")} onclick={page.on(command)}>{icon(picture)}</button>
    }
}
