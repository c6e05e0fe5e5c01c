//! From a launch configuration to a recorded run.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::{ArgMatches, Args, FromArgMatches};
use macrolens_api::Workspace;
use macrolens_api::disk_project::{CallOnLine, GetCallsAt};
use macrolens_api::documents::Open;
use macrolens_api::findings::GetFindings;
use macrolens_api::gather::STANDARD_INPUT;
use macrolens_api::problems::Problem;
use macrolens_api::recording::{Record, RunStatus, Summary};
use macrolens_api::stepping::{Arrival, Target};
use macrolens_core::debugger::{Breakpoint, Motion};
use macrolens_core::diagnostic::{Severity, counted};
use macrolens_core::environment::{At, Shown};
use macrolens_core::source::decode;
use macrolens_core::trace::{Direction, Filter};
use serde::Deserialize;

use super::client::Client;
use super::debuggee::{Debuggee, Start, go};
use super::frozen::FrozenFiles;
use super::sources::Sources;
use crate::editors::lines::Lines;
use crate::input::{Otherwise, RunOptions, respell_gcc_flags};
use crate::plan::Plan;
use crate::session::{Session, document};
use crate::{Failure, report};

const MOST_PROBLEMS: usize = 10;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Configuration {
    /// Most debuggers call it `program`.
    #[serde(alias = "program")]
    file: String,
    line: Option<Count>,
    column: Option<Count>,
    /// As on the command line, in place of those that the adapter was started with.
    #[serde(default)]
    options: Vec<String>,
    cwd: Option<PathBuf>,
    stop_on_entry: Option<bool>,
    #[serde(default)]
    library: bool,
    #[serde(default)]
    no_debug: bool,
}

/// A number from 1. VS Code's `${lineNumber}` makes it a string.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a line or a column is a number")]
enum Count {
    Number(u32),
    Text(String),
}

impl Count {
    fn get(&self) -> Result<u32, Failure> {
        let number = match self {
            Count::Number(number) => Some(*number),
            Count::Text(text) => text.parse().ok(),
        };
        let number = number.filter(|&number| number > 0);
        number.ok_or_else(|| Failure::Usage("lines and columns are numbers from 1".into()))
    }
}

pub fn launch(
    configuration: Configuration,
    defaults: (&RunOptions, &ArgMatches),
    client: &mut Client,
) -> Result<Debuggee, Failure> {
    if let Some(folder) = &configuration.cwd {
        std::env::set_current_dir(folder).map_err(|error| {
            Failure::Usage(format!("cannot work in `{}`: {error}", folder.display()))
        })?;
    }
    let file = client.path(&configuration.file);
    let at = place_of(&configuration, &file)?;
    let plan = plan(&configuration, defaults, file, at.clone())?;
    for warning in plan.warnings() {
        client.print(format!("warning: {warning}\n"))?;
    }
    let filter = Filter {
        library: configuration.library,
        ..Filter::default()
    };
    let mut session = open(&plan, &filter)?;
    let summary = record(&mut session, client)?;
    let calls = session.ask(GetCallsAt {
        document: document(),
    })?;
    print_problems(&mut session, &calls, client)?;
    let entry = entry(&plan, at, &calls, client)?;
    let Arrival::At(step) = go(&mut session, entry)? else {
        return Err(nothing_to_step_through(&summary));
    };
    let reports = summary.reports.iter();
    let errors = reports.filter(|report| report.severity == Severity::Error);
    let mut errors: Vec<u64> = errors.filter_map(|error| error.step).collect();
    errors.sort_unstable();
    Ok(Debuggee {
        sources: Sources::of(&mut session, &plan)?,
        session,
        filter,
        breakpoints: Default::default(),
        errors,
        start: match (configuration.no_debug, configuration.stop_on_entry) {
            (true, _) => Start::PrintResult,
            (false, Some(false)) => Start::Continue,
            (false, _) => Start::Stop,
        },
        step,
        variable_lists: Vec::new(),
    })
}

fn place_of(configuration: &Configuration, file: &Path) -> Result<Option<At>, Failure> {
    let Some(line) = configuration.line.as_ref().map(Count::get).transpose()? else {
        return Ok(None);
    };
    let units = configuration.column.as_ref().map(Count::get).transpose()?;
    // If it cannot be read, the plan will say so.
    let bytes = file.is_file().then(|| std::fs::read(file).ok()).flatten();
    let lines = Lines::new(decode(&bytes.unwrap_or_default()));
    let column = units.map(|units| lines.column(line - 1, units - 1));
    Ok(Some(At::new("", line, column)))
}

fn plan(
    configuration: &Configuration,
    defaults: (&RunOptions, &ArgMatches),
    file: PathBuf,
    at: Option<At>,
) -> Result<Plan, Failure> {
    let own = (!configuration.options.is_empty()).then(|| parse(&configuration.options));
    let own = own.transpose()?;
    let (options, matches) = own.as_ref().map_or(defaults, |own| (&own.0, &own.1));
    let at = at.filter(|_| Workspace::small_has_language(options.language_of(&file)));
    let plan = options.plan(file, at, matches, Otherwise::FindCommand)?;
    // That is where the requests come from.
    if plan.main == STANDARD_INPUT || !plan.folder().join(&plan.main).is_file() {
        return Err(Failure::Usage(format!("`{}` is no file", plan.main)));
    }
    Ok(plan)
}

fn parse(words: &[String]) -> Result<(RunOptions, ArgMatches), Failure> {
    let command = clap::Command::new("options").no_binary_name(true);
    let parsed = RunOptions::augment_args(command.disable_help_flag(true))
        .try_get_matches_from(respell_gcc_flags(words.iter().map(Into::into)))
        .and_then(|matches| Ok((RunOptions::from_arg_matches(&matches)?, matches)));
    parsed.map_err(|error| {
        let text = error.to_string();
        let reason = text.lines().next().unwrap_or_default();
        Failure::Usage(format!(
            "in `options`: {}",
            reason.trim_start_matches("error: ")
        ))
    })
}

fn open(plan: &Plan, filter: &Filter) -> Result<Session, Failure> {
    let mut open = Open {
        filter: filter.clone(),
        ..plan.opening()
    };
    if Workspace::small_has_language(plan.settings.language) {
        open.shown = Some(Shown::UsersFiles);
        open.keeps_journal = true;
    }
    let disk = Rc::new(FrozenFiles::of(plan.disk()?));
    // Editors send many requests at once, and none of those calls off another.
    Session::interruptible(disk, plan, open, || false)
}

fn record(session: &mut Session, client: &mut Client) -> Result<Summary, Failure> {
    while !client.wants_halt()? {
        let status = session.ask(Record {
            document: document(),
        })?;
        if let RunStatus::Finished(summary) = status {
            return Ok(summary);
        }
    }
    Err(Failure::Input("the launch was cancelled".into()))
}

/// Prints the errors, and the findings of the `calls` that were asked for, if any were.
fn print_problems(
    session: &mut Session,
    calls: &[CallOnLine],
    client: &mut Client,
) -> Result<(), Failure> {
    let mut found = session.ask(GetFindings {
        document: document(),
    })?;
    found.problems.retain(|Problem { report, .. }| {
        let holds_it = |call: &CallOnLine| report.step.is_some_and(|it| call.steps.contains(&it));
        report.severity == Severity::Error || calls.is_empty() || calls.iter().any(holds_it)
    });
    for problem in found.problems.iter().take(MOST_PROBLEMS) {
        client.print(report::plain_text(problem))?;
    }
    if let Some(more @ 1..) = found.problems.len().checked_sub(MOST_PROBLEMS) {
        let more = counted(more as u64, "more problem");
        client.print(format!("`macrolens check` shows {more}.\n"))?;
    }
    Ok(())
}

/// The first step of the call that was asked for, or else of the file.
fn entry(
    plan: &Plan,
    at: Option<At>,
    calls: &[CallOnLine],
    client: &mut Client,
) -> Result<Target, Failure> {
    let Some(At { line, .. }) = at else {
        return Ok(Target::Position(1));
    };
    if plan.at.is_none() {
        let file = plan.main.clone();
        return Ok(Target::Move {
            from: 0,
            direction: Direction::Forward,
            motion: Motion::Continue(vec![Breakpoint::Line { file, line }]),
        });
    }
    if calls.len() > 1 {
        let count = calls.len();
        client.print(format!(
            "This is the first of {count} calls on line {line}. A breakpoint there stops at each.\n"
        ))?;
    }
    // No run has a step 0.
    Ok(Target::Step(calls.first().map_or(0, |it| it.steps.start)))
}

/// Says why by the run's errors, the last of which is that a wanted line has no call.
fn nothing_to_step_through(summary: &Summary) -> Failure {
    let reports = summary.reports.iter();
    let errors = reports.filter(|report| report.severity == Severity::Error);
    let errors: Vec<_> = errors.collect();
    // An earlier one may have ended the run before that line.
    let mut telling: Vec<_> = errors.first().into_iter().chain(errors.last()).collect();
    telling.dedup();
    let clauses = telling
        .into_iter()
        .flat_map(|error| [&error.message].into_iter().chain(&error.hints));
    let clauses: Vec<&str> = clauses.map(String::as_str).collect();
    Failure::Input(match clauses[..] {
        [] => "there is no step to show: no macro is called there".to_owned(),
        _ => clauses.join("; "),
    })
}
