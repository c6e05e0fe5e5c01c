//! Running the cells that only handle trees, with no C compiler.
//!
//! A cell is expanded to the same C that a compiler would get, and that C is compiled for a small
//! stack machine. The subset is `int`, `char`, `expptr` and constant strings; global arrays of
//! those; procedures; the usual statements and operators; and the tree library. Everything else,
//! and everything that C leaves undefined, fails with [`NeedsC`](super::FailureKind::NeedsC). It
//! never guesses.

mod code;
mod compiler;
mod expression;
mod format;
mod interpreter;
mod library;
mod machine;
mod operand;

pub use interpreter::Interpreter;
