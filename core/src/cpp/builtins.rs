//! The macros and operators that no header defines.

use super::clock::Moment;
use super::directive::PendingKind;
use super::features::{attribute_version, has_builtin, is_standard_header};
use super::line::Held;
use super::macros::{Action, Binding, BindingKind, Macro, Primitive};
use super::operators::escape_into;
use super::symbols::Symbol;
use super::token::Token;
use super::{Frame, Preprocessor, Purpose};
use crate::options::MacroOption;
use crate::source::{Loc, Span};
use crate::trace::TokenKind;

pub(super) const PREDEFINED_FILE: &str = "<predefined>";

const BUILTINS: [(&str, BindingKind, Primitive); 18] = [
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
        cpp.produce_string(frame, &name.unwrap_or_default());
    }),
    ("__INCLUDE_LEVEL__", BindingKind::Object, |cpp, frame| {
        cpp.produce_number(
            frame,
            cpp.state
                .reading
                .open_files
                .last()
                .map_or(0, |open| open.level.into()),
        );
    }),
    ("__COUNTER__", BindingKind::Object, |cpp, frame| {
        cpp.produce_number(frame, cpp.state.status.counter);
        cpp.state.status.counter += 1;
    }),
    ("__DATE__", BindingKind::Object, |cpp, frame| {
        cpp.produce_string(frame, &Moment::new(cpp.setup.options.clock).date())
    }),
    ("__TIME__", BindingKind::Object, |cpp, frame| {
        cpp.produce_string(frame, &Moment::new(cpp.setup.options.clock).time())
    }),
    ("__TIMESTAMP__", BindingKind::Object, |cpp, frame| {
        cpp.produce_string(frame, &Moment::new(cpp.setup.options.clock).timestamp())
    }),
    ("__has_include(...)", BindingKind::Function, |cpp, frame| {
        cpp.file_test(frame, Symbol::HAS_INCLUDE)
    }),
    (
        "__has_include_next(...)",
        BindingKind::Function,
        |cpp, frame| cpp.file_test(frame, Symbol::HAS_INCLUDE_NEXT),
    ),
    ("__has_embed(...)", BindingKind::Function, |cpp, frame| {
        cpp.file_test(frame, Symbol::HAS_EMBED)
    }),
    (
        "__has_attribute(name)",
        BindingKind::Function,
        |cpp, frame| cpp.name_test(frame, |name| attribute_version(name, true)),
    ),
    (
        "__has_cpp_attribute(name)",
        BindingKind::Function,
        |cpp, frame| cpp.name_test(frame, |name| attribute_version(name, true)),
    ),
    (
        "__has_c_attribute(name)",
        BindingKind::Function,
        |cpp, frame| cpp.name_test(frame, |name| attribute_version(name, false)),
    ),
    (
        "__has_builtin(name)",
        BindingKind::Function,
        |cpp, frame| cpp.name_test(frame, |name| has_builtin(name).into()),
    ),
];

impl Preprocessor {
    pub(super) fn define_builtins(&mut self) {
        self.state
            .bindings
            .resize(self.tables.symbols.count(), Binding::default());
        for marker in [Symbol::END_OF_MACRO, Symbol::BARRIER, Symbol::PACK] {
            self.state.bindings[marker.index()].kind = BindingKind::Marker;
        }
        for (signature, kind, primitive) in BUILTINS {
            let mut tokens = self.lex_text(signature, Token::new(Symbol::OVERFLOW, Loc::NOWHERE));
            // `#define` itself refuses the name `defined`.
            let name = std::mem::replace(&mut tokens[0], Token::new(Symbol::VA_OPT, Loc::NOWHERE));
            let is_known =
                !name.is(Symbol::HAS_EMBED) || self.setup.options.standard.has_c23_extensions();
            if is_known && let Ok(mut definition) = self.parse_definition(Span::NOWHERE, &tokens) {
                definition.name = name;
                definition.set_action(Action::Compute(primitive));
                self.install(definition, kind);
            }
        }
    }

    /// The texts that are read before the first file, with their names.
    pub(super) fn preludes(&self) -> [(&'static str, String); 2] {
        let standard = self.setup.options.standard;
        let mut predefined = format!(
            "#define __STDC_VERSION__ {}L\n{}",
            standard.version,
            include_str!("data/predefined.h")
        );
        predefined += if standard.gnu {
            "#define linux 1\n#define unix 1\n"
        } else {
            "#define __STRICT_ANSI__ 1\n"
        };
        if standard.has_unicode_literals() {
            predefined += "#define __STDC_UTF_16__ 1\n#define __STDC_UTF_32__ 1\n";
        }
        predefined += self.setup.host.prelude;
        let directive = |option: &MacroOption| match option {
            MacroOption::Define(text) => {
                let (name, body) = text.split_once('=').unwrap_or((text, "1"));
                format!(
                    "#define {}\n\n",
                    format!("{name} {body}").lines().next().unwrap_or_default()
                )
            }
            MacroOption::Undefine(name) => {
                format!("#undef {}\n\n", name.lines().next().unwrap_or_default())
            }
        };
        [
            (PREDEFINED_FILE, predefined),
            (
                "<command line>",
                self.setup.options.macros.iter().map(directive).collect(),
            ),
        ]
    }

    pub(crate) fn is_predefined(&self, definition: &Macro) -> bool {
        self.tables
            .sources
            .file(definition.name.at)
            .is_some_and(|file| file.name == PREDEFINED_FILE)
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

    fn produce_number(&mut self, frame: &Frame, number: u64) {
        let symbol = self.intern(&number.to_string(), TokenKind::Number);
        self.produce(frame, symbol, false);
    }

    fn produce_string(&mut self, frame: &Frame, text: &str) {
        let mut literal = String::from('"');
        escape_into(&mut literal, text);
        let symbol = self.intern(&(literal + "\""), TokenKind::String);
        self.produce(frame, symbol, false);
    }

    /// Decides what `__LINE__` gives within the invocation of `name`, outside any replacement.
    /// gcc takes the line of the outermost name that was read straight from the file, where a name
    /// in an argument counts as such, unless an object-like macro began the whole invocation.
    pub(super) fn update_site(&mut self, name: Token) {
        let call = self
            .state
            .frames
            .last()
            .filter(|frame| frame.purpose == Purpose::Argument);
        if name.step == 0 && call.is_none() {
            self.state.status.site_is_fixed =
                self.binding(name.symbol()).kind == BindingKind::Object;
        }
        let is_from_file = name.step == 0 && (call.is_none() || !self.state.status.site_is_fixed);
        self.state.status.latest_site = if is_from_file {
            name.at
        } else {
            call.map_or(self.state.status.latest_site, |call| call.site)
        };
    }

    fn line_macro(&mut self, frame: &Frame) {
        let line = self
            .tables
            .sources
            .file(frame.site)
            .map_or(0, |file| file.line(frame.site));
        let shifts = self
            .state
            .reading
            .open_files
            .last()
            .map_or(&[][..], |open| &open.line_shifts);
        let shift = shifts[..shifts.partition_point(|&(from, _)| from < frame.site)]
            .last()
            .map_or(0, |&(_, shift)| shift);
        self.produce_number(frame, (i64::from(line) + shift) as u32 as u64);
    }

    fn file_macro(&mut self, frame: &Frame, without_folder: bool) {
        let Some(open) = self.state.reading.open_files.last() else {
            return;
        };
        let mut literal = String::from('"');
        escape_into(&mut literal, &open.file.source.name);
        literal.push('"');
        let literal = open
            .presumed_name
            .map_or(&literal[..], |name| self.tables.symbols.text(name));
        let name = if without_folder {
            literal[1..].rsplit('/').next().unwrap_or_default()
        } else {
            &literal[1..]
        };
        let symbol = self.intern(&format!("\"{name}"), TokenKind::String);
        self.produce(frame, symbol, false);
    }

    fn file_test(&mut self, frame: &Frame, operator: Symbol) {
        let span = self.span_of(frame.name);
        let operand: Vec<Token> = self
            .state
            .packs
            .flatten(self.expanded_argument(frame, 0).iter().copied())
            .collect();
        let answer = if self.state.reading.directive.is_none() {
            Err(self.error_at(
                frame.name,
                format!("`{}` is used outside a directive", self.text(frame.name)),
            ))
        } else if operator == Symbol::HAS_EMBED {
            self.has_embed(span, &operand)
        } else {
            self.header_name(span, &operand).and_then(|(header, _)| {
                let found =
                    self.find_header(&header, operator == Symbol::HAS_INCLUDE_NEXT, span)?;
                let has_system = !self.setup.options.system_folders.is_empty();
                Ok((found.is_some() || !has_system && is_standard_header(&header.path)).into())
            })
        };
        match answer {
            Ok(answer) => self.produce_number(frame, answer),
            Err(error) => self.report_in_call(frame, *error),
        }
    }

    fn name_test(&mut self, frame: &Frame, test: fn(&str) -> u64) {
        let operand = self.expanded_argument(frame, 0);
        let is_part = |&token: &Token| {
            self.kind(token) == TokenKind::Name || matches!(self.text(token), ":" | "::")
        };
        if !operand
            .first()
            .is_some_and(|&name| self.kind(name) == TokenKind::Name)
            || !operand.iter().all(is_part)
        {
            let message = format!("`{}` needs an identifier", self.text(frame.name));
            return self.report_in_call(frame, *self.error_at(frame.name, message));
        }
        self.produce_number(frame, test(&self.joined(operand).replace(' ', "")));
    }
}
