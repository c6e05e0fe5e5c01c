//! The interface between a language and everything that is written once for all of them.

use std::any::Any;

use serde::{Deserialize, Serialize};

use super::{CallAt, Definition, Event, Layout, Output, Probe, Revision, Scene, Sieve};
use crate::cause::Cause;
use crate::diagnostic::{Diagnostic, Report, Severity};
use crate::source::{Loc, Sources, Span};

/// A run of some language. It must be deterministic: restored and advanced, it takes the same
/// steps.
pub trait Engine {
    /// Does about `work` units of work, a unit being a token moved. Tells whether the run has
    /// ended.
    fn advance(&mut self, work: u64) -> bool;
    /// Ends the run where it stands.
    fn halt(&mut self);
    /// Where it reports its steps.
    fn probe(&mut self) -> &mut Probe;
    /// Adds a checkpoint, and gives about how many units of work that was.
    fn save(&mut self) -> u64;
    /// Goes back to a checkpoint, counted from 0. The result and the diagnostics stay as they are.
    fn restore(&mut self, checkpoint: usize);
    /// Goes back to a checkpoint as if nothing had happened since, even if the run has ended. It
    /// forgets the later checkpoints, result and diagnostics, and which files it has since read or
    /// missed, so that what follows may go otherwise. Gives `false`, changing nothing, if it
    /// cannot.
    fn rewind(&mut self, _checkpoint: usize) -> bool {
        false
    }
    /// [Rewinds](Self::rewind) to the last checkpoint that a run of `revision` would come to as
    /// well, takes its files, and gives that checkpoint. Gives `None`, changing nothing, if there
    /// is none.
    fn revise(&mut self, _revision: &Revision) -> Option<usize> {
        None
    }
    /// Runs an engine that has not been advanced up to `step`, and there makes `text` all that is
    /// left to read, as the file `name`. The result and the diagnostics are then those of that text
    /// alone. Gives `false`, changing nothing, if it cannot.
    fn turn_to(&mut self, _step: u64, _name: &str, _text: &str) -> bool {
        false
    }

    /// The files read so far.
    fn sources(&self) -> &Sources;
    /// The result so far.
    fn output(&self) -> &dyn Output;
    /// The next part of the result, with the source's line breaks: all that has come since this was
    /// last called. The engine may then leave that part out of its `output`, to save memory.
    /// Gives `None` if it has its result only as a whole.
    fn take_text(&mut self) -> Option<String> {
        None
    }
    /// The problems so far.
    fn diagnostics(&self) -> &[Diagnostic];
    /// What is known to lie behind the diagnostic at `index`.
    fn cause(&self, _index: usize) -> Option<&Cause> {
        None
    }
    /// The name of an event's subject.
    fn name(&self, subject: u32) -> &str;
    /// The subjects that stand for `name`: a metafunction goes by two.
    fn subjects(&self, name: &str) -> Vec<u32>;
    /// The span of the token that is written at `at`.
    fn token_span(&self, at: Loc) -> Span;
    /// The span of the call that is written at `at`.
    fn call_span(&self, at: Loc) -> Span;
    /// Every macro that was defined, in order.
    fn definitions(&self) -> Vec<Definition>;
    /// The conditional branches in the user's files, each once.
    fn branches(&self) -> &[Branch] {
        &[]
    }
    /// How close the costliest evaluation came to what a real compiler allows.
    fn budget(&self) -> Option<Budget> {
        None
    }

    /// Once the run has ended: each time that a call at the environment's `at` ran, in order.
    fn calls_at(&self) -> Vec<CallAt> {
        Vec::new()
    }
    /// Whether it went without a standard header, whose macros are thus missing.
    fn lacks_headers(&self) -> bool {
        false
    }

    /// What the `analysis` module reads. That is no method here, so that a program which asks for
    /// no analysis does not link it.
    #[doc(hidden)]
    fn journal_keeper(&self) -> Option<&dyn Any> {
        None
    }

    /// Whether it failed only for lack of a C compiler.
    fn needs_compiler(&self) -> bool {
        false
    }
}

impl dyn Engine {
    /// Runs to the end, unobserved.
    pub fn run_to_end(&mut self) {
        while !self.advance(1 << 24) {}
    }

    /// Runs to the end or until `visit` gives `false`, showing it each step that passes `sieve`.
    pub fn run_observed(
        &mut self,
        sieve: Sieve,
        mut visit: impl FnMut(&dyn Engine, &Event, &Scene) -> bool,
    ) {
        self.observe(sieve);
        loop {
            let (scenes, has_ended) = self.advance_observed();
            let mut steps = scenes.iter();
            if !steps.all(|(_, event, scene)| visit(self, event, scene)) || has_ended {
                return;
            }
        }
    }

    /// Has every later step that passes `sieve` drawn, for `advance_observed` to give.
    pub fn observe(&mut self, sieve: Sieve) {
        let probe = self.probe();
        probe.is_active = true;
        probe.sieve = Some(sieve);
        probe.wanted.push(0..u64::MAX);
    }

    /// Does a little work. Gives the steps that were drawn, and whether the run has ended.
    pub fn advance_observed(&mut self) -> (Vec<(u64, Event, Scene)>, bool) {
        let has_ended = self.advance(4096);
        self.probe().events.clear();
        (std::mem::take(&mut self.probe().scenes), has_ended)
    }

    /// The result with the source's line breaks.
    pub fn text(&self) -> String {
        Layout::raw(self.output(), usize::MAX).text(self.output())
    }

    /// The result laid out as readable C if it `is_formatted`, and otherwise as `text` gives it.
    pub fn printed(&self, is_formatted: bool) -> String {
        if is_formatted {
            Layout::formatted(self.output()).text(self.output())
        } else {
            self.text()
        }
    }

    /// The diagnostics, in lines and columns.
    pub fn reports(&self) -> Vec<Report> {
        self.diagnostics()
            .iter()
            .map(|diagnostic| diagnostic.resolve(self.sources()))
            .collect()
    }

    /// Whether any diagnostic is an error.
    pub fn has_failed(&self) -> bool {
        self.diagnostics()
            .iter()
            .any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

/// How one branch of an `#if` went.
#[derive(Clone, Debug)]
pub struct Branch {
    /// The directive that starts it.
    pub directive: Span,
    /// Its text, if it was skipped.
    pub skipped: Option<Span>,
    /// How its condition came out, or which earlier branch decided it.
    pub sentence: String,
}

/// The steps of one evaluation, against those that the original library can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Budget {
    /// The steps that the evaluation takes in the original library.
    pub used: u64,
    /// The most steps that the original can take in one evaluation.
    pub allowed: u64,
    /// Whether `used` is a guess at the original's count, made with the built-in library.
    pub is_estimate: bool,
}
