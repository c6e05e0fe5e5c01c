//! `syntax` and `metamorph` definitions, and the groups that those of one name form.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::first::{Bits, Starts};
use super::fragment::Fragment;
use super::grammar::RuleId;
use super::tokens::{Symbol, Token};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wants {
    Token(Symbol),
    Host(RuleId),
    /// A metamorph by name.
    Morph(Symbol),
}

/// The layout directives before a parameter.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Layout {
    pub breaks: bool,
    pub indent: i16,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub wants: Wants,
    /// Its text and place in the header; all of `<exp E>` is one token.
    pub token: Token,
    pub layout: Layout,
    /// The slots that it fills.
    pub slots: Range<usize>,
    /// For a metamorph, its group, once that has been looked up.
    pub group: u32,
    pub starts: Rc<Starts>,
}

impl Parameter {
    /// Whether the two take the same text, whatever they call it.
    pub fn matches_same_as(&self, other: &Parameter) -> bool {
        self.wants == other.wants && self.group == other.group
    }
}

pub(super) struct Definition {
    pub name: Token,
    pub is_metamorph: bool,
    pub results: Vec<RuleId>,
    pub parameters: Vec<Parameter>,
    /// The name and type of each placeholder that its bodies can use.
    pub slots: Vec<(String, RuleId)>,
    /// For each result, its body's tokens, without the one that ends it.
    pub texts: Vec<Range<u32>>,
    pub bodies: Vec<Rc<Fragment>>,
    pub span: Span,
}

/// The definitions of one name, as some package sees them.
#[derive(Default)]
pub(super) struct Group {
    pub definitions: Vec<u32>,
    /// What a metamorph's syntax can start with.
    pub starts: Rc<Starts>,
    /// Those of its first tokens that parameter lists spell out, rather than the host grammar.
    pub spelled_starts: Bits,
    /// The words that are keywords inside a macro's invocations.
    pub words: Rc<[Symbol]>,
}

/// The groups that a file's text can use, by name.
#[derive(Default)]
pub(super) struct Scope {
    pub macros: FxHashMap<Symbol, u32>,
    pub metamorphs: FxHashMap<Symbol, u32>,
}
