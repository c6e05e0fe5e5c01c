//! "Where did this come from?" and "Why was this not expanded?"

use std::ops::{ControlFlow, Range};

use serde::{Deserialize, Serialize};

use crate::source::Place;
use crate::trace::{
    Detail, Direction, Origin, Piece, Recording, Role, Scene, StepLanguage, TokenKind,
};

/// The most links of a chain, and the most calls looked at for the token as an argument.
const MOST_LINKS: usize = 40;
const MOST_CALLS: usize = 1500;

/// The history of one token.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Provenance {
    /// The spelling of the token that was asked about.
    pub text: String,
    /// Why it, or a name that went into it, is a macro's name that was not expanded.
    pub excuse: Option<Link>,
    /// What made it, latest first, back to the source.
    pub chain: Vec<Link>,
    /// The shown calls that had it as an argument, in order.
    pub carriers: Vec<Link>,
}

/// One event in a token's history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Link {
    /// What happened. Code stands between backquotes.
    pub sentence: String,
    /// The step, unless this is the token being written.
    pub step: Option<u64>,
    /// The text to highlight for this event, if a file holds it.
    pub place: Option<Place>,
    /// How many pastes or stringizings lie between this and the token asked about.
    pub indent: u32,
}

impl Provenance {
    /// The history of the result's token at `index`.
    pub fn of_result(recording: &mut Recording, index: usize) -> Option<Provenance> {
        let output = recording.engine().output();
        let piece = (index < output.token_count()).then(|| output.piece(index))?;
        let lines = output.source_lines();
        let next = lines.partition_point(|line| line.first_token as usize <= index);
        let start = next
            .checked_sub(1)
            .map_or(0, |line| lines[line].steps_before);
        let end = lines
            .get(next)
            .map_or(recording.last_step(), |line| line.steps_before);
        let mut provenance = Provenance::within(recording, &piece, start + 1..end + 1)?;
        if provenance.excuse.is_none() && piece.kind == TokenKind::Name {
            provenance.excuse = not_defined(recording, &piece.text, start);
        }
        Some(provenance)
    }

    /// The history of a token that is shown at `step`.
    pub fn of_piece(recording: &mut Recording, piece: &Piece, step: u64) -> Option<Provenance> {
        let lines = recording.engine().output().source_lines();
        let start = lines[..lines.partition_point(|line| line.steps_before < step)]
            .last()
            .map_or(0, |line| line.steps_before);
        Provenance::within(recording, piece, start + 1..step + 1)
    }

    fn within(recording: &mut Recording, piece: &Piece, steps: Range<u64>) -> Option<Provenance> {
        let mut provenance = Provenance {
            text: piece.text.clone(),
            ..Provenance::default()
        };
        let mut identities = vec![piece.origin?];
        let mut seen = Vec::new();
        // A piece, its indent, and whether it is the token asked about or went into its spelling.
        let mut pending = vec![(piece.clone(), 0, true)];
        while let Some((piece, indent, is_material)) = pending
            .pop()
            .filter(|_| provenance.chain.len() < MOST_LINKS)
        {
            let Some(origin) = piece
                .origin
                .filter(|&origin| !seen.contains(&(origin, piece.text.clone())))
            else {
                continue;
            };
            seen.push((origin, piece.text.clone()));
            let written = recording
                .engine()
                .sources()
                .place(recording.engine().token_span(origin.at));
            let step = u64::from(origin.step);
            let Some((event, scene)) = recording.event(step).zip(recording.scene(
                step,
                Detail {
                    frames: 0,
                    ..Detail::default()
                },
            )) else {
                let sentence = format!("`{}` is written here.", piece.text);
                provenance.chain.push(Link {
                    sentence,
                    step: None,
                    place: written,
                    indent,
                });
                continue;
            };
            let place = recording.engine().sources().place(scene.span);
            if let Some(sentence) = scene
                .excuse
                .filter(|_| is_material && provenance.excuse.is_none())
            {
                provenance.excuse = Some(Link {
                    sentence,
                    step: Some(step),
                    place: place.clone(),
                    indent: 0,
                });
            }
            let name = recording.engine().name(event.subject);
            let link = |sentence, place| Link {
                sentence,
                step: Some(step),
                place,
                indent,
            };
            let is_call = matches!(event.rule.role, Role::Opens | Role::Applies);
            let is_machine_step =
                !event.is_detail && event.rule.language() != StepLanguage::Preprocessor;
            let is_callee = piece.text.strip_suffix("_IMPL") == Some(name)
                || is_machine_step && piece.text == name;
            provenance.chain.push(if !is_call {
                link(scene.sentence, place)
            } else if is_callee {
                link(format!("The machine calls `{}`.", piece.text), place)
            } else {
                let sentence = format!("`{}` comes from the expansion of `{name}`.", piece.text);
                link(sentence, written)
            });
            let is_same_token = |cause: &Piece| {
                !is_call
                    && cause.text == piece.text
                    && cause.origin.is_some_and(|other| other.at == origin.at)
            };
            identities.extend(
                scene
                    .causes
                    .iter()
                    .filter(|cause| indent == 0 && is_same_token(cause))
                    .filter_map(|cause| cause.origin),
            );
            // The last cause is the call that the step is part of; any before it are operands.
            let operands = scene.causes.len().saturating_sub(1);
            let earlier = scene
                .causes
                .into_iter()
                .enumerate()
                .rev()
                .filter(|(_, cause)| cause.origin.is_some_and(|other| other.step < origin.step));
            let next = |(index, cause): (usize, Piece)| {
                let is_material = is_material && (index < operands || is_same_token(&cause));
                (cause, indent + u32::from(index < operands), is_material)
            };
            pending.extend(earlier.map(next));
        }
        provenance.carriers = carriers(recording, &piece.text, &identities, steps);
        Some(provenance)
    }
}

/// The shown calls among `steps` that bind a parameter to the token.
fn carriers(
    recording: &mut Recording,
    text: &str,
    identities: &[Origin],
    steps: Range<u64>,
) -> Vec<Link> {
    let first = identities
        .iter()
        .map(|origin| u64::from(origin.step))
        .min()
        .unwrap_or(0)
        .max(steps.start);
    let mut calls = Vec::new();
    let mut subjects = Vec::new();
    recording.walk(
        first..steps.end,
        Direction::Forward,
        |recording, step, event| {
            if event.enters() && recording.sieve().shows(step, event) {
                calls.push(step);
                subjects.push(event.subject);
            }
            if calls.len() == MOST_CALLS {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        },
    );
    let scenes = recording.scenes(
        &calls,
        Detail {
            tokens: 400,
            frames: 0,
            definitions: false,
        },
    );
    let is_token = |piece: &Piece| {
        piece.text == text
            && piece
                .origin
                .is_some_and(|origin| identities.contains(&origin))
    };
    let link = |((step, subject), scene): ((u64, u32), Scene)| {
        let parameter = scene
            .bindings
            .iter()
            .find(|row| row.pieces.iter().any(is_token))?;
        let sentence = format!(
            "`{}` gets it in `{}`.",
            recording.engine().name(subject),
            parameter.label
        );
        Some(Link {
            sentence,
            step: Some(step),
            place: recording.engine().sources().place(scene.span),
            indent: 0,
        })
    };
    calls
        .into_iter()
        .zip(subjects)
        .zip(scenes)
        .filter_map(link)
        .take(MOST_LINKS)
        .collect()
}

/// For a name scanned after `step`: the `#undef` before it, or the `#define` that came too late.
fn not_defined(recording: &mut Recording, name: &str, step: u64) -> Option<Link> {
    let engine = recording.engine();
    let mut definitions = engine.definitions();
    definitions.retain(|definition| definition.name == name);
    if definitions.is_empty() {
        return None;
    }
    let subject = engine
        .subjects(name)
        .into_iter()
        .find(|&subject| engine.name(subject) == name)?;
    let declares =
        |event: &crate::trace::Event| event.rule.role == Role::Declares && event.subject == subject;
    let (found, sentence) = match recording.find(
        step + 1..recording.last_step() + 1,
        Direction::Forward,
        declares,
    ) {
        Some(later) => (
            later,
            format!(
                "`{name}` was not yet defined when it was scanned. Its definition comes later."
            ),
        ),
        None => (
            recording.find(1..step + 1, Direction::Backward, declares)?,
            format!("`{name}` was no longer defined when it was scanned."),
        ),
    };
    let span = recording.scene(found, Detail::default())?.span;
    let is_definition = definitions
        .iter()
        .any(|definition| span.contains(definition.span.start));
    (is_definition == (found > step)).then(|| Link {
        sentence,
        step: Some(found),
        place: recording.engine().sources().place(span),
        indent: 0,
    })
}
