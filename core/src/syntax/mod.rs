//! Metamorphic syntax macros, after Brabrand and Schwartzbach, over a host grammar that is data.
//!
//! A run has three phases. Packages are loaded and their definitions [checked](check). The program and each
//! body are [parsed](parser) into fragments: runs of tokens with typed holes and invocations in them. Then
//! [expansion](expand) builds a graph that shares each argument, and [flattening](flatten) prints it with the
//! brackets that keep its meaning. None of them recurses on the input.

mod check;
mod definition;
mod engine;
mod expand;
mod first;
mod flatten;
mod fragment;
mod grammar;
mod grammar_file;
mod invocation;
mod names;
mod outline;
mod package;
mod parser;
mod program;
mod scenes;
mod terminals;
mod tokens;

pub(crate) use engine::Run;
pub use outline::{Folding, Opening, Outline, OutlineLine, OutlineToken};

use std::rc::Rc;

use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::{Files, Sources};

/// All that a run has read and built. Its parts refer to each other by index.
struct World {
    files: Rc<dyn Files>,
    limits: Limits,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    symbols: tokens::Symbols,
    tokens: Vec<tokens::Token>,
    /// The directive lines, which the parser never sees.
    directives: Vec<tokens::Token>,
    grammar: Rc<grammar::Grammar>,
    definitions: Vec<definition::Definition>,
    groups: Vec<definition::Group>,
    nodes: Vec<fragment::Node>,
    /// The invocation whose parsing failed, with the rounds that it had got through.
    failed_node: Option<u32>,
    values: Vec<expand::Value>,
    expansions: Vec<expand::Expansion>,
    steps: Vec<expand::Step>,
    names: names::Names,
}

impl World {
    fn new(files: Rc<dyn Files>, limits: Limits) -> World {
        World {
            files,
            limits,
            sources: Sources::default(),
            diagnostics: Vec::new(),
            symbols: tokens::Symbols::default(),
            tokens: Vec::new(),
            directives: Vec::new(),
            grammar: Rc::default(),
            definitions: Vec::new(),
            groups: Vec::new(),
            nodes: Vec::new(),
            failed_node: None,
            values: Vec::new(),
            expansions: Vec::new(),
            steps: Vec::new(),
            names: names::Names::default(),
        }
    }
}
