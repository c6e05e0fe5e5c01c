//! The preprocessor's result, as the rest of the program sees one.

use super::Preprocessor;
use crate::lexer::would_merge;
use crate::trace::{Output, Piece, SourceLine, TokenKind};

impl Output for Preprocessor {
    fn token_count(&self) -> usize {
        self.output.len()
    }

    fn spelling(&self, index: usize) -> (&str, TokenKind) {
        (self.text(self.output[index]), self.kind(self.output[index]))
    }

    fn is_spaced(&self, index: usize) -> bool {
        self.output[index].is_spaced()
    }

    fn would_merge(&self, index: usize) -> bool {
        index > 0
            && would_merge(
                Output::spelling(self, index - 1),
                Output::spelling(self, index),
            )
    }

    fn piece(&self, index: usize) -> Piece {
        Preprocessor::piece(self, self.output[index])
    }

    fn source_lines(&self) -> &[SourceLine] {
        &self.lines
    }
}
