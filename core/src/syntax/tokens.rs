//! Tokens, their spellings and their classes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::trace::TokenKind;

pub(super) type Symbol = u32;
/// The spelling of the token that ends a program or a body.
pub(super) const END: Symbol = 0;

pub(super) struct Symbols {
    texts: Vec<Rc<str>>,
    by_text: FxHashMap<Rc<str>, Symbol>,
}

impl Default for Symbols {
    fn default() -> Symbols {
        Symbols {
            texts: vec!["".into()],
            by_text: [("".into(), END)].into_iter().collect(),
        }
    }
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        if let Some(known) = self.find(text) {
            return known;
        }
        let symbol = self.texts.len() as Symbol;
        let text: Rc<str> = text.into();
        self.texts.push(text.clone());
        self.by_text.insert(text, symbol);
        symbol
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.by_text.get(text).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub symbol: Symbol,
    pub kind: TokenKind,
    pub span: Span,
    pub is_spaced: bool,
    /// Its indentation, if it starts a line.
    pub indent: Option<u16>,
    pub is_backpinged: bool,
    /// For a placeholder, which of its definition's slots it stands for.
    pub slot: Option<u16>,
    /// The first and the end of the world's directives that stand just before it.
    pub directives: (u32, u32),
}

impl Token {
    pub fn has_directives(&self) -> bool {
        self.directives.0 < self.directives.1
    }
}

/// A kind of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// An identifier, which hygiene renames.
    Name,
    /// An identifier that is never renamed, such as a member's.
    Word,
    TypeName,
    /// An identifier that is probably a preprocessor macro's.
    MacroName,
    Integer,
    Float,
    Character,
    String,
    Any,
}

/// 1 for an opening bracket, -1 for a closing one, and 0 for any other token.
pub(super) fn nesting_change(text: &str) -> i32 {
    match text {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}
