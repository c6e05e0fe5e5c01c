//! Collecting a call's arguments, and expanding them before substitution.

use super::macros::{Action, BindingKind, Macro};
use super::packs::SHORT;
use super::reader::Upcoming;
use super::symbols::Symbol;
use super::token::{Gap, Token};
use super::{Argument, Frame, Pause, Preprocessor, Purpose, rules};
use crate::diagnostic::{Link, counted};
use crate::limits::Limit;

/// The cost of an invocation beyond the tokens that it moves.
const CALL_COST: u64 = 16;

impl Preprocessor {
    /// Starts on the arguments, just after the `(`.
    #[inline(always)]
    pub(super) fn begin_arguments(&mut self, frame: Frame) {
        self.collect_arguments(frame, false);
    }

    /// Goes on with the call that a directive interrupted, if there is one.
    pub(super) fn resume_collecting(&mut self) -> bool {
        let Some(frame) = self.frames.pop_if(|frame| frame.purpose == Purpose::Collecting) else { return false };
        // The directive may have made a macro of any name collected so far.
        self.arguments[frame.first_argument as usize..].iter_mut().for_each(|argument| argument.may_expand = true);
        self.collect_arguments(frame, true);
        true
    }

    #[inline(always)]
    fn collect_arguments(&mut self, mut frame: Frame, mut may_expand: bool) {
        let definition = &self.macros[frame.definition as usize];
        // Commas stop separating once the variable arguments begin.
        let last_split = match definition.is_variadic {
            true => frame.first_argument as usize + definition.parameters.len() - 1,
            false => usize::MAX,
        };
        let (mut depth, mut start) = (frame.cursor, frame.scan_start);
        loop {
            let Some(mut token) = self.input.pop() else {
                match self.peek_source() {
                    Upcoming::Text if !self.state.is_finished => self.read_line(),
                    Upcoming::Directive => {
                        (frame.cursor, frame.scan_start) = (depth, start);
                        frame.outer_expansions = self.expansions.len() as u32;
                        return self.frames.push(frame);
                    }
                    _ => return self.reject_unterminated(frame),
                }
                continue;
            };
            if !token.symbol().is_structural() {
                let binding = self.bindings[token.symbol().index()];
                if binding.kind != BindingKind::None && !token.is_painted() {
                    if binding.is_disabled {
                        token = self.paint(token);
                    } else {
                        may_expand = true;
                    }
                }
                self.work.push(token);
                continue;
            }
            match token.symbol() {
                Symbol::OPEN => depth += 1,
                Symbol::CLOSE if depth > 0 => depth -= 1,
                Symbol::CLOSE => break,
                Symbol::COMMA if depth == 0 && self.arguments.len() != last_split => {
                    self.end_argument(start, may_expand);
                    (start, may_expand) = (self.work.len() as u32, false);
                    continue;
                }
                Symbol::COMMA => {}
                Symbol::PACK => {
                    let pack = self.packs.get(token);
                    let splits = pack.has_comma && depth == 0 && self.arguments.len() != last_split;
                    if splits || pack.names & self.state.disabled_names != 0 {
                        self.open_pack(token);
                        continue;
                    }
                }
                Symbol::END_OF_MACRO => {
                    self.end_expansion(token, Some((frame.name, frame.work_start as usize)));
                    continue;
                }
                _ => {
                    self.input.push(token);
                    return self.reject_unterminated(frame);
                }
            }
            self.work.push(token);
        }
        self.end_argument(start, may_expand);
        let given = self.arguments.len() - frame.first_argument as usize;
        let definition = &self.macros[frame.definition as usize];
        if (given != definition.parameters.len() || given == 1 && start as usize == self.work.len())
            && !self.fit_argument_count(&frame, given)
        {
            return;
        }
        frame.purpose = Purpose::Argument;
        self.invoke(frame);
    }

    #[inline(always)]
    fn end_argument(&mut self, start: u32, may_expand: bool) {
        if let Some(first) = self.work.get_mut(start as usize) {
            *first = first.with_gap(Gap::NONE);
        }
        let raw = (start, self.work.len() as u32);
        self.arguments.push(Argument { raw, expanded: raw, trailing: Gap::NONE, may_expand, is_omitted: false });
    }

    /// Deals with `F()`, with variable arguments left out, and with a wrong count.
    fn fit_argument_count(&mut self, frame: &Frame, given: usize) -> bool {
        let definition = self.macros[frame.definition as usize].clone();
        let wanted = definition.parameters.len();
        let is_blank = given == 1 && self.work.len() == frame.work_start as usize;
        if is_blank && wanted == 0 {
            self.arguments.pop();
        } else if given == wanted || given + 1 == wanted && definition.is_variadic {
            if given < wanted {
                self.end_argument(self.work.len() as u32, false);
            }
            let last = self.arguments.len() - 1;
            self.arguments[last].is_omitted = given < wanted || self.options.standard.gnu;
        } else {
            self.reject_argument_count(frame, &definition, given);
            return false;
        }
        true
    }

    #[cold]
    fn reject_argument_count(&mut self, frame: &Frame, definition: &Macro, given: usize) {
        let (name, wanted) = (self.text(frame.name), definition.parameters.len() - usize::from(definition.is_variadic));
        let at_least = if definition.is_variadic { "at least " } else { "" };
        let message =
            format!("macro `{name}` takes {at_least}{}, but was given {given}", counted(wanted as u64, "argument"));
        let mut error = self.error_at(frame.name, message);
        let call = self.call_row(frame).text();
        error.hints.push(format!("the call is `{call}`"));
        if given > wanted {
            error.hints.push("only parentheses protect a comma; braces and brackets do not".into());
        }
        error.chain.push(Link { message: format!("`{name}` is defined here"), span: self.span_of(definition.name) });
        self.drop_call(frame);
        self.report(*error);
    }

    #[cold]
    fn reject_unterminated(&mut self, frame: Frame) {
        let message = format!("unterminated argument list invoking macro `{}`", self.text(frame.name));
        let mut error = self.error_at(frame.name, message);
        if !self.is_last_scan() {
            error.hints.push("an argument is expanded by itself, so a call that starts in one must end in it".into());
        }
        self.drop_call(&frame);
        self.report(*error);
    }

    /// Like gcc, keep the name and lose the arguments.
    fn drop_call(&mut self, frame: &Frame) {
        self.discard_arguments(frame);
        self.work.push(frame.name.painted());
    }

    #[inline(always)]
    pub(super) fn discard_arguments(&mut self, frame: &Frame) {
        self.work.truncate(frame.work_start as usize);
        self.arguments.truncate(frame.first_argument as usize);
    }

    /// Starts a call whose arguments, if it has any, are collected.
    #[inline(always)]
    pub(super) fn invoke(&mut self, mut frame: Frame) {
        if self.state.expansions_left == 0 {
            self.frames.push(frame);
            return self.exceed(Limit::Expansions);
        }
        self.state.expansions_left -= 1;
        self.state.cost += CALL_COST + (self.work.len() as u64 - u64::from(frame.work_start));
        if matches!(self.macros[frame.definition as usize].action, Action::Evaluate) {
            self.enter_evaluator();
        }
        self.step(
            |cpp| {
                let target = cpp.macros[frame.definition as usize].name.at;
                cpp.event(&rules::INVOKE, frame.name, cpp.scope(frame.name), target)
            },
            |cpp| cpp.invoke_scene(&frame),
        );
        (frame.step, frame.cursor) = (self.probe.steps as u32, 0);
        frame.outer_expansions = self.expansions.len() as u32;
        self.expand_next_argument(frame);
    }

    /// Suspends the call to scan its next argument that needs it, or else replaces the call.
    #[inline(always)]
    fn expand_next_argument(&mut self, mut frame: Frame) {
        let definition = &self.macros[frame.definition as usize];
        while let Some(&parameter) = definition.expanded.get(frame.cursor as usize) {
            let argument = self.arguments[(frame.first_argument + parameter) as usize];
            // Scanning a long argument is also what packs it.
            if argument.may_expand || argument.raw().len() > SHORT {
                (frame.scan_start, frame.scan_step) = (self.work.len() as u32, self.probe.steps as u32);
                self.frames.push(frame);
                self.input.push(Token::marker(Symbol::BARRIER, 0));
                return self.input.extend(self.work[argument.raw()].iter().rev());
            }
            frame.cursor += 1;
        }
        match definition.action {
            Action::Substitute => self.substitute(&frame),
            Action::Compute(primitive) => self.compute(&frame, primitive),
            Action::Evaluate => {
                self.frames.push(frame);
                self.request_pause(Pause::Evaluate);
            }
        }
    }

    #[inline(always)]
    pub(super) fn finish_argument(&mut self, mut frame: Frame, trailing: Gap) {
        self.frames.pop();
        self.pack_work(frame.scan_start as usize);
        let parameter = self.macros[frame.definition as usize].expanded[frame.cursor as usize];
        let argument = &mut self.arguments[(frame.first_argument + parameter) as usize];
        (argument.expanded, argument.trailing) = ((frame.scan_start, self.work.len() as u32), trailing);
        if self.probe.steps as u32 != frame.scan_step {
            self.step(|cpp| cpp.inner_event(&rules::ARGUMENT, &frame), |cpp| cpp.argument_scene(&frame, parameter));
        }
        frame.cursor += 1;
        self.expand_next_argument(frame);
    }

    #[inline(always)]
    pub(super) fn pack_work(&mut self, start: usize) {
        if self.work.len() - start > SHORT {
            self.packs.pack(&mut self.work, start, &mut self.bindings);
        }
    }

    pub(super) fn argument(&self, frame: &Frame, parameter: u32) -> Argument {
        self.arguments[(frame.first_argument + parameter) as usize]
    }

    /// A primitive's argument. It may hold packs.
    pub fn expanded_argument(&self, frame: &Frame, parameter: u32) -> &[Token] {
        &self.work[self.argument(frame, parameter).expanded()]
    }
}
