//! Macros, and the table that says which name means which.

use std::rc::Rc;

use super::gap::Gap;
use super::symbols::Symbol;
use super::token::Token;
use super::{Frame, Preprocessor};
use crate::source::{Loc, Span};

/// What a symbol means now. The scanner reads one for every token, so it is small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Binding {
    /// An index into [`Tables::macros`](super::tables::Tables), unless the kind is `None`.
    pub definition: u32,
    pub kind: BindingKind,
    /// Whether its replacement is being rescanned.
    pub is_disabled: bool,
    /// Its bit in [`Pack::names`](super::packs::Pack), or 0 for none yet.
    pub name_bit: u8,
    pub is_poisoned: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd)]
pub(crate) enum BindingKind {
    #[default]
    None,
    /// One of the scanner's own markers, so that one test finds all that it must stop at.
    Marker,
    Object,
    Function,
    /// `defined`, `_Pragma` and the like, which do not act inside an argument.
    Operator,
}

/// Computes a replacement from a call's expanded arguments, into
/// [`Scratch::replacement`](super::Scratch).
pub(crate) type Primitive = fn(&mut Preprocessor, &Frame);

/// Sees a call's expanded arguments, and may name a primitive that is to replace it.
pub(crate) type Inspector = fn(&mut Preprocessor, &Frame) -> Option<Primitive>;

/// What invoking a macro does.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    Substitute,
    /// Substitutes, unless the inspector knows better.
    Inspect(Inspector),
    Compute(Primitive),
    /// Hands the expanded argument to the language built on top; see [`Pause`](super::Pause).
    Evaluate,
}

#[derive(Debug)]
pub(crate) struct Macro {
    pub name: Token,
    /// The whole `#define` line.
    pub span: Span,
    pub is_function: bool,
    pub is_variadic: bool,
    pub parameters: Vec<Symbol>,
    /// Where the replacement list is written.
    pub(super) body_start: Loc,
    /// The replacement list as written, unless the host rewrote it.
    pub body: Vec<Token>,
    /// The replacement list as it is substituted.
    pub(super) parts: Vec<Part>,
    /// Whether it has `#`, `##` or `__VA_OPT__`.
    pub has_operators: bool,
    /// The parameters whose arguments are expanded first, in gcc's order.
    pub(super) expanded: Vec<u32>,
    pub action: Action,
    /// Whether its tokens count as written where it is invoked. That puts a library's term
    /// constructors on the user's line.
    pub takes_callers_place: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub kind: PartKind,
    /// What a parameter or `__VA_OPT__` leaves in front of its replacement.
    pub gap: Gap,
    /// Whether `##` follows.
    pub pastes: bool,
    /// Its index in the body.
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PartKind {
    /// The body's tokens up to this index.
    Literal(u32),
    Expanded(u32),
    /// An operand of `##`.
    Raw(u32),
    Stringized(u32),
    /// `__VA_OPT__(`, with the index of its `OptionalEnd` part.
    Optional(u32),
    /// `#__VA_OPT__(`, with the index of its `OptionalEnd` part.
    StringizedOptional(u32),
    OptionalEnd,
}

impl Macro {
    /// Makes it a primitive or an evaluator, which get all their arguments expanded.
    pub fn set_action(&mut self, action: Action) {
        self.action = action;
        self.expanded = (0..self.parameters.len() as u32).collect();
    }

    pub fn body_span(&self) -> Span {
        Span {
            start: self.body_start,
            end: self.span.end,
        }
    }

    /// One of the body's tokens as the call `frame` produces it.
    #[inline(always)]
    pub(super) fn stamp(&self, token: Token, frame: &Frame) -> Token {
        let at = if self.takes_callers_place {
            frame.name.at
        } else {
            token.at
        };
        token.placed(at, frame.step)
    }

    /// Whether redefining `self` as `other` changes nothing, by the standard's test.
    pub(super) fn is_same_as(&self, other: &Macro) -> bool {
        let spelling = |token: &Token| (token.symbol(), token.is_white());
        self.is_function == other.is_function
            && self.is_variadic == other.is_variadic
            && self.parameters == other.parameters
            && self
                .body
                .iter()
                .map(spelling)
                .eq(other.body.iter().map(spelling))
    }
}

impl Preprocessor {
    pub(crate) fn binding(&self, symbol: Symbol) -> Binding {
        self.state.bindings[symbol.index()]
    }

    /// The macro that `symbol` names now.
    pub(crate) fn lookup(&self, symbol: Symbol) -> Option<&Rc<Macro>> {
        let binding = self.binding(symbol);
        (binding.kind > BindingKind::Marker && symbol != Symbol::DEFINED)
            .then(|| &self.tables.macros[binding.definition as usize])
    }

    pub(crate) fn is_macro(&self, name: &str) -> bool {
        let symbol = self.tables.symbols.find(name);
        symbol.is_some_and(|symbol| self.lookup(symbol).is_some())
    }

    /// The names that are macros now.
    pub(crate) fn macro_names(&self) -> impl Iterator<Item = &str> {
        let symbols = (0..self.state.bindings.len()).map(Symbol::from_index);
        symbols
            .filter(|&symbol| self.lookup(symbol).is_some())
            .map(|symbol| self.tables.symbols.text(symbol))
    }

    /// The macro, in force or not, whose `#define` holds `at`. It looks through all of them.
    pub(crate) fn definition_at(&self, at: Loc) -> Option<&Macro> {
        let mut definitions = self.tables.macros.iter().map(|definition| &**definition);
        definitions.rfind(|definition| definition.span.contains(at))
    }

    pub(super) fn install(&mut self, definition: Macro, kind: BindingKind) {
        let name = definition.name.symbol();
        let index = self.tables.macros.index_or_add(definition);
        self.rebind(name, kind, index);
    }

    pub(super) fn rebind(&mut self, name: Symbol, kind: BindingKind, definition: u32) {
        let binding = &mut self.state.bindings[name.index()];
        binding.kind = kind;
        binding.definition = definition;
        self.state.packs.invalidate();
        if self.keeps_journal() {
            self.journal_binding(name, (kind != BindingKind::None).then_some(definition));
        }
    }
}
