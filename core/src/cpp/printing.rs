//! Giving the result away as text while the run goes on.
//!
//! A line's tokens are then printed while they are still in the processor's cache, and the
//! result takes no memory however long it is.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Preprocessor;
use super::spellings::HEAD;
use crate::lexer::Start;
use crate::trace::{Breaker, Output, TokenKind, line_end};

/// How far the result has been printed.
#[derive(Default)]
pub(crate) struct Printer {
    breaker: Breaker,
    next_token: usize,
    /// The last byte that was given away, unless that ended a line.
    last_byte: Option<u8>,
}

impl Printer {
    /// The text of the tokens that have come since the last time. If the run `has_ended`, so does
    /// the last line.
    pub fn print(&mut self, cpp: &Preprocessor, has_ended: bool) -> String {
        let count = cpp.outcome.output.len();
        let mut bytes = Vec::with_capacity(8 * (count - self.next_token));
        while self.next_token < count {
            let first = self.next_token;
            match self.breaker.new_line(cpp, first, false) {
                Some(indent) => {
                    self.end_line(cpp, &mut bytes);
                    bytes.resize(bytes.len() + indent as usize, b' ');
                }
                None if cpp.is_spaced(first) || cpp.would_merge(first) => bytes.push(b' '),
                None => {}
            }
            let end = self.breaker.end_of_open_line(cpp).clamp(first + 1, count);
            self.next_token = print_side_by_side(cpp, first..end, &mut bytes);
            self.last_byte = bytes.last().copied();
        }
        if has_ended {
            self.end_line(cpp, &mut bytes);
        }
        String::from_utf8(bytes).expect("spellings are whole characters")
    }

    fn end_line(&mut self, cpp: &Preprocessor, bytes: &mut Vec<u8>) {
        if let Some(last) = self.last_byte.take() {
            bytes.extend_from_slice(line_end(Some(&last), cpp).as_bytes());
        }
    }

    /// Takes what has been printed out of the result. The last token and its line stay, since what
    /// goes before the next one depends on them.
    pub fn forget_printed(&mut self, cpp: &mut Preprocessor) {
        let tokens = self.next_token.saturating_sub(1);
        let lines = self.breaker.lines_passed.saturating_sub(1);
        cpp.outcome.forget_start(tokens, lines);
        self.next_token -= tokens;
        self.breaker.lines_passed -= lines;
    }
}

/// Appends `tokens` of the result with the spaces between them, up to a directive that is not
/// the first. Gives the index at which it stopped.
#[inline(always)]
fn print_side_by_side(cpp: &Preprocessor, tokens: Range<usize>, bytes: &mut Vec<u8>) -> usize {
    let symbols = &cpp.tables.symbols;
    let mut previous = Start::CLOSED;
    for (index, token) in tokens.clone().zip(&cpp.outcome.output[tokens.clone()]) {
        let entry = symbols.entry(token.symbol());
        let head = entry.head.to_le_bytes();
        let is_first = index == tokens.start;
        if entry.kind == TokenKind::Directive && !is_first {
            return index;
        }
        // The processor cannot guess whether there is a space, so nothing branches on that.
        let mut has_space = token.is_spaced() & !is_first;
        if select_unpredictable(has_space, Start::CLOSED, previous).may_go_on_with(head[0]) {
            has_space = cpp.would_merge(index);
        }
        let start = bytes.len() + usize::from(has_space);
        let length = entry.length as usize;
        // Copying a fixed length takes an instruction or two, and any other length a call.
        bytes.extend_from_slice(&[b' '; HEAD + 1]);
        bytes[start..start + HEAD].copy_from_slice(&head);
        bytes.truncate(start + length.min(HEAD));
        if length > HEAD {
            bytes.extend_from_slice(&symbols.text(token.symbol()).as_bytes()[HEAD..]);
        }
        previous = Start::of_token(head[0], entry.kind);
    }
    tokens.end
}
