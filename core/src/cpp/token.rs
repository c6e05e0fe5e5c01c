//! The twelve-byte token.

use super::gap::Gap;
use super::symbols::Symbol;
use crate::source::Loc;
use crate::trace::Origin;

const GAP: u32 = 0b1111;
const WHITE: u32 = 1 << 4;
const PAINTED: u32 = 1 << 5;
const PASSED: u32 = 1 << 6;
const ESCAPED: u32 = 1 << 7;
const FLAG_BITS: u32 = 8;

/// A spelling, a few flags and an origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    head: u32,
    /// Where it is written. A marker keeps its payload here.
    pub at: Loc,
    /// The last step that made or marked it.
    pub step: u32,
}

/// The space before a token, kept after the token itself is dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Spacing(u8);

impl Token {
    pub fn new(symbol: Symbol, at: Loc) -> Token {
        Token {
            head: (symbol.index() as u32) << FLAG_BITS,
            at,
            step: 0,
        }
    }

    pub fn marker(symbol: Symbol, payload: usize) -> Token {
        Token::new(symbol, Loc(payload as u32))
    }

    pub fn payload(self) -> usize {
        self.at.0 as usize
    }

    pub fn symbol(self) -> Symbol {
        Symbol::from_index((self.head >> FLAG_BITS) as usize)
    }

    pub fn is(self, symbol: Symbol) -> bool {
        self.symbol() == symbol
    }

    pub fn origin(self) -> Origin {
        Origin {
            at: self.at,
            step: self.step,
        }
    }

    /// Another token from the same place and step.
    pub fn respelled(self, symbol: Symbol) -> Token {
        Token {
            step: self.step,
            ..Token::new(symbol, self.at)
        }
    }

    pub fn made_at(self, step: u64) -> Token {
        Token {
            step: step as u32,
            ..self
        }
    }

    pub fn placed(self, at: Loc, step: u32) -> Token {
        Token { at, step, ..self }
    }

    fn with_flag(self, flag: u32, on: bool) -> Token {
        Token {
            head: if on {
                self.head | flag
            } else {
                self.head & !flag
            },
            ..self
        }
    }

    /// Whether white space stood before it where it was written.
    pub fn is_white(self) -> bool {
        self.head & WHITE != 0
    }

    pub fn white(self, white: bool) -> Token {
        self.with_flag(WHITE, white)
    }

    /// Whether it names a macro that it may never invoke.
    pub fn is_painted(self) -> bool {
        self.head & PAINTED != 0
    }

    pub fn painted(self) -> Token {
        self.with_flag(PAINTED, true)
    }

    /// Whether a step has already shown that no `(` follows this macro name.
    pub fn was_passed(self) -> bool {
        self.head & PASSED != 0
    }

    pub fn passed(self) -> Token {
        self.with_flag(PASSED, true)
    }

    /// Whether it is a name written with `\u` escapes, which its symbol has decoded.
    pub fn is_escaped(self) -> bool {
        self.head & ESCAPED != 0
    }

    pub fn escaped(self) -> Token {
        self.with_flag(ESCAPED, true)
    }

    pub fn gap(self) -> Gap {
        Gap((self.head & GAP) as u8)
    }

    pub fn with_gap(self, gap: Gap) -> Token {
        Token {
            head: self.head & !GAP | u32::from(gap.0),
            ..self
        }
    }

    /// The token with `earlier` in front of its own gap.
    pub fn after_gap(self, earlier: Gap) -> Token {
        self.with_gap(earlier.then(self.gap()))
    }

    pub fn spacing(self) -> Spacing {
        Spacing(self.head as u8)
    }

    pub fn with_spacing(self, spacing: Spacing) -> Token {
        Token {
            head: self.head & !(GAP | WHITE) | u32::from(spacing.0) & (GAP | WHITE),
            ..self
        }
    }

    pub fn with_spacing_of(self, other: Token) -> Token {
        Token {
            head: self.head & !(GAP | WHITE) | other.head & (GAP | WHITE),
            ..self
        }
    }

    /// Whether a step shows a space before it.
    pub fn shows_space(self) -> bool {
        self.gap().shows_space().unwrap_or(self.is_white())
    }

    /// Whether `#` would put a space before it.
    pub fn is_spaced(self) -> bool {
        // One bit for each gap without white space, and then for each with.
        const SPACED: u32 = Gap::spaced_ones(false) | Gap::spaced_ones(true) << WHITE;
        SPACED >> (self.head & (GAP | WHITE)) & 1 != 0
    }
}
