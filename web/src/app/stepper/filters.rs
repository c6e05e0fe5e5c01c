//! Which steps are shown, and the panel that chooses.

use std::ops::Range;

use macrolens_api::stepping::Target;
use macrolens_core::debugger::Motion;
use macrolens_core::trace::{Direction, Filter, Opened};
use yew::prelude::*;

use super::{Destination, Message, toggle};
use crate::page::Page;
use crate::widgets::{button, checkbox, entry, icon_button};

const MOST_LISTED_FILES: usize = 30;

#[derive(Clone)]
pub enum FilterChange {
    Library(bool),
    Details(bool),
    Declarations(bool),
    ToggleFile(String),
    ToggleMacro(String),
    HideMacro(String),
    /// Shows some hidden steps under the current one.
    Open(Opened),
    CloseOpened,
    /// Shows only these steps.
    Focus(Range<u64>),
    Unfocus,
}

impl FilterChange {
    pub(super) fn apply(self, filter: &mut Filter) {
        match self {
            Self::Library(is_shown) => filter.library = is_shown,
            Self::Details(is_shown) => filter.details = is_shown,
            Self::Declarations(is_shown) => filter.declarations = is_shown,
            Self::ToggleFile(name) => toggle(&mut filter.hidden_files, name),
            Self::ToggleMacro(name) => toggle(&mut filter.hidden_macros, name),
            Self::HideMacro(name) if name.is_empty() || filter.hidden_macros.contains(&name) => {}
            Self::HideMacro(name) => filter.hidden_macros.push(name),
            Self::Open(opened) => filter.opened.push(opened),
            Self::CloseOpened => filter.opened.clear(),
            Self::Focus(steps) => filter.focus = Some(steps),
            Self::Unfocus => filter.focus = None,
        }
    }

    /// Where to go afterwards, from the step `current`.
    pub(super) fn destination(&self, current: u64) -> Destination {
        Destination::Fixed(match self {
            Self::Open(_) => Target::Move {
                from: current,
                direction: Direction::Forward,
                motion: Motion::Into,
            },
            Self::Focus(_) => Target::Position(1),
            _ => Target::Near(current),
        })
    }

    pub fn on<E: 'static>(self, page: &Page) -> Callback<E> {
        page.on(Message::ChangeFilter(self))
    }
}

#[derive(Properties, PartialEq)]
pub struct FiltersProps {
    pub page: Page,
    pub filter: Filter,
    /// The user's headers, which can be hidden.
    pub headers: Vec<String>,
    pub is_metac: bool,
}

impl FiltersProps {
    pub fn listed_headers(headers: &[String]) -> Vec<String> {
        headers.iter().take(MOST_LISTED_FILES).cloned().collect()
    }
}

#[component]
pub fn Filters(props: &FiltersProps) -> Html {
    let FiltersProps { page, filter, .. } = props;
    let flag = |label, is_on: bool, change: fn(bool) -> FilterChange| {
        checkbox(label, is_on, change(!is_on).on(page))
    };
    let file = |name: &String| {
        let is_shown = !filter.hidden_files.contains(name);
        checkbox(
            format!("Steps inside {name}"),
            is_shown,
            FilterChange::ToggleFile(name.clone()).on(page),
        )
    };
    let hidden_macro = |name: &String| {
        let unhide = FilterChange::ToggleMacro(name.clone()).on(page);
        html! {
            <li>
                <code class="grow">{name}</code>
                {icon_button("close", format!("Unhide {name}"), unhide)}
            </li>
        }
    };
    let hide = page.callback(|name| Message::ChangeFilter(FilterChange::HideMacro(name)));
    let details = if props.is_metac {
        "The reader's steps"
    } else {
        "Preprocessor steps that serve the machine"
    };
    html! {
        <>
            {flag("Steps inside libraries", filter.library, FilterChange::Library)}
            {flag(details, filter.details, FilterChange::Details)}
            {flag("Definitions and includes", filter.declarations, FilterChange::Declarations)}
            {for props.headers.iter().map(file)}
            {entry("Macro to show as one step", "Hide", hide)}
            <ul class="list">{for filter.hidden_macros.iter().map(hidden_macro)}</ul>
            if !filter.opened.is_empty() {
                {button("quiet", "Close the calls that were opened",
                    FilterChange::CloseOpened.on(page))}
            }
        </>
    }
}
