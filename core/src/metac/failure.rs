//! How a cell can fail.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::limits::{Limit, Limits};
use crate::source::{Loc, Span};

/// At which stage a cell failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    /// Its text is not a tree.
    Reader,
    /// A macro failed, or a redefinition was refused.
    Expansion,
    /// It is not valid C.
    Compilation,
    /// `berror`, a failed match or a failed check of the library.
    Dynamic,
    /// It goes beyond what runs without a C compiler.
    NeedsC,
    /// It went past a limit.
    Limit,
}

impl FailureKind {
    /// Every kind, in the order of their declaration.
    pub const ALL: [FailureKind; 6] = [
        Self::Reader,
        Self::Expansion,
        Self::Compilation,
        Self::Dynamic,
        Self::NeedsC,
        Self::Limit,
    ];

    /// What a notebook shows in place of the value. Each diagnostic starts with it too.
    pub fn label(self) -> &'static str {
        match self {
            Self::Reader => "reader error",
            Self::Expansion => "macro expansion error",
            Self::Compilation => "compilation error",
            Self::Dynamic => "dynamic-check execution error",
            Self::NeedsC => "this cell needs real C",
            Self::Limit => "stopped at a limit",
        }
    }

    /// A failure of this kind, with no place of its own.
    pub fn because(self, message: impl Into<String>) -> Failure {
        Failure {
            kind: self,
            message: message.into(),
            range: None,
            hint: None,
        }
    }
}

/// Why a cell failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// The stage that failed, whose label starts the diagnostic.
    pub kind: FailureKind,
    /// What went wrong, without that label, in lower case and with no full stop.
    pub message: String,
    /// The bytes of the text that are to blame, if that is known.
    pub range: Option<Range<usize>>,
    /// An edit or an option that might help.
    pub hint: Option<String>,
}

impl Failure {
    pub(super) fn limit(limits: &Limits, limit: Limit) -> Failure {
        let unit = match limit {
            Limit::Steps => "steps in one cell",
            Limit::Tokens => "trees",
            _ => limit.unit(),
        };
        let mut error = limits.exceeded_in(limit, unit, Span::NOWHERE, "");
        Failure {
            hint: error.hints.pop(),
            ..FailureKind::Limit.because(error.message)
        }
    }

    /// The diagnostic for a text that is written at `text`.
    pub fn diagnostic(&self, text: Span) -> Diagnostic {
        let within = |offset| Loc::min(text.start.plus(offset), text.end);
        let span = self.range.as_ref().map_or(text, |range| Span {
            start: within(range.start),
            end: within(range.end),
        });
        let mut error = Diagnostic::error(span, format!("{}: {}", self.kind.label(), self.message));
        error.hints.extend(self.hint.clone());
        if self.kind == FailureKind::NeedsC {
            let hint = "run it in the notebook with the compile service \
                        (`make run` or `macrolens serve`), or in `macrolens repl`";
            error.hints.push(hint.into());
        }
        error
    }
}
