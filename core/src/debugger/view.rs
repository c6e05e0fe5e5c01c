//! One step, ready to draw.

use serde::{Deserialize, Serialize};

use super::Derivation;
use crate::source::Place;
use crate::trace::{
    Detail, Direction, Event, Opened, Piece, Recording, Register, Role, Row, Scene,
};

/// One step, ready to draw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct StepView {
    /// Its number among all steps.
    pub step: u64,
    /// Its position among the shown steps; for a hidden one, that of the shown step before it.
    pub position: u64,
    /// Whether the filter hides it. A jump can land on such a step.
    pub is_hidden: bool,
    /// The [code](crate::trace::StepLanguage::code) of the language whose rule it follows.
    pub lang: String,
    /// The name of that rule, such as `substitute`.
    pub rule: String,
    /// Whether it reports an error.
    pub is_error: bool,
    /// The macro concerned, if the step starts or enters a call.
    pub subject: Option<String>,
    /// What happened and why. Code stands between backquotes.
    pub sentence: String,
    /// The source to highlight.
    pub place: Option<Place>,
    /// The innermost place in the user's own code, when `place` is in a library.
    pub user_place: Option<Place>,
    /// The state before, with the redex marked.
    pub before: Vec<Row>,
    /// The state after, with the change marked.
    pub after: Vec<Row>,
    /// What each parameter stands for.
    pub bindings: Vec<Row>,
    /// The unfinished calls, innermost first.
    pub stack: Vec<CallView>,
    /// Hidden steps under this one that can be shown.
    pub openings: Vec<Opened>,
    /// The derivation that it is part of, in a language that has them.
    pub derivation: Option<Derivation>,
}

/// A line of the call stack, with its place in lines and columns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct CallView {
    /// The macro or metafunction.
    pub name: String,
    /// What it is doing, as words that go before its name: "expanding an argument of".
    pub activity: String,
    /// Where the call is written.
    pub place: Option<Place>,
    /// Whether both the call and its callee are a library's.
    pub is_library: bool,
    /// The step that started it.
    pub step: u64,
}

impl StepView {
    /// Draws the step with this number, shown or hidden. Gives `None` if the run has no such step.
    pub fn of(recording: &mut Recording, step: u64, detail: Detail) -> Option<StepView> {
        let event = recording.event(step)?;
        let (mut scene, upcoming) = scene_and_upcoming(recording, step, &event, detail)?;
        let is_hidden = !recording.sieve().shows(step, &event);
        let hidden_inside = (event.enters() && recording.sieve().hides(event.target, step))
            .then(|| recording.extent(step));
        let after = match (scene.after.take(), &hidden_inside) {
            (None, _) => next_state(recording, step, &event, upcoming, &scene, detail),
            (Some(after), None) => after,
            (Some(after), Some(inside)) => {
                match closing_scene(recording, &event, inside.end - 1, detail) {
                    Some(closing) => {
                        scene.sentence = format!(
                            "`{}` is expanded in full; its own steps are hidden.",
                            recording.engine().name(event.subject)
                        );
                        closing.after.unwrap_or_default()
                    }
                    None => after,
                }
            }
        };
        let mut openings: Vec<Opened> = hidden_inside
            .map(|steps| Opened {
                steps,
                details: false,
            })
            .into_iter()
            .collect();
        openings.extend(hidden_details(recording, step, &event));
        let derivation = scene
            .judgement
            .as_ref()
            .and_then(|_| Derivation::around(recording, step, &event, &scene));
        let position = recording.position_of(step);

        let engine = recording.engine();
        let sources = recording.engine().sources();
        let users_call = scene
            .stack
            .iter()
            .find(|call| !call.span.start.is_library())
            .filter(|_| scene.span.start.is_library());
        let call = |call: &crate::trace::Call| CallView {
            name: call.name.clone(),
            activity: call.activity.to_owned(),
            place: sources.place(call.span),
            is_library: call.is_internal,
            step: call.step,
        };
        Some(StepView {
            step,
            position,
            is_hidden,
            lang: event.rule.lang.to_owned(),
            rule: event.rule.name.to_owned(),
            is_error: event.rule.role == Role::Fails,
            subject: matches!(event.rule.role, Role::Opens | Role::Applies)
                .then(|| engine.name(event.subject).to_owned()),
            place: sources.place(scene.span),
            user_place: users_call.and_then(|call| sources.place(call.span)),
            stack: scene.stack.iter().map(call).collect(),
            sentence: scene.sentence,
            before: scene.before,
            after,
            bindings: scene.bindings,
            openings,
            derivation,
        })
    }
}

/// The scene of `step`, and that of the next shown step of its language if that is near enough to
/// come out of the same replay.
fn scene_and_upcoming(
    recording: &mut Recording,
    step: u64,
    event: &Event,
    detail: Detail,
) -> Option<(Scene, Option<Scene>)> {
    const NEAR: u64 = 500;
    let reach = if recording.sieve().shows(step, event) {
        NEAR
    } else {
        1
    };
    let near = step + 1..step + reach;
    let language = event.rule.language();
    let next = recording.find_shown(near, Direction::Forward, u32::MAX, |next| {
        next.rule.language() == language
    });
    let mut scenes = recording
        .scenes(&[step].into_iter().chain(next).collect::<Vec<_>>(), detail)
        .into_iter();
    Some((scenes.next()?, scenes.next()))
}

/// The scene of `last`, if that step ends the call which `opening` began.
pub(super) fn closing_scene(
    recording: &mut Recording,
    opening: &Event,
    last: u64,
    detail: Detail,
) -> Option<Scene> {
    let closing = recording.event(last)?;
    (closing.rule.role == Role::Closes && closing.depth == opening.inner_depth())
        .then(|| recording.scene(last, detail))?
}

/// The state before the next step of the same language, with what differs from `scene`'s marked.
fn next_state(
    recording: &mut Recording,
    step: u64,
    event: &Event,
    upcoming: Option<Scene>,
    scene: &Scene,
    detail: Detail,
) -> Vec<Row> {
    let later = step + 1..recording.last_step() + 1;
    let language = event.rule.language();
    let is_peer = |next: &Event| next.rule.language() == language;
    let next = upcoming.or_else(|| {
        let is_shown = recording.sieve().shows(step, event);
        let shown = is_shown
            .then(|| recording.find_shown(later.clone(), Direction::Forward, u32::MAX, is_peer));
        let next = shown
            .flatten()
            .or_else(|| recording.find(later, Direction::Forward, is_peer))?;
        recording.scene(next, detail)
    });
    let mut rows = next.map(|next| next.before).unwrap_or_default();
    for row in &mut rows {
        let register = Register::of(language, row);
        let is_counterpart = |old: &&Row| match register {
            Some(register) => Register::of(language, old) == Some(register),
            // A language without registers names its rows as it likes.
            None => old.label == row.label,
        };
        let old = scene.before.iter().find(is_counterpart);
        mark_change(old.map_or(&[], |old| &old.pieces), &mut row.pieces);
    }
    rows
}

/// Marks what lies between the start and the end that `new` shares with `old`.
fn mark_change(old: &[Piece], new: &mut [Piece]) {
    let is_same = |(old, new): &(&Piece, &Piece)| old.text == new.text && old.origin == new.origin;
    let prefix = old.iter().zip(&*new).take_while(is_same).count();
    let from_the_end = old[prefix..].iter().rev().zip(new[prefix..].iter().rev());
    let suffix = from_the_end.take_while(is_same).count();
    let changed = prefix..new.len() - suffix;
    for (index, piece) in new.iter_mut().enumerate() {
        piece.marked = changed.contains(&index);
    }
}

/// The preprocessor steps that come straight after a machine step, if they are hidden.
fn hidden_details(recording: &mut Recording, step: u64, event: &Event) -> Option<Opened> {
    let next = recording
        .event(step + 1)
        .filter(|next| next.is_detail && !event.is_detail && event.enters())?;
    if recording.sieve().shows_details(step + 1) {
        return None;
    }
    let end = recording.last_step() + 1;
    let end = recording
        .find(step + 1..end, Direction::Forward, |later| {
            !later.is_detail || later.depth < next.depth
        })
        .unwrap_or(end);
    Some(Opened {
        steps: step + 1..end,
        details: true,
    })
}
