//! What cells have printed, as the result of a run.

use crate::source::Loc;
use crate::trace::{Origin, Output, Piece, SourceLine, TokenKind};

/// Each line is one token, since printed text need not be C.
#[derive(Default)]
pub(super) struct Printed {
    texts: Vec<(String, Origin)>,
    lines: Vec<SourceLine>,
}

impl Printed {
    /// Adds what the cell at `at` printed in `steps`.
    pub fn push(&mut self, text: &str, at: Loc, steps: std::ops::Range<u64>) {
        for line in text.split('\n') {
            let first_token = self.texts.len() as u32;
            self.lines.push(SourceLine {
                first_token,
                indent: 0,
                at,
                steps_before: steps.start,
            });
            self.texts.push((
                line.to_owned(),
                Origin {
                    at,
                    step: steps.end as u32,
                },
            ));
        }
    }

    /// Moves every position to where `relocate` says.
    pub fn relocate(&mut self, relocate: impl Fn(Loc) -> Loc) {
        for line in &mut self.lines {
            line.at = relocate(line.at);
        }
        for (_, origin) in &mut self.texts {
            origin.at = relocate(origin.at);
        }
    }
}

impl Output for Printed {
    fn token_count(&self) -> usize {
        self.texts.len()
    }

    fn spelling(&self, index: usize) -> (&str, TokenKind) {
        (&self.texts[index].0, TokenKind::Other)
    }

    fn is_spaced(&self, _: usize) -> bool {
        false
    }

    fn would_merge(&self, _: usize) -> bool {
        false
    }

    fn piece(&self, index: usize) -> Piece {
        let (text, origin) = &self.texts[index];
        Piece {
            kind: TokenKind::Other,
            origin: Some(*origin),
            ..Piece::notation(text, false)
        }
    }

    fn source_lines(&self) -> &[SourceLine] {
        &self.lines
    }

    fn is_verbatim(&self) -> bool {
        true
    }
}
