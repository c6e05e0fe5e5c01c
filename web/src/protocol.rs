//! The messages between the page and the worker.
//!
//! A message is a number and some postcard bytes. The worker answers a request under the request's
//! number, with the type that its comment names, and sends [`News`] under the number 0.

use std::ops::Range;

use macrolens_core::debugger::{BranchView, Motion, StepView};
use macrolens_core::diagnostic::Report;
use macrolens_core::trace::{Budget, Detail, Direction, Filter, Piece};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use macrolens_core::project::{File, Settings};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Request {
    /// Drops the current run and starts another. It is answered at once, with `()`.
    Run(Run),
    /// Ends the run where it stands. It is answered with `()`.
    Stop,
    /// The number of steps that are now shown, a `u64`.
    Filter(Filter),
    /// An [`Arrival`].
    Go(Target, Detail),
    /// A [`Window`] on these lines of the result.
    Lines {
        is_formatted: bool,
        lines: Range<usize>,
    },
    /// The whole result, a `String`.
    Text { is_formatted: bool },
    /// The text of a file that the run has read, an `Option<String>`.
    File(String),
    /// An `Option<Provenance>`.
    Origin(Subject),
    /// `Children`.
    Calls(Range<u64>),
    /// A `Profile`.
    Profile,
    /// A `Vec<MacroView>`: those in force at a step, or all that were ever defined.
    Macros {
        step: Option<u64>,
        text: String,
        most: usize,
    },
    /// An `Option<Hover>`.
    Hover(Cursor, String),
    /// The invocation's steps, an `Option<Range<u64>>`.
    Invocation(Cursor),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// Told back in the [`News`] of this run.
    pub number: u32,
    /// Every file, the main one first.
    pub names: Vec<String>,
    /// Those that the worker does not have as they are now.
    pub changed: Vec<File>,
    pub settings: Settings,
    pub filter: Filter,
    pub clock: u64,
    /// What to do with a notebook's cell: a `MetacTask` as JSON. Empty for any other run.
    pub task: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Target {
    /// Among the shown steps, from 1; it is clamped.
    Position(u64),
    /// Among all steps.
    Step(u64),
    /// This step if it is shown, else the nearest that is.
    Near(u64),
    Move(u64, Direction, Motion),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Arrival {
    At(Box<StepView>),
    Nowhere,
    /// A long search has got as far as this step; ask again from there.
    Unfinished(u64),
}

/// A token to ask about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Subject {
    InResult(usize),
    AtStep(Piece, u64),
}

/// A place in a file, counted from 1 in lines and characters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cursor {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Window {
    /// The lines of the whole result.
    pub total: usize,
    pub first: usize,
    pub lines: Vec<WindowLine>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WindowLine {
    pub indent: u32,
    /// The index in the result of its first token.
    pub first_token: usize,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum News {
    /// The worker has loaded.
    Ready,
    /// A run, and the steps that it has shown so far.
    Progress(u32, u64),
    Finished(u32, Summary),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub shown: u64,
    pub last_step: u64,
    pub tokens: usize,
    pub was_stopped: bool,
    pub reports: Vec<Report>,
    pub branches: Vec<BranchView>,
    pub budget: Option<Budget>,
    /// The user's files that were read, other than the main one.
    pub headers: Vec<String>,
    pub milliseconds: f64,
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    // Only a sequence of unknown length can fail, and no message has one.
    postcard::to_allocvec(message).unwrap_or_default()
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::from_bytes(bytes).ok()
}
