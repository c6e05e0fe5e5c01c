//! The notebook's process, and the steps that its latest cells took.

use std::rc::Rc;

use macrolens_core::limits::Limits;
use macrolens_core::metac::{FailureKind, NotebookProcess};
use macrolens_core::source::Files;
use macrolens_core::trace::{Filter, Recording};

use super::{CellInput, CellOutcome};

/// The oldest cells lose their steps when there are more than this many in all.
const KEPT_STEPS: u64 = 500_000;
const KEPT_CELLS: usize = 200;

#[derive(Default)]
pub(crate) struct Notebook {
    process: Option<NotebookProcess>,
    /// The cells that made the process's state.
    history: Vec<Rc<str>>,
    /// The latest comes last.
    steps: Vec<(CellInput, Recording)>,
}

impl Notebook {
    pub fn run(&mut self, cell: CellInput, files: Rc<dyn Files>, limits: Limits) -> CellOutcome {
        let is_current =
            |process: &NotebookProcess| self.history == cell.earlier && process.limits() == limits;
        let mut process = self.process.take().filter(is_current).unwrap_or_else(|| {
            let mut process = NotebookProcess::new(limits);
            cell.earlier
                .iter()
                .for_each(|text| process.replay(text, files.clone()));
            process
        });
        let ran = process.run(&cell.text, files);
        let failure = ran.failure.map(|failure| failure.kind);
        // Such a cell stopped halfway, where a C process would not have.
        let is_undone = matches!(failure, Some(FailureKind::NeedsC | FailureKind::Limit));
        if !is_undone {
            self.process = Some(process);
            self.history = cell.earlier.iter().chain([&cell.text]).cloned().collect();
        }
        self.steps.retain(|(known, _)| *known != cell);
        self.give_back(cell, Recording::new(ran.steps, &Filter::default()));
        CellOutcome {
            text: ran.printed,
            label: failure.map(|kind| kind.label().to_owned()),
            reports: ran.reports,
            is_undone,
        }
    }

    /// Hands over a cell's steps, if they are kept.
    pub fn lend(&mut self, cell: &CellInput) -> Option<Recording> {
        let index = self.steps.iter().position(|(known, _)| known == cell)?;
        Some(self.steps.remove(index).1)
    }

    /// Keeps a cell's steps, unless it has run again meanwhile.
    pub fn give_back(&mut self, cell: CellInput, mut steps: Recording) {
        if self.steps.iter().any(|(known, _)| *known == cell) {
            return;
        }
        while !steps.record(1 << 24) {}
        self.steps.push((cell, steps));
        let mut total: u64 = self.steps.iter().map(|(_, steps)| steps.last_step()).sum();
        // Two always stay: the cell that has just run, and the one that the stepper showed.
        while self.steps.len() > KEPT_CELLS || self.steps.len() > 2 && total > KEPT_STEPS {
            total -= self.steps.remove(0).1.last_step();
        }
    }
}
