//! The current step: its rule, its sentence, and what can be done from it.

use std::rc::Rc;

use macrolens_core::debugger::{Breakpoint, StepView};
use macrolens_core::diagnostic::grouped;
use macrolens_core::project::View;
use macrolens_core::trace::Opened;
use yew::prelude::*;

use super::answer::Source;
use super::derivation;
use super::states::States;
use super::widgets::{button, empty, place_link, sentence};
use crate::App;
use crate::stepping::toggle;

fn language(lang: &str) -> &str {
    match lang {
        "cpp" => "Preprocessor",
        "ml99" => "Metalang99 machine",
        "macrolop" => "Macrolop",
        "metac" => "MetaC",
        "syntax" => "Syntax macros",
        other => other,
    }
}

impl App {
    pub(super) fn current_step(&self) -> Html {
        let contents = match &self.stepper.view {
            Some(view) => self.step(view),
            None if self.run.revision == 0 => empty("Starting…"),
            None if self.metac_view() == Some(View::Notebook) => {
                empty("Run a cell, and its steps show here.")
            }
            None => empty(
                "There are no steps to show. Use a macro in the source, or change what is shown.",
            ),
        };
        // Playing would talk faster than anyone can listen.
        let announced = self
            .stepper
            .view
            .as_ref()
            .filter(|_| self.stepper.play_timer.is_none());
        let announcement = announced.map(|view| {
            format!(
                "Step {} of {}, {}. {}",
                view.position,
                self.stepper.shown,
                view.rule,
                view.sentence.replace('`', "")
            )
        });
        html! {
            <>
                <section class={classes!("step", self.run.progress.map(|_| "stale"))} aria-label="Current step" tabindex="0">{contents}</section>
                <div class="visually-hidden" aria-live="polite" aria-atomic="true">{announcement}</div>
            </>
        }
    }

    fn step(&self, view: &Rc<StepView>) -> Html {
        let count = match view.is_hidden {
            true => format!("hidden step after {}", grouped(view.position)),
            false => format!(
                "step {} of {}",
                grouped(view.position),
                grouped(self.stepper.shown)
            ),
        };
        let is_cut = [&view.before, &view.after, &view.bindings]
            .into_iter()
            .flatten()
            .any(|row| row.is_cut);
        html! {
            <>
                <div class="step-title">
                    <h2 class={classes!("rule", view.is_error.then_some("error"))}>{view.rule.clone()}</h2>
                    <span class="muted">{format!("{} · {count}", language(&view.lang))}</span>
                    <span class="spacer" />
                    {place_link(view.place.as_ref(), &self.on(App::reveal))}
                </div>
                <p class="sentence">{sentence(&view.sentence)}</p>
                <div class="actions">
                    {for view.openings.iter().map(|opened| self.opening(opened))}
                    {view.subject.as_ref().map(|name| self.subject_actions(name))}
                    if is_cut {
                        {button("small", "Show more of the state", self.on(|app, _| app.show_more()))}
                    }
                </div>
                {view.derivation.as_ref().map(|tree| derivation::tree(tree, &self.on(App::jump)))}
                <States view={view.clone()} source={Source::new(self, self.run.revision)} />
            </>
        }
    }

    fn opening(&self, opened: &Opened) -> Html {
        let details = if self.metac_view().is_some() {
            "Open the reader's steps"
        } else {
            "Open the preprocessor steps"
        };
        let (label, opened) = (
            if opened.details {
                details
            } else {
                "Open this call"
            },
            opened.clone(),
        );
        button(
            "small accent",
            label,
            self.on(move |app, _| app.open_steps(opened.clone())),
        )
    }

    fn subject_actions(&self, name: &str) -> Html {
        let (breakpoint, hidden) = (Breakpoint::Macro(name.to_owned()), name.to_owned());
        let stop = if self.stepper.breakpoints.contains(&breakpoint) {
            "Do not break on"
        } else {
            "Break on"
        };
        let hide = if self.stepper.filter.hidden_macros.contains(&hidden) {
            "Unhide"
        } else {
            "Hide"
        };
        let action = |verb: &'static str, onclick: Callback<MouseEvent>| {
            html! { <button type="button" class="small" {onclick}>{verb}{" "}<code>{name.to_owned()}</code></button> }
        };
        html! {
            <>
                {action(stop, self.on(move |app, _| app.toggle_breakpoint(breakpoint.clone())))}
                {action(hide, self.on(move |app, _| app.change_filter(None, |filter| toggle(&mut filter.hidden_macros, hidden.clone()))))}
            </>
        }
    }
}
