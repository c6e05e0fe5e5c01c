//! The command's one document, open in a workspace on the real file system.

use std::process::ExitCode;
use std::rc::Rc;

use macrolens_api::documents::{Contents, ListedFile, Open, UnlistedFiles};
use macrolens_api::problems::GetProblems;
use macrolens_api::{DocumentId, Host, Request, Workspace};

use crate::disk::Disk;
use crate::{Failure, report};

pub struct Session {
    workspace: Workspace,
    pub main_name: String,
}

/// Its name in the workspace.
pub fn document() -> DocumentId {
    "input".to_owned()
}

impl Session {
    /// Opens the main file of `disk`, with the options of `open`.
    pub fn open(disk: Disk, open: Open) -> Result<Session, Failure> {
        let main_name = disk.main_name.clone();
        let main = ListedFile {
            name: main_name.clone(),
            contents: Contents::Elsewhere,
        };
        let mut workspace = Workspace::full(Host {
            clock: local_time,
            files: Some(Rc::new(disk)),
            ..Host::timeless()
        });
        let fixed_clock = std::env::var("SOURCE_DATE_EPOCH").ok();
        workspace.ask(Open {
            document: document(),
            files: vec![main],
            unlisted: UnlistedFiles::Host,
            clock: fixed_clock.and_then(|seconds| seconds.parse().ok()),
            ..open
        })?;
        Ok(Session {
            workspace,
            main_name,
        })
    }

    pub fn ask<R: Request>(&mut self, request: R) -> Result<R::Reply, Failure> {
        Ok(self.workspace.ask(request)?)
    }

    /// Prints the run's diagnostics, and gives the exit status that they call for.
    pub fn finish(mut self, style: report::Style) -> Result<ExitCode, Failure> {
        let found = self.ask(GetProblems {
            document: document(),
        })?;
        for problem in &found.problems {
            report::print(problem, style);
        }
        // The process ends now, and freeing every macro one by one would only delay that.
        std::mem::forget(self);
        Ok(ExitCode::from(u8::from(found.has_failed)))
    }
}

/// `__DATE__` and `__TIME__` are in the user's time zone, as a compiler's are.
fn local_time() -> u64 {
    let seconds = chrono::Local::now().naive_local().and_utc().timestamp();
    seconds.try_into().unwrap_or_default()
}
