//! The Metalang99 machine and its ancestor Macrolop, on top of the preprocessor.
//!
//! The original runs its machine in macros. Here `ML99_EVAL` hands its expanded argument to a
//! machine in Rust, which calls back into the preprocessor for each `F_IMPL(...)`. Terms keep the
//! original's encoding, `(0v, ...)` and so on, so the same machine runs the built-in library or the
//! real headers.

mod advice;
mod arithmetic;
mod budget;
mod callees;
mod chain;
mod decode;
mod doubts;
mod errors;
mod handover;
mod inline;
mod inspectors;
mod junk;
pub mod library;
mod machine;
pub(crate) mod names;
mod offers;
mod operands;
mod primitives;
mod renamed;
mod rules;
mod scene;
mod shapes;
mod state;
mod terms;

use std::any::Any;
use std::rc::Rc;

use crate::cause::Cause;
use crate::cpp::{
    Action, BUILT_IN_FOLDER, Host, Macro, Pause, Preprocessor, Printer, SavedPreprocessor, Symbol,
};
use crate::diagnostic::Diagnostic;
use crate::environment::Environment;
use crate::options::{Language, Options};
use crate::source::{Files, Loc, SourceFile, Sources, Span};
use crate::trace::{Branch, Budget, CallAt, Definition, Engine, Output, Probe, Revision};
pub(crate) use decode::decode;
use machine::{Machine, SavedMachine};
pub(crate) use terms::Tag;

/// The prefix of the names that the library, ours or the original, keeps to itself.
pub(crate) const PRIVATE: &str = "ML99_PRIV_";

const MACROLOP_PRELUDE: &str = "\
#define MACROLOP_EVAL(...) __machine__
#define call(macro, ...) (0args, macro, __VA_ARGS__)
#define v(...) (0v, __VA_ARGS__)
";

/// The engine of C and Macrolop: the preprocessor, with the machine at its call.
pub(crate) struct PreprocessorEngine {
    cpp: Preprocessor,
    machine: Machine,
    checkpoints: Vec<Checkpoint>,
    /// Whether the finished result has been inspected.
    has_ended: bool,
    printer: Printer,
}

struct Checkpoint {
    cpp: SavedPreprocessor,
    machine: SavedMachine,
}

impl PreprocessorEngine {
    pub fn new(
        main: &str,
        files: Rc<dyn Files>,
        options: Options,
        environment: Environment,
    ) -> PreprocessorEngine {
        let prelude = if options.language == Language::Macrolop {
            MACROLOP_PRELUDE
        } else {
            ""
        };
        let cpp = Preprocessor::new(
            main,
            files,
            options,
            environment,
            Host {
                prelude,
                numbers: &terms::ENCODINGS,
                header: library::header,
                rewrite,
                adopt,
                enter_header: offers::enter_header,
                leave_header: offers::leave_header,
            },
        );
        PreprocessorEngine {
            machine: Machine::new(cpp.setup.options.language),
            cpp,
            checkpoints: Vec::new(),
            has_ended: false,
            printer: Printer::default(),
        }
    }

    /// The preprocessor, to be given text between two runs to the end.
    pub fn preprocessor(&mut self) -> &mut Preprocessor {
        &mut self.cpp
    }
}

fn rewrite(definition: &mut Macro, cpp: &Preprocessor) {
    if definition.is_function && definition.name.at.is_library() && is_built_in(definition, cpp) {
        inline::inline_constructors(definition, cpp);
    }
}

/// Recognises the library's macros as they are defined.
fn adopt(definition: &mut Macro, cpp: &Preprocessor) {
    let name = cpp.text(definition.name);
    let is_evaluator = definition.is_variadic && definition.parameters.len() == 1;
    if cpp.setup.options.language == Language::Macrolop && cpp.is_predefined(definition) {
        definition.takes_callers_place = definition.is_variadic;
        if name == "MACROLOP_EVAL" {
            definition.set_action(Action::Evaluate);
        }
    }
    if cpp.setup.options.plain || !(name.starts_with("ML99_") || name == "v") {
        return;
    }
    // The user may have an `ML99_EVAL` of their own; the library's is made of its private macros.
    if name == "ML99_EVAL"
        && is_evaluator
        && definition
            .body
            .iter()
            .any(|&token| cpp.text(token).starts_with(PRIVATE))
    {
        definition.set_action(Action::Evaluate);
    } else if let [only] = definition.body[..]
        && cpp.text(only) == primitives::MARK
        && is_built_in(definition, cpp)
        && let Some(primitive) = primitives::named(name)
    {
        definition.set_action(Action::Compute(primitive));
    } else if let Some(inspector) = inspectors::named(name)
        && is_built_in(definition, cpp)
    {
        definition.action = Action::Inspect(inspector);
    }
    definition.takes_callers_place = definition.name.at.is_library() && !name.ends_with("_IMPL");
}

fn is_built_in(definition: &Macro, cpp: &Preprocessor) -> bool {
    is_in_built_in_header(cpp, definition.name.at)
}

fn is_in_built_in_header(cpp: &Preprocessor, at: Loc) -> bool {
    let is_built_in = |file: &Rc<SourceFile>| file.name.starts_with(BUILT_IN_FOLDER);
    at.is_library() && cpp.tables.sources.file(at).is_some_and(is_built_in)
}

impl Engine for PreprocessorEngine {
    fn advance(&mut self, work: u64) -> bool {
        let cpp = &mut self.cpp;
        let machine = &mut self.machine;
        let until = cpp.state.status.cost.saturating_add(work);
        loop {
            while machine.is_stepping()
                && cpp.state.status.cost < until
                && !cpp.state.status.is_finished
            {
                machine.step(cpp);
            }
            let pause = if machine.is_stepping() && !cpp.state.status.is_finished {
                Pause::Yielded
            } else {
                cpp.run(until)
            };
            match pause {
                Pause::Evaluate => machine.begin(cpp),
                Pause::Scanned => machine.resume(cpp),
                Pause::Yielded => {
                    cpp.collect_garbage(machine.state.roots(), false);
                    if cpp.state.status.cost >= until {
                        return false;
                    }
                }
                Pause::Finished => {
                    self.halt();
                    return true;
                }
            }
        }
    }

    fn halt(&mut self) {
        if !std::mem::replace(&mut self.has_ended, true) {
            self.cpp.finish();
            self.machine.explain_errors(&mut self.cpp);
            self.cpp.finish_watching();
            let doubts = &self.machine.outcome.doubts;
            doubts.settle(&mut self.cpp);
            junk::inspect_result(&mut self.cpp, doubts);
        }
    }

    fn probe(&mut self) -> &mut Probe {
        &mut self.cpp.probe
    }

    fn save(&mut self) -> u64 {
        self.cpp.collect_garbage(self.machine.state.roots(), true);
        let previous = self.checkpoints.last();
        let saved = Checkpoint {
            cpp: self.cpp.save(previous.map(|saved| &saved.cpp)),
            machine: self.machine.save(previous.map(|saved| &saved.machine)),
        };
        self.checkpoints.push(saved);
        (self.cpp.state.size() + self.machine.state.size()) as u64
    }

    fn restore(&mut self, checkpoint: usize) {
        let Checkpoint { cpp, machine } = &self.checkpoints[checkpoint];
        self.cpp.restore(cpp);
        self.machine.restore(machine);
    }

    fn rewind(&mut self, checkpoint: usize) -> bool {
        let Some(Checkpoint { cpp, machine }) = self.checkpoints.get(checkpoint) else {
            return false;
        };
        self.cpp.rewind(cpp);
        self.machine.rewind(machine);
        self.checkpoints.truncate(checkpoint + 1);
        self.has_ended = false;
        true
    }

    fn revise(&mut self, revision: &Revision) -> Option<usize> {
        let edited = self.cpp.edited_files(revision)?;
        let is_unaffected = |saved: &&Checkpoint| self.cpp.is_unaffected(&saved.cpp, &edited);
        let unaffected = self.checkpoints.iter().take_while(is_unaffected);
        let checkpoint = unaffected.count().checked_sub(1)?;
        self.rewind(checkpoint);
        self.cpp.take_edits(&edited, revision);
        for saved in &mut self.checkpoints {
            saved.cpp.take_edits(&edited);
        }
        Some(checkpoint)
    }

    fn turn_to(&mut self, step: u64, name: &str, text: &str) -> bool {
        self.cpp.end_after(step);
        (self as &mut dyn Engine).run_to_end();
        self.cpp.turn_to(name, text);
        self.machine = Machine::new(self.cpp.setup.options.language);
        self.has_ended = false;
        true
    }

    fn sources(&self) -> &Sources {
        &self.cpp.tables.sources
    }

    fn output(&self) -> &dyn Output {
        &self.cpp
    }

    fn take_text(&mut self) -> Option<String> {
        let text = self.printer.print(&self.cpp, self.has_ended);
        if self.checkpoints.is_empty() && !junk::may_have_junk(&self.cpp) {
            self.printer.forget_printed(&mut self.cpp);
        }
        Some(text)
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.cpp.outcome.diagnostics
    }

    fn cause(&self, index: usize) -> Option<&Cause> {
        self.cpp.outcome.cause(index)
    }

    fn journal_keeper(&self) -> Option<&dyn Any> {
        self.cpp.keeps_journal().then_some(&self.cpp)
    }

    fn name(&self, subject: u32) -> &str {
        self.cpp
            .tables
            .symbols
            .text(Symbol::from_index(subject as usize))
    }

    fn subjects(&self, name: &str) -> Vec<u32> {
        let name = &*renamed::present_name(&self.cpp, name);
        let twin = name
            .strip_suffix("_IMPL")
            .map_or_else(|| format!("{name}_IMPL"), str::to_owned);
        [name, &twin]
            .into_iter()
            .filter_map(|name| self.cpp.tables.symbols.find(name))
            .map(|symbol| symbol.index() as u32)
            .collect()
    }

    fn token_span(&self, at: Loc) -> Span {
        self.cpp.span_at(at)
    }

    fn call_span(&self, at: Loc) -> Span {
        self.cpp.call_span_at(at)
    }

    fn definitions(&self) -> Vec<Definition> {
        self.cpp.definitions()
    }

    fn branches(&self) -> &[Branch] {
        &self.cpp.outcome.branches
    }

    fn calls_at(&self) -> Vec<CallAt> {
        self.cpp.calls_at()
    }

    fn lacks_headers(&self) -> bool {
        self.cpp.outcome.lacks_headers
    }

    fn budget(&self) -> Option<Budget> {
        self.machine.outcome.costs.worst
    }
}
