//! Drawing the page. Text from the user only ever becomes text nodes.

mod answer;
mod breakpoints;
mod call_tree;
mod derivation;
mod header;
mod inspector;
mod macro_table;
mod origin;
mod problems;
mod profile;
mod result;
mod shortcuts;
mod source;
mod states;
mod step;
mod tokens;
mod transport;
mod widgets;

pub use inspector::InspectorTab;
use macrolens_core::project::View;
use yew::prelude::*;

use crate::App;

pub use result::ResultLayout;

/// On a narrow screen only one of these shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Pane {
    Source,
    Step,
    Inspector,
}

const PANES: [(Pane, &str); 3] = [
    (Pane::Source, "Code"),
    (Pane::Step, "Step"),
    (Pane::Inspector, "Inspect"),
];

impl App {
    pub fn page(&self) -> Html {
        let pane = |pane, class| classes!(class, (self.pane == pane).then_some("chosen"));
        html! {
            <>
                {self.header()}
                <main class="panes">
                    {widgets::tabs("Panes", "pane-tabs", &PANES, self.pane, self.on(|app, pane| app.pane = pane))}
                    <div class={pane(Pane::Source, "code-pane")}>
                        {self.source()}
                        if self.metac_view() != Some(View::Notebook) {
                            {self.problems()}
                        }
                        {match self.metac_view() {
                            Some(View::Notebook) => html! { <ml-notebook /> },
                            Some(View::Explorer) => html! { <ml-explorer /> },
                            Some(View::Text) | None => self.result(),
                        }}
                    </div>
                    <div class={pane(Pane::Step, "step-pane")}>{self.current_step()}</div>
                    <div class={pane(Pane::Inspector, "inspector-pane")}>{self.inspector()}</div>
                    <ml-divider class="columns" />
                    <ml-divider class="rows" />
                    {self.notice()}
                </main>
                {self.transport()}
                <shortcuts::Sheet />
            </>
        }
    }

    fn notice(&self) -> Html {
        let notice = self.notice.as_ref().map(|(message, _)| {
            html! {
                <div class="notice">
                    <span>{message.clone()}</span>
                    {widgets::icon_button("close", "Dismiss", self.on(|app, _| app.notice = None))}
                </div>
            }
        });
        html! { <div class="notices" role="status">{notice}</div> }
    }
}
