//! The engines behind a JSON interface, for the parts of the page that are TypeScript.
//!
//! A request holds all that its answer depends on; what is kept between requests only saves time.
//! `web/js/requests.ts` has the same shapes.

use std::cell::RefCell;
use std::rc::Rc;

use macrolens_core::debugger::StepView;
use macrolens_core::diagnostic::{Report, Severity};
use macrolens_core::metac::offline::Interpreter;
use macrolens_core::metac::{self, FailureKind, notebook};
use macrolens_core::options::{MetacTask, Options};
use macrolens_core::project::{Document, Project, Settings};
use macrolens_core::source::{Files, Sources, Span};
use macrolens_core::syntax::{Folding, Outline};
use macrolens_core::trace::{Detail, Engine, Recording};
use macrolens_core::{compiler, link};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    ParseNotebook(String),
    PrintNotebook(Vec<notebook::Cell>),
    /// Runs `text` after the cells of `history`.
    RunCell {
        project: Project,
        history: Vec<String>,
        text: String,
    },
    Explore(Project),
    Outline {
        project: Project,
        folding: Folding,
        lines: usize,
    },
    /// As `Expand`, but MetaC is turned into C rather than run.
    Translate(Project),
    MakeLink {
        base: String,
        document: Document,
    },
    OpenLink {
        fragment: String,
        #[serde(default)]
        settings: Settings,
    },
    /// The result and the diagnostics.
    Expand {
        project: Project,
        is_formatted: bool,
    },
    /// How many steps are shown, and `count` of them from the document's on.
    Steps {
        document: Document,
        count: u64,
    },
    /// The result as a C program, unless the source has an error.
    Compilable(Project),
    /// Puts a compiler's reports about that program on the source.
    TraceReports {
        project: Project,
        reports: Vec<Report>,
    },
}

#[derive(Serialize)]
struct CellOutcome {
    text: String,
    label: Option<&'static str>,
    reports: Vec<Report>,
    /// Whether the process is as it was before. Otherwise the cell is now part of its history.
    is_undone: bool,
}

const KEPT_RECORDINGS: usize = 4;

thread_local! {
    static RECORDINGS: RefCell<Vec<(Project, Recording)>> = const { RefCell::new(Vec::new()) };
    static OUTLINE: RefCell<Option<(Project, Outline)>> = const { RefCell::new(None) };
    static PROCESS: RefCell<Option<(Vec<String>, Interpreter)>> = const { RefCell::new(None) };
}

/// Starts a run in any language. `task` is a `MetacTask` as JSON, or empty.
pub fn start(
    main: &str,
    files: Rc<dyn Files>,
    mut options: Options,
    task: &str,
) -> Box<dyn Engine> {
    options.metac = serde_json::from_str(task).unwrap_or(options.metac);
    macrolens_core::start(main, files, options)
}

/// Gives `{"value": ...}` or `{"error": "..."}`.
pub fn call(request: &str) -> String {
    match serde_json::from_str(request)
        .map_err(|error| error.to_string())
        .and_then(answer)
    {
        Ok(value) => json!({ "value": value }),
        Err(message) => json!({ "error": message }),
    }
    .to_string()
}

fn answer(request: Request) -> Result<Value, String> {
    Ok(match request {
        Request::ParseNotebook(text) => json!(notebook::parse(&text)),
        Request::PrintNotebook(cells) => json!(notebook::print(&cells)),
        Request::RunCell {
            project,
            history,
            text,
        } => json!(run_cell(&project, history, text)),
        Request::Compilable(project) => {
            without_errors(project, |engine| json!(engine.printed(true)))?
        }
        Request::TraceReports { project, reports } => without_errors(project, |engine| {
            json!(compiler::trace_reports(engine, reports))
        })?,
        Request::Outline {
            project,
            folding,
            lines,
        } => {
            let kept = OUTLINE.take().filter(|(known, _)| *known == project);
            let mut outline = kept.map_or_else(|| project.outline(), |(_, outline)| outline);
            let drawn = json!(outline.lines(&folding, lines));
            OUTLINE.set(Some((project, outline)));
            drawn
        }
        Request::MakeLink { base, document } => json!(link::address(&base, &document)),
        Request::OpenLink { fragment, settings } => {
            json!(
                link::parse(&fragment, &settings.limits())
                    .unwrap_or(Err("This link holds no program.".into()))?
            )
        }
        Request::Expand {
            project,
            is_formatted,
        } => with_recording(project.into(), |recording| {
            expansion(recording.engine(), is_formatted)
        }),
        Request::Translate(project) => {
            let mut engine = project.start_with(|options| options.metac = MetacTask::Translate);
            engine.run_to_end();
            expansion(&*engine, true)
        }
        Request::Steps { document, count } => {
            let positions = document.step.max(1)..document.step.max(1).saturating_add(count);
            with_recording(document, |recording| {
                let view = |position| {
                    recording
                        .step_at(position)
                        .and_then(|step| StepView::of(recording, step, Detail::default()))
                };
                let steps: Vec<StepView> = positions.map_while(view).collect();
                json!({ "shown": recording.shown(), "steps": steps })
            })
        }
        Request::Explore(project) => {
            let (settings, text) = (
                &project.settings,
                project.files.first().map_or("", |file| &file.text),
            );
            json!(metac::explore(
                text,
                &settings.pattern,
                &settings.template,
                settings.limits()
            ))
        }
    })
}

fn expansion(engine: &(dyn Engine + 'static), is_formatted: bool) -> Value {
    json!({ "ok": !engine.has_failed(), "text": engine.printed(is_formatted), "reports": engine.reports() })
}

fn with_recording<T>(
    Document {
        project, filter, ..
    }: Document,
    answer: impl FnOnce(&mut Recording) -> T,
) -> T {
    let mut kept = RECORDINGS.take();
    let found = kept
        .iter()
        .position(|(known, recording)| *known == project && *recording.sieve().filter() == filter);
    let mut recording = found
        .map(|index| kept.remove(index).1)
        .unwrap_or_else(|| Recording::new(project.start(), &filter));
    while !recording.record(1 << 24) {}
    let value = answer(&mut recording);
    kept.insert(0, (project, recording));
    kept.truncate(KEPT_RECORDINGS);
    RECORDINGS.set(kept);
    value
}

fn without_errors(
    project: Project,
    answer: impl FnOnce(&(dyn Engine + 'static)) -> Value,
) -> Result<Value, String> {
    with_recording(project.into(), |recording| {
        match recording
            .engine()
            .diagnostics()
            .iter()
            .find(|diagnostic| diagnostic.severity == Severity::Error)
        {
            Some(error) => Err(format!("The source has an error: {}", error.message)),
            None => Ok(answer(recording.engine())),
        }
    })
}

fn run_cell(project: &Project, mut history: Vec<String>, text: String) -> CellOutcome {
    let limits = project.settings.limits();
    let kept = PROCESS
        .take()
        .filter(|(known, process)| *known == history && process.limits() == limits);
    let missing = if kept.is_some() { &[][..] } else { &history };
    let mut process = kept.map_or_else(|| Interpreter::new(limits), |(_, process)| process);
    process.files = Some(Rc::new(project.texts()));
    for cell in missing {
        // What they gave was shown when they first ran.
        let _ = process.run_cell(cell, Span::NOWHERE);
    }
    let mut sources = Sources::default();
    let span = sources
        .add("cell", text.clone(), false)
        .map_or(Span::NOWHERE, |file| file.span());
    let failure = process.run_cell(&text, span).err();
    let outcome = CellOutcome {
        text: std::mem::take(&mut process.printed),
        label: failure.as_ref().map(|failure| failure.kind.label()),
        reports: failure
            .iter()
            .map(|failure| failure.diagnostic(span).resolve(&sources))
            .collect(),
        // Such a cell stopped halfway, where a C process would not have.
        is_undone: failure.is_some_and(|failure| {
            matches!(failure.kind, FailureKind::NeedsC | FailureKind::Limit)
        }),
    };
    if !outcome.is_undone {
        history.push(text);
        PROCESS.set(Some((history, process)));
    }
    outcome
}
