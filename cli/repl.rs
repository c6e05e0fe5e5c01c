//! `macrolens repl`, and the other uses of a C process on the user's own machine.

use std::io::{self, BufRead, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use macrolens_api::kernel::{Event, InputKind, Outcome, Request, Submission};
use macrolens_api::notebook::{CELL_FILE, CheckCell, Readiness};
use macrolens_api::{Host, Workspace};
use macrolens_service::kernel::Kernel;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use serde_json::{Value, json};

use crate::{Failure, report};

#[derive(Args)]
pub struct Arguments {
    /// Read {"input": ...} lines, and answer each with one {"ok": ..., "text": ...} line
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let kernel = Kernel::start()?;
    let outcome = if arguments.json {
        answer_lines(kernel)
    } else {
        Terminal::new(kernel).and_then(Terminal::converse)
    };
    outcome
        .map(|()| ExitCode::SUCCESS)
        .map_err(|error| match error.kind() {
            io::ErrorKind::Other => Failure::Usage(error.to_string()),
            _ => Failure::Output(error),
        })
}

/// Runs a cell, showing `hear` each event before its result.
fn run_cell(
    kernel: &mut Kernel,
    run: Submission,
    mut hear: impl FnMut(Event) -> io::Result<Option<Request>>,
) -> io::Result<Outcome> {
    kernel.remote.send(&Request::Run(run))?;
    loop {
        match kernel.next_event()? {
            Event::Result(outcome) => return Ok(outcome),
            event => hear(event)?
                .iter()
                .try_for_each(|reply| kernel.remote.send(reply))?,
        }
    }
}

/// The C of a `.mc` file whose macros need a compiler. What they print goes to standard error.
pub fn translate(name: &str, text: &str, style: report::Style) -> Result<Option<String>, Failure> {
    let run = Submission {
        input: text.into(),
        name: name.into(),
        kind: InputKind::Translation,
        ..Submission::default()
    };
    let mut outcome = run_cell(&mut Kernel::start()?, run, |_| Ok(None))?;
    let _ = io::stderr().write_all(outcome.output.as_bytes());
    if !outcome.ok {
        for report in &mut outcome.reports {
            let links = report.chain.iter_mut().map(|link| &mut link.place);
            let places = links.chain([&mut report.place]).flatten();
            for place in places.filter(|place| place.file == CELL_FILE) {
                place.file = name.to_owned();
            }
        }
        report::print_error(&outcome.diagnostics(), style);
    }
    Ok(outcome.ok.then_some(outcome.value))
}

fn answer_lines(mut kernel: Kernel) -> io::Result<()> {
    for (cell, line) in (1..).zip(io::stdin().lock().split(b'\n')) {
        let line = line?;
        let request: Value = serde_json::from_slice(&line).unwrap_or_default();
        let answer = match request["input"].as_str() {
            Some(input) => {
                let outcome = run_cell(
                    &mut kernel,
                    Submission {
                        input: input.into(),
                        cell,
                        ..Submission::default()
                    },
                    |_| Ok(None),
                )?;
                json!({ "ok": outcome.ok, "text": outcome.text, "output": outcome.output })
            }
            None if line.trim_ascii().is_empty() => continue,
            None => {
                let text = format!("line {cell} is not an object with a string \"input\"");
                json!({ "ok": false, "text": text })
            }
        };
        writeln!(io::stdout(), "{answer}")?;
    }
    Ok(())
}

struct Terminal {
    kernel: Kernel,
    editor: DefaultEditor,
    workspace: Workspace,
}

fn history_path() -> Option<PathBuf> {
    std::env::home_dir()
        .filter(|_| io::stdin().is_terminal())
        .map(|home| home.join(".macrolens_history"))
}

/// `None` at the end of the input.
fn read_line(editor: &mut DefaultEditor, prompt: &str) -> Result<Option<String>, ReadlineError> {
    // The editor shows a prompt only on a terminal.
    if !io::stdin().is_terminal() {
        write!(io::stdout(), "{prompt}").and_then(|()| io::stdout().flush())?;
    }
    match editor.readline(if io::stdin().is_terminal() {
        prompt
    } else {
        ""
    }) {
        Err(ReadlineError::Eof) => Ok(None),
        line => line.map(Some),
    }
}

impl Terminal {
    fn new(kernel: Kernel) -> io::Result<Terminal> {
        let mut editor = DefaultEditor::new().map_err(io::Error::other)?;
        // The editor has set a handler of its own, which this one must replace.
        let remote = kernel.remote.clone();
        ctrlc::set_handler(move || _ = remote.send(&Request::Interrupt))
            .map_err(io::Error::other)?;
        // There is none on the first run.
        let _ = history_path().map(|path| editor.load_history(&path));
        Ok(Terminal {
            kernel,
            editor,
            workspace: Workspace::full(Host::timeless()),
        })
    }

    fn converse(mut self) -> io::Result<()> {
        for cell in 1.. {
            let Some(input) = self.read_cell()?.filter(|input| input.trim() != "quit") else {
                break;
            };
            let _ = self.editor.add_history_entry(input.trim_end());
            let _ = history_path().map(|path| self.editor.append_history(&path));
            self.run(Submission {
                input,
                cell,
                pauses: io::stdin().is_terminal(),
                ..Submission::default()
            })?;
        }
        Ok(())
    }

    fn read_cell(&mut self) -> io::Result<Option<String>> {
        let mut text = String::new();
        loop {
            match read_line(
                &mut self.editor,
                if text.is_empty() { "MC> " } else { "    " },
            ) {
                Ok(Some(line)) => text.extend([&*line, "\n"]),
                Ok(None) => return Ok(Some(text).filter(|text| !text.is_empty())),
                Err(ReadlineError::Interrupted) => text.clear(),
                Err(ReadlineError::Io(error)) => return Err(error),
                Err(error) => return Err(io::Error::other(error)),
            }
            let check = CheckCell { text: text.clone() };
            match self.workspace.ask(check).map_err(io::Error::other)? {
                Readiness::Ready => return Ok(Some(text)),
                Readiness::Unfinished => {}
                Readiness::Empty => text.clear(),
            }
        }
    }

    fn run(&mut self, run: Submission) -> io::Result<()> {
        let mut stdout = io::stdout();
        let outcome = run_cell(&mut self.kernel, run, |event| match event {
            Event::Output { text } => write!(stdout, "{text}")
                .and_then(|()| stdout.flush())
                .map(|()| None),
            Event::Paused { stack } => {
                stack
                    .iter()
                    .try_for_each(|frame| writeln!(stdout, "  {frame}"))?;
                let answer = read_line(&mut self.editor, "Continue or abandon? [C/a] ")
                    .ok()
                    .flatten();
                Ok(Some(
                    if answer.is_some_and(|answer| !answer.starts_with(['a', 'A'])) {
                        Request::Continue
                    } else {
                        Request::Abandon
                    },
                ))
            }
            _ => Ok(None),
        })?;
        if outcome.ok {
            return writeln!(stdout, "{}", outcome.value);
        } else if !outcome.output.is_empty() && !outcome.output.ends_with('\n') {
            writeln!(stdout)?;
        }
        writeln!(io::stderr(), "{}", outcome.text)
    }
}
