//! Reporting steps and problems.

use super::line::Held;
use super::stack::OpenCall;
use super::symbols::Symbol;
use super::token::Token;
use super::{Frame, Preprocessor, Purpose, rules};
use crate::cause::Cause;
use crate::diagnostic::{Diagnostic, Link, Severity};
use crate::limits::Limit;
use crate::source::Span;
use crate::trace::{Event, Scene};

/// Past this many errors the rest would only repeat them.
const MOST_ERRORS: u32 = 100;
const MOST_DIAGNOSTICS: usize = 1000;
/// A longer chain keeps its two ends.
const LONGEST_CHAIN: usize = 24;

impl Preprocessor {
    /// Counts a step. The closures run only if someone is watching.
    #[inline(always)]
    pub fn step(&mut self, event: impl FnOnce(&Self) -> Event, scene: impl FnOnce(&Self) -> Scene) {
        self.probe.steps += 1;
        if self.probe.is_active {
            let event = event(self);
            if self.probe.note(event) {
                self.show(event, scene);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn show(&mut self, event: Event, scene: impl FnOnce(&Self) -> Scene) {
        let mut scene = scene(self);
        self.complete_scene(&mut scene);
        self.probe.show(event, scene);
    }

    pub fn error_at(&self, token: Token, message: impl Into<String>) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(self.span_of(token), message))
    }

    /// Keeps a diagnostic. An error is a step too.
    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_muted = diagnostic.severity == Severity::Warning && self.is_in_system_header();
        if self.state.status.is_finished || is_muted {
            return;
        }
        if diagnostic.severity == Severity::Error {
            self.error_step(&diagnostic);
        }
        self.keep(diagnostic);
    }

    /// Reports a problem with a call that is being replaced.
    #[cold]
    pub fn report_in_call(&mut self, frame: &Frame, diagnostic: Diagnostic) {
        self.holding(Held::Call(*frame), |cpp| cpp.report(diagnostic));
    }

    /// Stops the run at a limit that replacing a call would pass.
    #[cold]
    pub(super) fn exceed_in_call(&mut self, frame: &Frame, limit: Limit) {
        self.holding(Held::Call(*frame), |cpp| cpp.exceed(limit));
    }

    /// Does something that may report an error while some of the line is off the stacks.
    #[inline]
    pub(super) fn holding<T>(&mut self, held: Held, action: impl FnOnce(&mut Self) -> T) -> T {
        self.scratch.held = held;
        let result = action(self);
        self.scratch.held = Held::Nothing;
        result
    }

    /// Gives `cause` to the diagnostic that `action` reports.
    pub fn blaming(&mut self, cause: Option<Cause>, action: impl FnOnce(&mut Self)) {
        self.scratch.cause = cause;
        action(self);
        self.scratch.cause = None;
    }

    pub(super) fn error_step(&mut self, error: &Diagnostic) {
        let at = error.span.start;
        self.step(
            |cpp| Event {
                is_detail: false,
                ..cpp.event(&rules::ERROR, Token::new(Symbol::HASH, at), at, at)
            },
            |cpp| cpp.error_scene(error),
        );
    }

    /// Keeps a diagnostic whose step, if it is an error, was the latest.
    pub fn keep(&mut self, mut diagnostic: Diagnostic) {
        let is_error = diagnostic.severity == Severity::Error;
        // The span of such a one may be that of a whole call, which is read from the source.
        self.state.status.has_looked_around |= is_error || self.state.status.evaluators > 0;
        if !self.is_replaying && (is_error || self.outcome.diagnostics.len() < MOST_DIAGNOSTICS) {
            diagnostic.step = is_error.then_some(self.probe.steps);
            // The calls come before notes such as "defined here", so that the user's call is
            // blamed.
            let calls = self.calls_in_chain();
            let notes = std::mem::replace(&mut diagnostic.chain, self.chain(&calls));
            if self.state.status.evaluators == 0 {
                diagnostic.blame_user();
            }
            diagnostic.chain.extend(notes);
            let callers = calls.iter().map(|call| call.name).collect();
            let cause = self.scratch.cause.take();
            self.outcome.add_diagnostic(diagnostic, callers, cause);
        }
        self.state.status.errors += u32::from(is_error);
        if is_error && self.state.status.errors == MOST_ERRORS {
            self.stop(Diagnostic::error(
                Span::NOWHERE,
                format!("stopped after {MOST_ERRORS} errors"),
            ));
        }
    }

    /// The unfinished calls, innermost first, without the middle of a long stack.
    fn calls_in_chain(&self) -> Vec<OpenCall> {
        let count = self.state.frames.len() + self.state.expansions.len();
        let is_near_an_end =
            |index| index < LONGEST_CHAIN / 2 || index + LONGEST_CHAIN / 2 >= count;
        self.open_calls()
            .enumerate()
            .filter(|&(index, _)| is_near_an_end(index))
            .filter_map(|(_, call)| call)
            .collect()
    }

    /// The calls, and then the includes, that led here.
    fn chain(&self, calls: &[OpenCall]) -> Vec<Link> {
        let link = |call: &OpenCall| Link {
            message: format!(
                "while {} `{}`",
                call.activity.phrase(),
                self.text(call.name)
            ),
            span: self.span_of(call.name),
        };
        let mut chain: Vec<Link> = calls.iter().map(link).collect();
        for pair in self
            .state
            .reading
            .open_files
            .windows(2)
            .rev()
            .filter(|pair| pair[1].level > pair[0].level)
            .take(LONGEST_CHAIN)
        {
            let includer = &pair[0].file;
            let span = includer
                .source
                .line_span(includer.source.line(includer.loc(pair[0].offset)));
            let message = format!("in `{}`, included here", pair[1].file.source.name);
            chain.extend(
                span.filter(|_| pair[0].offset > 0)
                    .map(|span| Link { message, span }),
            );
        }
        chain
    }

    /// Reports an error that ends the run.
    pub fn stop(&mut self, error: Diagnostic) {
        self.report(error);
        self.finish();
    }

    /// Ends the run, keeping the finished part of the current line.
    pub fn finish(&mut self) {
        if !self.state.status.is_finished && !self.is_replaying && self.keeps_text() {
            let length = self
                .state
                .frames
                .first()
                .map_or(self.state.work.len(), |frame| frame.work_start as usize);
            // After too many tokens, a sample of them says more than all of them.
            let finished = self
                .state
                .packs
                .flatten(self.state.work[..length].iter().copied())
                .take(10_000);
            self.outcome.output.extend(finished);
        }
        self.state.status.is_finished = true;
        self.scratch.check_at = 0;
    }

    /// Stops the run at a limit, blaming the outermost call, or else the text that is being read.
    #[cold]
    pub fn exceed(&mut self, limit: Limit) {
        let call = self
            .state
            .frames
            .iter()
            .find(|frame| frame.purpose != Purpose::Directive);
        let outermost = match (call, self.state.expansions.first()) {
            (Some(frame), _) if frame.outer_expansions == 0 => Some(frame.name),
            (frame, expansion) => expansion
                .map(|expansion| expansion.name)
                .or(frame.map(|frame| frame.name)),
        };
        // A call that is being collected or replaced is on neither stack.
        let outermost = outermost.or(self.scratch.held.name());
        let span = outermost.map_or_else(|| self.reader_span(), |name| self.span_of(name));
        let culprit = outermost.map_or(String::new(), |name| {
            format!("while expanding `{}`", self.text(name))
        });
        self.stop(self.setup.options.limits.exceeded(limit, span, &culprit));
    }
}
