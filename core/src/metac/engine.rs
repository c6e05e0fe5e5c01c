//! MetaC behind the shared stepper.
//!
//! The work is done in one go, which the limits keep short, and leaves a journal to play back. The
//! journal's trees stay with the process, which only ever adds to them, so it may go on to other
//! cells.

use std::cell::{LazyCell, OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Tree;
use super::cells::cell_spans;
use super::journal::{Journal, MOST_STEPS};
use super::offline::Interpreter;
use super::outcome::Outcome;
use crate::diagnostic::{Diagnostic, grouped};
use crate::source::{Loc, Sources, Span};
use crate::trace::{Definition, Detail, Engine, Output, Playback, Probe, Scene};

/// Files that are put together only if somebody looks at the steps.
type LazySources = LazyCell<Sources, Box<dyn FnOnce() -> Sources>>;

/// The steps of some work that a process has finished.
pub(crate) struct MetacEngine {
    process: Rc<RefCell<Interpreter>>,
    /// How many trees the process had by then.
    tree_count: usize,
    /// The macros that this work defined, among all of the process's. Those before them were there
    /// from its start.
    own_macros: Range<usize>,
    journal: Journal,
    /// The text of each step's subject and each macro's head, which cannot be lent out of the
    /// shared process.
    names: OnceCell<FxHashMap<u32, Box<str>>>,
    sources: LazySources,
    /// Turns a position of the process's into one in `sources`.
    relocate: Box<dyn Fn(Loc) -> Loc>,
    outcome: Outcome,
    playback: Playback,
}

impl MetacEngine {
    /// For all that `process` has done, in the files of `sources`.
    pub(super) fn of_process(process: Interpreter, outcome: Outcome, sources: Sources) -> Self {
        let process = Rc::new(RefCell::new(process));
        Self::of_latest_work(process, outcome, 0, || sources, |at| at)
    }

    /// Takes the journal out of `process`, which had `earlier_macros` macros when that journal
    /// began.
    pub(super) fn of_latest_work(
        process: Rc<RefCell<Interpreter>>,
        mut outcome: Outcome,
        earlier_macros: usize,
        sources: impl FnOnce() -> Sources + 'static,
        relocate: impl Fn(Loc) -> Loc + 'static,
    ) -> Self {
        let mut interpreter = process.borrow_mut();
        let runtime = &mut interpreter.runtime;
        let mut journal = std::mem::take(&mut runtime.journal);
        journal.relocate(&relocate);
        outcome.relocate(&relocate);
        if journal.entries.len() >= MOST_STEPS {
            let most = grouped(MOST_STEPS as u64);
            let message = format!("only the first {most} steps are kept");
            let note = Diagnostic::note(Span::NOWHERE, message);
            outcome.diagnostics.push(note);
        }
        MetacEngine {
            process: process.clone(),
            tree_count: runtime.trees.count(),
            own_macros: earlier_macros..runtime.macro_sources.len(),
            names: OnceCell::new(),
            journal,
            sources: LazyCell::new(Box::new(sources)),
            relocate: Box::new(relocate),
            outcome,
            playback: Playback::default(),
        }
    }

    /// The macros that were defined when `steps` steps had been taken.
    fn definitions_after(&self, steps: usize) -> Vec<Definition> {
        let process = self.process.borrow();
        let macros = &process.runtime.macro_sources;
        let earlier = &macros[..self.own_macros.start];
        let own = macros[self.own_macros.clone()]
            .iter()
            .filter(|source| source.steps_before <= steps);
        earlier
            .iter()
            .chain(own)
            .map(|source| Definition {
                span: Span {
                    start: (self.relocate)(source.span.start),
                    end: (self.relocate)(source.span.end),
                },
                ..source.definition()
            })
            .collect()
    }

    fn scene(&self, index: usize, detail: Detail) -> Scene {
        let trees = &self.process.borrow().runtime.trees;
        let mut scene = self.journal.scene(index, trees, detail);
        if detail.definitions {
            scene.definitions = self.definitions_after(index);
        }
        scene
    }

    fn copy_names(&self) -> FxHashMap<u32, Box<str>> {
        let runtime = &self.process.borrow().runtime;
        let mut names = FxHashMap::default();
        for entry in &self.journal.entries {
            names
                .entry(entry.event.subject)
                .or_insert_with(|| entry.subject_name(&runtime.trees).into());
        }
        for source in &runtime.macro_sources[..self.own_macros.end] {
            if let Some(head) = runtime.trees.find_atom(&source.head) {
                names.insert(head.index(), source.head.as_str().into());
            }
        }
        names
    }
}

impl Engine for MetacEngine {
    fn advance(&mut self, work: u64) -> bool {
        let mut playback = std::mem::take(&mut self.playback);
        let has_ended = playback.advance(
            work,
            self.journal.entries.len(),
            |index| self.journal.entries[index].event,
            |index, detail| self.scene(index, detail),
        );
        self.playback = playback;
        has_ended
    }

    fn halt(&mut self) {}

    fn probe(&mut self) -> &mut Probe {
        &mut self.playback.probe
    }

    fn save(&mut self) -> u64 {
        self.playback.save()
    }

    fn restore(&mut self, checkpoint: usize) {
        self.playback.restore(checkpoint);
    }

    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn output(&self) -> &dyn Output {
        &self.outcome.output
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.outcome.diagnostics
    }

    fn name(&self, subject: u32) -> &str {
        let names = self.names.get_or_init(|| self.copy_names());
        names.get(&subject).map_or("", |name| name)
    }

    fn subjects(&self, name: &str) -> Vec<u32> {
        let atom = self.process.borrow().runtime.trees.find_atom(name);
        atom.map(Tree::index)
            .filter(|&index| (index as usize) < self.tree_count)
            .into_iter()
            .collect()
    }

    fn token_span(&self, at: Loc) -> Span {
        self.call_span(at)
    }

    /// A tree has no position, so the cell around it stands in.
    fn call_span(&self, at: Loc) -> Span {
        self.sources
            .file(at)
            .and_then(|file| cell_spans(file).find(|cell| cell.contains(at)))
            .unwrap_or(Span { start: at, end: at })
    }

    fn needs_compiler(&self) -> bool {
        self.outcome.needs_compiler
    }

    fn definitions(&self) -> Vec<Definition> {
        self.definitions_after(usize::MAX)
    }
}
