//! The worker's MetaC process: running one submission in it, and saying how that went.

use std::cell::RefCell;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use macrolens_api::notebook::CELL_FILE;
use macrolens_core::diagnostic::{Diagnostic, Report};
use macrolens_core::limits::Limits;
use macrolens_core::metac::{Failure, FailureKind, Macros, Process};
use macrolens_core::source::{Sources, Span, decode};

use super::files::located_program;
use super::linker::Linker;
use super::names;
use super::pipes::WorkerPipes;
use super::support::Support;
use crate::library::{Host, Link};
use crate::protocol::{InputKind, Outcome, Submission};

const MOST_STEPS: usize = 2000;

pub struct Session {
    host: Host,
    linker: Rc<RefCell<Linker>>,
    support: Support,
    /// Where gdb looks for the text of a cell, if gdb is in use.
    cell_folder: Option<PathBuf>,
}

/// The name of a cell, or of a file, in `#line` and in messages.
pub fn source_name(run: &Submission) -> String {
    let letters = run.name.chars();
    let letters = letters.filter(|letter| !letter.is_control() && !"\"\\".contains(*letter));
    let name: String = match run.kind {
        InputKind::Cell => letters.filter(|&letter| letter != '/').take(80).collect(),
        _ => letters.collect(),
    };
    if name.is_empty() {
        format!("cell {}", run.cell)
    } else {
        name
    }
}

impl Session {
    pub fn start(folder: &Path, pipes: &WorkerPipes, debugger: Option<i32>) -> io::Result<Session> {
        let support = Support::load(folder, pipes, debugger)?;
        let linker = Rc::new(RefCell::new(Linker::new(folder.into(), debugger.is_some())));
        Ok(Session {
            host: Host::start(Limits::default(), support.call, Some(linker.clone())),
            linker,
            support,
            cell_folder: debugger.map(|_| folder.into()),
        })
    }

    pub fn run(&mut self, run: &Submission) -> Outcome {
        let text = decode(run.input.as_bytes());
        let name = source_name(run);
        let mut sources = Sources::default();
        let span = sources
            .add(CELL_FILE, text.clone(), false)
            .map_or(Span::NOWHERE, |file| file.span());
        self.begin(run, &name, &text);
        let mut warnings = Vec::new();
        let mut outcome = Outcome::default();
        let value = match run.kind {
            InputKind::Translation | InputKind::ProgramSource => {
                self.translate(run.kind, &name, &text, span, &mut warnings)
            }
            InputKind::CellOfFile {
                start,
                end,
                most_steps,
            } => {
                self.host.runtime().begin_file_transcript(most_steps);
                self.run_file_cell(&name, &text, start..end, span)
            }
            InputKind::Names => {
                let trees = &self.host.runtime().trees;
                outcome.names = names::list(self.linker.borrow().declarations(), trees);
                Ok(String::new())
            }
            InputKind::Cell if run.draws => {
                self.host.evaluate_and_draw_cell(&text, span).map(|value| {
                    outcome.figure = Some(value.figure);
                    value.text
                })
            }
            InputKind::Cell | InputKind::Program(_) => self.host.evaluate_cell(&text, span),
        };
        outcome.steps = self.host.runtime().take_transcript(value.as_ref().err());
        // It pops only frames that it knows to be there.
        let _ = self.host.call(self.support.end_cell, 0);
        match value {
            Ok(value) => outcome.value = value,
            Err(failure) => {
                outcome.label = Some(failure.kind.label().into());
                outcome.reports = self
                    .compilers_reports(&failure, &name)
                    .unwrap_or_else(|| vec![failure.diagnostic(span).resolve(&sources)]);
            }
        }
        outcome
            .reports
            .extend(warnings.iter().map(|warning| warning.resolve(&sources)));
        outcome
    }

    fn begin(&mut self, run: &Submission, name: &str, text: &str) {
        if let Some(folder) = &self.cell_folder {
            // Without it gdb still shows the line's number.
            let _ = std::fs::write(folder.join(name), text);
        }
        self.linker.borrow_mut().enter_file_cell(name, 1, text);
        self.host.begin_cell(run.steps);
        let runtime = self.host.runtime();
        runtime.limits = Limits::default();
        for &(limit, value) in &run.limits {
            runtime.limits.set(limit, value);
        }
        if run.steps {
            runtime.begin_transcript(MOST_STEPS);
        }
        // SAFETY: it takes only a number.
        unsafe { (self.support.begin_cell)(run.pauses.into()) };
    }

    fn translate(
        &mut self,
        kind: InputKind,
        name: &str,
        text: &str,
        span: Span,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<String, Failure> {
        let mut translation = self.host.translate(name, text, span);
        warnings.append(&mut translation.warnings);
        match (translation.failure.take(), kind) {
            (Some(failure), _) => Err(failure),
            (None, InputKind::ProgramSource) => Ok(located_program(&translation)),
            (None, _) => Ok(translation.code()),
        }
    }

    /// Runs the bytes `cell` of a file's `text`, which is at `file`.
    fn run_file_cell(
        &mut self,
        name: &str,
        text: &str,
        cell: Range<usize>,
        file: Span,
    ) -> Result<String, Failure> {
        let Some(code) = text.get(cell.clone()) else {
            return Err(FailureKind::Reader.because("the file has no such cell"));
        };
        let line = text[..cell.start].matches('\n').count() + 1;
        self.host.enter_file_cell(name, line, code);
        let span = Span {
            start: file.start.plus(cell.start),
            end: file.start.plus(cell.end),
        };
        self.host.evaluate_cell(code, span).map_err(|failure| {
            let inside = failure.range.unwrap_or(0..code.len());
            Failure {
                range: Some(cell.start + inside.start..cell.start + inside.end),
                ..failure
            }
        })
    }

    /// If `failure` is the compiler's refusal of the cell called `name`, its own reports, which have
    /// exact places.
    fn compilers_reports(&mut self, failure: &Failure, name: &str) -> Option<Vec<Report>> {
        let refusal = self.linker.borrow_mut().refusal.take();
        // Translating a file goes on past a `typedef` that does not compile, and may then fail
        // otherwise.
        let mut reports = refusal.filter(|_| failure.kind == FailureKind::Compilation)?;
        reports[0].message = format!("{}: {}", failure.kind.label(), reports[0].message);
        reports[0].hints.extend(failure.hint.clone());
        for report in &mut reports {
            if let Some(place) = &mut report.place
                && place.file == name
            {
                place.file = CELL_FILE.into();
            }
        }
        Some(reports)
    }
}
