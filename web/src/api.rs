//! The engines behind a JSON interface, for the parts of the page that are TypeScript.
//!
//! A request holds all that its answer depends on; what is kept between requests only saves time.
//! `web/js/engine.ts` has the same shapes.

use std::cell::RefCell;
use std::rc::Rc;

use macrolens_core::diagnostic::Report;
use macrolens_core::metac::offline::Interpreter;
use macrolens_core::metac::{self, FailureKind, notebook};
use macrolens_core::options::Options;
use macrolens_core::project::Project;
use macrolens_core::source::{Files, Sources, Span};
use macrolens_core::trace::Engine;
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
}

#[derive(Serialize)]
struct CellOutcome {
    text: String,
    label: Option<&'static str>,
    reports: Vec<Report>,
    /// Whether the process is as it was before. Otherwise the cell is now part of its history.
    is_undone: bool,
}

thread_local! {
    static PROCESS: RefCell<Option<(Vec<String>, Interpreter)>> = const { RefCell::new(None) };
}

/// Starts a run in any language. `task` is a `MetacTask` as JSON, or empty.
pub fn start(main: &str, files: Rc<dyn Files>, mut options: Options, task: &str) -> Box<dyn Engine> {
    options.metac = serde_json::from_str(task).unwrap_or(options.metac);
    macrolens_core::start(main, files, options)
}

/// Gives `{"value": ...}` or `{"error": "..."}`.
pub fn call(request: &str) -> String {
    match serde_json::from_str(request).map_err(|error| error.to_string()).and_then(answer) {
        Ok(value) => json!({ "value": value }),
        Err(message) => json!({ "error": message }),
    }
    .to_string()
}

fn answer(request: Request) -> Result<Value, String> {
    Ok(match request {
        Request::ParseNotebook(text) => json!(notebook::parse(&text)),
        Request::PrintNotebook(cells) => json!(notebook::print(&cells)),
        Request::RunCell { project, history, text } => json!(run_cell(&project, history, text)),
        Request::Explore(project) => {
            let (settings, text) = (&project.settings, project.files.first().map_or("", |file| &file.text));
            json!(metac::explore(
                text,
                &settings.pattern,
                &settings.template,
                settings.options(&project.texts()).limits
            ))
        }
    })
}

fn run_cell(project: &Project, mut history: Vec<String>, text: String) -> CellOutcome {
    let limits = project.settings.options(&project.texts()).limits;
    let kept = PROCESS.take().filter(|(known, process)| *known == history && process.limits() == limits);
    let missing = if kept.is_some() { &[][..] } else { &history };
    let mut process = kept.map_or_else(|| Interpreter::new(limits), |(_, process)| process);
    process.files = Some(Rc::new(project.texts()));
    for cell in missing {
        // What they gave was shown when they first ran.
        let _ = process.run_cell(cell, Span::NOWHERE);
    }
    let mut sources = Sources::default();
    let span = sources.add("cell", text.clone(), false).map_or(Span::NOWHERE, |file| file.span());
    let failure = process.run_cell(&text, span).err();
    let outcome = CellOutcome {
        text: std::mem::take(&mut process.printed),
        label: failure.as_ref().map(|failure| failure.kind.label()),
        reports: failure.iter().map(|failure| failure.diagnostic(span).resolve(&sources)).collect(),
        // Such a cell stopped halfway, where a C process would not have.
        is_undone: failure.is_some_and(|failure| matches!(failure.kind, FailureKind::NeedsC | FailureKind::Limit)),
    };
    if !outcome.is_undone {
        history.push(text);
        PROCESS.set(Some((history, process)));
    }
    outcome
}
