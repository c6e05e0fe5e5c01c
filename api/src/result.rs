//! What a run gives: as text, a window at a time, as an outline, or as a program to compile.

use std::ops::Range;

use macrolens_core::compiler;
use macrolens_core::diagnostic::{Report, Severity};
use macrolens_core::syntax::{Folding, OutlineLine};
use macrolens_core::trace::{Layout, Piece};
use serde::{Deserialize, Serialize};

use crate::problems::Problem;
use crate::{DocumentId, Error, Request, Result, Workspace};

/// A window breaks a longer line, so that it stays small.
const RAW_WIDTH: usize = 400;
const MOST_LINES: usize = 400;
const LONGEST_TOKEN: usize = 10_000;

/// The whole result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetText {
    pub document: DocumentId,
    pub layout: TextLayout,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum TextLayout {
    /// With the source's line breaks.
    #[default]
    Raw,
    /// As readable C.
    Formatted,
    /// With `#line` directives that lead back to the source.
    WithLines,
}

impl TextLayout {
    pub fn formatted_if(is_formatted: bool) -> TextLayout {
        if is_formatted {
            TextLayout::Formatted
        } else {
            TextLayout::Raw
        }
    }
}

impl Request for GetText {
    const NAME: &str = "get_text";
    type Reply = String;

    fn answer(self, workspace: &mut Workspace) -> Result<String> {
        let engine = workspace.engine(&self.document)?;
        Ok(match self.layout {
            TextLayout::Raw => engine.printed(false),
            TextLayout::Formatted => engine.printed(true),
            TextLayout::WithLines => compiler::with_line_directives(engine),
        })
    }
}

/// The next part of the result, with the source's line breaks. A long result so needs little
/// memory. The run may forget those parts, so only its problems can be asked for afterwards.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TakeText {
    pub document: DocumentId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TextPart {
    pub text: String,
    pub is_last: bool,
}

impl Request for TakeText {
    const NAME: &str = "take_text";
    type Reply = TextPart;

    fn answer(self, workspace: &mut Workspace) -> Result<TextPart> {
        let (text, is_last) = workspace.document(&self.document)?.take_text()?;
        Ok(TextPart { text, is_last })
    }
}

/// Some lines of the result, at most 400. A window past the end moves back.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetLines {
    pub document: DocumentId,
    pub is_formatted: bool,
    pub lines: Range<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Window {
    /// The lines of the whole result.
    pub total: usize,
    /// The index among them of the first one here.
    pub first: usize,
    pub lines: Vec<WindowLine>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct WindowLine {
    pub indent: u32,
    /// The index in the result of its first token.
    pub first_token: usize,
    pub pieces: Vec<Piece>,
}

impl Request for GetLines {
    const NAME: &str = "get_lines";
    type Reply = Window;

    fn answer(self, workspace: &mut Workspace) -> Result<Window> {
        let (engine, views) = workspace.document(&self.document)?.engine_and_views()?;
        let output = engine.output();
        let layout = if self.is_formatted {
            views.formatted.finish_formatted(output);
            &views.formatted
        } else {
            views.raw.finish_raw(output, RAW_WIDTH);
            &views.raw
        };
        let total = layout.lines().len();
        let count = self.lines.len().min(MOST_LINES).min(total);
        let first = self.lines.start.min(total - count);
        let piece = |token| Piece {
            space: layout.has_space(token),
            ..output.piece(token).cut_to(LONGEST_TOKEN)
        };
        let line = |number| {
            let tokens = layout.tokens_of(number);
            WindowLine {
                indent: layout.lines()[number].indent,
                first_token: tokens.start,
                pieces: tokens.take(RAW_WIDTH).map(piece).collect(),
            }
        };
        let lines = (first..first + count).map(line).collect();
        Ok(Window {
            total,
            first,
            lines,
        })
    }
}

/// The first lines of a result of syntax macros, with some invocations left as they were written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetOutline {
    pub document: DocumentId,
    pub folding: Folding,
    pub most_lines: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct OutlinePage {
    pub lines: Vec<OutlineLine>,
    /// The lines of the whole outline.
    pub total: usize,
}

impl Request for GetOutline {
    const NAME: &str = "get_outline";
    type Reply = OutlinePage;

    fn answer(self, workspace: &mut Workspace) -> Result<OutlinePage> {
        let outline = workspace.document(&self.document)?.outline()?;
        let (lines, total) = outline.lines(&self.folding, self.most_lines);
        Ok(OutlinePage { lines, total })
    }
}

/// The result as a C program. It is refused if the result is only partial.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetProgram {
    pub document: DocumentId,
}

impl Request for GetProgram {
    const NAME: &str = "get_program";
    type Reply = String;

    fn answer(self, workspace: &mut Workspace) -> Result<String> {
        let document = workspace.document(&self.document)?;
        if document.was_stopped() {
            return Err(Error::refused(
                "The run was stopped early. Run it again first.",
            ));
        }
        let engine = document.program()?;
        let mut diagnostics = engine.diagnostics().iter();
        match diagnostics.find(|diagnostic| diagnostic.severity == Severity::Error) {
            Some(error) => Err(Error::refused(format!(
                "The source has an error: {}",
                error.message
            ))),
            None => Ok(engine.printed(true)),
        }
    }
}

/// Moves a compiler's reports about [that program](GetProgram) to the source.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TraceReports {
    pub document: DocumentId,
    pub reports: Vec<Report>,
}

impl Request for TraceReports {
    const NAME: &str = "trace_reports";
    type Reply = Vec<Report>;

    fn answer(self, workspace: &mut Workspace) -> Result<Vec<Report>> {
        let engine = workspace.document(&self.document)?.program()?;
        Ok(compiler::trace_reports(engine, self.reports))
    }
}

/// The same for all that a compiler printed, as problems that quote their lines.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TraceCompilerOutput {
    pub document: DocumentId,
    pub output: String,
}

impl Request for TraceCompilerOutput {
    const NAME: &str = "trace_compiler_output";
    type Reply = Vec<Problem>;

    fn answer(self, workspace: &mut Workspace) -> Result<Vec<Problem>> {
        let engine = workspace.document(&self.document)?.program()?;
        let reports = compiler::trace_reports(engine, compiler::read_reports(&self.output));
        let problem = |report| Problem::of_report(report, engine.sources());
        Ok(reports.into_iter().map(problem).collect())
    }
}

/// The lines of the formatted result that have a token from one line of the main file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetResultOfLine {
    pub document: DocumentId,
    pub line: u32,
}

impl Request for GetResultOfLine {
    const NAME: &str = "get_result_of_line";
    type Reply = Vec<String>;

    fn answer(self, workspace: &mut Workspace) -> Result<Vec<String>> {
        let document = workspace.document(&self.document)?;
        let main = document.inputs().main.clone();
        let engine = document.engine()?;
        let file = engine.sources().named(&main);
        let Some(span) = file.and_then(|file| file.line_span(self.line)) else {
            return Err(Error::refused(format!(
                "`{main}` has no line {}",
                self.line
            )));
        };
        let output = engine.output();
        let layout = Layout::formatted(output);
        let is_wanted = |number: usize| {
            let mut tokens = layout.tokens_of(number);
            tokens.any(|token| span.contains(output.source_of(token)))
        };
        let text = layout.text(output);
        let lines = (0..layout.lines().len()).zip(text.lines());
        let wanted = lines.filter(|&(number, _)| is_wanted(number));
        Ok(wanted.map(|(_, line)| line.to_owned()).collect())
    }
}
