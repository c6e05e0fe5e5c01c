//! `macrolens check`.

mod parallel;
mod progress;

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_api::documents::Open;
use macrolens_api::findings::GetFindings;
use macrolens_api::problems::Problem;
use macrolens_core::cause::Code;
use macrolens_core::diagnostic::{Report, Severity, counted};
use macrolens_core::environment::Shown;
use macrolens_core::options::Language;
use macrolens_toolchain::Source;
use macrolens_toolchain::disk::real_path;

use crate::input::{Otherwise, RunOptions, one_of};
use crate::plan::Plan;
use crate::session::{Session, document};
use crate::{Failure, report, syntax};

#[derive(Args)]
pub struct Arguments {
    /// The files [default: all that the compile command or the database compiles]
    files: Vec<PathBuf>,
    #[command(flatten)]
    allowed: Allowed,
    /// Exit with 1 on any finding, not only on an error
    #[arg(long)]
    deny_warnings: bool,
    #[command(flatten)]
    options: RunOptions,
}

#[derive(Args)]
pub struct Allowed {
    /// Do not report this finding, unless it is an error
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = one_of(Code::NAMED))]
    allow: Vec<Code>,
}

impl Allowed {
    pub fn hides(&self, problem: &Problem) -> bool {
        problem.report.severity != Severity::Error
            && problem.code.is_some_and(|code| self.allow.contains(&code))
    }
}

/// A file, and its own command if it has one of many.
type Job = (PathBuf, Option<Source>);

struct Keyed {
    /// What tells whether another file has had it too, through a header.
    key: u64,
    problem: Problem,
    /// Whether its chain is a trail of invocations, all of which is to be shown.
    has_trail: bool,
}

pub fn run(
    arguments: &Arguments,
    matches: &ArgMatches,
    style: report::Style,
) -> Result<ExitCode, Failure> {
    let jobs = jobs(arguments)?;
    let check = |job: &Job| check_file(arguments, matches, job);
    let mut tally = Tally::default();
    if let [only] = &jobs[..] {
        tally.print(check(only)?, style);
    } else {
        let progress = progress::start(jobs.len(), style);
        let work = |job: &Job| {
            // One file that cannot be read must not hide the findings of the others.
            let problems = check(job).unwrap_or_else(|failure| vec![unchecked(job, failure)]);
            progress.inc(1);
            problems
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        parallel::in_order(&jobs, cores, work, |problems| {
            if !problems.is_empty() {
                progress.suspend(|| tally.print(problems, style));
            }
        });
    }
    if jobs.len() > 1 && tally.errors + tally.findings > 0 {
        let summary = format!(
            "{} and {} in {}",
            counted(tally.errors, "error"),
            counted(tally.findings, "warning"),
            counted(jobs.len() as u64, "file")
        );
        report::print_note(&summary, style);
    }
    let has_failed = tally.errors > 0 || arguments.deny_warnings && tally.findings > 0;
    Ok(ExitCode::from(u8::from(has_failed)))
}

fn jobs(arguments: &Arguments) -> Result<Vec<Job>, Failure> {
    if !arguments.files.is_empty() {
        return Ok(arguments
            .files
            .iter()
            .map(|file| (file.clone(), None))
            .collect());
    }
    let source = arguments.options.given_source().unwrap_or(Source::Nearest);
    let files = source.files().map_err(Failure::Usage)?.into_iter();
    Ok(files.map(|(file, source)| (file, Some(source))).collect())
}

fn check_file(
    arguments: &Arguments,
    matches: &ArgMatches,
    job: &Job,
) -> Result<Vec<Keyed>, Failure> {
    let (file, source) = job.clone();
    let options = &arguments.options;
    let plan = match source {
        Some(source) => options.plan_with(file, None, Some(source), matches)?,
        None => options.plan(file, None, matches, Otherwise::FindCommand)?,
    };
    if plan.settings.language == Language::Syntax {
        let mut session = Session::open(&plan, plan.opening())?;
        let problems = syntax::problems(&mut session, &plan, true)?.into_iter();
        return Ok(problems.map(|problem| keyed(&plan, problem)).collect());
    }
    let open = Open {
        shown: Some(Shown::UsersFiles),
        keeps_journal: true,
        ..plan.opening()
    };
    let found = Session::open(&plan, open)?.ask(GetFindings {
        document: document(),
    })?;
    let problems = worth_reporting(&plan, found.problems, &arguments.allowed).into_iter();
    Ok(problems.map(|problem| keyed(&plan, problem)).collect())
}

/// What was left out of the compile command, and then those of the run's `problems` that a compiler
/// would not name as well.
pub fn worth_reporting(plan: &Plan, mut problems: Vec<Problem>, allowed: &Allowed) -> Vec<Problem> {
    // The compiler gives the other warnings itself. A note says what could not be looked at.
    problems.retain(|problem| {
        (problem.code.is_some() || problem.report.severity != Severity::Warning)
            && !allowed.hides(problem)
    });
    let warnings = plan.warnings().iter();
    let warnings = warnings.map(|warning| Report::new(Severity::Note, warning).into());
    warnings.chain(problems).collect()
}

fn keyed(plan: &Plan, problem: Problem) -> Keyed {
    let place = problem.report.place.as_ref();
    let place = place.map(|place| {
        (
            real_path(&plan.folder().join(&place.file)),
            place.line,
            place.column,
        )
    });
    Keyed {
        key: key_of((place, &problem.report.message)),
        problem,
        has_trail: plan.settings.language == Language::Syntax,
    }
}

fn unchecked((file, _): &Job, failure: Failure) -> Keyed {
    let message = format!("`{}` is not checked: {}", file.display(), failure.message());
    Keyed {
        key: key_of(&message),
        problem: Report::new(Severity::Error, message).into(),
        has_trail: false,
    }
}

/// Keys are kept until the last file is done, so each is a hash and not the text itself.
fn key_of(identity: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    identity.hash(&mut hasher);
    hasher.finish()
}

#[derive(Default)]
struct Tally {
    printed: HashSet<u64>,
    errors: u64,
    findings: u64,
}

impl Tally {
    fn print(&mut self, problems: Vec<Keyed>, style: report::Style) {
        for Keyed {
            key,
            problem,
            has_trail,
        } in problems
        {
            if self.printed.insert(key) {
                self.errors += u64::from(problem.report.severity == Severity::Error);
                self.findings += u64::from(problem.report.severity == Severity::Warning);
                match has_trail {
                    true => report::print(&problem, style),
                    false => report::print_briefly(&problem, style),
                }
            }
        }
    }
}
