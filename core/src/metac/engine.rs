//! MetaC behind the shared stepper.
//!
//! The work is done in one go, which the limits keep short, and leaves a journal to play back.

use std::rc::Rc;

use super::explorer::{Exploration, Inputs};
use super::journal::MOST_STEPS;
use super::offline::Interpreter;
use super::printed::Printed;
use super::process::has_init_fun;
use super::{Failure, FailureKind, Macros, Process, Runtime, Tree, file_cells};
use crate::diagnostic::{Diagnostic, grouped};
use crate::options::{MetacTask, Options};
use crate::source::{Files, Loc, SourceFile, Sources, Span, decode};
use crate::trace::{Definition, Detail, Engine, Output, Playback, Probe, Scene};

pub(crate) struct Run {
    process: Interpreter,
    sources: Sources,
    output: Printed,
    diagnostics: Vec<Diagnostic>,
    needs_compiler: bool,
    playback: Playback,
}

impl Run {
    pub fn new(main: &str, files: Rc<dyn Files>, options: Options) -> Run {
        let mut process = Interpreter::new(options.limits);
        process.files = Some(files.clone());
        let mut run = Run {
            process,
            sources: Sources::default(),
            output: Printed::default(),
            diagnostics: Vec::new(),
            needs_compiler: false,
            playback: Playback::default(),
        };
        match options.limits.read(&*files, main, Span::NOWHERE) {
            Ok(Some(bytes)) => run.work(main, decode(&bytes), options.metac),
            Ok(None) => run.diagnostics.push(Diagnostic::error(
                Span::NOWHERE,
                format!("cannot find `{main}`"),
            )),
            Err(error) => run.diagnostics.push(*error),
        }
        if run.process.runtime.journal.entries.len() >= MOST_STEPS {
            let message = format!(
                "only the first {} steps are kept",
                grouped(MOST_STEPS as u64)
            );
            run.diagnostics
                .push(Diagnostic::note(Span::NOWHERE, message));
        }
        run
    }

    fn work(&mut self, main: &str, text: String, task: MetacTask) {
        let Some(file) = self.sources.add(main, text, false) else {
            return;
        };
        if let MetacTask::Cell { earlier } = &task {
            for (number, text) in earlier.iter().enumerate() {
                let Some(cell) =
                    self.sources
                        .add(&format!("run {}", number + 1), text.clone(), false)
                else {
                    return;
                };
                // What they gave was shown when they first ran.
                let _ = self.process.run_cell(&cell.text, whole(&cell));
            }
        }
        self.process.runtime.journal.is_on = task != MetacTask::Translate;
        match task {
            MetacTask::Cell { .. } => _ = self.run_cell(&file, whole(&file)),
            MetacTask::Explore { pattern, template } => self.explore(&file, pattern, template),
            MetacTask::Recorded(steps) => self.process.runtime.replay(steps, whole(&file)),
            MetacTask::File => _ = cells(&file).all(|span| self.run_cell(&file, span)),
            MetacTask::Translate => {
                let has_init_fun = has_init_fun(&file.text);
                for span in cells(&file) {
                    match self
                        .process
                        .translate_cell(file.slice(span), span, has_init_fun)
                    {
                        Ok(code) if code.is_empty() => {}
                        Ok(code) => self.output.push(&code, span.start, 0..0),
                        Err(failure) => return self.fail(&failure, span),
                    }
                }
            }
        }
    }

    /// Tells whether it succeeded.
    fn run_cell(&mut self, file: &SourceFile, span: Span) -> bool {
        let before = self.steps();
        let outcome = self.process.run_cell(file.slice(span), span);
        let printed = std::mem::take(&mut self.process.printed);
        if outcome.is_ok() || !printed.is_empty() {
            self.output.push(&printed, span.start, before..self.steps());
        }
        outcome
            .inspect_err(|failure| self.fail(failure, span))
            .is_ok()
    }

    fn explore(&mut self, file: &SourceFile, pattern: String, template: String) {
        let (Some(pattern), Some(template)) = (
            self.sources.add("pattern", pattern, false),
            self.sources.add("template", template, false),
        ) else {
            return;
        };
        let [text, pattern, template] =
            [file, &pattern, &template].map(|input| (&*input.text, whole(input)));
        let mut exploration = Exploration::default();
        if let Err((failure, span)) = exploration.run(
            &mut self.process,
            &Inputs {
                text,
                pattern,
                template,
            },
        ) {
            self.fail(&failure, span);
        }
        let bindings = exploration
            .bindings
            .into_iter()
            .flatten()
            .map(|(name, value)| format!("{name} = {value}"));
        for line in exploration
            .subject
            .map(|figure| figure.text)
            .into_iter()
            .chain(bindings)
            .chain(exploration.levels)
        {
            self.output.push(&line, file.start, 0..self.steps());
        }
    }

    fn steps(&self) -> u64 {
        self.process.runtime.journal.entries.len() as u64
    }

    fn fail(&mut self, failure: &Failure, span: Span) {
        let journal = &mut self.process.runtime().journal;
        let mut error = failure.diagnostic(span);
        let place = if failure.kind == FailureKind::Reader || journal.scope().start.is_library() {
            error.span
        } else {
            journal.scope()
        };
        journal.note_error(&error.message, place);
        error.step = journal.is_on.then_some(journal.entries.len() as u64);
        self.diagnostics.push(error);
        self.needs_compiler |= failure.kind == FailureKind::NeedsC;
    }
}

fn whole(file: &SourceFile) -> Span {
    Span {
        start: file.start,
        end: file.start.plus(file.text.trim_end().len()),
    }
}

fn cells(file: &SourceFile) -> impl Iterator<Item = Span> {
    file_cells(&file.text).into_iter().map(|cell| Span {
        start: file.start.plus(cell.start),
        end: file.start.plus(cell.end),
    })
}

impl Engine for Run {
    fn advance(&mut self, work: u64) -> bool {
        let Runtime { journal, trees, .. } = &self.process.runtime;
        let scene = |index, detail: Detail| Scene {
            definitions: if detail.definitions {
                self.process.runtime.definitions(index)
            } else {
                Vec::new()
            },
            ..journal.scene(index, trees, detail)
        };
        self.playback.advance(
            work,
            journal.entries.len(),
            |index| journal.entries[index].event,
            scene,
        )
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
        &self.output
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn name(&self, subject: u32) -> &str {
        let trees = &self.process.runtime.trees;
        trees
            .at(subject.into())
            .and_then(|name| trees.text(name))
            .unwrap_or_default()
    }

    fn subjects(&self, name: &str) -> Vec<u32> {
        self.process
            .runtime
            .trees
            .find_atom(name)
            .map(Tree::index)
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
            .and_then(|file| cells(file).find(|cell| cell.contains(at)))
            .unwrap_or(Span { start: at, end: at })
    }

    fn needs_compiler(&self) -> bool {
        self.needs_compiler
    }

    fn definitions(&self) -> Vec<Definition> {
        self.process.runtime.definitions(usize::MAX)
    }
}
