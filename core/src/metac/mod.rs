//! MetaC: C with quotable syntax trees, tree patterns and computed macros, run a cell at a time.
//!
//! Text is [`read`] into interned [`Trees`]. Backquote, `ucase` and `umacro` are macros that expand
//! to plain C, which calls back into the [`Runtime`] to fill templates and match patterns. That C
//! is then compiled, or, if it only handles trees, run by the small interpreter in [`offline`].

mod backquote;
mod builtins;
mod cells;
mod classify;
mod directive;
mod dispatch;
mod engine;
mod expand;
mod explorer;
mod failure;
mod figure;
mod journal;
mod lexer;
mod library;
mod matcher;
pub mod notebook;
mod notebook_process;
pub mod offline;
mod outcome;
mod print;
mod printed;
mod process;
mod quoting;
mod reader;
mod runtime;
mod scenes;
mod tasks;
mod transcript;
mod translation;
mod trees;

pub use cells::{file_cells, is_complete};
pub use classify::{CellKind, Signature, Word, classify, words, words_and_directives};
pub use dispatch::{MACRO_KEY, is_macro_procedure};
pub use expand::{ExpandedCell, expand_cell, macroexpand, macroexpand1};
pub use explorer::{Exploration, explore};
pub use failure::{Failure, FailureKind};
pub use figure::{Figure, FigureNode};
pub use library::is_base_function;
pub use matcher::{Bindings, matches};
pub use notebook_process::{NotebookProcess, RanCell};
pub use process::{DrawnValue, Process};
pub use reader::{read, read_within};
pub use runtime::{Macros, Runtime};
pub(crate) use tasks::start;
pub use translation::{CodePiece, Translation, WrittenCell};
pub use trees::{Form, Tree, Trees};
