//! The current step: its sentence, and the state before and after.

use macrolens_core::debugger::{Breakpoint, StepView};
use macrolens_core::diagnostic::grouped;
use macrolens_core::trace::{Opened, Piece, Row};
use macrolens_web::protocol::Subject;
use yew::prelude::*;

use super::widgets::{button, empty, place_link, sentence};
use super::{derivation, tokens};
use crate::App;
use crate::stepping::toggle;

/// What the machine's registers hold.
const REGISTERS: [(&str, &str); 5] = [
    ("K", "Continuation: the frames that wait for a result, newest on top"),
    ("F", "Folder: how a result is added to the accumulator"),
    ("A", "Accumulator: the results so far"),
    ("C", "Control: the terms still to run"),
    ("halt", "The evaluation's result"),
];

fn language(lang: &str) -> &str {
    match lang {
        "cpp" => "Preprocessor",
        "ml99" => "Metalang99 machine",
        "macrolop" => "Macrolop",
        other => other,
    }
}

impl App {
    pub(super) fn current_step(&self) -> Html {
        let contents = match &self.stepper.view {
            Some(view) => self.step(view),
            None if self.run.revision == 0 => empty("Starting…"),
            None => empty("There are no steps to show. Use a macro in the source, or change what is shown."),
        };
        // Playing would talk faster than anyone can listen.
        let announced = self.stepper.view.as_ref().filter(|_| self.stepper.play_timer.is_none());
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

    fn step(&self, view: &StepView) -> Html {
        let count = match view.is_hidden {
            true => format!("hidden step after {}", grouped(view.position)),
            false => format!("step {} of {}", grouped(view.position), grouped(self.stepper.shown)),
        };
        let is_cut = [&view.before, &view.after, &view.bindings].into_iter().flatten().any(|row| row.is_cut);
        let is_paired = !view.before.is_empty() && !view.after.is_empty();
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
                <div class={classes!("states", view.before.iter().any(|row| !row.label.is_empty()).then_some("side-by-side"))}>
                    {self.state(if is_paired { "Before" } else { "State" }, "before", &view.before, view.step)}
                    {self.state(if is_paired { "After" } else { "State" }, "after", &view.after, view.step)}
                </div>
                {self.state("Arguments", "bindings", &view.bindings, view.step)}
            </>
        }
    }

    fn opening(&self, opened: &Opened) -> Html {
        let (label, opened) =
            (if opened.details { "Open the preprocessor steps" } else { "Open this call" }, opened.clone());
        button("small accent", label, self.on(move |app, _| app.open_steps(opened.clone())))
    }

    fn subject_actions(&self, name: &str) -> Html {
        let (breakpoint, hidden) = (Breakpoint::Macro(name.to_owned()), name.to_owned());
        let stop = if self.stepper.breakpoints.contains(&breakpoint) { "Do not break on" } else { "Break on" };
        let hide = if self.stepper.filter.hidden_macros.contains(&hidden) { "Unhide" } else { "Hide" };
        html! {
            <>
                {button("small", format!("{stop} {name}"), self.on(move |app, _| app.toggle_breakpoint(breakpoint.clone())))}
                {button("small", format!("{hide} {name}"), self.on(move |app, _| app.change_filter(None, |filter| toggle(&mut filter.hidden_macros, hidden.clone()))))}
            </>
        }
    }

    fn state(&self, title: &'static str, class: &'static str, rows: &[Row], step: u64) -> Html {
        if rows.is_empty() {
            return Html::default();
        }
        let all: std::rc::Rc<[Piece]> = rows.iter().flat_map(|row| row.pieces.iter().cloned()).collect();
        let onclick = self.on(move |app, event| {
            if let Some(piece) = tokens::clicked(&event).and_then(|index| all.get(index)) {
                app.inspect(Subject::AtStep(piece.clone(), step));
            }
        });
        let is_binding = class == "bindings";
        let register =
            |row: &Row| if !is_binding && row.label.starts_with('K') { "K".to_owned() } else { row.label.clone() };
        let mut first = 0;
        let groups = rows.chunk_by(|left, right| register(left) == register(right)).map(|rows| {
            let label = register(&rows[0]);
            let meaning = REGISTERS.iter().find(|(name, _)| *name == label && !is_binding).map(|&(_, meaning)| meaning);
            let lines = rows.iter().map(|row| {
                first += row.pieces.len();
                html! { <div class={classes!("tokens-line", (label == "K" && !is_binding).then_some("frame"))}>{tokens::pieces(&row.pieces, first - row.pieces.len())}</div> }
            });
            let lines: Html = lines.collect();
            html! {
                <div class="register">
                    if !label.is_empty() {
                        <span class="register-name" title={meaning}>{label}</span>
                    }
                    <div class="register-value">{lines}</div>
                </div>
            }
        });
        let groups: Html = groups.collect();
        html! {
            <div class={classes!("state", class)}>
                <h3>{title}</h3>
                <div class="card tokens" role="group" aria-label={title} tabindex="0" {onclick}>{groups}</div>
            </div>
        }
    }
}
