//! What a run gives: the result, the diagnostics and the branches taken.

use super::Preprocessor;
use super::journal::{Journal, JournalExtent};
use super::symbols::Symbol;
use super::token::Token;
use super::undo::{ListExtent, UndoList, UndoMap};
use super::watch::WatchedCall;
use crate::cause::{Cause, Code};
use crate::diagnostic::{Diagnostic, Link};
use crate::dialect::Feature;
use crate::lexer::{would_merge, would_merge_in_cplusplus};
use crate::limits::Limit;
use crate::source::Loc;
use crate::trace::{Branch, Output, Piece, SourceLine, TokenKind};

/// Only the first run through a step writes here; a replay leaves it alone.
#[derive(Default)]
pub(crate) struct Outcome {
    pub output: Vec<Token>,
    pub(super) lines: Vec<SourceLine>,
    /// How many lines were [taken out](Self::forget_start) of those.
    pub(super) forgotten_lines: usize,
    pub diagnostics: UndoList<Diagnostic>,
    /// One for each of those.
    backgrounds: Vec<Background>,
    pub branches: UndoList<Branch>,
    /// The index of each of those by its directive.
    branches_by_place: UndoMap<Loc, usize>,
    /// The calls that may be the wanted ones, in the order in which they ended.
    pub(super) watched: Vec<WatchedCall>,
    /// Whether a standard header was left to the compiler.
    pub lacks_headers: bool,
    pub(super) outgrown: Option<Outgrown>,
    pub journal: Journal,
    /// What the host has to say of the tokens that a step made, should they last.
    pub host_notes: Vec<(u32, String)>,
    /// The calls whose results the host must know again, in the order of their replacement.
    pub host_calls: Vec<HostCall>,
}

/// A call that the host has taken note of.
#[derive(Clone, Copy)]
pub(crate) struct HostCall {
    pub name: Symbol,
    /// The step that invoked it, and the latest step when it was replaced.
    pub invoked: u32,
    pub replaced: u32,
    /// A step by which its rescan was over, or `u32::MAX` until the host knows one.
    pub ended: u32,
    /// What it costs, in the host's own units.
    pub cost: u32,
}

/// What a [`Diagnostic`] has no field for.
struct Background {
    /// The names of the calls with which its chain starts.
    callers: Vec<Token>,
    cause: Option<Cause>,
}

/// The moment at which the run was found to be past a limit.
#[derive(Clone, Copy)]
pub(super) struct Outgrown {
    pub limit: Limit,
    pub cost: u64,
    pub step: u64,
}

/// How much of the [`Outcome`] there was.
#[derive(Clone, Copy)]
pub(super) struct OutcomeExtent {
    output: usize,
    lines: usize,
    diagnostics: ListExtent,
    branches: ListExtent,
    branches_by_place: usize,
    watched: usize,
    lacks_headers: bool,
    outgrown: Option<Outgrown>,
    journal: JournalExtent,
    host_notes: usize,
    host_calls: usize,
}

impl Outcome {
    /// Adds a diagnostic whose chain starts with a link for each of `callers`.
    pub fn add_diagnostic(
        &mut self,
        diagnostic: Diagnostic,
        callers: Vec<Token>,
        cause: Option<Cause>,
    ) {
        self.diagnostics.push(diagnostic);
        self.backgrounds.push(Background { callers, cause });
    }

    /// Gives a diagnostic a cause, unless it has one.
    pub fn presume_cause(&mut self, index: usize, code: Code) {
        self.backgrounds[index].cause.get_or_insert(code.into());
    }

    pub fn cause(&self, index: usize) -> Option<&Cause> {
        self.backgrounds.get(index)?.cause.as_ref()
    }

    /// Puts `links` into a diagnostic's chain, as calls that were made inside that of `caller`.
    pub fn add_links(&mut self, index: usize, caller: Token, links: Vec<Link>) {
        // A long chain has lost its middle, and perhaps the caller with it.
        let position = self.backgrounds[index]
            .callers
            .iter()
            .position(|&name| name == caller)
            .unwrap_or(0);
        self.diagnostics
            .edit(index)
            .chain
            .splice(position..position, links);
    }

    /// A branch that is read more than once counts as taken if it ever was.
    pub(super) fn note_branch(&mut self, branch: Branch) {
        let count = self.branches.len();
        let index = *self
            .branches_by_place
            .get_or_insert_with(branch.directive.start, || count);
        if index == count {
            self.branches.push(branch);
        } else if self.branches[index].skipped.is_some() && branch.skipped.is_none() {
            *self.branches.edit(index) = branch;
        }
    }

    /// Takes the first `tokens` and `lines` out of the result. No checkpoint is good after that.
    pub(super) fn forget_start(&mut self, tokens: usize, lines: usize) {
        self.output.drain(..tokens);
        self.lines.drain(..lines);
        self.forgotten_lines += lines;
        if tokens > 0 {
            for line in &mut self.lines {
                line.first_token = line.first_token.saturating_sub(tokens as u32);
            }
        }
    }

    pub(super) fn extent(&self) -> OutcomeExtent {
        OutcomeExtent {
            output: self.output.len(),
            lines: self.lines.len(),
            diagnostics: self.diagnostics.extent(),
            branches: self.branches.extent(),
            branches_by_place: self.branches_by_place.extent(),
            watched: self.watched.len(),
            lacks_headers: self.lacks_headers,
            outgrown: self.outgrown,
            journal: self.journal.extent(),
            host_notes: self.host_notes.len(),
            host_calls: self.host_calls.len(),
        }
    }

    /// Takes back all that was added or changed since `extent`.
    pub(super) fn rewind(&mut self, extent: OutcomeExtent) {
        let Outcome {
            output,
            lines,
            forgotten_lines: _,
            diagnostics,
            backgrounds,
            branches,
            branches_by_place,
            watched,
            lacks_headers,
            outgrown,
            journal,
            host_notes,
            host_calls,
        } = self;
        output.truncate(extent.output);
        lines.truncate(extent.lines);
        diagnostics.rewind(extent.diagnostics);
        backgrounds.truncate(diagnostics.len());
        branches.rewind(extent.branches);
        branches_by_place.rewind(extent.branches_by_place);
        watched.truncate(extent.watched);
        *lacks_headers = extent.lacks_headers;
        *outgrown = extent.outgrown;
        journal.rewind(extent.journal);
        host_notes.truncate(extent.host_notes);
        host_calls.truncate(extent.host_calls);
    }
}

impl Output for Preprocessor {
    fn token_count(&self) -> usize {
        self.outcome.output.len()
    }

    fn spelling(&self, index: usize) -> (&str, TokenKind) {
        (
            self.text(self.outcome.output[index]),
            self.kind(self.outcome.output[index]),
        )
    }

    fn is_spaced(&self, index: usize) -> bool {
        self.outcome.output[index].is_spaced()
    }

    #[inline(never)]
    fn would_merge(&self, index: usize) -> bool {
        let Some(previous) = index.checked_sub(1) else {
            return false;
        };
        let left = Output::spelling(self, previous);
        let right = Output::spelling(self, index);
        let may_merge = would_merge(left, right)
            || self.setup.has(Feature::Cplusplus) && would_merge_in_cplusplus(left, right);
        // That test errs on the safe side. `vector<::T>` can stay as it was written.
        may_merge
            && !self.stood_side_by_side(self.outcome.output[previous], self.outcome.output[index])
    }

    fn piece(&self, index: usize) -> Piece {
        let token = self.outcome.output[index];
        Piece {
            space: token.is_spaced(),
            ..Preprocessor::piece(self, token)
        }
    }

    fn source_lines(&self) -> &[SourceLine] {
        &self.outcome.lines
    }
}
