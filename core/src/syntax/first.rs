//! First sets: what a part of a grammar can start with.

use super::tokens::{Class, Symbol};

/// A set of small numbers.
#[derive(Clone, Debug, Default)]
pub(super) struct Bits(Vec<u64>);

impl Bits {
    pub fn has(&self, bit: u32) -> bool {
        self.0
            .get(bit as usize / 64)
            .is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    pub fn insert(&mut self, bit: u32) {
        self.0.resize(self.0.len().max(bit as usize / 64 + 1), 0);
        self.0[bit as usize / 64] |= 1 << (bit % 64);
    }

    /// Tells whether that added anything.
    pub fn add(&mut self, other: &Bits) -> bool {
        let is_new = !other.is_within(self);
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(word, other)| *word |= other);
        is_new
    }

    fn is_within(&self, other: &Bits) -> bool {
        self.0
            .iter()
            .enumerate()
            .all(|(index, word)| word & !other.0.get(index).unwrap_or(&0) == 0)
    }

    fn meets(&self, other: &Bits) -> bool {
        self.0
            .iter()
            .zip(&other.0)
            .any(|(word, other)| word & other != 0)
    }

    pub fn members(&self) -> impl Iterator<Item = u32> {
        (0..64 * self.0.len() as u32).filter(|&bit| self.has(bit))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Starts {
    pub tokens: Bits,
    pub classes: Bits,
    /// The types of the placeholders and invocations.
    pub splices: Bits,
    /// The rules that it calls before it has taken a token.
    pub rules: Bits,
    pub may_be_macro: bool,
    pub is_nullable: bool,
}

impl Starts {
    pub fn token(symbol: Symbol) -> Starts {
        let mut starts = Starts::default();
        starts.tokens.insert(symbol);
        starts
    }

    pub fn has_class(&self, class: Class) -> bool {
        self.classes.has(class as u32)
    }

    /// Adds all but whether it is nullable, and tells whether that was anything.
    pub fn add(&mut self, other: &Starts) -> bool {
        let is_new = other.may_be_macro && !std::mem::replace(&mut self.may_be_macro, true);
        is_new
            | self.tokens.add(&other.tokens)
            | self.classes.add(&other.classes)
            | self.splices.add(&other.splices)
            | self.rules.add(&other.rules)
    }

    /// The paper's order: fewer first tokens is more specific.
    pub fn is_within(&self, other: &Starts) -> bool {
        self.tokens.is_within(&other.tokens) && self.classes.is_within(&other.classes)
    }

    pub fn meets(&self, other: &Starts) -> bool {
        self.tokens.meets(&other.tokens) || self.classes.meets(&other.classes)
    }
}
