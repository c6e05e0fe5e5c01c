//! What MetaC's C process is told and what it tells, as one JSON object a line. The compile
//! service's API has the same objects, so the prompt, the service and the page all use these.

use macrolens_core::diagnostic::{Report, Severity};
use macrolens_core::limits::Limit;
use macrolens_core::metac::Figure;
use macrolens_core::options::Standard;
use macrolens_core::trace::RecordedStep;
use serde::{Deserialize, Serialize};

/// The label of a cell that crashed or was interrupted.
pub const FAULT: &str = "execution error";

/// The most bytes of JSON that the service takes in one request.
pub const LONGEST_REQUEST: usize = 4 << 20;
/// Why a longer one is refused.
pub const TOO_LONG: &str = "a request may have at most 4 MiB";

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum Request {
    Run(Submission),
    /// Ends the running cell, and undoes it.
    Interrupt,
    /// Goes on from a breakpoint.
    Continue,
    /// Ends a cell that is at a breakpoint. What it has done stays.
    Abandon,
}

/// A cell, a file or a program to run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Submission {
    pub input: String,
    /// A client's own count, from 1. A number that is not above the last is taken for a repeat, and
    /// ignored.
    #[serde(default)]
    pub cell: u64,
    #[serde(default)]
    pub kind: InputKind,
    /// What messages about later cells call this one.
    #[serde(default)]
    pub name: String,
    /// To be put in the working folder first.
    #[serde(default)]
    pub files: Vec<File>,
    /// Whether to record steps for the stepper.
    #[serde(default)]
    pub steps: bool,
    /// Whether `breakpt` waits.
    #[serde(default)]
    pub pauses: bool,
    /// Whether a cell's value is to come as a figure too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub draws: bool,
    /// Those of the expander's limits that differ from the defaults.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub limits: Vec<(Limit, u64)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct File {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum InputKind {
    #[default]
    Cell,
    /// A `.mc` file, whose value is its C.
    Translation,
    /// A whole C program, to compile and run.
    Program(Standard),
    /// A `.mc` file, whose value is C with `#line` directives that lead back to it.
    ProgramSource,
    /// These bytes of a `.mc` file, to run as a cell. Its steps have places in the file.
    CellOfFile {
        start: usize,
        end: usize,
        most_steps: usize,
    },
    /// No input. The outcome lists the names that a cell can use.
    Names,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum Event {
    Output {
        text: String,
    },
    Paused {
        stack: Vec<String>,
        /// What a debugger is to attach to, in a kernel that was started for one.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        process: Option<i32>,
    },
    Result(Outcome),
    /// The kernel is gone, with all that it held.
    Ended {
        reason: String,
    },
}

/// An event as the service sends it over a WebSocket, from which a client can resume.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NumberedEvent<E = Event> {
    /// Its place among the kernel's events, from 1.
    pub seq: u64,
    /// The number of the cell that it belongs to.
    pub cell: u64,
    #[serde(flatten)]
    pub event: E,
}

/// A whole C program, for the service to compile and run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    pub source: String,
    #[serde(default)]
    pub std: Standard,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outcome {
    pub ok: bool,
    /// The output and then the value, or the diagnostics.
    pub text: String,
    pub output: String,
    pub value: String,
    /// The kind of error.
    pub label: Option<String>,
    pub reports: Vec<Report>,
    /// Whether the process is as it was before the cell.
    pub is_undone: bool,
    pub steps: Vec<RecordedStep>,
    /// The value's shape, if it was asked for. Its text does not tell that: `a+b*c` may be a product.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub figure: Option<Figure>,
    /// The answer to [`InputKind::Names`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<Name>,
}

/// A procedure, global, type or macro: MetaC's own, or a cell's.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Name {
    pub name: String,
    /// Its declaration, or how it is used.
    pub description: String,
}

impl Outcome {
    pub fn failed(label: &str, message: &str) -> Outcome {
        let report = Report::new(Severity::Error, format!("{label}: {message}"));
        Outcome {
            label: Some(label.to_owned()),
            reports: vec![report],
            ..Outcome::default()
        }
    }

    /// The reports, for people.
    pub fn diagnostics(&self) -> String {
        let mut lines = Vec::new();
        for report in &self.reports {
            let place = report
                .place
                .as_ref()
                .map(|place| format!("{}:{}: ", place.file, place.line));
            lines.push(place.unwrap_or_default() + &report.message);
            lines.extend(report.chain.iter().map(|link| match &link.place {
                Some(place) => format!("  {} ({}:{})", link.message, place.file, place.line),
                None => format!("  {}", link.message),
            }));
            lines.extend(report.hints.iter().map(|hint| format!("  hint: {hint}")));
        }
        lines.join("\n")
    }

    /// Fills in what follows from the rest.
    pub fn completed(mut self, output: String) -> Outcome {
        self.ok = self.label.is_none();
        self.text = if self.ok {
            output.clone() + &self.value
        } else {
            self.diagnostics()
        };
        Outcome { output, ..self }
    }
}

pub fn to_line(message: &impl Serialize) -> String {
    serde_json::to_string(message).unwrap_or_default() + "\n"
}
