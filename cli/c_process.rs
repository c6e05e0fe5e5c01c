//! Running a `.mc` file in a C process on the user's own machine.

use std::io::{self, Write};

use macrolens_api::inspect::GetFile;
use macrolens_api::kernel::{InputKind, Outcome, Submission};
use macrolens_api::notebook::CELL_FILE;
use macrolens_api::problems::{GetProblems, Problem, Quote};
use macrolens_core::diagnostic::{Report, Severity, grouped};
use macrolens_core::limits::Limit;
use macrolens_core::metac::file_cells;
use macrolens_core::source::Place;
use macrolens_core::trace::RecordedStep;
use macrolens_service::kernel::Kernel;

use crate::plan::Plan;
use crate::session::{Session, document};
use crate::{Failure, report};

/// Each step comes drawn, and all are held at once.
const MOST_STEPS: usize = 100_000;

/// A main file, for a C process.
pub struct MetacFile {
    pub name: String,
    pub text: String,
    pub limits: Vec<(Limit, u64)>,
}

/// What a file's cells gave, up to the first that failed.
#[derive(Default)]
pub struct FileRun {
    pub steps: Vec<RecordedStep>,
    /// Each cell's output and value.
    pub printed: String,
    pub reports: Vec<Report>,
    pub has_failed: bool,
}

impl MetacFile {
    /// The session's file, if its run has come to a cell that needs a C compiler.
    pub fn needing_compiler(
        session: &mut Session,
        plan: &Plan,
    ) -> Result<Option<MetacFile>, Failure> {
        let problems = session.ask(GetProblems {
            document: document(),
        })?;
        if !problems.needs_compiler {
            return Ok(None);
        }
        let text = session.ask(GetFile {
            document: document(),
            name: plan.main.clone(),
        })?;
        Ok(text.map(|text| MetacFile {
            name: plan.main.clone(),
            text,
            limits: plan.settings.limits.clone(),
        }))
    }

    fn submit(&self, kernel: &mut Kernel, kind: InputKind) -> Result<Outcome, Failure> {
        let submission = Submission {
            input: self.text.clone(),
            name: self.name.clone(),
            kind,
            limits: self.limits.clone(),
            ..Submission::default()
        };
        let mut outcome = kernel.run(submission, |_| Ok(None)).map_err(unusable)?;
        for report in &mut outcome.reports {
            let links = report.chain.iter_mut().map(|link| &mut link.place);
            let places = links.chain([&mut report.place]).flatten();
            for place in places.filter(|place| place.file == CELL_FILE) {
                place.file.clone_from(&self.name);
            }
        }
        Ok(outcome)
    }

    /// Its C, unless there is an error. What its macros print goes to standard error.
    pub fn translate(
        &self,
        kind: InputKind,
        style: report::Style,
    ) -> Result<Option<String>, Failure> {
        let outcome = self.submit(&mut Kernel::start().map_err(unusable)?, kind)?;
        let _ = io::stderr().write_all(outcome.output.as_bytes());
        self.print_reports(outcome.reports, style);
        Ok(outcome.ok.then_some(outcome.value))
    }

    /// Runs one cell at a time, so that a fault loses only that cell's steps.
    pub fn run(&self) -> Result<FileRun, Failure> {
        let mut kernel = Kernel::start().map_err(unusable)?;
        let mut run = FileRun::default();
        for cell in file_cells(&self.text) {
            let kind = InputKind::CellOfFile {
                start: cell.start,
                end: cell.end,
                most_steps: MOST_STEPS.saturating_sub(run.steps.len()),
            };
            let mut outcome = self.submit(&mut kernel, kind)?;
            run.steps.extend(outcome.steps);
            if outcome.ok || !outcome.output.is_empty() {
                run.printed.extend([&outcome.output, &outcome.value, "\n"]);
            }
            if let Some(report) = outcome.reports.first_mut() {
                report.place.get_or_insert_with(|| self.line_at(cell.start));
                report.step = (!outcome.is_undone).then_some(run.steps.len() as u64);
            }
            run.reports.extend(outcome.reports);
            run.has_failed = !outcome.ok;
            if run.has_failed {
                break;
            }
        }
        if run.steps.len() >= MOST_STEPS {
            let most = grouped(MOST_STEPS as u64);
            let message = format!("only the first {most} steps of a C process are kept");
            run.reports.push(Report::new(Severity::Note, message));
        }
        Ok(run)
    }

    /// The whole line on which the byte at `offset` stands.
    pub fn line_at(&self, offset: usize) -> Place {
        let line = self.text[..offset].matches('\n').count() as u32 + 1;
        Place {
            file: self.name.clone(),
            line,
            column: 1,
            end_line: line,
            end_column: u32::MAX,
        }
    }

    pub fn print_reports(&self, reports: Vec<Report>, style: report::Style) {
        for report in reports {
            let quote = report.place.as_ref().and_then(|place| self.quote(place));
            report::print(
                &Problem {
                    quote,
                    ..report.into()
                },
                style,
            );
        }
    }

    pub fn quote(&self, place: &Place) -> Option<Quote> {
        let line = self
            .text
            .lines()
            .nth((place.line as usize).checked_sub(1)?)?;
        let offset = |column: u32| {
            let character = line.char_indices().nth(column.saturating_sub(1) as usize);
            character.map_or(line.len(), |(offset, _)| offset)
        };
        let end = if place.end_line > place.line {
            u32::MAX
        } else {
            place.end_column
        };
        (place.file == self.name).then(|| Quote {
            line: line.to_owned(),
            bytes: offset(place.column)..offset(end.max(place.column)),
        })
    }
}

/// The C process, or a tool that it needs, cannot be had.
pub fn unusable(error: io::Error) -> Failure {
    Failure::Usage(error.to_string())
}
