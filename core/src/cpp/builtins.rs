//! The macros and operators that no header defines.

use super::clock::Moment;
use super::directive::PendingKind;
use super::line::Held;
use super::macros::{Action, Binding, BindingKind, Macro, Primitive};
use super::operators::escape_into;
use super::symbols::Symbol;
use super::token::Token;
use super::{Frame, Preprocessor};
use crate::source::{Loc, Span};
use crate::trace::TokenKind;

const BUILTINS: [(&str, BindingKind, Primitive); 11] = [
    ("defined", BindingKind::Operator, |_, _| {}),
    (
        "_Pragma(text)",
        BindingKind::Operator,
        Preprocessor::pragma_operator,
    ),
    ("__LINE__", BindingKind::Object, Preprocessor::line_macro),
    ("__FILE__", BindingKind::Object, |cpp, frame| {
        cpp.file_macro(frame, false)
    }),
    ("__FILE_NAME__", BindingKind::Object, |cpp, frame| {
        cpp.file_macro(frame, true)
    }),
    ("__BASE_FILE__", BindingKind::Object, |cpp, frame| {
        let name = cpp
            .state
            .reading
            .open_files
            .first()
            .map(|open| open.file.source.name.clone());
        cpp.produce_string(frame, &cpp.mapped_path(&name.unwrap_or_default()));
    }),
    ("__INCLUDE_LEVEL__", BindingKind::Object, |cpp, frame| {
        cpp.produce_number(
            frame,
            cpp.state
                .reading
                .open_files
                .last()
                .map_or(0, |open| u64::from(open.level) + open.numbering.depth()),
        );
    }),
    ("__COUNTER__", BindingKind::Object, |cpp, frame| {
        cpp.produce_number(frame, cpp.state.status.counter);
        cpp.state.status.counter += 1;
    }),
    ("__DATE__", BindingKind::Object, |cpp, frame| {
        let now = Moment::new(cpp.read_clock());
        cpp.produce_string(frame, &now.date())
    }),
    ("__TIME__", BindingKind::Object, |cpp, frame| {
        let now = Moment::new(cpp.read_clock());
        cpp.produce_string(frame, &now.time())
    }),
    ("__TIMESTAMP__", BindingKind::Object, |cpp, frame| {
        let open = cpp.state.reading.open_files.last();
        let modified = open
            .filter(|_| cpp.setup.compiler().is_some())
            .and_then(|open| cpp.setup.files.modified(&open.file.source.name));
        let moment = Moment::new(modified.unwrap_or(cpp.read_clock()));
        cpp.produce_string(frame, &moment.timestamp())
    }),
];

impl Preprocessor {
    fn read_clock(&mut self) -> u64 {
        self.state.status.has_looked_around = true;
        self.setup.options.clock
    }

    pub(super) fn define_builtins(&mut self) {
        self.state
            .bindings
            .resize(self.tables.symbols.count(), Binding::default());
        for marker in [Symbol::END_OF_MACRO, Symbol::BARRIER, Symbol::PACK] {
            self.state.bindings[marker.index()].kind = BindingKind::Marker;
        }
        for (signature, kind, primitive) in BUILTINS {
            if let Some(definition) = self.primitive(signature, primitive) {
                self.install(definition, kind);
            }
        }
        self.define_queries();
        self.assert_target();
    }

    /// A macro that is written nowhere, given its name and parameters.
    pub(super) fn primitive(&mut self, signature: &str, primitive: Primitive) -> Option<Macro> {
        let mut tokens = self.lex_text(signature, Token::new(Symbol::OVERFLOW, Loc::NOWHERE));
        // `#define` itself refuses the name `defined`.
        let name = std::mem::replace(
            tokens.first_mut()?,
            Token::new(Symbol::VA_OPT, Loc::NOWHERE),
        );
        let mut definition = self.parse_definition(Span::NOWHERE, &tokens).ok()?;
        definition.name = name;
        definition.set_action(Action::Compute(primitive));
        (self.kind(name) == TokenKind::Name).then_some(definition)
    }

    /// `defined` acts only in a condition and `_Pragma` only in text, and neither inside an
    /// argument.
    pub(super) fn scan_operator(&mut self, name: Token, binding: Binding) {
        let in_condition = self
            .state
            .reading
            .directive
            .is_some_and(|pending| pending.kind == PendingKind::Condition);
        if name.is(Symbol::DEFINED) && in_condition && self.is_last_scan() {
            self.test_defined(name);
        } else if name.is(Symbol::DEFINED) || !self.state.frames.is_empty() {
            self.state.work.push(name);
        } else if let Some(open) = self.take_open_parenthesis(name) {
            self.begin_call(name, binding.definition, open);
        } else {
            let error = self.error_at(name, "`_Pragma` takes a parenthesized string literal");
            self.holding(Held::Name(name), |cpp| cpp.report(*error));
        }
    }

    pub(super) fn produce_number(&mut self, frame: &Frame, number: u64) {
        let symbol = self.intern(&number.to_string(), TokenKind::Number);
        self.produce(frame, symbol, false);
    }

    pub(super) fn produce_string(&mut self, frame: &Frame, text: &str) {
        let mut literal = String::from('"');
        escape_into(&mut literal, text);
        let symbol = self.intern(&(literal + "\""), TokenKind::String);
        self.produce(frame, symbol, false);
    }
}
