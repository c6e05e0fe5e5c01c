//! Moving through a trace: stepping, continuing and searching.

use std::ops::{ControlFlow, Range};

use serde::{Deserialize, Serialize};

use crate::source::Span;
use crate::trace::{Detail, Direction, Engine, Event, Recording, Role, Row, Scene, Sieve};

/// The steps that one call looks through for a breakpoint, and for a text.
const BREAKPOINT_REACH: u64 = 2_000_000;
const SEARCH_REACH: usize = 2000;

/// A place at which [`Motion::Continue`] stops.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Breakpoint {
    /// Where a call written on this line starts, or a macro defined on it is entered.
    Line {
        /// The path by which the file was opened.
        file: String,
        /// The number of the line, counted from 1.
        line: u32,
    },
    /// Where this macro or metafunction is entered.
    Macro(String),
}

/// A way to move from one step to another, in either [`Direction`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Motion {
    /// To the nearest shown step.
    Into,
    /// To the nearest that is no deeper.
    Over,
    /// To the nearest outside the current call.
    Out,
    /// To the nearest breakpoint, even in hidden library code.
    Continue(Vec<Breakpoint>),
    /// To the nearest shown step whose rule, sentence or marked tokens hold this text, in any case.
    Search(String),
}

/// How a move ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Outcome {
    /// It arrived at the step with this number.
    Found(u64),
    /// There is no such step.
    NotFound,
    /// Not yet; ask again from this step. That keeps a long search open to cancelling.
    Unfinished(u64),
}

/// Moves from the step `from`, which may be 0 or past the end.
pub fn navigate(
    recording: &mut Recording,
    from: u64,
    direction: Direction,
    motion: &Motion,
) -> Outcome {
    let steps = match direction {
        Direction::Forward => from.saturating_add(1)..recording.last_step() + 1,
        Direction::Backward => 1..from.min(recording.last_step() + 1),
    };
    let depth = recording.event(from).map_or(0, |event| event.depth);
    let found = match motion {
        Motion::Into => recording.find_shown(steps, direction, u32::MAX, |_| true),
        Motion::Over => recording.find_shown(steps, direction, depth + 1, |_| true),
        Motion::Out => recording.find_shown(steps, direction, depth, |_| true),
        Motion::Continue(breakpoints) => {
            return to_breakpoint(recording, from, steps, direction, breakpoints);
        }
        Motion::Search(text) => return search(recording, steps, direction, &text.to_lowercase()),
    };
    found.map_or(Outcome::NotFound, Outcome::Found)
}

/// Breakpoints with their names looked up.
#[derive(Default)]
struct Traps {
    lines: Vec<Span>,
    subjects: Vec<u32>,
    /// The subjects that are not metafunctions, and so are only ever met as details of the machine.
    plain_subjects: Vec<u32>,
}

impl Traps {
    fn new(engine: &dyn Engine, breakpoints: &[Breakpoint]) -> Traps {
        let mut traps = Traps::default();
        for breakpoint in breakpoints {
            match breakpoint {
                Breakpoint::Line { file, line } => {
                    traps.lines.extend(
                        engine
                            .sources()
                            .named(file)
                            .and_then(|file| file.line_span(*line)),
                    );
                }
                Breakpoint::Macro(name) => match engine.subjects(name)[..] {
                    [only] => traps.plain_subjects.push(only),
                    ref twins => traps.subjects.extend(twins),
                },
            }
        }
        traps
    }

    fn catch(&self, sieve: &Sieve, step: u64, event: &Event) -> bool {
        let is_served = !event.is_detail || sieve.shows_details(step);
        let on_line = |loc| self.lines.iter().any(|line| line.contains(loc));
        let starts_here = match event.rule.role {
            Role::Opens | Role::Fails => true,
            Role::Works => event.scope == event.at,
            Role::Declares => sieve.filter().declarations,
            Role::Applies | Role::Closes => false,
        };
        let is_named = self.plain_subjects.contains(&event.subject)
            || is_served && self.subjects.contains(&event.subject);
        let is_caught = event.enters() && (is_named || is_served && on_line(event.target))
            || is_served && starts_here && on_line(event.at);
        is_caught && sieve.in_focus(step)
    }
}

fn to_breakpoint(
    recording: &mut Recording,
    from: u64,
    steps: Range<u64>,
    direction: Direction,
    breakpoints: &[Breakpoint],
) -> Outcome {
    let traps = Traps::new(recording.engine(), breakpoints);
    let outcome = recording.walk(steps, direction, |recording, step, event| {
        if traps.catch(recording.sieve(), step, event) {
            ControlFlow::Break(Outcome::Found(step))
        } else if step.abs_diff(from) >= BREAKPOINT_REACH {
            ControlFlow::Break(Outcome::Unfinished(step))
        } else {
            ControlFlow::Continue(())
        }
    });
    outcome.unwrap_or(Outcome::NotFound)
}

fn search(
    recording: &mut Recording,
    steps: Range<u64>,
    direction: Direction,
    text: &str,
) -> Outcome {
    let mut candidates = Vec::new();
    let last = recording.walk(steps, direction, |recording, step, event| {
        if recording.sieve().shows(step, event) {
            candidates.push((step, event.rule.name));
        }
        if candidates.len() == SEARCH_REACH {
            ControlFlow::Break(step)
        } else {
            ControlFlow::Continue(())
        }
    });
    candidates.sort_unstable();
    let numbers: Vec<u64> = candidates.iter().map(|&(step, _)| step).collect();
    let scenes = recording.scenes(
        &numbers,
        Detail {
            frames: 0,
            ..Detail::default()
        },
    );
    let mut hits = candidates
        .iter()
        .zip(&scenes)
        .filter(|((_, rule), scene)| rule.to_lowercase() == text || mentions(scene, text));
    let nearest = match direction {
        Direction::Forward => hits.next(),
        Direction::Backward => hits.next_back(),
    };
    match nearest {
        Some((&(step, _), _)) => Outcome::Found(step),
        None => last.map_or(Outcome::NotFound, Outcome::Unfinished),
    }
}

fn mentions(scene: &Scene, text: &str) -> bool {
    let squeezed: String = text.split_whitespace().collect();
    let marked = |row: &Row| {
        row.pieces
            .iter()
            .filter(|piece| piece.marked)
            .map(|piece| piece.text.to_lowercase())
            .collect::<String>()
    };
    scene.sentence.to_lowercase().contains(text)
        || scene
            .before
            .iter()
            .chain(scene.after.iter().flatten())
            .any(|row| marked(row).contains(&squeezed))
}
