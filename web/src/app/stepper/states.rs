//! The state before and after a step. It has many nodes, so it is drawn only when the step changes.

use std::rc::Rc;

use macrolens_api::inspect::PickedToken;
use macrolens_api::step::{StateRow, Step};
use macrolens_core::trace::Register;
use yew::prelude::*;

use crate::page::Page;
use crate::shell;
use crate::widgets::tokens;

const LEGEND: &str = "K: what waits for a result. F: how results are joined. \
                      A: the results so far. C: the terms to run.";

#[derive(Properties)]
pub struct StatesProps {
    pub step: Rc<Step>,
    pub page: Page,
}

impl PartialEq for StatesProps {
    fn eq(&self, other: &StatesProps) -> bool {
        Rc::ptr_eq(&self.step, &other.step)
    }
}

/// One of the boxes in which a step's rows are drawn.
#[derive(Clone, Copy, PartialEq)]
enum Card {
    Before,
    After,
    /// The frames of K that both states have.
    Shared,
    Bindings,
}

impl Card {
    fn rows(self, step: &Step) -> &[StateRow] {
        match self {
            Card::Before => &step.before,
            Card::After => &step.after,
            Card::Shared => &step.shared,
            Card::Bindings => &step.bindings,
        }
    }

    fn title(self, step: &Step) -> &'static str {
        match self {
            Card::Before | Card::After if step.before.is_empty() || step.after.is_empty() => {
                "State"
            }
            Card::Before => "Before",
            Card::After => "After",
            Card::Shared => "Unchanged",
            Card::Bindings => "Arguments",
        }
    }

    fn class(self) -> &'static str {
        match self {
            Card::Before => "before",
            Card::After => "after",
            Card::Shared => "shared",
            Card::Bindings => "bindings",
        }
    }
}

#[component]
pub fn States(props: &StatesProps) -> Html {
    let step = &props.step;
    let has_names = step.before.iter().any(|row| !row.name.is_empty());
    html! {
        <>
            <div class={classes!("states", has_names.then_some("side-by-side"))}>
                {card(Card::Before, props)}
                {card(Card::After, props)}
            </div>
            if step.before.iter().chain(&step.after).any(StateRow::is_continuation) {
                <p class="legend">{LEGEND}</p>
            }
            {card(Card::Bindings, props)}
            {card(Card::Shared, props)}
        </>
    }
}

fn card(card: Card, props: &StatesProps) -> Html {
    let rows = card.rows(&props.step);
    if rows.is_empty() {
        return Html::default();
    }
    let step = props.step.clone();
    let page = props.page.clone();
    let onclick = move |event| {
        let mut pieces = card.rows(&step).iter().flat_map(|row| &row.pieces);
        if let Some(piece) = tokens::clicked(&event).and_then(|index| pieces.nth(index)) {
            let token = PickedToken::AtStep {
                piece: piece.clone(),
                step: step.step,
            };
            page.send(shell::Message::Inspect(token));
        }
    };
    let mut tokens_before = 0;
    let groups = rows.chunk_by(|left, right| left.name == right.name);
    let groups: Html = groups
        .map(|rows| group(card, rows, &mut tokens_before))
        .collect();
    let title = card.title(&props.step);
    html! {
        <div class={classes!("state", card.class())}>
            <h3>{title}</h3>
            <div class="card tokens" role="group" aria-label={title} tabindex="0" {onclick}>
                {groups}
            </div>
        </div>
    }
}

/// Rows under one name. Their tokens are numbered on from `tokens_before`.
fn group(card: Card, rows: &[StateRow], tokens_before: &mut usize) -> Html {
    let is_elsewhere = |row: &StateRow| row.is_shared && card != Card::Shared;
    let mut lines = Vec::new();
    for row in rows {
        if !is_elsewhere(row) {
            let class = classes!("tokens-line", row.is_continuation().then_some("frame"));
            lines.push(tokens::line(class, 0, &row.pieces, *tokens_before));
        }
        *tokens_before += row.pieces.len();
    }
    let StateRow { name, register, .. } = &rows[0];
    html! {
        <div class="register">
            if !name.is_empty() {
                <span class="register-name" title={register.map(meaning)}>{name}</span>
            }
            <div class="register-value">
                {for lines}
                if rows.iter().any(is_elsewhere) {
                    <div class="tokens-line elsewhere">{"unchanged, as below"}</div>
                }
            </div>
        </div>
    }
}

fn meaning(register: Register) -> &'static str {
    match register {
        Register::Folder => "Folder: how a result is added to the accumulator",
        Register::Accumulator => "Accumulator: the results so far",
        Register::Control => "Control: the terms still to run",
        Register::Result => "The evaluation's result",
        _ => "Continuation: the frames that wait for a result, newest on top",
    }
}
