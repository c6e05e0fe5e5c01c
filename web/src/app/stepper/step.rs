//! The current step: its rule, its sentence, and what can be done from it.

use std::rc::Rc;

use macrolens_api::step::{StateRow, Step};
use macrolens_core::debugger::Breakpoint;
use macrolens_core::diagnostic::grouped;
use macrolens_core::trace::{Opened, Piece, StepLanguage, TokenKind, text_of};
use yew::prelude::*;

use super::derivation::DerivationTree;
use super::states::States;
use super::{FilterChange, Message, Stepper};
use crate::page::Page;
use crate::run::RunState;
use crate::shell::{self, Pane};
use crate::widgets::{button, empty, place_link, sentence};

pub fn view(stepper: &Stepper, run: &RunState, is_notebook: bool, page: &Page) -> Html {
    let contents = match &stepper.step {
        Some(step) => details(step, stepper, page),
        None if run.result_revision == 0 || stepper.shown > 0 => empty("Starting…"),
        None if is_notebook => empty("Run a cell, and its steps show here."),
        None => {
            empty("There are no steps to show. Use a macro in the source, or change what is shown.")
        }
    };
    // Playing would talk faster than anyone can listen.
    let announced = stepper
        .step
        .as_ref()
        .filter(|_| stepper.play_timer.is_none());
    let announcement = announced.map(|step| {
        let Step { position, rule, .. } = &**step;
        format!(
            "Step {position} of {}, {rule}. {}",
            stepper.shown,
            step.sentence.replace('`', "")
        )
    });
    html! {
        <>
            <section class={classes!("step", run.progress.map(|_| "stale"))}
                aria-label="Current step" tabindex="0">{contents}</section>
            <div class="visually-hidden" aria-live="polite" aria-atomic="true">{announcement}</div>
        </>
    }
}

/// The step in a few lines, for a narrow screen on which another pane is showing.
pub fn glance(step: &Step, page: &Page) -> Html {
    let old = marked_code(&step.before);
    let new = marked_code(&step.after);
    html! {
        <button type="button" class="glance" title="Show the whole step"
            onclick={page.on(shell::Message::ChoosePane(Pane::Step))}>
            <span class="glance-sentence">
                <strong class={classes!(step.is_error.then_some("failure"))}>{&step.rule}</strong>
                {" "}{sentence(&step.sentence)}
            </span>
            <span class="glance-change tokens">
                {old.map(|text| html! { <mark>{text}</mark> })}
                {new.map(|text| html! { <><span>{"→"}</span><mark class="new">{text}</mark></> })}
            </span>
        </button>
    }
}

/// The first marked code of a state. K, and a register that holds only notation, say little alone.
fn marked_code(rows: &[StateRow]) -> Option<String> {
    let is_marked_code = |piece: &Piece| piece.marked && piece.kind != TokenKind::Notation;
    let mut rows = rows.iter().filter(|row| !row.is_continuation());
    let row = rows.find(|row| row.pieces.iter().any(is_marked_code))?;
    Some(text_of(row.pieces.iter().filter(|piece| piece.marked)))
}

fn details(step: &Rc<Step>, stepper: &Stepper, page: &Page) -> Html {
    let count = match step.is_hidden {
        true => format!("hidden step after {}", grouped(step.position)),
        false => format!(
            "step {} of {}",
            grouped(step.position),
            grouped(stepper.shown)
        ),
    };
    let mut rows = step.before.iter().chain(&step.after).chain(&step.bindings);
    html! {
        <>
            <div class="step-title">
                <h2 class={classes!("rule", step.is_error.then_some("error"))}>{&step.rule}</h2>
                <span class="muted">{format!("{} · {count}", step.lang.title())}</span>
                <span class="spacer" />
                {place_link(step.place.as_ref(), &page.reveal())}
            </div>
            <p class="sentence">{sentence(&step.sentence)}</p>
            <div class="actions">
                {for step.openings.iter().map(|opened| opening(opened, step.lang, page))}
                {step.subject.as_ref().map(|name| subject_actions(name, stepper, page))}
                if rows.any(|row| row.is_cut) {
                    {button("small", "Show more of the state", page.on(Message::ShowMore))}
                }
            </div>
            if let Some(root) = &step.derivation {
                <DerivationTree root={root.clone()} page={page.clone()} />
            }
            <States step={step.clone()} page={page.clone()} />
        </>
    }
}

fn opening(opened: &Opened, language: StepLanguage, page: &Page) -> Html {
    let label = match language {
        _ if !opened.details => "Open this call",
        StepLanguage::Metac => "Open the reader's steps",
        _ => "Open the preprocessor steps",
    };
    button(
        "small accent",
        label,
        FilterChange::Open(opened.clone()).on(page),
    )
}

fn subject_actions(name: &String, stepper: &Stepper, page: &Page) -> Html {
    let breakpoint = Breakpoint::Macro(name.clone());
    let stop = if stepper.breakpoints.contains(&breakpoint) {
        "Do not break on"
    } else {
        "Break on"
    };
    let hide = if stepper.filter.hidden_macros.contains(name) {
        "Unhide"
    } else {
        "Hide"
    };
    let action = |verb: &'static str, onclick: Callback<MouseEvent>| {
        html! {
            <button type="button" class="small" {onclick}>{verb}{" "}<code>{name}</code></button>
        }
    };
    html! {
        <>
            {action(stop, page.on(Message::ToggleBreakpoint(breakpoint)))}
            {action(hide, FilterChange::ToggleMacro(name.clone()).on(page))}
        </>
    }
}
