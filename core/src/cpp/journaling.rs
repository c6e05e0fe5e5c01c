//! Writing the [journal](super::journal). The scanner calls these only if one is to be kept.

use super::expression::Remarks;
use super::journal::{CallDetail, Condition, Entry, Paste, Replaced, Stretch};
use super::line::Held;
use super::macros::Action;
use super::symbols::Symbol;
use super::token::Token;
use super::{Expansion, Frame, Preprocessor, Purpose};
use crate::source::Span;
use crate::trace::TokenKind;

/// A longer argument or result is no expression or statement that a person wrote.
const LONGEST_KEPT: usize = 4096;
/// The same inside a watched call, all of which is to be shown.
const LONGEST_WATCHED: usize = 100_000;
/// Recursion passes one long text through thousands of calls. Once a line has this many tokens in
/// the journal, the calls that macros make keep only short texts.
const MOST_FOR_A_LINE: usize = 50_000;
const LONGEST_AFTER_THAT: usize = 64;

impl Preprocessor {
    fn is_journaling(&self) -> bool {
        !self.is_replaying && !self.outcome.journal.is_full()
    }

    /// Whether what happens now is for a line of the user's. What an evaluator does is the host's
    /// to judge.
    fn is_journaling_for_user(&self) -> bool {
        let open = self.state.reading.open_files.last();
        self.state.status.evaluators == 0
            && open.is_some_and(|open| !open.file.source.start.is_library())
            && self.is_journaling()
    }

    fn is_watched(&self) -> bool {
        !self.state.reading.watched.is_empty()
    }

    /// A library's calls of its own macros are most of all calls, and no mistake of the user's.
    fn is_worth_keeping(&self, name: Token, definition: u32) -> bool {
        let is_users_macro = || !self.tables.macros[definition as usize].name.at.is_library();
        (!name.at.is_library() || is_users_macro() || self.is_watched())
            && self.is_journaling_for_user()
    }

    /// The longest argument or result to keep for the call of `name`.
    fn longest_kept(&self, name: Token) -> usize {
        if self.is_watched() {
            LONGEST_WATCHED
        } else if name.step != 0 && self.outcome.journal.tokens_on_line() > MOST_FOR_A_LINE {
            LONGEST_AFTER_THAT
        } else {
            LONGEST_KEPT
        }
    }

    fn keep_tokens(&mut self, tokens: &[Token]) -> Option<Stretch> {
        let tokens = tokens.iter().copied();
        self.outcome
            .journal
            .keep(tokens, &self.state.packs, LONGEST_WATCHED)
    }

    fn keep_work(&mut self, name: Token, range: std::ops::Range<usize>) -> Option<Stretch> {
        let most = self.longest_kept(name);
        let tokens = self.state.work.get(range)?.iter().copied();
        self.outcome.journal.keep(tokens, &self.state.packs, most)
    }

    #[inline(never)]
    pub(super) fn journal_binding(&mut self, name: Symbol, definition: Option<u32>) {
        if self.is_journaling() {
            self.outcome.journal.entries.push(Entry::Bound {
                step: self.probe.steps as u32,
                name,
                definition,
            });
        }
    }

    /// The replacement is the last `length` tokens of the input.
    #[inline(never)]
    pub(super) fn journal_call(&mut self, frame: &Frame, length: usize) {
        if !self.is_worth_keeping(frame.name, frame.definition) {
            return;
        }
        let count = self.tables.macros[frame.definition as usize]
            .parameters
            .len() as u32;
        let arguments = (0..count)
            .map(|parameter| self.keep_work(frame.name, self.argument(frame, parameter).expanded()))
            .collect();
        let detail = self.is_watched().then(|| self.call_detail(frame, length));
        self.outcome.journal.entries.push(Entry::Replaced(Replaced {
            step: frame.step,
            name: frame.name,
            definition: frame.definition,
            arguments,
            detail,
        }));
    }

    /// An evaluator's own call is the user's, unlike all that happens inside it.
    #[inline(never)]
    pub(super) fn journal_evaluation(&mut self, frame: &Frame) {
        self.state.status.evaluators -= 1;
        self.journal_call(frame, 0);
        self.state.status.evaluators += 1;
    }

    fn call_detail(&mut self, frame: &Frame, length: usize) -> Box<CallDetail> {
        let around = self.state.frames.last();
        let argument_of = around
            .filter(|around| around.purpose == Purpose::Argument)
            .map(|around| {
                let order = &self.tables.macros[around.definition as usize].expanded;
                (around.step, order[around.cursor as usize])
            });
        let written = self.call_tokens(frame, LONGEST_WATCHED);
        let action = self.tables.macros[frame.definition as usize].action;
        let replacement = self.state.input.iter().rev().take(length).copied();
        let journal = &mut self.outcome.journal;
        let replacement = match action {
            Action::Evaluate => None,
            _ => journal.keep(replacement, &self.state.packs, LONGEST_WATCHED),
        };
        Box::new(CallDetail {
            argument_of,
            written: self.keep_tokens(&written),
            replacement,
            choices: self.variadic_choices(frame),
            substituted: self.probe.steps as u32,
        })
    }

    #[inline(never)]
    pub(super) fn journal_end(&mut self, expansion: &Expansion, held: Held) {
        if !self.is_worth_keeping(expansion.name, expansion.definition) {
            return;
        }
        let result = match held {
            Held::Nothing => {
                let result = expansion.result_start as usize..self.state.work.len();
                self.keep_work(expansion.name, result)
            }
            _ => None,
        };
        self.outcome.journal.entries.push(Entry::Ended {
            invoked: expansion.step,
            step: self.probe.steps as u32,
            result,
        });
    }

    #[inline(never)]
    pub(super) fn journal_paste(&mut self, frame: &Frame, operands: [Token; 2], result: Token) {
        let makes_plain_name =
            || self.kind(result) == TokenKind::Name && self.lookup(result.symbol()).is_none();
        if self.is_journaling_for_user() && (self.is_watched() || makes_plain_name()) {
            self.outcome.journal.entries.push(Entry::Pasted(Paste {
                operands,
                result,
                definition: frame.definition,
                call: frame.step,
            }));
        }
    }

    #[inline(never)]
    pub(super) fn journal_pass(&mut self) {
        let next = self.state.input.last();
        let follower = next.map(|&next| self.state.packs.first(next).symbol());
        if let Some(follower) = follower.filter(|&follower| self.lookup(follower).is_some())
            && self.is_journaling_for_user()
        {
            let step = self.probe.steps as u32;
            let passed = Entry::Passed { step, follower };
            self.outcome.journal.entries.push(passed);
        }
    }

    /// `work` holds a finished line.
    #[inline(never)]
    pub(super) fn journal_line(&mut self) {
        if !self.is_journaling() {
            return;
        }
        self.outcome.journal.begin_line();
        if self.state.work.is_empty() {
            return;
        }
        let is_users = self.is_journaling_for_user();
        let journal = &mut self.outcome.journal;
        let symbols = &self.tables.symbols;
        let start = journal.text.len() as u32;
        for &token in &self.state.work {
            if symbols.kind(token.symbol()) != TokenKind::Directive {
                journal.text.push(token);
            } else if symbols.text(token.symbol()).starts_with("#pragma") {
                let pragma = Entry::Pragma(journal.text.len() as u32, token);
                journal.entries.push(pragma);
            }
        }
        if is_users {
            let line = Entry::Line(start..journal.text.len() as u32);
            journal.entries.push(line);
        }
    }

    #[inline(never)]
    pub(super) fn journal_condition(
        &mut self,
        directive: Span,
        tokens: &[Token],
        is_taken: bool,
        remarks: Remarks,
    ) {
        if self.is_journaling_for_user()
            && let Some(tokens) = self.keep_tokens(tokens)
        {
            let condition = Condition {
                directive,
                step: self.probe.steps as u32,
                tokens,
                is_taken,
                remarks,
            };
            let entry = Entry::Condition(Box::new(condition));
            self.outcome.journal.entries.push(entry);
        }
    }

    #[inline(never)]
    pub(super) fn journal_include(&mut self, tokens: &[Token]) {
        if self.is_journaling_for_user()
            && let Some(tokens) = self.keep_tokens(tokens)
        {
            self.outcome.journal.entries.push(Entry::Include(tokens));
        }
    }
}
