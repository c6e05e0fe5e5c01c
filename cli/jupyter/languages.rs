//! Cells such as `%%cpp`, each of which is a file of its own in one of the languages.

use std::path::PathBuf;
use std::rc::Rc;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use macrolens_api::documents::Open;
use macrolens_api::gather::Gather;
use macrolens_api::kernel::FAULT;
use macrolens_api::problems::GetProblems;
use macrolens_api::recording::{Record, RunStatus};
use macrolens_api::result::{GetText, TextLayout};
use macrolens_api::sharing::Share;
use macrolens_core::environment::Shown;
use macrolens_core::options::{Language, by_name};
use macrolens_toolchain::Source;
use macrolens_toolchain::disk::Disk;

use super::cell::Magic;
use super::display::{Bundle, CellError};
use super::interrupt;
use super::output::Output;
use crate::input::{RunOptions, respell_gcc_flags};
use crate::plan::Plan;
use crate::session::{Session, document};
use crate::{Failure, report};

/// The preprocessor's other name.
const ALIAS: (&str, &str) = ("cpp", "c");

/// Runs the rest of the cell as a file of its own.
#[derive(Parser)]
#[command(no_binary_name = true)]
struct MagicOptions {
    /// Lay the result out as readable C; the tokens stay the same
    #[arg(long)]
    format: bool,
    #[command(flatten)]
    run: RunOptions,
}

/// Each as it is typed: `%%cpp` and the rest.
pub fn magics() -> Vec<String> {
    let names = Language::NAMED.iter().map(|&(name, _)| name);
    let names = [ALIAS.0].into_iter().chain(names);
    names.map(|name| format!("%%{name}")).collect()
}

/// Shows the result of the cell called `name`, its diagnostics, and a link to the site at `base`.
pub fn run(name: &str, magic: &Magic, base: &str, output: &mut Output) -> Result<(), CellError> {
    let Some((language, matches)) = read_first_line(magic, output)? else {
        return Ok(());
    };
    let options = MagicOptions::from_arg_matches(&matches).map_err(wrong_option)?;
    let mut plan = plan(language, &options.run, &matches)?;
    plan.main = name.to_owned();
    for warning in plan.warnings() {
        output.warn(&format!("warning: {warning}\n"));
    }

    let mut session = open(&plan, &magic.source)?;
    run_to_end(&mut session)?;
    show_result(&mut session, options.format, output)?;
    show_link(&mut session, &plan, base, output)?;
    let mut found = session.ask(GetProblems {
        document: document(),
    })?;
    if found.needs_compiler
        && let Some(problem) = found.problems.last_mut()
    {
        problem.report.hints = vec!["remove the `%%metac` line, and it runs as real C".into()];
    }
    if found.has_failed {
        return Err(CellError::new("error", &found.problems));
    }
    for problem in &found.problems {
        output.warn(&report::render(problem));
    }
    Ok(())
}

/// The language and the options, or `None` if those only asked for help.
fn read_first_line(
    magic: &Magic,
    output: &mut Output,
) -> Result<Option<(Language, ArgMatches)>, CellError> {
    let name = by_name(&[ALIAS], magic.name).unwrap_or(magic.name);
    let language = by_name(&Language::NAMED, name).ok_or_else(|| {
        let known = magics().join(", ");
        CellError::usage(&format!("there is no `%%{name}`; there are {known}"))
    })?;
    let words = shlex::split(magic.options)
        .ok_or_else(|| CellError::usage("a quote on the cell's first line is not closed"))?;
    let words = [format!("--lang={name}")].into_iter().chain(words);
    let command = MagicOptions::command()
        .override_usage(format!("%%{} [OPTIONS]", magic.name))
        .mut_arg("lang", |argument| argument.hide(true));
    match command.try_get_matches_from(respell_gcc_flags(words.map(Into::into))) {
        Ok(matches) => Ok(Some((language, matches))),
        Err(error) if error.use_stderr() => Err(wrong_option(error)),
        Err(help) => {
            output.print(&help.to_string());
            Ok(None)
        }
    }
}

fn wrong_option(error: clap::Error) -> CellError {
    CellError::usage(error.to_string().trim().trim_start_matches("error: "))
}

/// Uses the headers and macros of `cc` wherever there is one, so that `#include` just works.
fn plan(language: Language, options: &RunOptions, matches: &ArgMatches) -> Result<Plan, CellError> {
    // To a plan this is the name of a file that is not on disk.
    let plan_with = |source| options.plan_with(PathBuf::from("-"), None, source, matches);
    Ok(match (language, options.given_source()) {
        (Language::Metac, Some(_)) => return Err(CellError::usage("MetaC takes no compiler")),
        (Language::Metac, None) => plan_with(None),
        (_, None) => plan_with(Some(Source::Compiler)).or_else(|_| plan_with(None)),
        (_, given) => plan_with(given),
    }?)
}

fn open(plan: &Plan, source: &str) -> Result<Session, Failure> {
    let disk = Disk::at(plan.folder()).holding(&plan.main, source.into());
    let open = Open {
        // The text of one system header would bury that of the cell.
        shown: Some(Shown::MainFile),
        ..plan.opening()
    };
    Session::interruptible(Rc::new(disk), plan, open, interrupt::has_come)
}

/// Runs in slices, between which an interrupt is noticed.
fn run_to_end(session: &mut Session) -> Result<(), CellError> {
    loop {
        let status = session.ask(Record {
            document: document(),
        })?;
        if interrupt::has_come() {
            return Err(CellError::of_message(FAULT, "interrupted"));
        } else if let RunStatus::Finished(_) = status {
            return Ok(());
        }
    }
}

fn show_result(
    session: &mut Session,
    is_formatted: bool,
    output: &Output,
) -> Result<(), CellError> {
    let text = session.ask(GetText {
        document: document(),
        layout: TextLayout::formatted_if(is_formatted),
    })?;
    let text = text.trim_matches('\n');
    if !text.is_empty() {
        output.display(Bundle::plain(output.shortened(text)));
    }
    Ok(())
}

fn show_link(
    session: &mut Session,
    plan: &Plan,
    base: &str,
    output: &Output,
) -> Result<(), CellError> {
    let Some(mut gathered) = session.ask(Gather {
        document: document(),
    })?
    else {
        return Ok(());
    };
    for name in gathered.left_out.iter().chain(&plan.flags.forced_includes) {
        output.warn(&format!("warning: the link leaves out `{name}`\n"));
    }
    let document = &mut gathered.work.document;
    document.step = 1;
    if let Some(main) = document.project.files.first_mut() {
        main.name = plan.settings.language.main_file();
    }
    let shared = session.ask(Share {
        base: base.to_owned(),
        contents: gathered.work,
    })?;
    output.display(Bundle::link_to_steps(&shared.link.url));
    Ok(())
}
