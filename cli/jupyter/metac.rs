//! Running MetaC in the C process.

use std::collections::HashMap;
use std::io;
use std::ops::Range;
use std::sync::mpsc::Receiver;

use macrolens_api::kernel::{Event, FAULT, InputKind, Name, Outcome, Request, Submission};
use macrolens_api::notebook::CELL_FILE;
use macrolens_api::problems::{Problem, Quote};
use macrolens_core::diagnostic::Report;
use macrolens_core::source::Place;
use macrolens_service::kernel::Kernel;

use super::display::{Bundle, CellError};
use super::message::Incoming;
use super::output::Output;
use super::{breakpoint, cell, interrupt};
use crate::c_process::MetacFile;

#[derive(Default)]
pub struct Metac {
    /// It starts when it is first needed.
    process: Option<Kernel>,
    /// The cells by name, since an error can lie in a procedure of any earlier one.
    cells: HashMap<String, MetacFile>,
}

impl Metac {
    /// Runs the cell's parts up to the first that fails, and gives the last one's value. Without
    /// `answers` from the user, a breakpoint does not wait.
    pub fn run(
        &mut self,
        name: &str,
        code: &str,
        output: &mut Output,
        answers: Option<&Receiver<Incoming>>,
    ) -> Result<Option<Bundle>, CellError> {
        let file = MetacFile {
            name: name.to_owned(),
            text: code.to_owned(),
            limits: Vec::new(),
        };
        self.cells.insert(name.to_owned(), file);
        let mut last = Outcome::default();
        for (index, part) in cell::parts(code).into_iter().enumerate() {
            let lines_before = code[..part.start].matches('\n').count();
            let submission = Submission {
                // The blank lines give the part the line numbers that it has in the cell.
                input: "\n".repeat(lines_before) + &code[part.clone()],
                name: name.to_owned(),
                pauses: answers.is_some(),
                draws: true,
                ..Submission::default()
            };
            last = self.submit(submission, |event| match (event, answers) {
                (Event::Output { text }, _) => {
                    output.print(&text);
                    None
                }
                (Event::Paused { stack, .. }, Some(answers)) => {
                    breakpoint::ask(&stack, output, answers)
                }
                _ => None,
            });
            if let Some(label) = &last.label {
                let start = first_line(&self.cells[name], part);
                // The process takes each part for a cell, and has undone only this one.
                if last.is_undone
                    && index > 0
                    && let Some(report) = last.reports.first_mut()
                {
                    let line = start.line;
                    let hint = format!("definitions and data are as they were before line {line}");
                    report.hints = vec![hint];
                }
                let locate = |report| self.quoted(placed(report, &start));
                let problems: Vec<Problem> = last.reports.into_iter().map(locate).collect();
                return Err(CellError::new(label, &problems));
            }
        }
        let text = output.shortened(&last.value);
        Ok((!text.is_empty()).then(|| Bundle::tree(text, last.figure.as_ref())))
    }

    /// What a cell can use now. If the process cannot say, the next cell will tell why.
    pub fn names(&mut self) -> Vec<Name> {
        let submission = Submission {
            kind: InputKind::Names,
            ..Submission::default()
        };
        self.submit(submission, |_| None).names
    }

    fn submit(&mut self, run: Submission, hear: impl FnMut(Event) -> Option<Request>) -> Outcome {
        if interrupt::has_come() {
            return Outcome::failed(FAULT, "interrupted");
        }
        let is_cell = matches!(run.kind, InputKind::Cell);
        self.converse(run, hear).unwrap_or_else(|error| {
            // A dead process is kept until a cell has said that it is dead.
            if is_cell {
                self.process = None;
            }
            let mut outcome = Outcome::failed(FAULT, &error.to_string());
            let hint = "all definitions are lost; run the earlier cells again";
            outcome.reports[0].hints.push(hint.into());
            outcome
        })
    }

    fn converse(
        &mut self,
        run: Submission,
        mut hear: impl FnMut(Event) -> Option<Request>,
    ) -> io::Result<Outcome> {
        let process = match &mut self.process {
            Some(process) => process,
            none => none.insert(Kernel::start()?),
        };
        interrupt::pass_on_to(process.remote.clone());
        process.remote.send(&Request::Run(run))?;
        // An interrupt that came a moment ago found no cell to end.
        if interrupt::has_come() {
            process.remote.send(&Request::Interrupt)?;
        }
        process.wait_for_result(|event| Ok(hear(event)))
    }

    fn quoted(&self, report: Report) -> Problem {
        let quote_link = |place: &Option<Place>| match *place == report.place {
            true => None,
            false => self.quote(place.as_ref()?),
        };
        let links = report.chain.iter();
        Problem {
            quote: report.place.as_ref().and_then(|place| self.quote(place)),
            chain_quotes: links.map(|link| quote_link(&link.place)).collect(),
            ..report.into()
        }
    }

    fn quote(&self, place: &Place) -> Option<Quote> {
        self.cells.get(&place.file)?.quote(place)
    }
}

fn first_line(cell: &MetacFile, part: Range<usize>) -> Place {
    let without_blanks = cell.text[part.clone()].trim_start();
    cell.line_at(part.end - without_blanks.len())
}

/// Names the running cell in a report's places. `start` is the first line of the part that ran,
/// which takes the blame if no other line does.
fn placed(mut report: Report, start: &Place) -> Report {
    let is_in_part = |place: &Place| place.file != CELL_FILE || place.line >= start.line;
    report.place = report.place.filter(is_in_part).or(Some(start.clone()));
    let links = report.chain.iter_mut().map(|link| &mut link.place);
    let places = links.chain([&mut report.place]).flatten();
    for place in places.filter(|place| place.file == CELL_FILE) {
        place.file.clone_from(&start.file);
    }
    // This last link would only repeat the report's own place.
    report.chain.pop_if(|link| link.place == report.place);
    report
}
