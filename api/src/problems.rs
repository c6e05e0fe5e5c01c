//! Diagnostics with the lines that they are about, for a client that has no editor to mark.

use std::ops::Range;

use macrolens_core::diagnostic::{Diagnostic, Report};
use macrolens_core::source::{Sources, Span};
use serde::{Deserialize, Serialize};

use crate::{DocumentId, Request, Result, Workspace};

/// The links of a chain that come with their line.
const QUOTED_LINKS: usize = 3;
/// A longer line would be copied and drawn once for each diagnostic on it, and read by nobody.
const LONGEST_QUOTED_LINE: usize = 4000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetProblems {
    pub document: DocumentId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Problems {
    pub problems: Vec<Problem>,
    /// Whether any is an error.
    pub has_failed: bool,
    /// Whether the run failed only for lack of a C compiler.
    pub needs_compiler: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Problem {
    pub report: Report,
    pub quote: Option<Quote>,
    /// For the first few links of the report's chain; `None` where it would only repeat `quote`.
    pub chain_quotes: Vec<Option<Quote>>,
}

/// The first line of a place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Quote {
    pub line: String,
    /// The bytes of it that the place covers.
    pub bytes: Range<usize>,
}

impl Request for GetProblems {
    const NAME: &str = "get_problems";
    type Reply = Problems;

    fn answer(self, workspace: &mut Workspace) -> Result<Problems> {
        let engine = workspace.engine(&self.document)?;
        let problem = |diagnostic| Problem::of(diagnostic, engine.sources());
        Ok(Problems {
            problems: engine.diagnostics().iter().map(problem).collect(),
            has_failed: engine.has_failed(),
            needs_compiler: engine.needs_compiler(),
        })
    }
}

impl Problem {
    pub(crate) fn of(diagnostic: &Diagnostic, sources: &Sources) -> Problem {
        let spans = diagnostic
            .chain
            .iter()
            .take(QUOTED_LINKS)
            .map(|link| link.span);
        let quote_link = |span| Quote::of(span, sources).filter(|_| span != diagnostic.span);
        Problem {
            report: diagnostic.resolve(sources),
            quote: Quote::of(diagnostic.span, sources),
            chain_quotes: spans.map(quote_link).collect(),
        }
    }
}

impl From<Report> for Problem {
    fn from(report: Report) -> Problem {
        Problem {
            report,
            quote: None,
            chain_quotes: Vec::new(),
        }
    }
}

impl Quote {
    fn of(span: Span, sources: &Sources) -> Option<Quote> {
        let file = sources.file(span.start)?;
        let line = file.line_span(file.line(span.start))?;
        let text = file.slice(line);
        let offset = |loc| file.offset(line.end.min(loc)) - file.offset(line.start);
        (text.len() <= LONGEST_QUOTED_LINE).then(|| Quote {
            line: text.to_owned(),
            bytes: offset(span.start)..offset(span.end.max(span.start)),
        })
    }
}
