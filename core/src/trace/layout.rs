//! Breaking a result into lines.

use std::ops::Range;

use super::{Breaker, Output, line_end};

/// The most tokens after one that its place can depend on.
pub(super) const LOOK_AHEAD: usize = 400;

/// One printed line, which runs up to the next line's first token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    /// The index of its first token.
    pub first_token: u32,
    /// Its indentation in columns.
    pub indent: u32,
}

/// A choice of line breaks and spaces for an [`Output`]. It never changes the tokens.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(super) lines: Vec<Line>,
    /// For each token, whether a space goes before it.
    pub(super) spaces: Vec<bool>,
    /// The indexes of the lines from which it can go on with no memory of the tokens before.
    pub(super) fresh_starts: Vec<u32>,
}

impl Layout {
    /// A line for each line of the source, as `gcc -E -P` prints, broken once it is `width` long.
    pub fn raw(output: &dyn Output, width: usize) -> Layout {
        let mut layout = Layout::default();
        layout.finish_raw(output, width);
        layout
    }

    /// Lays out the tokens that it lacks, as [`Self::raw`] does.
    pub fn finish_raw(&mut self, output: &dyn Output, width: usize) {
        let mut breaker = Breaker::default();
        let mut column = 0;
        for index in self.spaces.len()..output.token_count() {
            let lines_passed = breaker.lines_passed;
            let indent = breaker.new_line(output, index, column >= width);
            if let Some(indent) = indent {
                if breaker.lines_passed > lines_passed {
                    self.fresh_starts.push(self.lines.len() as u32);
                }
                self.lines.push(Line {
                    first_token: index as u32,
                    indent,
                });
                column = indent as usize;
            }
            let space = indent.is_none() && (output.is_spaced(index) || output.would_merge(index));
            self.spaces.push(space);
            column += output.spelling(index).0.len() + usize::from(space);
        }
    }

    /// Keeps only a start that holds for any result whose first `same_tokens` are the same, so
    /// that it can be finished for that one.
    pub fn cut_back(&mut self, same_tokens: usize) {
        let first_token = |&line: &u32| self.lines[line as usize].first_token as usize;
        let holds = |line: &u32| first_token(line) + LOOK_AHEAD <= same_tokens;
        self.fresh_starts
            .truncate(self.fresh_starts.partition_point(holds));
        let line = self.fresh_starts.pop();
        self.spaces.truncate(line.as_ref().map_or(0, first_token));
        self.lines.truncate(line.unwrap_or(0) as usize);
    }

    /// The lines from top to bottom. None is empty.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// The indexes of the tokens on a line, counted from 0.
    pub fn tokens_of(&self, line: usize) -> Range<usize> {
        let end = self
            .lines
            .get(line + 1)
            .map_or(self.spaces.len(), |next| next.first_token as usize);
        self.lines[line].first_token as usize..end
    }

    /// Whether a space goes before a token.
    pub fn has_space(&self, token: usize) -> bool {
        self.spaces[token]
    }

    /// The whole text, with a final newline unless it is empty.
    pub fn text(&self, output: &dyn Output) -> String {
        let mut text = String::new();
        for (number, line) in self.lines.iter().enumerate() {
            text.extend(std::iter::repeat_n(' ', line.indent as usize));
            for token in self.tokens_of(number) {
                if self.spaces[token] {
                    text.push(' ');
                }
                text.push_str(output.spelling(token).0);
            }
            text.push_str(line_end(text.as_bytes().last(), output));
        }
        text
    }
}
