//! The process that holds the definitions and runs the cells.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Component, Path};

use macrolens_api::notebook::CELL_FILE;
use macrolens_core::diagnostic::Report;
use macrolens_core::metac::{Failure, FailureKind, Process};
use macrolens_core::source::{Sources, Span, decode};
use nix::sys::signal::{Signal, kill};
use nix::sys::wait::waitpid;
use nix::unistd::{ForkResult, Pid, fork, getpid, setpgid};

use super::host::{Host, State};
use super::lines::Source;
use super::pipes::WorkerPipes;
use super::program;
use crate::protocol::{File, InputKind, Outcome, Submission, to_line};

/// The exit status of a worker that has too little memory left to go on.
pub const OUT_OF_MEMORY: i32 = 213;
const HEADROOM: usize = 16 << 20;
const MOST_STEPS: usize = 2000;

/// The name of a cell in `#line` and in messages.
pub fn source_name(run: &Submission) -> String {
    let name: String = run
        .name
        .chars()
        .filter(|letter| !letter.is_control() && !"\"\\/".contains(*letter))
        .take(80)
        .collect();
    if name.is_empty() {
        format!("cell {}", run.cell)
    } else {
        name
    }
}

pub fn run(pipes: WorkerPipes, folder: &Path) -> ! {
    if let Err(problem) = serve(&pipes, folder) {
        eprintln!("{problem}");
    }
    leave(0)
}

/// The supervisor's own state, such as its folder, must not be dropped here.
fn leave(status: i32) -> ! {
    // SAFETY: it takes only a number.
    unsafe { nix::libc::_exit(status) }
}

fn serve(pipes: &WorkerPipes, folder: &Path) -> io::Result<()> {
    // A group of its own lets the supervisor end it with its children, and keeps a terminal's
    // Ctrl+C away.
    setpgid(Pid::from_raw(0), Pid::from_raw(0))?;
    let mut host = None;
    let mut spare = None;
    loop {
        spare = Some(replace_spare(pipes, spare)?);
        let run: Submission = serde_json::from_str(&read_order(pipes)?)?;
        let worker = getpid();
        let outcome = write_files(&run.files).and_then(|()| match (run.kind, &mut host) {
            (InputKind::Program(standard), _) => {
                program::compile_and_run(&run.input, standard, folder)
            }
            (_, Some(host)) => Ok(run_cell(host, &run)),
            (_, none) => Ok(run_cell(none.insert(State::start(folder, pipes)?), &run)),
        });
        // A cell that forked comes back here twice.
        if getpid() != worker {
            leave(0);
        }
        if std::hint::black_box(&mut Vec::<u8>::new())
            .try_reserve(HEADROOM)
            .is_err()
        {
            leave(OUT_OF_MEMORY);
        }
        let outcome = outcome.unwrap_or_else(|problem| {
            Outcome::failed(FailureKind::Compilation.label(), &problem.to_string())
        });
        (&pipes.reports).write_all(format!("result {}", to_line(&outcome)).as_bytes())?;
        // The old spare stays until the supervisor has accepted the result.
        read_order(pipes)?;
    }
}

/// The supervisor sends one line at a time, so the buffer takes no more than that.
fn read_order(pipes: &WorkerPipes) -> io::Result<String> {
    BufReader::new(&pipes.orders)
        .lines()
        .next()
        .unwrap_or_else(|| leave(0))
}

/// Returns in the worker, and again in a spare that is promoted, each with a spare of its own.
fn replace_spare(pipes: &WorkerPipes, old: Option<Pid>) -> io::Result<Pid> {
    if let Some(old) = old {
        let _ = kill(old, Signal::SIGKILL);
        let _ = waitpid(old, None);
    }
    // SAFETY: only a cell can have started threads, and the child does not rely on them.
    while let Ok(forked) = unsafe { fork() } {
        if let ForkResult::Parent { child } = forked {
            setpgid(child, child)?;
            (&pipes.reports).write_all(format!("spare {child}\n").as_bytes())?;
            return Ok(child);
        }
        (&pipes.promotion)
            .read_exact(&mut [0])
            .unwrap_or_else(|_| leave(0));
    }
    Err(io::Error::other(
        "the process limit leaves no room for the kernel itself",
    ))
}

fn write_files(files: &[File]) -> io::Result<()> {
    for file in files {
        let path = Path::new(&file.name);
        if !path
            .components()
            .all(|part| matches!(part, Component::Normal(_)))
        {
            return Err(io::Error::other(format!(
                "the file `{}` is not inside the working folder",
                file.name
            )));
        }
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        std::fs::write(path, &file.text)?;
    }
    Ok(())
}

fn run_cell(host: &mut Host, run: &Submission) -> Outcome {
    let text = decode(run.input.as_bytes());
    let name = source_name(run);
    let mut sources = Sources::default();
    let span = sources
        .add(CELL_FILE, text.clone(), false)
        .map_or(Span::NOWHERE, |file| file.span());
    host.begin_cell(Source::new(&name, 1, &text), run);
    if run.steps {
        host.state().runtime.begin_transcript(MOST_STEPS);
    }
    let value = match run.kind {
        InputKind::Translation => host.translate_file(&name, &text),
        _ => host.evaluate_cell(&text, span),
    };
    let steps = host.state().runtime.take_transcript(value.as_ref().err());
    host.end_cell();
    let mut outcome = Outcome {
        steps,
        ..Outcome::default()
    };
    match value {
        Ok(value) => outcome.value = value,
        Err(failure) => {
            outcome.label = Some(failure.kind.label().into());
            outcome.reports = compilers_reports(host, &failure, &name)
                .unwrap_or_else(|| vec![failure.diagnostic(span).resolve(&sources)]);
        }
    }
    outcome
}

/// If `failure` is the compiler's refusal of the cell called `name`, its own reports, which have
/// exact places.
fn compilers_reports(host: &mut Host, failure: &Failure, name: &str) -> Option<Vec<Report>> {
    let refusal = host.state().linker.refusal.take();
    // Translating a file goes on past a definition that does not compile, and may then fail
    // otherwise.
    let mut reports = refusal.filter(|_| failure.kind == FailureKind::Compilation)?;
    reports[0].message = format!("{}: {}", failure.kind.label(), reports[0].message);
    for report in &mut reports {
        if let Some(place) = &mut report.place
            && place.file == name
        {
            place.file = CELL_FILE.into();
        }
    }
    Some(reports)
}
