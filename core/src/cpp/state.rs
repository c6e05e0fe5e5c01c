//! Where a run stands: all that a checkpoint copies.

use std::rc::Rc;

use super::conditional::Conditional;
use super::directive::Pending;
use super::macros::Binding;
use super::packs::{self, Packs, SavedPacks};
use super::reader::OpenFile;
use super::symbols::Symbol;
use super::token::Token;
use super::watch::WatchedCall;
use super::{Argument, Expansion, Frame};
use crate::source::{Loc, Span};
use crate::trace::Frozen;

/// Everything that decides the steps to come.
#[derive(Default)]
pub(crate) struct State {
    /// The text still to be scanned, next token last.
    pub(super) input: Vec<Token>,
    /// The current line's result so far, then the arguments of each frame.
    pub(super) work: Vec<Token>,
    pub(super) arguments: Vec<Argument>,
    pub(super) frames: Vec<Frame>,
    pub(super) expansions: Vec<Expansion>,
    /// What each symbol means now, by its index.
    pub(super) bindings: Vec<Binding>,
    pub packs: Packs,
    pub status: Status,
    pub(super) reading: Reading,
}

/// A [`State`] at rest. It shares what did not change with the one saved before it.
pub(super) struct SavedState {
    input: Frozen<Token>,
    work: Frozen<Token>,
    arguments: Frozen<Argument>,
    frames: Frozen<Frame>,
    expansions: Frozen<Expansion>,
    bindings: Frozen<Binding>,
    packs: SavedPacks,
    pub status: Status,
    pub reading: Reading,
}

/// The scanner's counters and flags.
#[derive(Clone, Copy, Default)]
pub(crate) struct Status {
    /// A measure of the work done, roughly in tokens moved.
    pub cost: u64,
    pub errors: u32,
    pub is_finished: bool,
    /// The host's unfinished calls, which count towards a step's depth.
    pub host_depth: u32,
    /// For the library's macros to tell the host of steps that it would not count.
    pub host_tally: u64,
    /// One bit for each built-in header whose macros the host keeps out of force, once it has read
    /// any.
    pub withheld_headers: Option<u8>,
    /// The `latest_site` at the host's latest warning.
    pub(super) warned_site: Loc,
    /// How many evaluators are being invoked.
    pub(super) evaluators: u32,
    pub(super) expansions_left: u64,
    /// What `expansions_left` goes back to when the outermost evaluator ends.
    pub(super) expansions_left_outside: u64,
    /// The name bits of the disabled macros.
    pub(super) disabled_names: u64,
    /// The place that `__LINE__` reports inside the latest invocation.
    pub(super) latest_site: Loc,
    /// Whether that invocation began with an object-like macro.
    pub(super) site_is_fixed: bool,
    pub(super) tokens_output: usize,
    /// The next value of `__COUNTER__`.
    pub(super) counter: u64,
    /// Whether a function-like macro's name was left standing since the host last asked.
    pub(super) has_passed_name: bool,
    /// Whether the run has depended on more than the text that it has read: on the clock, on an
    /// embedded file, or on how far a call reaches. An edit then makes it go back to before that.
    pub(super) has_looked_around: bool,
    /// How many items new packs may hold before garbage is collected.
    pub(super) young_items_allowed: usize,
}

/// The place in the source, and what the directives so far have set besides macros.
#[derive(Clone, Default)]
pub(super) struct Reading {
    /// The file that is being read is the last.
    pub open_files: Vec<OpenFile>,
    pub conditionals: Vec<Conditional>,
    /// The directive whose line is being expanded.
    pub directive: Option<Pending>,
    /// Where the latest `_Pragma` is written, and its string.
    pub pragma_operator: Option<(Span, Token)>,
    /// How many `#include` lines have run.
    pub includes: u64,
    /// The files that said `#pragma once`.
    pub once: Rc<Vec<String>>,
    pub pushed_macros: Rc<Vec<(Symbol, Binding)>>,
    pub assertions: Rc<Vec<(Symbol, String)>>,
    /// Whether any name is poisoned, so that each line must be searched for one.
    pub has_poison: bool,
    /// The watched calls that have not ended, innermost last.
    pub watched: Vec<WatchedCall>,
}

impl State {
    pub(super) fn new(expansions_left: u64) -> State {
        State {
            status: Status {
                disabled_names: packs::STALE,
                expansions_left,
                ..Status::default()
            },
            ..State::default()
        }
    }

    // Here and in `restore` the pattern names every field, so that a new one cannot be forgotten.
    pub(super) fn save(&self, previous: Option<&SavedState>) -> SavedState {
        let State {
            input,
            work,
            arguments,
            frames,
            expansions,
            bindings,
            packs,
            status,
            reading,
        } = self;
        SavedState {
            input: Frozen::new(input, previous.map(|saved| &saved.input)),
            work: Frozen::new(work, previous.map(|saved| &saved.work)),
            arguments: Frozen::new(arguments, previous.map(|saved| &saved.arguments)),
            frames: Frozen::new(frames, previous.map(|saved| &saved.frames)),
            expansions: Frozen::new(expansions, previous.map(|saved| &saved.expansions)),
            bindings: Frozen::new(bindings, previous.map(|saved| &saved.bindings)),
            packs: packs.save(previous.map(|saved| &saved.packs)),
            status: *status,
            reading: reading.clone(),
        }
    }

    pub(super) fn restore(&mut self, saved: &SavedState) {
        let State {
            input,
            work,
            arguments,
            frames,
            expansions,
            bindings,
            packs,
            status,
            reading,
        } = self;
        saved.input.thaw_into(input);
        saved.work.thaw_into(work);
        saved.arguments.thaw_into(arguments);
        saved.frames.thaw_into(frames);
        saved.expansions.thaw_into(expansions);
        saved.bindings.thaw_into(bindings);
        packs.restore(&saved.packs);
        *status = saved.status;
        reading.clone_from(&saved.reading);
    }

    /// About how many tokens' worth a checkpoint has to look at.
    pub fn size(&self) -> usize {
        let tokens = self.input.len() + self.work.len() + self.packs.item_count();
        let calls = self.frames.len() + self.expansions.len();
        tokens + 4 * calls + self.bindings.len()
    }
}
