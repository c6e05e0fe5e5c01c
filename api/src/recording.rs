//! Recording a run in slices, so that a client can show progress, or stop it.
//!
//! A client that needs none of that can leave these out: any other request finishes the run first.

use macrolens_core::debugger::{self, BranchView};
use macrolens_core::diagnostic::Report;
use macrolens_core::trace::Budget;
use serde::{Deserialize, Serialize};

use crate::open_document::OpenDocument;
use crate::remote::RemoteFiles;
use crate::{DocumentId, Request, Result, Workspace};

const SLICE_MILLISECONDS: f64 = 20.0;

/// Records for a moment. MetaC and syntax macros do all their work in the first, unless the
/// host says that it is cancelled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Record {
    pub document: DocumentId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum RunStatus {
    /// Ask again. This many steps are shown so far.
    Running(u64),
    Finished(Summary),
}

/// What there is to know of a finished run without asking further.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Summary {
    /// How many steps the filter shows.
    pub shown: u64,
    /// How many there are in all.
    pub last_step: u64,
    /// The length of the result.
    pub tokens: usize,
    pub was_stopped: bool,
    pub reports: Vec<Report>,
    pub branches: Vec<BranchView>,
    pub budget: Option<Budget>,
    /// The user's files that were read, other than the main one.
    pub headers: Vec<String>,
    /// Whether it went without a standard header.
    pub lacks_headers: bool,
    /// Why the site's headers could not be downloaded, if it tried.
    pub download_failure: Option<String>,
    /// From the start of the recording, with the pauses between its slices.
    pub milliseconds: f64,
}

impl Request for Record {
    const NAME: &str = "record";
    type Reply = RunStatus;

    fn answer(self, workspace: &mut Workspace) -> Result<RunStatus> {
        let stopwatch = workspace.host.stopwatch;
        let document = workspace.document(&self.document)?;
        Ok(match document.record(SLICE_MILLISECONDS)? {
            true => RunStatus::Finished(summary(document, stopwatch())),
            false => RunStatus::Running(document.recorded().recording.shown()),
        })
    }
}

/// Ends a run where it stands. Its steps so far can be looked at.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Stop {
    pub document: DocumentId,
}

impl Request for Stop {
    const NAME: &str = "stop";
    type Reply = Summary;

    fn answer(self, workspace: &mut Workspace) -> Result<Summary> {
        let now = (workspace.host.stopwatch)();
        let document = workspace.document(&self.document)?;
        document.stop();
        Ok(summary(document, now))
    }
}

fn summary(document: &mut OpenDocument, now: f64) -> Summary {
    let main = document.inputs().main.clone();
    let was_stopped = document.was_stopped();
    let download_failure = document
        .inputs()
        .files
        .remote()
        .and_then(RemoteFiles::pack_failure);
    let recorded = document.recorded();
    let engine = recorded.recording.engine();
    let files = engine.sources().files();
    let headers = files.filter(|file| !file.start.is_library() && file.name != main);
    Summary {
        shown: recorded.recording.shown(),
        last_step: recorded.recording.last_step(),
        tokens: engine.output().token_count(),
        was_stopped,
        reports: engine.reports(),
        branches: debugger::branches(engine),
        budget: engine.budget(),
        headers: headers.map(|file| file.name.clone()).collect(),
        lacks_headers: engine.lacks_headers(),
        download_failure,
        milliseconds: now - recorded.began.unwrap_or(now),
    }
}
