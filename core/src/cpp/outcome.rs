//! What a run gives: the result, the diagnostics and the branches taken.

use rustc_hash::FxHashMap;

use super::Preprocessor;
use super::token::Token;
use crate::diagnostic::Diagnostic;
use crate::lexer::would_merge;
use crate::limits::Limit;
use crate::source::Loc;
use crate::trace::{Branch, Output, Piece, SourceLine, TokenKind};

/// Only the first run through a step writes here; a replay leaves it alone.
#[derive(Default)]
pub(crate) struct Outcome {
    pub output: Vec<Token>,
    pub(super) lines: Vec<SourceLine>,
    pub diagnostics: Vec<Diagnostic>,
    pub branches: Vec<Branch>,
    /// The index of each of those by its directive.
    pub(super) branches_by_place: FxHashMap<Loc, usize>,
    /// The cost and step at which the run was found to be past a limit.
    pub(super) outgrown: Option<((u64, u64), Limit)>,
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

    fn would_merge(&self, index: usize) -> bool {
        index > 0
            && would_merge(
                Output::spelling(self, index - 1),
                Output::spelling(self, index),
            )
    }

    fn piece(&self, index: usize) -> Piece {
        Preprocessor::piece(self, self.outcome.output[index])
    }

    fn source_lines(&self) -> &[SourceLine] {
        &self.outcome.lines
    }
}
