//! Following the calls on one line while the run goes by.
//!
//! A call lasts until nothing that it began is unfinished. With `#define f g`, the call `f(1)` thus
//! takes in the call of `g`, though the replacement of `f` has ended by then. The scanner looks up
//! from its work after every move while such a call is open, and costs nothing more otherwise.

use std::collections::BTreeSet;
use std::ops::Range;

use super::state::State;
use super::symbols::Symbol;
use super::token::Token;
use super::{Frame, Preprocessor, Purpose};
use crate::environment::At;
use crate::limits::Limit;
use crate::source::{Files, Loc, SourceFile, Span, normalize_path};

/// Calls inside so many watched ones are not watched, since each keeps a copy of its result.
const DEEPEST: usize = 32;
const TAB_STOP: u32 = 8;

/// The place whose calls are wanted.
pub(super) struct Target {
    pub at: At,
    /// That of its file, unless only the end of the path is known.
    identity: Option<String>,
}

impl Target {
    pub fn new(at: At, files: &dyn Files) -> Target {
        let exists = matches!(files.read(&at.file, 0), Ok(Some(_)));
        Target {
            identity: exists.then(|| files.identity(&at.file)),
            at,
        }
    }

    pub fn is_in(&self, path: &str, identity: &str) -> bool {
        match &self.identity {
            Some(known) => known == identity,
            None => {
                let path = normalize_path(path);
                let folder = path.strip_suffix(&normalize_path(&self.at.file));
                folder.is_some_and(|folder| folder.is_empty() || folder.ends_with('/'))
            }
        }
    }

    /// What the column may mean in `file`: a count of characters, or gcc's count with wide tabs.
    pub fn cursors(&self, file: &SourceFile) -> Option<[Loc; 2]> {
        let column = self.at.column?;
        let line = file.line_span(self.at.line)?;
        let mut next_column = 1;
        let is_at_column = |&(_, character): &(usize, char)| {
            next_column += if character == '\t' {
                TAB_STOP - (next_column - 1) % TAB_STOP
            } else {
                1
            };
            next_column > column
        };
        let wide = file.slice(line).char_indices().find(is_at_column);
        let wide = wide.map_or(line.end, |(offset, _)| line.start.plus(offset));
        Some([file.loc(self.at.line, column)?, wide])
    }
}

/// A call that may be one of those wanted.
#[derive(Clone)]
pub(super) struct WatchedCall {
    pub name: Token,
    /// The text that it took; until it has ended, the most that it can take.
    pub span: Span,
    /// Whether its name is on the line. If not, it began above and reaches down to there.
    pub is_on_line: bool,
    pub steps: Range<u64>,
    /// The name and the arguments as it got them.
    pub collected: String,
    pub result: Vec<Token>,
    /// The definitions that it used, by their indexes.
    pub used: BTreeSet<u32>,
    /// The first value that each built-in macro had in it.
    pub built_ins: Vec<(Symbol, Symbol)>,
    /// The values of `__COUNTER__` that it took.
    pub counter: Range<u64>,
    /// The value of `__LINE__` at its name.
    pub line: u32,
    /// How many frames there were, and how long `work` was, when it began.
    frames: usize,
    work_start: usize,
}

impl Preprocessor {
    /// Sees each call before its arguments are collected.
    #[inline(never)]
    pub(super) fn watch_call(&mut self, name: Token, definition: u32) {
        let mut files = self.tables.watched_files.iter();
        self.state.status.has_looked_around |= files.any(|file| file.span().contains(name.at));
        if let Some((span, is_on_line)) = self.reach_if_wanted(name) {
            let first_step = self.probe.steps + 1;
            let call = WatchedCall {
                name,
                span,
                is_on_line,
                steps: first_step..first_step,
                collected: String::new(),
                result: Vec::new(),
                used: BTreeSet::new(),
                built_ins: Vec::new(),
                counter: self.state.status.counter..self.state.status.counter,
                line: self.line_number(name.at),
                frames: self.state.frames.len(),
                work_start: self.state.work.len(),
            };
            self.state.reading.watched.push(call);
            self.scratch.check_at = 0;
        }
        self.note_use(definition);
    }

    /// How far the call of `name` can reach, and whether it starts on the line, if it is to be
    /// watched.
    fn reach_if_wanted(&self, name: Token) -> Option<(Span, bool)> {
        // Inside an evaluator, a call only builds a term. The evaluation is what gives a result.
        if name.at.is_library() || self.state.status.evaluators > 0 {
            return None;
        }
        let target = self.setup.target.as_ref()?;
        let mut files = self.tables.watched_files.iter();
        let file = files.find(|file| file.span().contains(name.at))?;
        let line = file.line_span(target.at.line)?;
        let open = &self.state.reading.watched;
        let is_on_line = line.contains(name.at);
        let is_inner = open.iter().any(|call| call.is_on_line);
        let is_outermost = name.step == 0
            && self.state.expansions.is_empty()
            && self
                .state
                .frames
                .iter()
                .all(|frame| frame.purpose == Purpose::Directive);
        let may_be_wanted = match is_on_line {
            true => open.len() < DEEPEST && (!is_inner || target.at.column.is_some()),
            false => is_outermost && name.at < line.start,
        };
        // A pasted name has the place of its first part, where no such call is written.
        let is_written = || name.step == 0 || self.is_as_written(name);
        if !may_be_wanted || !is_written() {
            return None;
        }
        let span = self.reach_of_call(name.at, file.span().end);
        let is_wanted = match target.cursors(file) {
            Some(cursors) if is_inner => cursors.iter().any(|&cursor| span.contains(cursor)),
            _ => span.end > line.start,
        };
        is_wanted.then_some((span, is_on_line))
    }

    /// Sees each call once it has its arguments.
    #[inline(never)]
    pub(super) fn watch_arguments(&mut self, frame: &Frame) {
        let innermost = self.state.reading.watched.last();
        if innermost.is_some_and(|call| call.collected.is_empty()) {
            let collected = self.call_row(frame, usize::MAX).text();
            if let Some(call) = self.state.reading.watched.last_mut() {
                call.collected = collected;
            }
        }
    }

    /// Sees what each primitive makes.
    #[inline(never)]
    pub(super) fn watch_primitive(&mut self, frame: &Frame) {
        let name = frame.name.symbol();
        let is_built_in = self.tables.macros[frame.definition as usize].span == Span::NOWHERE;
        for call in &mut self.state.reading.watched {
            self.scratch.computed = self.scratch.replacement.len();
            if let [value] = self.scratch.replacement[..]
                && is_built_in
                && call.built_ins.iter().all(|&(known, _)| known != name)
            {
                call.built_ins.push((name, value.symbol()));
            }
        }
    }

    pub(super) fn note_use(&mut self, definition: u32) {
        for call in &mut self.state.reading.watched {
            call.used.insert(definition);
        }
    }

    /// Ends the watched calls that have nothing unfinished left, and tells whether others go on.
    pub(super) fn close_watched_calls(&mut self) -> bool {
        let computed = std::mem::take(&mut self.scratch.computed);
        let has_ended = |cpp: &Self, call: &WatchedCall| {
            let innermost = cpp.state.expansions.last();
            cpp.state.status.is_finished
                || cpp.state.frames.len() <= call.frames
                    && innermost
                        .is_none_or(|expansion| u64::from(expansion.step) < call.steps.start)
        };
        while self
            .state
            .reading
            .watched
            .last()
            .is_some_and(|call| has_ended(self, call))
        {
            if let Some(call) = self.state.reading.watched.pop() {
                self.close_watched_call(call, computed);
            }
        }
        !self.state.reading.watched.is_empty()
    }

    /// The last `computed` tokens of its result are still on the input.
    fn close_watched_call(&mut self, mut call: WatchedCall, computed: usize) {
        let State {
            input,
            work,
            frames,
            packs,
            reading,
            ..
        } = &self.state;
        let (unread, made) = input.split_at(input.len().saturating_sub(computed));
        // A run that was stopped leaves the arguments of its unfinished calls there.
        let end = frames
            .get(call.frames)
            .map_or(work.len(), |frame| frame.work_start as usize);
        let scanned = work.get(call.work_start..end).unwrap_or_default();
        let most = self.setup.options.limits.get(Limit::Tokens) as usize;
        call.result = packs
            .flatten(scanned.iter().chain(made.iter().rev()).copied())
            .take(most)
            .collect();
        call.steps.end = self.probe.steps + 1;
        call.counter.end = self.state.status.counter;
        let next = match unread.last() {
            Some(token) => token.is(Symbol::OPEN).then_some(token.at),
            None => reading
                .open_files
                .last()
                .map(|open| open.file.loc(open.offset)),
        };
        if let Some(next) = next.filter(|&next| call.span.contains(next)) {
            call.span = self.reach_of_call(call.name.at, next);
        }
        self.state.status.tokens_output += call.result.len();
        if !self.is_replaying {
            self.outcome.watched.push(call);
        }
    }
}
