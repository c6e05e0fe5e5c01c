//! A step as every front end gets it. The npm package's `trace` gives it as it is.

use macrolens_core::debugger::{CallView, Derivation, StepView};
use macrolens_core::source::Place;
use macrolens_core::trace::{
    Detail, Opened, Piece, Recording, Register, Row, StepLanguage, text_of,
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Step {
    /// Its number among all steps.
    pub step: u64,
    /// Its position among the shown steps; for a hidden one, that of the shown step before it.
    pub position: u64,
    /// Whether the filter hides it. A jump can land on such a step.
    pub is_hidden: bool,
    pub lang: StepLanguage,
    /// Its rule's name.
    pub rule: String,
    pub is_error: bool,
    /// The macro concerned, if the step starts or enters a call.
    pub subject: Option<String>,
    /// What happened and why. Code stands between backquotes.
    pub sentence: String,
    /// The source to highlight.
    pub place: Option<Place>,
    /// The innermost place in the user's own code, when `place` is in a library.
    pub user_place: Option<Place>,
    /// The state before, with the part that is about to change marked.
    pub before: Vec<StateRow>,
    /// The state after, with the change marked.
    pub after: Vec<StateRow>,
    /// The lower part of K, if it has frames that both states share, so that it can be drawn once.
    pub shared: Vec<StateRow>,
    /// What each parameter stands for.
    pub bindings: Vec<StateRow>,
    /// The unfinished calls, innermost first.
    pub stack: Vec<CallView>,
    /// Hidden steps under this one that can be shown.
    pub openings: Vec<Opened>,
    /// The derivation that it is part of, in a language that has them.
    pub derivation: Option<Derivation>,
}

/// One line of a state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct StateRow {
    /// The part of a machine that it shows, if it is a machine's.
    pub register: Option<Register>,
    /// What to write beside it: a parameter's or register's name, or nothing.
    pub name: String,
    /// As `name`, but each frame of K has its own.
    pub label: String,
    pub pieces: Vec<Piece>,
    /// Whether more detail would show more of it.
    pub is_cut: bool,
    /// Whether the step's `shared` rows stand for it.
    pub is_shared: bool,
}

impl StateRow {
    fn new(row: Row, register: Option<Register>) -> StateRow {
        StateRow {
            register,
            name: register
                .map_or(&*row.label, |register| register.name())
                .to_owned(),
            label: row.label,
            pieces: row.pieces,
            is_cut: row.is_cut,
            is_shared: false,
        }
    }

    pub fn text(&self) -> String {
        text_of(&self.pieces)
    }

    pub fn is_continuation(&self) -> bool {
        self.register.is_some_and(Register::is_continuation)
    }

    /// Its number in K, if it is a frame.
    fn frame(&self) -> Option<u32> {
        match self.register {
            Some(Register::Frame(number)) => Some(number),
            _ => None,
        }
    }
}

/// The marked part of each row that has one.
pub fn marked_texts(rows: &[StateRow]) -> impl Iterator<Item = String> {
    let marked = |row: &StateRow| text_of(row.pieces.iter().filter(|piece| piece.marked));
    rows.iter().map(marked).filter(|text| !text.is_empty())
}

impl Step {
    pub(crate) fn of(recording: &mut Recording, step: u64, detail: Detail) -> Option<Step> {
        let language = recording.event(step)?.rule.language();
        let view = StepView::of(recording, step, detail)?;
        let state = |rows: Vec<Row>| -> Vec<StateRow> {
            let typed = |row| {
                let register = Register::of(language, &row);
                StateRow::new(row, register)
            };
            rows.into_iter().map(typed).collect()
        };
        let mut before = state(view.before);
        let mut after = state(view.after);
        let bindings = view.bindings.into_iter();
        Some(Step {
            step,
            position: view.position,
            is_hidden: view.is_hidden,
            lang: language,
            rule: view.rule,
            is_error: view.is_error,
            subject: view.subject,
            sentence: view.sentence,
            place: view.place,
            user_place: view.user_place,
            shared: share_frames(&mut before, &mut after),
            before,
            after,
            bindings: bindings.map(|row| StateRow::new(row, None)).collect(),
            stack: view.stack,
            openings: view.openings,
            derivation: view.derivation,
        })
    }
}

/// Flags the rows of K from the highest frame down that both states have alike, and gives them.
fn share_frames(before: &mut [StateRow], after: &mut [StateRow]) -> Vec<StateRow> {
    let counterpart = |row: &StateRow| after.iter().find(|other| other.register == row.register);
    let upwards = before.iter().rev().filter(|row| row.frame().is_some());
    let pairs = upwards.filter_map(|row| Some((row, counterpart(row)?)));
    let alike = pairs.take_while(|(row, other)| row.text() == other.text());
    let Some(highest) = alike.last().and_then(|(row, _)| row.frame()) else {
        return Vec::new();
    };
    for row in before.iter_mut().chain(after.iter_mut()) {
        row.is_shared = row.is_continuation() && row.frame().is_none_or(|frame| frame <= highest);
    }
    // Each state shows only its top frames. Those of the deeper one are the ones that were
    // compared.
    let depth = |rows: &[StateRow]| rows.iter().find_map(StateRow::frame);
    let deeper = if depth(after) > depth(before) {
        after
    } else {
        before
    };
    let mut shared: Vec<StateRow> = deeper.iter().filter(|row| row.is_shared).cloned().collect();
    let pieces = shared.iter_mut().flat_map(|row| &mut row.pieces);
    pieces.for_each(|piece| piece.marked = false);
    shared
}
