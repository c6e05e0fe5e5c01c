//! The abstract machine ⟨K; F; A; C⟩.
//!
//! All frames share two stacks. `control` holds the terms still to run, next token last, so a call's
//! argument terms are already in place when its frame is pushed. `values` holds the accumulators one
//! after another, so a finished body's result is already part of its caller's.

use super::budget::Costs;
use super::callees::Callees;
use super::rules::{self, Rules};
use super::terms::{Tag, Term, TermReader, has_comma};
use crate::cpp::{Gap, Preprocessor, Symbol, Token};
use crate::limits::Limit;
use crate::options::Language;
use crate::source::Loc;
use crate::trace::{Event, Frozen, Rule, Scene, TokenKind};

/// The original rescans its state dozens of times between steps; a deferred call gets this many.
const MOST_RESCANS: u8 = 32;
/// A longer chain of tail calls loses its middle, so that a loop runs in constant space.
const LONGEST_TAIL_CHAIN: usize = 64;
const STEP_COST: u64 = 16;

/// The top frame is the current F, A and C; those below it are K.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Frame {
    pub kind: FrameKind,
    /// Whether it has folded a result, even an empty one.
    pub has_results: bool,
    /// Where its accumulator starts in `values`.
    pub values_start: u32,
    /// Where its terms end in `control`.
    pub floor: u32,
    /// How many of `calls` were there when it was pushed; the last of them pushed it.
    pub outer_calls: u32,
    depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FrameKind {
    Halt,
    Body,
    Arguments,
    /// Like `Arguments`, but the first result names the metafunction.
    Operation,
}

impl FrameKind {
    pub fn folds_with_comma(self) -> bool {
        matches!(self, FrameKind::Arguments | FrameKind::Operation)
    }
}

/// A metafunction call that has not delivered its result. Unlike K, these include tail calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Activation {
    pub callee: Symbol,
    /// The nearest public metafunction, which is charged for the steps.
    pub owner: Symbol,
    pub at: Loc,
    pub step: u32,
    /// How many tail calls after this one were dropped.
    pub dropped: u32,
    pub has_arguments: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Idle,
    Stepping,
    /// The preprocessor is rescanning the evaluator's argument.
    Starting,
    /// It is expanding a metafunction's body.
    Calling,
    /// It is rescanning the accumulator, where two results made an invocation.
    Folding,
}

/// The small parts of the machine's state.
#[derive(Clone, Copy)]
pub(super) struct Registers {
    phase: Phase,
    rescans: u8,
    /// Whether a term must come next, as after a comma.
    wants_term: bool,
    depth: u32,
    /// The `ML99_EVAL` token, and the number of its `start` step.
    pub evaluator: Token,
    pub first_step: u32,
    pub is_built_in: bool,
    /// Whether a problem with a library function's arguments has been reported.
    pub has_warned: bool,
    /// The steps so far, not counting `start`.
    pub steps: u64,
    /// The preprocessor's count of errors when the evaluation began.
    errors_before: u32,
}

pub(super) struct Machine {
    pub control: Vec<Token>,
    pub values: Vec<Token>,
    pub frames: Vec<Frame>,
    pub calls: Vec<Activation>,
    pub registers: Registers,
    pub reader: TermReader,
    pub rules: &'static Rules,
    pub callees: Callees,
    pub costs: Costs,
    /// How many diagnostics have been given the machine's call stack, or need none.
    pub explained: usize,
    scratch: Vec<Token>,
}

pub(super) struct SavedMachine(
    Frozen<Token>,
    Frozen<Token>,
    Frozen<Frame>,
    Frozen<Activation>,
    Registers,
);

impl Machine {
    pub fn new(cpp: &Preprocessor) -> Machine {
        let is_macrolop = cpp.options.language == Language::Macrolop;
        Machine {
            control: Vec::new(),
            values: Vec::new(),
            frames: Vec::new(),
            calls: Vec::new(),
            registers: Registers {
                phase: Phase::Idle,
                rescans: 0,
                wants_term: false,
                depth: 0,
                evaluator: Token::new(Symbol::OVERFLOW, Loc::NOWHERE),
                first_step: 0,
                is_built_in: false,
                has_warned: false,
                steps: 0,
                errors_before: 0,
            },
            reader: TermReader {
                has_separators: !is_macrolop,
            },
            rules: if is_macrolop {
                &rules::MACROLOP
            } else {
                &rules::METALANG99
            },
            callees: Callees::default(),
            costs: Costs::default(),
            explained: 0,
            scratch: Vec::new(),
        }
    }

    pub fn is_stepping(&self) -> bool {
        self.registers.phase == Phase::Stepping
    }

    pub fn is_idle(&self) -> bool {
        self.registers.phase == Phase::Idle
    }

    pub fn is_macrolop(&self) -> bool {
        !self.reader.has_separators
    }

    pub fn top(&self) -> Frame {
        self.frames[self.frames.len() - 1]
    }

    /// Takes over an invocation of the evaluator.
    pub fn begin(&mut self, cpp: &mut Preprocessor) {
        let Some((evaluator, definition)) = cpp.begin_evaluation(&mut self.scratch) else {
            return;
        };
        let is_built_in = super::is_built_in(&definition, cpp);
        let errors_before = cpp.state.errors;
        // The running evaluator is disabled, so only the other language's can get here.
        if !self.is_idle() {
            self.scratch.clear();
            return cpp.report(*cpp.error_at(
                evaluator,
                "an evaluation cannot start inside a metafunction",
            ));
        }
        self.registers = Registers {
            evaluator,
            is_built_in,
            errors_before,
            steps: 0,
            depth: 0,
            rescans: 0,
            has_warned: false,
            ..self.registers
        };
        self.explained = cpp.diagnostics.len();
        cpp.state.host_tally = 0;
        self.registers.phase = Phase::Starting;
        self.take_scanned(cpp);
    }

    /// Goes on once the preprocessor has scanned what the machine gave it.
    pub fn resume(&mut self, cpp: &mut Preprocessor) {
        self.scratch.extend(cpp.take_isolated());
        self.take_scanned(cpp);
    }

    fn take_scanned(&mut self, cpp: &mut Preprocessor) {
        if self.explained < cpp.diagnostics.len() {
            self.explain_errors(cpp);
        }
        if cpp.state.errors > self.registers.errors_before {
            self.scratch.clear();
            self.values.clear();
            return self.halt(cpp);
        }
        if self.registers.rescans < MOST_RESCANS && cpp.holds_invocation(&self.scratch) {
            self.registers.rescans += 1;
            return cpp
                .isolate(self.registers.evaluator)
                .extend(self.scratch.drain(..).rev());
        }
        self.registers.rescans = 0;
        match std::mem::replace(&mut self.registers.phase, Phase::Stepping) {
            Phase::Folding => self.values.append(&mut self.scratch),
            Phase::Starting => self.start(cpp),
            _ => self.enter_body(cpp),
        }
    }

    fn start(&mut self, cpp: &mut Preprocessor) {
        self.control.extend(self.scratch.drain(..).rev());
        let evaluator = self.registers.evaluator;
        self.registers.first_step = (cpp.probe.steps + 1) as u32;
        self.announce(cpp, &self.rules.start, evaluator, evaluator.at, |cpp| {
            self.start_scene(cpp)
        });
        self.registers.depth = 1;
        self.push_frame(FrameKind::Halt, 0);
    }

    /// A body of one term runs without a frame of its own.
    fn enter_body(&mut self, cpp: &Preprocessor) {
        if self.is_macrolop() || has_comma(cpp, &self.scratch) {
            self.begin_result();
            self.push_frame(FrameKind::Body, self.control.len());
        }
        self.registers.wants_term = self.reader.has_separators;
        self.control.extend(self.scratch.drain(..).rev());
    }

    fn push_frame(&mut self, kind: FrameKind, floor: usize) {
        let values_start = self.values.len() as u32;
        let outer_calls = self.calls.len() as u32;
        let depth = self.registers.depth;
        self.frames.push(Frame {
            kind,
            has_results: false,
            values_start,
            floor: floor as u32,
            outer_calls,
            depth,
        });
        self.registers.wants_term = self.reader.has_separators;
    }

    /// Applies one rule.
    pub fn step(&mut self, cpp: &mut Preprocessor) {
        self.registers.steps += 1;
        cpp.state.cost += STEP_COST;
        if !cpp.is_replaying {
            self.costs.charge(
                self.calls.last().map(|call| call.owner),
                cpp.state.host_tally,
            );
        }
        let limits = &cpp.options.limits;
        if self.registers.steps > limits.get(Limit::Steps) {
            return self.exceed(cpp, Limit::Steps);
        } else if self.frames.len().max(self.calls.len() / 4) as u64 > limits.get(Limit::Nesting) {
            return self.exceed(cpp, Limit::Nesting);
        } else if (self.control.len() + self.values.len()) as u64 > limits.get(Limit::Tokens) {
            return self.exceed(cpp, Limit::Tokens);
        }
        let frame = self.top();
        if self.control.len() == frame.floor as usize && !self.registers.wants_term {
            return self.end(cpp, frame);
        }
        match self
            .reader
            .read(cpp, &mut self.control, frame.floor as usize)
        {
            Ok(term) => self.run_term(cpp, term),
            Err(flaw) => self.reject_term(cpp, flaw),
        }
    }

    fn run_term(&mut self, cpp: &mut Preprocessor, term: Term) {
        let subject = term.open.respelled(term.callee.symbol());
        let at = term.open.at;
        let contents = term.close + 1..term.contents_end;
        match term.tag {
            Tag::Value => {
                self.announce(cpp, &self.rules.value, subject, at, |cpp| {
                    self.term_scene(cpp, &term)
                });
                self.begin_result();
                let start = self.values.len();
                self.values.extend(self.control[contents].iter().rev());
                self.control.truncate(term.close);
                self.end_result(cpp, start);
            }
            Tag::Arguments | Tag::Operation => {
                let (rule, kind, subject) = match term.tag {
                    Tag::Arguments => (&self.rules.arguments, FrameKind::Arguments, subject),
                    _ => (
                        &rules::OPERATION,
                        FrameKind::Operation,
                        subject.respelled(cpp.intern("ML99_call", TokenKind::Name)),
                    ),
                };
                self.announce(cpp, rule, subject, at, |cpp| self.term_scene(cpp, &term));
                self.push_call(cpp, subject);
                self.control.truncate(term.contents_end);
                self.push_frame(kind, contents.start);
            }
            Tag::CallUneval => {
                let target = self.definition_of(cpp, subject);
                self.announce(cpp, &rules::CALL_UNEVAL, subject, target, |cpp| {
                    self.term_scene(cpp, &term)
                });
                self.push_call(cpp, subject);
                self.scratch.extend(self.control[contents].iter().rev());
                self.control.truncate(term.close);
                self.call(cpp, subject);
            }
            Tag::Abort => {
                self.announce(cpp, &rules::ABORT, subject, at, |cpp| {
                    self.term_scene(cpp, &term)
                });
                self.control.truncate(contents.end);
                self.control.drain(..contents.start);
                self.values.clear();
                self.frames.clear();
                self.calls.clear();
                self.registers.depth = 1;
                self.push_frame(FrameKind::Halt, 0);
            }
            Tag::Fatal => self.fatal(cpp, &term),
        }
    }

    /// The rule (end): the current frame's terms are used up.
    fn end(&mut self, cpp: &mut Preprocessor, frame: Frame) {
        let start = frame.values_start as usize;
        let Some(&call) = self.calls.last() else {
            let evaluator = self.registers.evaluator;
            self.announce(cpp, &self.rules.halt, evaluator, evaluator.at, |cpp| {
                self.halt_scene(cpp)
            });
            self.settle_budget(cpp);
            return self.halt(cpp);
        };
        let mut callee = Token::new(call.callee, call.at).made_at(call.step.into());
        if frame.kind == FrameKind::Body {
            // The step belongs to the code that had several terms, not to its caller.
            let scope = self.definition_of(cpp, callee);
            cpp.state.host_depth = self.registers.depth;
            cpp.step(
                |cpp| Event {
                    scope,
                    ..self.event(cpp, &self.rules.end_body, callee, scope)
                },
                |cpp| self.end_body_scene(cpp),
            );
            self.frames.pop();
            return self.end_result(cpp, start);
        }
        let mut arguments = start;
        if frame.kind == FrameKind::Operation {
            let Some(name) = self.computed_callee(cpp, start) else {
                return self.reject_operation(cpp);
            };
            callee = callee.respelled(name);
            arguments = (start + 2).min(self.values.len());
        }
        let target = self.definition_of(cpp, callee);
        self.announce(cpp, &self.rules.end_arguments, callee, target, |cpp| {
            self.end_arguments_scene(cpp, callee, arguments)
        });
        self.scratch.extend_from_slice(&self.values[arguments..]);
        self.values.truncate(start);
        self.frames.pop();
        self.control.pop();
        self.call(cpp, callee);
    }

    /// The name that an operation evaluated to, with it and its comma made real tokens.
    fn computed_callee(&mut self, cpp: &Preprocessor, start: usize) -> Option<Symbol> {
        for index in start..start + 2 {
            if index < self.values.len() {
                cpp.packs.expose_at(&mut self.values, index, false);
            }
        }
        let name = self
            .values
            .get(start)
            .filter(|&&name| cpp.kind(name) == TokenKind::Name)?;
        self.values
            .get(start + 1)
            .is_none_or(|next| next.is(Symbol::COMMA))
            .then(|| name.symbol())
    }

    fn push_call(&mut self, cpp: &Preprocessor, callee: Token) {
        let chain_start = self.top().outer_calls as usize;
        if self.calls.len() - chain_start >= LONGEST_TAIL_CHAIN {
            let middle =
                chain_start + LONGEST_TAIL_CHAIN / 4..chain_start + 3 * LONGEST_TAIL_CHAIN / 4;
            let dropped = self
                .calls
                .drain(middle.clone())
                .fold(0u32, |sum, call| sum.saturating_add(1 + call.dropped));
            self.calls[middle.start - 1].dropped =
                self.calls[middle.start - 1].dropped.saturating_add(dropped);
        }
        let owner = self
            .calls
            .last()
            .map_or(self.registers.evaluator.symbol(), |call| call.owner);
        let step = cpp.probe.steps as u32;
        self.calls.push(Activation {
            callee: callee.symbol(),
            owner,
            at: callee.at,
            step,
            dropped: 0,
            has_arguments: false,
        });
        self.registers.depth = self.registers.depth.saturating_add(1).min(u32::MAX / 2);
    }

    /// Has the preprocessor expand the callee's `_IMPL` on the arguments in `scratch`.
    fn call(&mut self, cpp: &mut Preprocessor, callee: Token) {
        let known = self.callees.get(cpp, callee.symbol());
        if let Some(call) = self.calls.last_mut() {
            call.callee = callee.symbol();
            call.has_arguments = true;
            if !known.is_private {
                call.owner = callee.symbol();
            }
        }
        if !cpp.is_replaying {
            self.costs.count_call(callee.symbol());
        }
        if let Some(problem) = known.check(cpp, callee, &self.scratch)
            && self.reject_arguments(cpp, *problem)
        {
            return self.scratch.clear();
        }
        self.registers.phase = Phase::Calling;
        cpp.state.host_depth = self.registers.depth;
        let name = callee
            .respelled(known.implementation)
            .made_at(cpp.probe.steps);
        let input = cpp.isolate(name);
        input.push(name.respelled(Symbol::CLOSE));
        input.extend(self.scratch.drain(..).rev());
        input.extend([name.respelled(Symbol::OPEN), name]);
    }

    /// The folder's part before a result.
    fn begin_result(&mut self) {
        let top = self.frames.len() - 1;
        let frame = &mut self.frames[top];
        if std::mem::replace(&mut frame.has_results, true) && frame.kind.folds_with_comma() {
            self.values.push(Token::new(
                Symbol::COMMA,
                self.calls[frame.outer_calls as usize - 1].at,
            ));
        }
    }

    /// Finishes the term whose result is `values[start..]`.
    fn end_result(&mut self, cpp: &mut Preprocessor, start: usize) {
        let frame = self.top();
        self.calls.truncate(frame.outer_calls as usize);
        self.registers.depth = frame.depth;
        self.registers.wants_term =
            self.reader.has_separators && self.control.len() > frame.floor as usize;
        if self.registers.wants_term {
            cpp.packs.expose(&mut self.control);
            self.control.pop();
        }
        let Some(first) = self.values.get_mut(start) else {
            return;
        };
        let follows_another = start > frame.values_start as usize;
        *first = first.with_gap(Gap::NONE).white(follows_another);
        if follows_another && cpp.is_invocation(self.values[start - 1], self.values[start]) {
            self.registers.phase = Phase::Folding;
            cpp.state.host_depth = frame.depth;
            cpp.isolate(self.registers.evaluator)
                .extend(self.values.drain(frame.values_start as usize..).rev());
        }
    }

    /// Hands `values` to the preprocessor as the evaluation's result.
    pub fn halt(&mut self, cpp: &mut Preprocessor) {
        cpp.end_evaluation(self.registers.evaluator, &self.values);
        self.control.clear();
        self.values.clear();
        self.frames.clear();
        self.calls.clear();
        self.costs.reset();
        self.registers.phase = Phase::Idle;
        cpp.state.host_depth = 0;
    }

    /// Where the callee's `_IMPL` is defined. Only an observer needs to know.
    #[inline]
    fn definition_of(&mut self, cpp: &mut Preprocessor, callee: Token) -> Loc {
        if !cpp.probe.is_active {
            return Loc::NOWHERE;
        }
        let implementation = self.callees.get(cpp, callee.symbol()).implementation;
        cpp.lookup(implementation)
            .map_or(Loc::NOWHERE, |definition| definition.name.at)
    }

    #[inline(always)]
    pub fn announce(
        &self,
        cpp: &mut Preprocessor,
        rule: &'static Rule,
        subject: Token,
        target: Loc,
        scene: impl FnOnce(&Preprocessor) -> Scene,
    ) {
        cpp.state.host_depth = self.registers.depth;
        cpp.step(|cpp| self.event(cpp, rule, subject, target), scene);
    }

    fn event(&self, cpp: &Preprocessor, rule: &'static Rule, subject: Token, target: Loc) -> Event {
        let at = subject.at;
        let subject = subject.symbol().index() as u32;
        Event {
            rule,
            depth: cpp.depth(),
            subject,
            at,
            scope: at,
            target,
            is_detail: false,
        }
    }

    pub fn roots(&mut self) -> [&mut Vec<Token>; 2] {
        [&mut self.control, &mut self.values]
    }

    /// About how many tokens' worth a checkpoint has to look at.
    pub fn size(&self) -> usize {
        self.control.len() + self.values.len() + 2 * (self.frames.len() + self.calls.len())
    }

    pub fn save(&self, previous: Option<&SavedMachine>) -> SavedMachine {
        SavedMachine(
            Frozen::new(&self.control, previous.map(|saved| &saved.0)),
            Frozen::new(&self.values, previous.map(|saved| &saved.1)),
            Frozen::new(&self.frames, previous.map(|saved| &saved.2)),
            Frozen::new(&self.calls, previous.map(|saved| &saved.3)),
            self.registers,
        )
    }

    pub fn restore(&mut self, saved: &SavedMachine) {
        saved.0.thaw_into(&mut self.control);
        saved.1.thaw_into(&mut self.values);
        saved.2.thaw_into(&mut self.frames);
        saved.3.thaw_into(&mut self.calls);
        self.registers = saved.4;
    }
}
