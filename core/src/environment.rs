//! What a run of the preprocessor depends on besides its files and its [options](crate::options):
//! the compiler that it stands in for, and how much of the result is wanted.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::dialect::Feature;
use crate::interrupt::Interrupt;

/// The default is gcc 12 on x86-64 Linux, with no headers, and the whole result.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Environment {
    /// The compiler to stand in for.
    pub compiler: Option<Rc<Compiler>>,
    /// What answers the questions that are not among the compiler's `answers`.
    pub oracle: Option<Rc<dyn Oracle>>,
    /// Predefines only what version 1 of links and of saved work did, so that those keep their
    /// results. It has no effect under a standard that they cannot hold.
    pub is_version_1: bool,
    /// System folders to search after all others, and after the built-in headers.
    pub last_folders: Vec<String>,
    /// Which text goes into the result.
    pub shown: Shown,
    /// The line whose calls [`Engine::calls_at`](crate::trace::Engine::calls_at) is to give. Its
    /// file counts as the user's own.
    pub at: Option<At>,
    /// Whether to keep what findings, ladders and explanations are made from.
    pub keeps_journal: bool,
    /// What stops MetaC and syntax macros. The preprocessor is stopped between two advances.
    pub interrupt: Interrupt,
    /// Whether the run only informs the parser of syntax macros. It then goes on past a missing
    /// header, whose line stays in the result.
    pub(crate) is_for_parser: bool,
}

impl Environment {
    /// Whether a run goes the same way in `other`, unless it is interrupted.
    pub fn is_same_as(&self, other: &Environment) -> bool {
        let Environment {
            compiler,
            oracle,
            is_version_1,
            last_folders,
            shown,
            at,
            keeps_journal,
            interrupt: _,
            is_for_parser,
        } = self;
        let has_same_oracle = match (oracle, &other.oracle) {
            (Some(own), Some(others)) => Rc::ptr_eq(own, others),
            (own, others) => own.is_none() && others.is_none(),
        };
        has_same_oracle
            && *compiler == other.compiler
            && *is_version_1 == other.is_version_1
            && *last_folders == other.last_folders
            && *shown == other.shown
            && *at == other.at
            && *keeps_journal == other.keeps_journal
            && *is_for_parser == other.is_for_parser
    }
}

/// Which text goes into the result. The `#include` line of a header that is left out stays there.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shown {
    /// All of it.
    #[default]
    Everything,
    /// All but the headers under these folders. One whose name a macro gives is shown, with those
    /// that it includes, since that is how libraries repeat the user's text.
    Outside(Vec<String>),
    /// All but the libraries' headers, with the same exception.
    UsersFiles,
    /// The main file alone.
    MainFile,
    /// Only the results of the calls at [`Environment::at`], each on a line.
    Calls,
}

/// A line of a file, or one place on it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct At {
    /// A path to the file. If there is no file there, it is the end of a header's path.
    pub file: String,
    /// From 1.
    pub line: u32,
    /// From 1, in characters, or with a tab stop at every eighth column as gcc counts.
    pub column: Option<u32>,
}

impl At {
    /// The calls on `line` of `file`, or the one at `column`.
    pub fn new(file: &str, line: u32, column: Option<u32>) -> At {
        At {
            file: file.to_owned(),
            line,
            column,
        }
    }
}

/// Whose rules a compiler follows, where the standards leave a choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Family {
    /// gcc's.
    #[default]
    Gcc,
    /// clang's.
    Clang,
}

/// What a real compiler has said about itself, and the flags that `Options` has no field for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
#[non_exhaustive]
pub struct Compiler {
    /// For people, as in "clang 19.1.7".
    pub name: String,
    /// Whose rules it follows.
    pub family: Family,
    /// The rules that are on.
    pub features: Vec<Feature>,
    /// Its predefined macros, as `#define` lines.
    pub predefined: String,
    /// The predicate and the answer of each assertion that holds from the start.
    pub assertions: Vec<(String, String)>,
    /// The names of its operators, such as `__has_builtin`.
    pub operators: Vec<String>,
    /// Questions such as `__has_builtin(__builtin_trap)`, each with the number that it gives.
    pub answers: Vec<(String, String)>,
    /// `-iquote`.
    pub quote_folders: Vec<String>,
    /// `-I-`: a header is not looked for beside its includer.
    pub skips_own_folder: bool,
    /// `-imacros`.
    pub macro_files: Vec<String>,
    /// `-fmacro-prefix-map`: how paths start, and what `__FILE__` puts there. The first match wins.
    pub path_prefixes: Vec<(String, String)>,
    /// Whether it converts its input from Latin-1, rather than passing such bytes on.
    pub converts_input: bool,
}

/// A compiler that is at hand.
pub trait Oracle {
    /// The number that a question such as `__has_feature(x)` gives, or why it cannot be had.
    /// A question must always get the same answer.
    fn answer(&self, question: &str) -> Result<String, String>;
}
