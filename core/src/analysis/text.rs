//! Tokens read as C, as far as their spellings and brackets tell.

use std::cell::OnceCell;
use std::ops::Range;

use super::words;
use crate::cpp::{Preprocessor, Symbol, Token};
use crate::dialect::Feature;
use crate::trace::TokenKind;

const NONE: u32 = u32::MAX;

/// Any index is allowed. Past either end, there is a token with no spelling.
pub(super) struct Text<'a> {
    pub cpp: &'a Preprocessor,
    pub tokens: &'a [Token],
    brackets: OnceCell<Brackets>,
}

/// Two indexes for each token, or [`NONE`].
struct Brackets {
    partners: Vec<u32>,
    /// The innermost opening bracket around it.
    around: Vec<u32>,
}

/// The index before `index`. Before 0 that is one past the end, too.
pub(super) fn before(index: usize) -> usize {
    index.wrapping_sub(1)
}

impl<'a> Text<'a> {
    pub fn new(cpp: &'a Preprocessor, tokens: &'a [Token]) -> Text<'a> {
        Text {
            cpp,
            tokens,
            brackets: OnceCell::new(),
        }
    }

    pub fn is_cplusplus(&self) -> bool {
        self.cpp.has(Feature::Cplusplus)
    }

    /// The spelling of a token.
    pub fn at(&self, index: usize) -> &'a str {
        let token = self.tokens.get(index);
        token.map_or("", |&token| self.cpp.text(token))
    }

    pub fn kind(&self, index: usize) -> Option<TokenKind> {
        Some(self.cpp.kind(*self.tokens.get(index)?))
    }

    pub fn is_identifier(&self, index: usize) -> bool {
        self.kind(index) == Some(TokenKind::Name) && !words::is_keyword(self.at(index))
    }

    pub fn is_literal(&self, index: usize) -> bool {
        use TokenKind::{Character, Number, String};
        matches!(self.kind(index), Some(Number | Character | String))
    }

    /// Whether an operator after this token would be a binary or a postfix one.
    pub fn ends_operand(&self, index: usize) -> bool {
        match self.at(index) {
            ")" => self
                .keyword_before_group(index)
                .is_none_or(|keyword| !matches!(keyword, "if" | "for" | "while" | "switch")),
            "]" | "++" | "--" => true,
            _ => self.is_identifier(index) || self.is_literal(index),
        }
    }

    /// The word before the `(` that `close` closes.
    pub fn keyword_before_group(&self, close: usize) -> Option<&'a str> {
        Some(self.at(before(self.partner(close)?)))
    }

    pub fn is_opening(&self, index: usize) -> bool {
        matches!(
            self.symbol(index),
            Some(Symbol::OPEN | Symbol::OPEN_SQUARE | Symbol::OPEN_BRACE)
        )
    }

    pub fn is_closing(&self, index: usize) -> bool {
        matches!(
            self.symbol(index),
            Some(Symbol::CLOSE | Symbol::CLOSE_SQUARE | Symbol::CLOSE_BRACE)
        )
    }

    fn symbol(&self, index: usize) -> Option<Symbol> {
        self.tokens.get(index).map(|token| token.symbol())
    }

    fn brackets(&self) -> &Brackets {
        self.brackets.get_or_init(|| {
            let mut partners = vec![NONE; self.tokens.len()];
            let mut around = Vec::with_capacity(self.tokens.len());
            let mut open: Vec<u32> = Vec::new();
            for index in 0..self.tokens.len() {
                if self.is_closing(index)
                    && let Some(partner) = open.pop()
                {
                    partners[index] = partner;
                    partners[partner as usize] = index as u32;
                }
                around.push(open.last().copied().unwrap_or(NONE));
                if self.is_opening(index) {
                    open.push(index as u32);
                }
            }
            Brackets { partners, around }
        })
    }

    pub fn partner(&self, index: usize) -> Option<usize> {
        let partner = *self.brackets().partners.get(index)?;
        (partner != NONE).then_some(partner as usize)
    }

    /// The opening brackets around a token, innermost first.
    pub fn brackets_around(&self, index: usize) -> impl Iterator<Item = usize> {
        let around = |&index: &usize| {
            let open = *self.brackets().around.get(index)?;
            (open != NONE).then_some(open as usize)
        };
        std::iter::successors(around(&index), around)
    }

    /// The index after a token, or after the whole group that it opens.
    pub fn skip(&self, index: usize) -> usize {
        match self.is_opening(index) {
            true => self.partner(index).map_or(self.tokens.len(), |it| it + 1),
            false => index + 1,
        }
    }

    /// The tokens from `start` on that are in the same brackets. A group counts as its opening one.
    pub fn forwards(&self, start: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), |&index| Some(self.skip(index)))
            .take_while(|&index| index < self.tokens.len() && !self.is_closing(index))
    }

    /// The same for those before `end`, nearest first. A group counts as its closing bracket.
    pub fn backwards(&self, end: usize) -> impl Iterator<Item = usize> {
        let previous = |&index: &usize| match self.is_closing(index) {
            true => self.partner(index)?.checked_sub(1),
            false => index.checked_sub(1),
        };
        std::iter::successors(end.checked_sub(1), previous)
            .take_while(|&index| !self.is_opening(index))
    }

    /// Whether each bracket in `range` has its partner there.
    pub fn is_balanced(&self, range: &Range<usize>) -> bool {
        let mut outermost = self.forwards(range.start);
        let last = outermost.find(|&index| self.skip(index) >= range.end);
        last.is_some_and(|last| self.skip(last) == range.end)
    }
}
