//! Errors, warnings and notes about the input.

use serde::{Deserialize, Serialize};

use crate::source::{Place, Sources, Span};

/// A value, or the error that kept it from being made.
pub type Checked<T> = Result<T, Box<Diagnostic>>;

/// Fails with an error that has no hint and no chain.
pub(crate) fn refuse<T>(span: Span, message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::error(span, message).into())
}

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The input is wrong, and the result is partial.
    Error,
    /// The result stands, but is probably not what was meant.
    Warning,
    /// The input is right, but was handled otherwise than a compiler would.
    Note,
}

/// A problem with the input. Messages start in lower case and have no full stop.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    /// Whether the result is partial, doubtful or only remarkable.
    pub severity: Severity,
    /// The problem alone; its causes and cures are hints.
    pub message: String,
    /// Where; in the user's own code whenever the chain reaches it.
    pub span: Span,
    /// Causes and possible edits.
    pub hints: Vec<String>,
    /// The calls and expansions that led here, innermost first.
    pub chain: Vec<Link>,
    /// The number of the step that shows an error.
    pub step: Option<u64>,
}

/// One call or expansion on the way to a diagnostic.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    /// For example "in the expansion of `F`".
    pub message: String,
    /// Where that call is written.
    pub span: Span,
}

impl Diagnostic {
    fn new(severity: Severity, span: Span, message: String) -> Self {
        Diagnostic {
            severity,
            message,
            span,
            hints: Vec::new(),
            chain: Vec::new(),
            step: None,
        }
    }

    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message.into())
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, span, message.into())
    }

    /// A note at `span`.
    pub fn note(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, span, message.into())
    }

    /// Adds a cause or a possible edit, after those that it has.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Moves a diagnostic out of library code, to the innermost call that the user wrote.
    pub fn blame_user(&mut self) {
        if self.span.start.is_library()
            && let Some(link) = self.chain.iter().find(|link| !link.span.start.is_library())
        {
            self.span = link.span;
        }
    }

    /// The same in lines and columns.
    pub fn resolve(&self, sources: &Sources) -> Report {
        let link = |link: &Link| ReportLink {
            message: link.message.clone(),
            place: sources.place(link.span),
        };
        Report {
            severity: self.severity,
            message: self.message.clone(),
            place: sources.place(self.span),
            hints: self.hints.clone(),
            chain: self.chain.iter().map(link).collect(),
            step: self.step,
        }
    }
}

/// A [`Diagnostic`] that stands without the sources.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Report {
    /// Whether the result is partial, doubtful or only remarkable.
    pub severity: Severity,
    /// The problem alone; its causes and cures are hints.
    pub message: String,
    /// The text to blame; `None` if no file holds it, as for a main file that is missing.
    pub place: Option<Place>,
    /// Causes and possible edits.
    pub hints: Vec<String>,
    /// The calls and expansions that led here, innermost first.
    pub chain: Vec<ReportLink>,
    /// The number of the step that shows an error, counting hidden steps too.
    pub step: Option<u64>,
}

impl Report {
    /// One that has only a message.
    pub fn new(severity: Severity, message: impl Into<String>) -> Report {
        Report {
            severity,
            message: message.into(),
            place: None,
            hints: Vec::new(),
            chain: Vec::new(),
            step: None,
        }
    }
}

/// A [`Link`] that stands without the sources.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct ReportLink {
    /// For example "in the expansion of `F`".
    pub message: String,
    /// Where that call is written.
    pub place: Option<Place>,
}

/// `1234567` as "1,234,567".
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// "1 step", "2 steps".
pub fn counted(number: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(number),
        if number == 1 { "" } else { "s" }
    )
}
