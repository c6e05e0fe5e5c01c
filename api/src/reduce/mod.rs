//! Cutting a call out of its project: a file that holds only the definitions which the call uses.
//!
//! Nothing is taken on trust. Each way to write that file is run, from the plainest to the most
//! careful, and the first that gives the call's own tokens and errors is the answer.

mod text;

use std::ops::Range;

use macrolens_core::diagnostic::Severity;
use macrolens_core::environment::{At, Compiler, Shown};
use macrolens_core::options::Language;
use macrolens_core::project::{Document, Project, Settings};
use macrolens_core::source::Place;
use macrolens_core::trace::{CallAt, Direction, Engine, Event, Provider, Recording, Role};
use macrolens_core::work::{SiteHeaders, Surroundings, Work};
use serde::{Deserialize, Serialize};

use crate::inputs::Inputs;
use crate::{DocumentId, Error, Request, Result, Workspace};
use text::{Care, Original};

/// The reply is `None` if there is no such call.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Reduce {
    pub document: DocumentId,
    /// A step of the call. By default it is the calls that the document was opened at.
    pub step: Option<u64>,
    /// Whether a compiler must be able to run it too. It then holds the real Metalang99's
    /// interpreter, if the call uses that.
    pub is_for_compiler: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Reduction {
    /// One file, which opens at the call's first step.
    pub work: Work,
    /// The macro that is called, and where.
    pub name: String,
    pub place: Option<Place>,
    /// How many errors the run had before the call. They may have changed its macros.
    pub earlier_errors: usize,
}

impl Request for Reduce {
    const NAME: &str = "reduce";
    type Reply = Option<Reduction>;

    fn answer(self, workspace: &mut Workspace) -> Result<Option<Reduction>> {
        let document = workspace.document(&self.document)?;
        let (at, step) = match self.step {
            Some(step) => call_around(document.recording()?, step).unzip(),
            None => (document.inputs().environment.at.clone(), None),
        };
        let inputs = document.inputs();
        let Some(at) = at.filter(|_| Workspace::small_has_language(inputs.options.language)) else {
            return Ok(None);
        };
        let engine = run_at(inputs, &at, inputs.options.plain)?;
        let mut calls = engine.calls_at();
        calls.retain(|call| step.is_none_or(|step| call.steps.contains(&step)));
        let Some(first) = calls.first() else {
            return Ok(None);
        };
        let mut reduction = Reduction {
            work: Work::default(),
            name: first.name.clone(),
            place: engine.sources().place(first.span),
            earlier_errors: errors(&*engine, &(0..first.steps.start)).count(),
        };
        if self.is_for_compiler && calls.iter().any(uses_real_interpreter) {
            add_definitions(&mut calls, run_at(inputs, &at, true)?.calls_at());
        }
        let settings = Settings {
            defines: String::new(),
            ..Settings::of(&inputs.options)
        };
        let compiler = inputs.environment.compiler.as_deref().map(rules_of);
        let folders = [
            &*inputs.options.include_folders,
            &inputs.options.system_folders,
        ]
        .concat();
        let predefined = predefined_names(workspace, &settings);
        let original = Original {
            engine: &*engine,
            calls: &calls,
            settings: &settings,
            folders: &folders,
            predefined: &predefined,
        };
        reduction.work = first_that_agrees(workspace, &original, compiler).ok_or_else(|| {
            Error::refused(format!(
                "This call of `{}` gives other tokens when it stands alone, since it depends on \
                 what is around it. Try the call or the directive that holds it.",
                reduction.name
            ))
        })?;
        // Otherwise `__COUNTER__` and the like, which count as library code, would lose their steps.
        reduction.work.document.filter.library = !original.uses_built_in_library();
        Ok(Some(reduction))
    }
}

/// The call that the filter focuses on, or else the one in the source that `step` is part of. Gives
/// its place and one of its steps.
pub(crate) fn call_around(recording: &mut Recording, step: u64) -> Option<(At, u64)> {
    let focus = recording.sieve().filter().focus.clone();
    let focused = focus.map(|focus| focus.start).filter(|&first| {
        recording
            .event(first)
            .is_some_and(|event| event.rule.role == Role::Opens)
    });
    let definitions = recording.engine().definitions();
    // The last name of a replacement can be called from outside it, with the source's arguments.
    let is_in_source = |event: &Event| {
        event.depth == 0
            && !definitions
                .iter()
                .any(|definition| definition.span.contains(event.at))
    };
    let first =
        focused.or_else(|| recording.find(1..step + 1, Direction::Backward, is_in_source))?;
    let at = recording.event(first)?.at;
    let place = recording
        .engine()
        .sources()
        .place(recording.engine().token_span(at))?;
    let inside = if focused.is_some() { first } else { step };
    Some((At::new(&place.file, place.line, Some(place.column)), inside))
}

fn run_at(inputs: &Inputs, at: &At, plain: bool) -> Result<Box<dyn Engine>> {
    inputs.run_with(|options, environment| {
        options.plain = plain;
        environment.at = Some(at.clone());
        environment.shown = Shown::Calls;
    })
}

fn errors<'e>(engine: &'e dyn Engine, steps: &'e Range<u64>) -> impl Iterator<Item = &'e str> {
    let diagnostics = engine.diagnostics().iter();
    diagnostics
        .filter(|diagnostic| diagnostic.severity == Severity::Error)
        .filter(|error| error.step.is_some_and(|step| steps.contains(&step)))
        .map(|error| &*error.message)
}

/// The machine then ran in its place, and used none of its macros.
fn uses_real_interpreter(call: &CallAt) -> bool {
    let mut macros = call.macros.iter();
    macros.any(|used| used.name == "ML99_EVAL" && used.provider == Provider::File)
}

/// `others` are the same calls in another run.
fn add_definitions(calls: &mut [CallAt], others: Vec<CallAt>) {
    for (call, mut other) in calls.iter_mut().zip(others) {
        other
            .macros
            .retain(|used| call.macros.iter().all(|known| known.name != used.name));
        call.macros.extend(other.macros);
    }
}

/// A compiler without the macros and the folders that only a project needs.
fn rules_of(compiler: &Compiler) -> Compiler {
    let mut rules = Compiler::default();
    rules.name.clone_from(&compiler.name);
    rules.family = compiler.family;
    rules.features.clone_from(&compiler.features);
    rules
}

/// The macros that a file has before its first line, where no compiler is named.
fn predefined_names(workspace: &Workspace, settings: &Settings) -> Vec<String> {
    let mut empty = Project::new(Language::C, "");
    empty.settings.standard = settings.standard;
    let engine = workspace.run_project(&empty, &Surroundings::with(SiteHeaders::Off), None);
    let definitions = engine.definitions().into_iter();
    let written =
        definitions.filter(|definition| engine.sources().file(definition.span.start).is_some());
    written.map(|definition| definition.name).collect()
}

fn first_that_agrees(
    workspace: &Workspace,
    original: &Original,
    compiler: Option<Compiler>,
) -> Option<Work> {
    let calls = original.calls.iter();
    let tokens: Vec<&str> = calls
        .clone()
        .flat_map(|call| &call.result)
        .map(|piece| &*piece.text)
        .collect();
    let faults: Vec<&str> = calls
        .flat_map(|call| errors(original.engine, &call.steps))
        .collect();
    let mut choices = vec![Surroundings::with(SiteHeaders::On)];
    choices.extend(compiler.map(|compiler| {
        let mut surroundings = Surroundings::with(SiteHeaders::On);
        surroundings.compiler = Some(compiler);
        surroundings
    }));
    for surroundings in choices {
        for care in Care::ALL {
            let file = original.write(care, surroundings.compiler.as_ref());
            let mut project = Project::new(original.settings.language, &file.text);
            project.settings = original.settings.clone();
            let agrees = |surroundings: &Surroundings| {
                let engine = workspace.run_project(&project, surroundings, None);
                let output = engine.output();
                let given = (0..output.token_count()).map(|index| output.spelling(index).0);
                given.eq(tokens.iter().copied())
                    && errors(&*engine, &(0..u64::MAX)).eq(faults.iter().copied())
            };
            if agrees(&surroundings) {
                return Some(opened_at(
                    workspace,
                    project,
                    surroundings,
                    file.prepares_until,
                ));
            }
        }
    }
    None
}

/// Leaves out the steps that only prepare for the call on `line`, if there are any.
fn opened_at(
    workspace: &Workspace,
    project: Project,
    surroundings: Surroundings,
    line: Option<u32>,
) -> Work {
    let focus = line.and_then(|line| {
        let at = At::new(&project.files[0].name, line, None);
        let mut engine = workspace.run_project(&project, &surroundings, Some(at));
        Some(engine.calls_at().first()?.steps.start..engine.probe().steps + 1)
    });
    let mut document = Document::from(project);
    document.filter.focus = focus;
    Work::new(document, surroundings)
}
