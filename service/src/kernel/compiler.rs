//! Calling the system's C compiler, and reading what it says.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};

use macrolens_core::diagnostic::{Report, ReportLink, Severity};
use macrolens_core::source::Place;

const MOST_MESSAGE_BYTES: u64 = 256 << 10;
const MOST_REPORTS: usize = 20;

/// A cell is linked against nothing: the process that loads it has the C library already.
#[rustfmt::skip]
pub const SHARED_OBJECT: [&str; 7] = [
    "-shared", "-fPIC", "-nostdlib", "-fno-use-linker-plugin", "-fno-stack-protector",
    "-Wl,-z,noseparate-code,-z,norelro,--build-id=none", "-lgcc",
];

/// Compiles `source` into `output`. Gives whether that worked, and the compiler's reports.
pub fn compile(source: &str, flags: &[&str], folder: &Path, output: &str) -> io::Result<(bool, Vec<Report>)> {
    std::fs::write(folder.join("input.c"), source)?;
    let (mut messages, pipe) = io::pipe()?;
    let mut command = Command::new("gcc");
    command.args([
        "-pipe",
        "-fdiagnostics-color=never",
        "-fno-diagnostics-show-caret",
        "-fmax-errors=20",
        "input.c",
        "-o",
        output,
    ]);
    command.args(flags).current_dir(folder).env("LC_ALL", "C").stdout(Stdio::null()).stderr(pipe);
    let mut child = command.spawn().map_err(|problem| io::Error::other(format!("cannot start gcc: {problem}")))?;
    drop(command);
    let mut bytes = Vec::new();
    (&mut messages).take(MOST_MESSAGE_BYTES).read_to_end(&mut bytes)?;
    io::copy(&mut messages, &mut io::sink())?;
    let (succeeded, text) = (child.wait()?.success(), String::from_utf8_lossy(&bytes));
    let mut reports = parse(&text);
    if !succeeded && !reports.iter().any(|report| report.severity == Severity::Error) {
        let message = if text.trim().is_empty() { "the compiler was stopped" } else { text.trim() };
        reports.insert(0, report(Severity::Error, message, None));
    }
    Ok((succeeded, reports))
}

fn report(severity: Severity, message: &str, place: Option<Place>) -> Report {
    Report { severity, message: message.to_owned(), place, hints: Vec::new(), chain: Vec::new(), step: None }
}

/// Reads the lines of the form `file:line:column: kind: message`.
fn parse(text: &str) -> Vec<Report> {
    let mut reports: Vec<Report> = Vec::new();
    for line in text.lines() {
        let kinds = [
            (": error: ", Severity::Error),
            (": fatal error: ", Severity::Error),
            (": warning: ", Severity::Warning),
            (": note: ", Severity::Note),
        ];
        let found = kinds.into_iter().filter_map(|(word, severity)| Some((line.split_once(word)?, severity)));
        let Some(((position, message), severity)) = found.min_by_key(|((position, _), _)| position.len()) else {
            continue;
        };
        let Some(place) = place(position) else { continue };
        let message = message.replace(super::linker::BODY_PREFIX, "");
        match reports.last_mut() {
            Some(_) if message.starts_with("each undeclared identifier") => {}
            Some(last) if severity == Severity::Note => last.chain.push(ReportLink { message, place: Some(place) }),
            _ => reports.push(report(severity, &message, Some(place))),
        }
    }
    reports.truncate(MOST_REPORTS);
    reports
}

fn place(position: &str) -> Option<Place> {
    let (rest, last) = position.rsplit_once(':')?;
    let with_column =
        rest.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse().ok()?, last.parse().ok()?)));
    let (file, line, column) = with_column.or_else(|| Some((rest, last.parse().ok()?, 1u32)))?;
    Some(Place {
        file: file.to_owned(),
        line: u32::max(line, 1),
        column,
        end_line: u32::max(line, 1),
        end_column: column.saturating_add(1),
    })
}
