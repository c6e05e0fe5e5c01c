//! The tabs under the current step.

use macrolens_core::debugger::CallView;
use macrolens_web::protocol::Subject;
use yew::prelude::*;

use super::Pane;
use super::answer::Source;
use super::call_tree::CallTree;
use super::macro_table::MacroTable;
use super::origin::Origin;
use super::profile::ProfileView;
use super::widgets::{button, empty, place_link, tabs};
use crate::App;

#[derive(Clone, Copy, PartialEq)]
pub enum InspectorTab {
    Stack,
    Tree,
    Profile,
    Macros,
    Origin,
    Breakpoints,
}

const TABS: [(InspectorTab, &str); 6] = [
    (InspectorTab::Stack, "Call stack"),
    (InspectorTab::Tree, "Call tree"),
    (InspectorTab::Profile, "Profile"),
    (InspectorTab::Macros, "Macros"),
    (InspectorTab::Origin, "Origin"),
    (InspectorTab::Breakpoints, "Breakpoints"),
];

impl App {
    /// Shows where a token came from.
    pub fn inspect(&mut self, subject: Subject) {
        (self.inspected, self.inspector, self.pane) =
            (Some(subject), InspectorTab::Origin, Pane::Inspector);
    }

    pub(super) fn inspector(&self) -> Html {
        let (source, step) = (Source::new(self, self.run.revision), self.stepper.step());
        let panel = match (self.inspector, &self.inspected) {
            (InspectorTab::Stack, _) => self.call_stack(),
            (InspectorTab::Tree, _) => {
                html! { <CallTree {source} steps={1..self.run.summary.last_step + 1} current={step} depth=0 /> }
            }
            (InspectorTab::Profile, _) => html! { <ProfileView {source} /> },
            (InspectorTab::Macros, _) => html! { <MacroTable {source} {step} /> },
            (InspectorTab::Origin, Some(subject)) => {
                html! { <Origin {source} subject={subject.clone()} /> }
            }
            (InspectorTab::Origin, None) => empty(
                "Click any token of the result or of a step to see where it came from, or why it was not expanded.",
            ),
            (InspectorTab::Breakpoints, _) => self.breakpoints(),
        };
        let label = TABS
            .iter()
            .find(|(tab, _)| *tab == self.inspector)
            .map(|&(_, name)| name);
        html! {
            <>
                <div class="bar pane-bar">{tabs("Inspector", "", &TABS, self.inspector, self.on(|app, tab| app.inspector = tab))}</div>
                <div class="panel" role="tabpanel" aria-label={label} tabindex="0">{panel}</div>
            </>
        }
    }

    fn call_stack(&self) -> Html {
        let Some(view) = self
            .stepper
            .view
            .as_ref()
            .filter(|view| !view.stack.is_empty())
        else {
            return empty("No call is under way at this step.");
        };
        let (reveal, shows_library) = (
            self.on(App::reveal),
            self.stepper.filter.library
                || view.user_place.is_some() && !self.stepper.filter.opened.is_empty(),
        );
        let entry = |call: &CallView| {
            let step = call.step;
            html! {
                <li class={classes!(call.is_library.then_some("library"))}>
                    <span class="grow"><span class="muted">{call.activity.clone()}{" "}</span>{button("link", call.name.clone(), self.on(move |app, _| app.jump(step)))}</span>
                    {place_link(call.place.as_ref(), &reveal)}
                </li>
            }
        };
        let calls = view
            .stack
            .iter()
            .filter(|call| shows_library || view.is_hidden || !call.is_library);
        html! { <ol class="list">{for calls.map(entry)}</ol> }
    }
}
