//! Building a call's replacement from the macro's body and the arguments.

use super::macros::{Macro, Part, PartKind, Primitive};
use super::scan::needs_attention;
use super::symbols::Symbol;
use super::gap::Gap;
use super::token::Token;
use super::{Frame, Preprocessor, rules};
use crate::limits::Limit;
use crate::trace::{Event, Rule};

/// Where the building of a replacement stands between two parts.
#[derive(Clone, Copy)]
struct Cursor {
    /// What has vanished since the last token.
    gap: Gap,
    /// Whether `##` stands before the next operand.
    pastes: bool,
    /// Whether the last operand left a token to paste onto, rather than a placemarker.
    has_left: bool,
}

impl Preprocessor {
    /// Replaces a call whose arguments are expanded.
    pub(super) fn substitute(&mut self, frame: &Frame) {
        let definition = self.macros[frame.definition as usize].clone();
        let mut cursor = Cursor { gap: self.gap_left_by(frame.name), pastes: false, has_left: false };
        self.replacement.clear();
        if definition.has_operators {
            self.substitute_parts(frame, &definition, 0..definition.parts.len(), &mut cursor);
        } else {
            cursor.gap = self.substitute_plainly(frame, &definition, cursor.gap);
        }
        if definition.is_function || self.probe.steps as u32 != frame.step {
            self.step(|cpp| cpp.inner_event(&rules::SUBSTITUTE, frame), |cpp| cpp.substitute_scene(frame));
        }
        self.discard_arguments(frame);
        self.begin_expansion(frame, definition.name.at, self.gap_at_end(cursor.gap));
        self.push_replacement();
    }

    /// Replaces a call of a primitive.
    pub(super) fn compute(&mut self, frame: &Frame, primitive: Primitive) {
        self.replacement.clear();
        primitive(self, frame);
        self.step(|cpp| cpp.inner_event(&rules::COMPUTE, frame), |cpp| cpp.compute_scene(frame));
        self.discard_arguments(frame);
        let gap = self.gap_left_by(frame.name);
        self.add_gap(self.gap_at_end(Gap::NONE));
        match self.replacement.first_mut() {
            Some(first) => *first = first.after_gap(gap),
            None => self.add_gap(gap),
        }
        self.push_replacement();
        if let Some((span, tokens)) = self.requested_pragma.take()
            && let Err(error) = self.pragma(span, &tokens)
        {
            self.report(*error);
        }
    }

    #[inline(always)]
    fn push_replacement(&mut self) {
        self.state.cost += self.replacement.len() as u64;
        // What the scanner would only pass on goes straight to where it would put it.
        let is_last_scan = self.is_last_scan();
        let stops_scanner = |&token: &Token| {
            needs_attention(token, &self.bindings)
                && (!token.is(Symbol::PACK) || is_last_scan || self.packs.get(token).names & self.state.disabled_names != 0)
        };
        let (plain, rest) = self.replacement.split_at(self.replacement.iter().position(stops_scanner).unwrap_or(self.replacement.len()));
        self.work.extend_from_slice(plain);
        self.input.extend(rest.iter().rev());
    }

    /// Adds a token that a primitive made to its replacement.
    pub fn produce(&mut self, frame: &Frame, symbol: Symbol, white: bool) {
        self.replacement.push(Token::new(symbol, frame.name.at).white(white).made_at(frame.step.into()));
    }

    /// Adds a primitive's expanded argument to its replacement.
    pub fn produce_argument(&mut self, frame: &Frame, parameter: u32, gap: Gap) {
        let start = self.replacement.len();
        self.copy_argument(self.argument(frame, parameter).expanded());
        if let Some(first) = self.replacement.get_mut(start) {
            *first = first.after_gap(gap);
        }
    }

    /// In a directive, gcc forgets where macros began and ended.
    #[inline(always)]
    pub(super) fn gap_left_by(&self, name: Token) -> Gap {
        if self.state.directive.is_some() { name.gap() } else { name.gap().then(Gap::left_by_name(name.is_white())) }
    }

    #[inline(always)]
    fn gap_at_end(&self, gap: Gap) -> Gap {
        if self.state.directive.is_some() { gap } else { gap.then(Gap::END) }
    }

    /// [`Self::substitute_parts`] for the common body with no operators. Gives the trailing gap.
    #[inline(always)]
    fn substitute_plainly(&mut self, frame: &Frame, definition: &Macro, mut gap: Gap) -> Gap {
        let end = self.gap_at_end(Gap::NONE);
        for part in &definition.parts {
            let start = self.replacement.len();
            let mut trailing = Gap::NONE;
            match part.kind {
                PartKind::Literal(end) => self.copy_literal(frame, definition, part.index..end),
                PartKind::Expanded(parameter) => {
                    let argument = self.argument(frame, parameter);
                    self.copy_argument(argument.expanded());
                    (gap, trailing) = (gap.then(part.gap), argument.trailing.then(end));
                }
                _ => {}
            }
            gap = match self.replacement.get_mut(start) {
                Some(first) => {
                    *first = first.after_gap(gap);
                    trailing
                }
                None => gap.then(trailing),
            };
        }
        gap
    }

    #[inline(always)]
    fn copy_literal(&mut self, frame: &Frame, definition: &Macro, tokens: std::ops::Range<u32>) {
        let (step, place) = (frame.step, definition.takes_callers_place.then_some(frame.name.at));
        let tokens = definition.body[tokens.start as usize..tokens.end as usize].iter();
        self.replacement.extend(tokens.map(|token| token.placed(place.unwrap_or(token.at), step)));
    }

    fn substitute_parts(
        &mut self,
        frame: &Frame,
        definition: &Macro,
        parts: std::ops::Range<usize>,
        cursor: &mut Cursor,
    ) {
        let mut next = parts.start;
        while next < parts.end {
            let mut part = definition.parts[next];
            next += 1;
            let start = self.replacement.len();
            let mut trailing = None;
            match part.kind {
                PartKind::Literal(end) => self.copy_literal(frame, definition, part.index..end),
                PartKind::Expanded(parameter) => {
                    let argument = self.argument(frame, parameter);
                    self.copy_argument(argument.expanded());
                    trailing = Some(argument.trailing);
                }
                PartKind::Raw(parameter) => {
                    if cursor.pastes && !part.pastes {
                        self.elide_comma(frame, definition, parameter, cursor);
                    }
                    let start = self.replacement.len();
                    self.copy_argument(self.argument(frame, parameter).raw());
                    self.join_operand(frame, &part, start, Some(Gap::NONE), cursor);
                    continue;
                }
                PartKind::Stringized(parameter) => {
                    self.copy_argument(self.argument(frame, parameter).raw());
                    self.stringize(frame, start, definition.body[part.index as usize]);
                }
                PartKind::Optional(end) | PartKind::StringizedOptional(end) => {
                    let inside = next..end as usize;
                    next = inside.end + 1;
                    part.pastes = definition.parts[inside.end].pastes;
                    if self.substitute_optional(frame, definition, &part, inside, cursor) {
                        continue;
                    }
                    trailing = Some(Gap::NONE);
                }
                PartKind::OptionalEnd => {}
            }
            self.join_operand(frame, &part, start, trailing, cursor);
        }
    }

    #[inline(always)]
    fn copy_argument(&mut self, tokens: std::ops::Range<usize>) {
        // One substitution can multiply its input, so it cannot wait for the next look at the limits.
        if tokens.len() > 64 && (self.replacement.len() + tokens.len()) as u64 > self.options.limits.get(Limit::Tokens)
        {
            return self.exceed(Limit::Tokens);
        }
        self.replacement.extend(self.work[tokens].iter().copied());
    }

    /// Joins the operand at `replacement[start..]`, which may be empty, to what precedes it.
    /// `trailing` is `None` for the body's own tokens.
    #[inline(always)]
    fn join_operand(&mut self, frame: &Frame, part: &Part, start: usize, trailing: Option<Gap>, cursor: &mut Cursor) {
        cursor.gap = cursor.gap.then(part.gap);
        if start == self.replacement.len() {
            cursor.has_left &= cursor.pastes;
        } else {
            if cursor.pastes && cursor.has_left {
                self.paste(frame, start);
            } else {
                self.replacement[start] = self.replacement[start].after_gap(cursor.gap);
            }
            (cursor.gap, cursor.has_left) = (Gap::NONE, true);
        }
        cursor.pastes = part.pastes;
        if let Some(trailing) = trailing.filter(|_| !part.pastes) {
            cursor.gap = self.gap_at_end(cursor.gap.then(trailing));
        }
    }

    /// [GNU] In `, ## __VA_ARGS__` nothing is pasted, and the comma goes if the arguments were left out.
    fn elide_comma(&mut self, frame: &Frame, definition: &Macro, parameter: u32, cursor: &mut Cursor) {
        if !(definition.is_variadic && parameter as usize + 1 == definition.parameters.len() && cursor.has_left) {
            return;
        }
        let last = self.replacement.len() - 1;
        let last = self.packs.expose_at(&mut self.replacement, last, true);
        if self.replacement[last].is(Symbol::COMMA) {
            if self.argument(frame, parameter).is_omitted {
                cursor.gap = self.replacement.remove(last).gap();
            }
            cursor.pastes = false;
        }
    }

    /// Substitutes a `__VA_OPT__`. Gives `false` if what it added must still be joined as one operand.
    fn substitute_optional(
        &mut self,
        frame: &Frame,
        definition: &Macro,
        part: &Part,
        inside: std::ops::Range<usize>,
        cursor: &mut Cursor,
    ) -> bool {
        let variable = self.argument(frame, definition.parameters.len() as u32 - 1);
        let inside = if variable.expanded().is_empty() { 0..0 } else { inside };
        if matches!(part.kind, PartKind::StringizedOptional(_)) {
            let start = self.replacement.len();
            self.substitute_parts(
                frame,
                definition,
                inside,
                &mut Cursor { gap: Gap::NONE, pastes: false, has_left: false },
            );
            self.stringize(frame, start, definition.body[part.index as usize]);
            return false;
        }
        if inside.is_empty() {
            return false;
        }
        cursor.gap = cursor.gap.then(part.gap);
        self.substitute_parts(frame, definition, inside, cursor);
        cursor.pastes = part.pastes;
        // gcc does not paste across an argument's last macro that expanded to nothing.
        cursor.has_left &= !cursor.gap.holds_name();
        if !part.pastes {
            cursor.gap = cursor.gap.then(Gap::END);
        }
        true
    }

    /// The event of a step inside a call that has no frame on the stack at the moment.
    pub(super) fn inner_event(&self, rule: &'static Rule, frame: &Frame) -> Event {
        let scope = self.macros[frame.definition as usize].name.at;
        Event { depth: self.depth() + 1, ..self.event(rule, frame.name, scope, scope) }
    }
}
