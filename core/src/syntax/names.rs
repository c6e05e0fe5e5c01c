//! The identifiers that hygiene and `~` make.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::{Symbol, Symbols};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Name {
    /// The identifiers that were joined.
    pub words: Vec<Symbol>,
    /// The invocations that renamed any of them, counted from 1.
    pub stamps: Vec<u32>,
}

impl Name {
    /// Its words as a body has them, with `~` between them.
    pub fn written(&self, symbols: &Symbols) -> String {
        let words: Vec<&str> = self.words.iter().map(|&word| symbols.text(word)).collect();
        words.join("~")
    }
}

#[derive(Default)]
pub(super) struct Names {
    spellings: FxHashMap<Name, Symbol>,
    made: FxHashMap<Symbol, Name>,
    /// The names that the input gives to preprocessor macros.
    defined: FxHashSet<Symbol>,
}

impl Names {
    /// Keeps the words of a directive from being chosen as new names.
    pub fn note_directive(&mut self, symbols: &mut Symbols, line: &str) {
        let words: Vec<&str> = line
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .filter(|word| !word.is_empty())
            .collect();
        words.iter().for_each(|word| _ = symbols.intern(word));
        if let ["define", name, ..] = words[..] {
            self.defined.insert(symbols.intern(name));
        }
    }

    pub fn is_defined(&self, name: Symbol) -> bool {
        self.defined.contains(&name)
    }

    /// What went into an identifier, if it is one that was made.
    pub fn made(&self, spelling: Symbol) -> Option<&Name> {
        self.made.get(&spelling)
    }

    /// A spelling that is this name's alone. All of the input has been interned, so it is not in
    /// the input.
    pub fn spell(&mut self, symbols: &mut Symbols, mut name: Name) -> Symbol {
        name.stamps.sort_unstable();
        name.stamps.dedup();
        if let ([only], []) = (&name.words[..], &name.stamps[..]) {
            return *only;
        } else if let Some(&known) = self.spellings.get(&name) {
            return known;
        }
        let words = name.words.iter().map(|&word| symbols.text(word).to_owned());
        let mut text = words
            .chain(name.stamps.iter().map(u32::to_string))
            .collect::<Vec<_>>()
            .join("__");
        while symbols.find(&text).is_some() {
            text.push('_');
        }
        let spelling = symbols.intern(&text);
        self.spellings.insert(name.clone(), spelling);
        self.made.insert(spelling, name);
        spelling
    }
}
