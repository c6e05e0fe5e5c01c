//! Metamorphic syntax macros, after Brabrand and Schwartzbach, over a host grammar that is data.
//!
//! A run has three phases. Packages are loaded and their definitions [checked](check). The program and each
//! body are [parsed](parser) into fragments: runs of tokens with typed holes and invocations in them. Then
//! [expansion](expand) builds a graph that shares each argument, and [flattening](flatten) prints it with the
//! brackets that keep its meaning. None of them recurses on the input.

mod check;
mod complaint;
mod declarations;
mod definition;
mod definition_reader;
mod engine;
mod expand;
mod expanded;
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
mod scanner;
mod scenes;
mod terminals;
mod tokens;
mod values;
mod world;

pub(crate) use engine::SyntaxEngine;
pub use outline::{Folding, Opening, Outline, OutlineLine, OutlineToken};
