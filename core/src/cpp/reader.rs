//! Reading lines of the open files onto the scanner's input.

use std::rc::Rc;

use super::Preprocessor;
use super::line::Held;
use super::numbering::Numbering;
use super::scan::needs_attention;
use super::token::Token;
use crate::diagnostic::Diagnostic;
use crate::lexer::width_of_last_line;
use crate::source::Span;
use crate::splices::SplicedFile;
use crate::trace::SourceLine;

/// A file that is being read.
#[derive(Clone)]
pub(super) struct OpenFile {
    pub file: Rc<SplicedFile>,
    pub offset: usize,
    pub at_line_start: bool,
    /// The offset from which the text on the scanner's stacks was read.
    pub text_start: usize,
    /// Whether that is inside a line, which was too long to read at once.
    pub starts_mid_line: bool,
    /// Whether white space was skipped since the last token.
    pub after_white: bool,
    /// The value of `__INCLUDE_LEVEL__`.
    pub level: u32,
    /// Where `#include_next` goes on searching.
    pub next_folder: usize,
    /// How many conditionals were open when it began.
    pub outer_conditionals: usize,
    pub numbering: Numbering,
    /// Whether its text is left out of the result.
    pub is_folded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Upcoming {
    Text,
    Directive,
    EndOfFile,
}

impl Preprocessor {
    /// Does the next thing that the source asks for, now that the input is used up.
    pub(super) fn read_source(&mut self) {
        self.state.status.cost += 1;
        let starts_afresh = self.state.frames.is_empty();
        if starts_afresh {
            self.flush_output();
        }
        let upcoming = self.peek_source();
        if starts_afresh && let Some(open) = self.state.reading.open_files.last_mut() {
            open.text_start = open.offset;
            open.starts_mid_line = !open.at_line_start;
        }
        let reads_units = self.setup.environment.is_for_parser;
        if reads_units && starts_afresh && upcoming != Upcoming::EndOfFile {
            self.note_line_start();
        }
        match upcoming {
            Upcoming::Directive => self.read_directive(),
            _ if self.resume_collecting() => {}
            Upcoming::Text => {
                let open = self.state.reading.open_files.last();
                if open.is_some_and(|open| open.at_line_start) && !reads_units {
                    self.note_line_start();
                }
                match starts_afresh && !reads_units {
                    true => self.read_first_line(),
                    false => self.read_line(),
                }
            }
            Upcoming::EndOfFile => self.close_file(),
        }
    }

    /// Moves the finished line from `work` to the result.
    pub(super) fn flush_output(&mut self) {
        if self.keeps_journal() {
            self.journal_line();
        }
        if self.keeps_text() {
            self.shield_painted_names();
            self.state.status.tokens_output += self.state.work.len();
            if !self.is_replaying {
                self.outcome.output.extend_from_slice(&self.state.work);
            }
        }
        self.state.work.clear();
        self.state.packs.clear();
    }

    pub(super) fn note_line_start(&mut self) {
        let open = self.state.reading.open_files.last();
        let Some(open) = open.filter(|_| !self.is_replaying && self.keeps_text()) else {
            return;
        };
        let indent = width_of_last_line(&open.file.text().as_bytes()[..open.offset], 80);
        let first_token = self.outcome.output.len() as u32;
        let at = open.file.loc(open.offset);
        self.outcome.lines.push(SourceLine {
            first_token,
            indent,
            at,
            steps_before: self.probe.steps,
        });
    }

    /// Skips blank lines and comments, and tells what follows them.
    pub(super) fn peek_source(&mut self) -> Upcoming {
        let Some(open) = self.state.reading.open_files.last_mut() else {
            return Upcoming::EndOfFile;
        };
        let mut lexer = open.file.lexer(open.offset);
        open.at_line_start |= lexer.skip_blank_lines();
        open.after_white |= lexer.offset != open.offset;
        open.offset = lexer.offset;
        let upcoming = match lexer.rest() {
            [] => Upcoming::EndOfFile,
            _ if open.at_line_start && lexer.hash_length().is_some() => Upcoming::Directive,
            _ => Upcoming::Text,
        };
        if let Some(start) = lexer.open_comment.map(|offset| open.file.loc(offset)) {
            self.report(Diagnostic::error(
                Span {
                    start,
                    end: start.plus(2),
                },
                "unterminated comment",
            ));
        }
        upcoming
    }

    /// Reads on if the source's token after `name` is `(`. A directive or the file's end comes in
    /// between.
    pub(super) fn source_continues_with_open(&mut self, name: Token) -> bool {
        let is_open = |open: &OpenFile| open.file.text().as_bytes()[open.offset] == b'(';
        self.holding(Held::Name(name), |cpp| {
            let continues = cpp.peek_source() == Upcoming::Text
                && cpp.state.reading.open_files.last().is_some_and(is_open);
            if continues {
                cpp.read_line();
            }
            continues
        })
    }

    /// As [`Self::read_line`], for when `work` is empty too. The tokens before the first macro's
    /// name go straight there, and on most lines that is all of them.
    fn read_first_line(&mut self) {
        let mut tokens = std::mem::take(&mut self.state.work);
        self.lex_line(&mut tokens, false);
        let bindings = &self.state.bindings[..];
        let is_name = |&token: &Token| needs_attention(token, bindings);
        if self.state.status.is_finished {
            tokens.clear();
        } else if let Some(first) = tokens.iter().position(is_name) {
            self.state.input.extend(tokens.drain(first..).rev());
        }
        self.state.work = tokens;
        self.check_limits(0);
    }

    /// Reads the rest of the line into the empty input.
    pub(super) fn read_line(&mut self) {
        if self.setup.environment.is_for_parser {
            return self.read_token();
        }
        let mut tokens = std::mem::take(&mut self.state.input);
        self.lex_line(&mut tokens, false);
        tokens.reverse();
        self.state.input = tokens;
        self.check_limits(0);
    }
}
