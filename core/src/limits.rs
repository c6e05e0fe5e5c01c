//! The bounds that keep any input from hanging a run or exhausting memory.

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Checked, Diagnostic, grouped};
use crate::source::{Files, Span};

/// One kind of bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Limit {
    /// Machine steps in one evaluation.
    Steps,
    /// Macro invocations outside evaluations, or in one metafunction body.
    Expansions,
    /// Tokens in the result or in flight.
    Tokens,
    /// Unfinished calls, conditionals or brackets inside one another.
    Nesting,
    /// Files included inside one another.
    IncludeDepth,
    /// `#include` lines run.
    Includes,
    /// Bytes read from files, and bytes of new spellings.
    Bytes,
}

impl Limit {
    /// Every limit, in the order of their declaration.
    pub const ALL: [Limit; 7] = [
        Limit::Steps,
        Limit::Expansions,
        Limit::Tokens,
        Limit::Nesting,
        Limit::IncludeDepth,
        Limit::Includes,
        Limit::Bytes,
    ];

    /// Its name in options and messages.
    pub fn name(self) -> &'static str {
        self.facts().0
    }

    /// What it counts, as a plural that can follow a number.
    pub fn unit(self) -> &'static str {
        self.facts().1
    }

    fn facts(self) -> (&'static str, &'static str, u64) {
        match self {
            Limit::Steps => ("steps", "machine steps in one evaluation", 10_000_000),
            Limit::Expansions => ("expansions", "macro expansions", 50_000_000),
            Limit::Tokens => ("tokens", "tokens", 10_000_000),
            Limit::Nesting => ("nesting", "levels of nesting", 1_000_000),
            Limit::IncludeDepth => ("include-depth", "nested includes", 200),
            Limit::Includes => ("includes", "includes", 1_000_000),
            Limit::Bytes => ("bytes", "bytes of text", 100_000_000),
        }
    }
}

/// The value of every [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Limits(Limit::ALL.map(|limit| limit.facts().2))
    }
}

impl Limits {
    /// The most that a run may use of what `limit` counts.
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// Changes `limit`. Sizes are capped at what 32-bit positions can address.
    pub fn set(&mut self, limit: Limit, value: u64) {
        let counts_time = matches!(limit, Limit::Steps | Limit::Expansions);
        self.0[limit as usize] = if counts_time {
            value
        } else {
            value.min(1 << 30)
        };
    }

    /// The error for going past `limit`. `culprit` continues the sentence, as in "in `F`".
    pub fn exceeded(&self, limit: Limit, span: Span, culprit: &str) -> Diagnostic {
        self.exceeded_in(limit, limit.unit(), span, culprit)
    }

    /// The same, for a language that counts another `unit` against it.
    pub(crate) fn exceeded_in(
        &self,
        limit: Limit,
        unit: &str,
        span: Span,
        culprit: &str,
    ) -> Diagnostic {
        let name = limit.name();
        let message = format!(
            "the limit of {} {unit} was reached {culprit}",
            grouped(self.get(limit))
        );
        Diagnostic::error(span, message.trim_end()).hint(format!(
            "if the program is right, raise the `{name}` limit: `--limit {name}=N`, or Options on \
             the page"
        ))
    }

    /// The error for a file that does not fit in the `bytes` limit.
    pub fn too_long(&self, path: &str, span: Span) -> Diagnostic {
        self.exceeded(Limit::Bytes, span, &format!("while reading `{path}`"))
    }

    /// The bytes of the file that is asked for at `span`, or `None` if there is no such file.
    pub(crate) fn read(
        &self,
        files: &dyn Files,
        path: &str,
        span: Span,
    ) -> Checked<Option<Vec<u8>>> {
        let most = self.get(Limit::Bytes);
        match files.read(path, most) {
            Ok(Some(bytes)) if bytes.len() as u64 > most => Err(self.too_long(path, span).into()),
            Ok(bytes) => Ok(bytes),
            Err(cause) => {
                Err(Diagnostic::error(span, format!("cannot read `{path}`: {cause}")).into())
            }
        }
    }
}
