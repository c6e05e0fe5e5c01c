//! Interned spellings.

use std::fmt::Write;
use std::ops::Range;

use super::spellings::{Entry, HEAD, Key, Spellings};
use crate::trace::TokenKind;

/// Symbols share a word with a token's flags, which leaves them 24 bits.
const CAPACITY: usize = 1 << 24;

/// A spelling, or a marker that only the scanner sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

macro_rules! known_symbols {
    ($($(#[$doc:meta])* $name:ident $text:literal $kind:ident,)*) => {
        #[expect(non_camel_case_types, clippy::upper_case_acronyms, reason = "named after their constants")]
        enum Known { $($name),* }
        impl Symbol { $($(#[$doc])* pub const $name: Symbol = Symbol(Known::$name as u32);)* }
        const KNOWN: &[(&str, TokenKind)] = &[$(($text, TokenKind::$kind)),*];
    };
}

known_symbols! {
    /// Ends a macro's replacement, and so enables that macro again.
    END_OF_MACRO "<end of macro>" Notation,
    /// Ends text that is scanned apart from what follows, such as an argument.
    BARRIER "<barrier>" Notation,
    /// Stands for many tokens; see [`Packs`](super::packs::Packs).
    PACK "<pack>" Notation,
    OPEN "(" Punctuator,
    CLOSE ")" Punctuator,
    COMMA "," Punctuator,
    OPEN_SQUARE "[" Punctuator,
    CLOSE_SQUARE "]" Punctuator,
    OPEN_BRACE "{" Punctuator,
    CLOSE_BRACE "}" Punctuator,
    HASH "#" Punctuator,
    HASH_DIGRAPH "%:" Punctuator,
    PASTE "##" Punctuator,
    PASTE_DIGRAPH "%:%:" Punctuator,
    ELLIPSIS "..." Punctuator,
    DEFINE "define" Name,
    DEFINED "defined" Name,
    VA_ARGS "__VA_ARGS__" Name,
    VA_OPT "__VA_OPT__" Name,
    HAS_INCLUDE "__has_include" Name,
    HAS_INCLUDE_NEXT "__has_include_next" Name,
    HAS_EMBED "__has_embed" Name,
    /// Stands in for new spellings once the table is full.
    OVERFLOW "<too many spellings>" Other,
}

impl Symbol {
    pub fn from_index(index: usize) -> Symbol {
        Symbol(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The plain decimal for `byte`. Those are interned first, so arithmetic needs no look-up.
    pub fn of_byte(byte: u8) -> Symbol {
        Symbol(KNOWN.len() as u32 + u32::from(byte))
    }

    pub fn as_byte(self) -> Option<u8> {
        self.0.wrapping_sub(KNOWN.len() as u32).try_into().ok()
    }

    /// The symbol of the host's spelling at `index` in [`Host::numbers`](super::Host).
    pub const fn of_host(index: usize) -> Symbol {
        Symbol((KNOWN.len() + 256 + index) as u32)
    }

    /// A marker, a parenthesis or a comma.
    pub fn is_structural(self) -> bool {
        self.0 <= Symbol::COMMA.0
    }

    pub fn is_hash(self) -> bool {
        self == Symbol::HASH || self == Symbol::HASH_DIGRAPH
    }

    pub fn is_paste(self) -> bool {
        self == Symbol::PASTE || self == Symbol::PASTE_DIGRAPH
    }
}

/// Every spelling of a run. It only grows, so checkpoints need not copy it.
pub(crate) struct Symbols(Spellings);

impl Symbols {
    pub fn new(host_numbers: &[&str]) -> Symbols {
        // `#include <pack>` must get a symbol of its own.
        let (markers, spelled) = KNOWN.split_at(Symbol::OPEN.index());
        let mut symbols = Symbols(Spellings::hiding(markers));
        for &(text, kind) in spelled {
            symbols.intern(text, kind);
        }
        let mut digits = String::new();
        for byte in 0..=u8::MAX {
            digits.clear();
            let _ = write!(digits, "{byte}");
            symbols.intern(&digits, TokenKind::Number);
        }
        for number in host_numbers {
            symbols.intern(number, TokenKind::Number);
        }
        symbols
    }

    pub fn intern(&mut self, text: &str, kind: TokenKind) -> Symbol {
        self.intern_part(text, 0..text.len(), kind)
    }

    /// Interns the `part` of `text`.
    #[inline(never)]
    pub fn intern_part(&mut self, text: &str, part: Range<usize>, kind: TokenKind) -> Symbol {
        let key = Key::at_start_of(&text.as_bytes()[part.start..], part.len());
        match self.0.find(key) {
            Some(index) => Symbol::from_index(index),
            None if self.is_full() => Symbol::OVERFLOW,
            None => Symbol::from_index(self.0.add(&text[part], key, kind)),
        }
    }

    /// Forgets all but the first `count` spellings. No token may have one of the others.
    pub(super) fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.0.find(Key::of(text)).map(Symbol::from_index)
    }

    /// The symbol of the first `length` of these `bytes`.
    #[inline(always)]
    pub(super) fn find_short(&self, bytes: &[u8; HEAD], length: usize) -> Option<Symbol> {
        let key = Key::at_start_of(bytes, length);
        self.0.find(key).map(Symbol::from_index)
    }

    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        self.0.text(symbol.index())
    }

    #[inline(always)]
    pub(super) fn entry(&self, symbol: Symbol) -> &Entry {
        &self.0.entries[symbol.index()]
    }

    /// Quick enough for every token of a result, since most differ in their first byte.
    #[inline]
    pub fn starts_with(&self, symbol: Symbol, prefix: &str) -> bool {
        let first_byte = self.entry(symbol).head as u8;
        prefix.bytes().next().is_none_or(|byte| byte == first_byte)
            && self.text(symbol).starts_with(prefix)
    }

    pub fn kind(&self, symbol: Symbol) -> TokenKind {
        self.entry(symbol).kind
    }

    pub fn count(&self) -> usize {
        self.0.entries.len()
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    pub fn is_full(&self) -> bool {
        self.count() >= CAPACITY
    }
}
