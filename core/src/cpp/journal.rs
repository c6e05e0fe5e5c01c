//! What a run did for the user's own code, kept so that it can be looked into afterwards.
//!
//! Steps can be replayed, but a finding compares things that lie far apart: an argument with the
//! places where it ends up, a pasted name with every declaration. The journal has them side by
//! side. It only grows, so a checkpoint keeps just its extent. [`journaling`](super::journaling)
//! writes it.

use std::ops::Range;

use super::expression::Remarks;
use super::packs::Packs;
use super::symbols::Symbol;
use super::token::Token;
use crate::source::Span;

/// These bound it to about 150 MB, and are ten times what SQLite's amalgamation needs.
const MOST_ENTRIES: usize = 1_000_000;
const MOST_TOKENS: usize = 4_000_000;

/// Some of [`Journal::tokens`].
pub(crate) type Stretch = Range<u32>;

#[derive(Default)]
pub(crate) struct Journal {
    pub entries: Vec<Entry>,
    /// The tokens that the entries name.
    tokens: Vec<Token>,
    /// How many of those there were when the current line began.
    line_start: usize,
    /// All that the compiler would get, the headers' text too, but no directives.
    pub text: Vec<Token>,
}

#[derive(Clone, Copy)]
pub(super) struct JournalExtent {
    entries: usize,
    tokens: usize,
    line_start: usize,
    text: usize,
}

pub(crate) enum Entry {
    /// A name became a macro, with this index, or ceased to be one.
    Bound {
        step: u32,
        name: Symbol,
        definition: Option<u32>,
    },
    Replaced(Replaced),
    /// The rescan of the call that step `invoked` began is over. It has no `result` if that is too
    /// long, or ends in a call that goes on outside.
    Ended {
        invoked: u32,
        step: u32,
        result: Option<Stretch>,
    },
    Pasted(Paste),
    /// A function-like macro's name was left standing for good, since a macro followed it.
    Passed {
        step: u32,
        follower: Symbol,
    },
    /// The entries since the last of these made some of [`Journal::text`], in a user's file.
    Line(Stretch),
    /// The same for an `#if` or `#elif`.
    Condition(Box<Condition>),
    /// The same for an `#include` whose line has macros.
    Include(Stretch),
    /// A `#pragma` that stands before this index of [`Journal::text`].
    Pragma(u32, Token),
}

/// A call whose arguments have gone into its body.
pub(crate) struct Replaced {
    /// The step that invoked it.
    pub step: u32,
    pub name: Token,
    pub definition: u32,
    /// As they went into the body. One that is too long is `None`.
    pub arguments: Box<[Option<Stretch>]>,
    /// Only inside a watched call.
    pub detail: Option<Box<CallDetail>>,
}

pub(crate) struct CallDetail {
    /// The step that invoked the call in whose argument it stands, and which argument that is.
    pub argument_of: Option<(u32, u32)>,
    /// The name, and any parentheses and arguments.
    pub written: Option<Stretch>,
    /// What took its place, before the rescan. An evaluator has only a result.
    pub replacement: Option<Stretch>,
    /// Why `__VA_OPT__` or the comma of `, ##` was kept or dropped.
    pub choices: Vec<String>,
    /// The step of the substitution.
    pub substituted: u32,
}

/// Outside a watched call, only those that make a name which is no macro are kept.
pub(crate) struct Paste {
    pub operands: [Token; 2],
    /// Its step is that of the paste.
    pub result: Token,
    /// The macro whose body has the `##`.
    pub definition: u32,
    /// The step that invoked that.
    pub call: u32,
}

pub(crate) struct Condition {
    pub directive: Span,
    pub step: u32,
    pub tokens: Stretch,
    pub is_taken: bool,
    pub remarks: Remarks,
}

impl Journal {
    /// Whether it takes no more, so that the rest of the run is missing from it.
    pub fn is_full(&self) -> bool {
        self.entries.len() >= MOST_ENTRIES || self.tokens.len().max(self.text.len()) >= MOST_TOKENS
    }

    pub fn tokens(&self, stretch: &Stretch) -> &[Token] {
        &self.tokens[stretch.start as usize..stretch.end as usize]
    }

    pub(super) fn begin_line(&mut self) {
        self.line_start = self.tokens.len();
    }

    /// How many tokens it has kept since [the line began](Self::begin_line).
    pub(super) fn tokens_on_line(&self) -> usize {
        self.tokens.len() - self.line_start
    }

    /// Copies what `tokens` stands for, unless that is more than `most` tokens.
    pub(super) fn keep(
        &mut self,
        tokens: impl Iterator<Item = Token> + Clone,
        packs: &Packs,
        most: usize,
    ) -> Option<Stretch> {
        let mut length = 0usize;
        let mut has_packs = false;
        for token in tokens.clone() {
            length = length.saturating_add(packs.length(token));
            has_packs |= token.is(Symbol::PACK);
            if length > most {
                return None;
            }
        }
        let start = self.tokens.len() as u32;
        if has_packs {
            self.tokens.extend(packs.flatten(tokens));
        } else {
            self.tokens.extend(tokens);
        }
        Some(start..self.tokens.len() as u32)
    }

    pub(super) fn extent(&self) -> JournalExtent {
        JournalExtent {
            entries: self.entries.len(),
            tokens: self.tokens.len(),
            line_start: self.line_start,
            text: self.text.len(),
        }
    }

    pub(super) fn rewind(&mut self, extent: JournalExtent) {
        self.entries.truncate(extent.entries);
        self.tokens.truncate(extent.tokens);
        self.line_start = extent.line_start;
        self.text.truncate(extent.text);
    }
}
