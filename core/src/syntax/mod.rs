//! Metamorphic syntax macros, after Brabrand and Schwartzbach, over a host grammar that is data.
//!
//! A run has three phases. Packages are loaded and their definitions checked (`check`). The program
//! and each body are parsed into fragments (`parser`): runs of tokens with typed holes and
//! invocations in them. Then `expand` builds a graph that shares each argument, and `flatten`
//! prints it with the brackets that keep its meaning. None of them recurses on the input. All of
//! them work on one `World`, which knows only the files that hold data.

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
