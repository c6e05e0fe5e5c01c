//! The state before and after a step. It has many nodes, so it is drawn only when the step changes.

use std::rc::Rc;

use macrolens_core::debugger::StepView;
use macrolens_core::trace::Row;
use macrolens_web::protocol::Subject;
use yew::prelude::*;

use super::answer::Source;
use super::tokens;
use crate::action;

/// What the machine's registers hold.
const REGISTERS: [(&str, &str); 5] = [
    (
        "K",
        "Continuation: the frames that wait for a result, newest on top",
    ),
    ("F", "Folder: how a result is added to the accumulator"),
    ("A", "Accumulator: the results so far"),
    ("C", "Control: the terms still to run"),
    ("halt", "The evaluation's result"),
];

#[derive(Properties)]
pub struct StatesProps {
    pub view: Rc<StepView>,
    pub source: Source,
}

impl PartialEq for StatesProps {
    fn eq(&self, other: &StatesProps) -> bool {
        Rc::ptr_eq(&self.view, &other.view)
    }
}

#[component]
pub fn States(props: &StatesProps) -> Html {
    let view = &props.view;
    let is_paired = !view.before.is_empty() && !view.after.is_empty();
    html! {
        <>
            <div class={classes!("states", view.before.iter().any(|row| !row.label.is_empty()).then_some("side-by-side"))}>
                {state(props, if is_paired { "Before" } else { "State" }, "before", |view| &view.before)}
                {state(props, if is_paired { "After" } else { "State" }, "after", |view| &view.after)}
            </div>
            if view.before.iter().chain(&view.after).any(|row| row.label == "K0") {
                <p class="legend">{"K: what waits for a result. F: how results are joined. A: the results so far. C: the terms to run."}</p>
            }
            {state(props, "Arguments", "bindings", |view| &view.bindings)}
        </>
    }
}

fn state(
    props: &StatesProps,
    title: &'static str,
    class: &'static str,
    part: fn(&StepView) -> &Vec<Row>,
) -> Html {
    let (rows, view, source) = (part(&props.view), props.view.clone(), props.source.clone());
    if rows.is_empty() {
        return Html::default();
    }
    let onclick = move |event| {
        let piece = tokens::clicked(&event)
            .and_then(|index| part(&view).iter().flat_map(|row| &row.pieces).nth(index));
        if let Some(subject) = piece.map(|piece| Subject::AtStep(piece.clone(), view.step)) {
            source.send(action(|app| app.inspect(subject)));
        }
    };
    let is_binding = class == "bindings";
    let register = |row: &Row| {
        if !is_binding && row.label.starts_with('K') {
            "K".to_owned()
        } else {
            row.label.clone()
        }
    };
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
