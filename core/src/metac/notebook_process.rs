//! A live process whose cells give their steps as they run.
//!
//! The process gives each cell the positions after those of the cell before, so what a cell defines
//! keeps its place for good. A cell's steps have that cell as their main file, which comes first,
//! so they see the positions rotated: `run 1, run 2, cell` becomes `cell, run 1, run 2`.

use std::cell::RefCell;
use std::rc::Rc;

use super::Failure;
use super::cells::trimmed_span;
use super::engine::MetacEngine;
use super::offline::Interpreter;
use super::outcome::Outcome;
use crate::diagnostic::Report;
use crate::limits::{Limit, Limits};
use crate::source::{Files, Loc, SourceFile, Sources, Span};
use crate::trace::Engine;

/// A notebook's process, with no C compiler.
///
/// ```
/// use macrolens_core::{metac::NotebookProcess, source::MemoryFiles};
///
/// let files = std::rc::Rc::new(MemoryFiles::default());
/// let mut process = NotebookProcess::new(Default::default());
/// process.replay("umacro{twice($x)}{return `{$x + $x};}", files.clone());
/// let cell = process.run("macroexpand(`{twice(7)})", files);
/// assert_eq!(cell.printed, "7+7");
/// assert_eq!(cell.steps.definitions()[0].name, "twice");
/// ```
pub struct NotebookProcess {
    interpreter: Rc<RefCell<Interpreter>>,
    /// Every cell so far, under the name by which later cells know it.
    cells: Rc<RefCell<Sources>>,
    cell_count: usize,
}

/// What a cell gave.
#[non_exhaustive]
pub struct RanCell {
    /// Its output, and then its value if it has one.
    pub printed: String,
    /// Why it stopped. A cell that needs C or meets a limit stops halfway, where a C process would
    /// not have; to undo it, replay the other cells in a new process.
    pub failure: Option<Failure>,
    /// The failure, placed in the file `cell`.
    pub reports: Vec<Report>,
    /// Its steps, not yet advanced. The cell is the file `cell`, and those that were run or
    /// replayed before it are `run 1`, `run 2` and so on. Later cells do not change them. They
    /// share the process's trees, and so keep its memory until they are dropped.
    pub steps: Box<dyn Engine>,
}

impl NotebookProcess {
    /// A process that has run no cell.
    pub fn new(limits: Limits) -> NotebookProcess {
        NotebookProcess {
            interpreter: Rc::new(RefCell::new(Interpreter::new(limits))),
            cells: Rc::default(),
            cell_count: 0,
        }
    }

    /// The bounds that it was made with.
    pub fn limits(&self) -> Limits {
        self.interpreter.borrow().limits()
    }

    /// Runs an earlier cell for its effects alone: its output, its failure and its steps are not
    /// kept.
    pub fn replay(&mut self, text: &str, files: Rc<dyn Files>) {
        if let Some(cell) = self.add_cell(text) {
            let mut interpreter = self.interpreter.borrow_mut();
            interpreter.files = Some(files);
            let _ = interpreter.run_cell(text, trimmed_span(&cell));
        }
    }

    /// Runs a cell. `files` is what its `load` reads.
    pub fn run(&mut self, text: &str, files: Rc<dyn Files>) -> RanCell {
        self.run_as("cell", text, files)
    }

    /// Runs a cell whose file is called `name`.
    pub(super) fn run_as(&mut self, name: &str, text: &str, files: Rc<dyn Files>) -> RanCell {
        let earlier_cells = self.cell_count;
        let cell = self.add_cell(text);

        let mut interpreter = self.interpreter.borrow_mut();
        let earlier_macros = interpreter.runtime.macro_sources.len();
        interpreter.files = Some(files);
        interpreter.runtime.journal.is_on = true;
        interpreter.printed.clear();
        let mut outcome = Outcome::default();
        let failure = match &cell {
            Some(cell) => outcome
                .run_cell(&mut interpreter, text, trimmed_span(cell))
                .err(),
            None => {
                let failure = Failure::limit(&interpreter.limits(), Limit::Bytes);
                outcome.fail(&mut interpreter, &failure, Span::NOWHERE);
                Some(failure)
            }
        };
        let printed = std::mem::take(&mut interpreter.printed);
        drop(interpreter);

        let reports = Vec::from_iter(failure.as_ref().map(|failure| report(failure, name, text)));
        let span = cell.as_ref().map_or(Span::NOWHERE, |cell| cell.span());
        let cells = self.cells.clone();
        let name = name.to_owned();
        let steps = MetacEngine::of_latest_work(
            self.interpreter.clone(),
            outcome,
            earlier_macros,
            move || sources_of_cell(&name, &cells.borrow(), earlier_cells),
            move |at| with_cell_first(at, span),
        );
        RanCell {
            printed,
            failure,
            reports,
            steps: Box::new(steps),
        }
    }

    /// Gives `text` its positions, unless the cells have used them all up.
    fn add_cell(&mut self, text: &str) -> Option<Rc<SourceFile>> {
        let name = format!("run {}", self.cell_count + 1);
        let cell = self.cells.borrow_mut().add(&name, text.to_owned(), false)?;
        self.cell_count += 1;
        Some(cell)
    }
}

fn report(failure: &Failure, name: &str, text: &str) -> Report {
    let mut sources = Sources::default();
    let span = sources
        .add(name, text.to_owned(), false)
        .map_or(Span::NOWHERE, |file| file.span());
    failure.diagnostic(span).resolve(&sources)
}

/// The cell at `index` of `cells`, called `name`, and then those before it.
fn sources_of_cell(name: &str, cells: &Sources, index: usize) -> Sources {
    let mut sources = Sources::default();
    if let Some(cell) = cells.files().nth(index) {
        sources.add(name, cell.text.clone(), false);
    }
    for earlier in cells.files().take(index) {
        sources.add(&earlier.name, earlier.text.clone(), false);
    }
    sources
}

/// Where `at` lies once the latest cell, at `cell`, is moved in front of the others.
fn with_cell_first(at: Loc, cell: Span) -> Loc {
    const FIRST: Loc = Loc(1);
    if at.is_library() {
        at
    } else if at >= cell.start {
        FIRST.plus((at.0 - cell.start.0) as usize)
    } else {
        at.plus((cell.end.0 - cell.start.0) as usize)
    }
}
