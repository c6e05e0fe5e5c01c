//! The command's one document, open in a workspace on the real file system.

use std::process::ExitCode;
use std::rc::Rc;
use std::sync::LazyLock;
use std::time::{Instant, SystemTime};

use macrolens_api::documents::Open;
use macrolens_api::problems::GetProblems;
use macrolens_api::{DocumentId, Host, Request, Workspace};
use macrolens_core::source::Files;
use macrolens_toolchain::Build;
use macrolens_toolchain::disk::on_local_clock;

use crate::plan::Plan;
use crate::{Failure, report};

pub struct Session {
    workspace: Workspace,
}

/// Its name in the workspace.
pub fn document() -> DocumentId {
    "input".to_owned()
}

impl Session {
    /// Opens the file of `plan`. `open` is its [opening](Plan::opening), changed as the subcommand
    /// needs.
    pub fn open(plan: &Plan, open: Open) -> Result<Session, Failure> {
        Session::on(Rc::new(plan.disk()?), plan, open)
    }

    pub fn on(disk: Rc<dyn Files>, plan: &Plan, open: Open) -> Result<Session, Failure> {
        Session::with_host(Host::timeless(), disk, plan, open)
    }

    /// The same for a server: it records in slices, and gives up a run once `is_cancelled`.
    pub fn interruptible(
        disk: Rc<dyn Files>,
        plan: &Plan,
        open: Open,
        is_cancelled: fn() -> bool,
    ) -> Result<Session, Failure> {
        static BEGAN: LazyLock<Instant> = LazyLock::new(Instant::now);
        let host = Host {
            stopwatch: || 1000.0 * BEGAN.elapsed().as_secs_f64(),
            is_cancelled,
            ..Host::timeless()
        };
        Session::with_host(host, disk, plan, open)
    }

    fn with_host(
        host: Host,
        disk: Rc<dyn Files>,
        plan: &Plan,
        open: Open,
    ) -> Result<Session, Failure> {
        let mut workspace = Workspace::full(Host {
            clock: || on_local_clock(SystemTime::now()),
            files: Some(disk),
            oracle: plan.build.as_ref().map(Build::oracle),
            ..host
        });
        workspace.ask(open)?;
        Ok(Session { workspace })
    }

    /// See [`Workspace::reopen_on_host`].
    pub fn reopen(
        &mut self,
        open: Open,
        disk: Rc<dyn Files>,
        changed: &[String],
    ) -> Result<Vec<String>, Failure> {
        Ok(self.workspace.reopen_on_host(open, disk, changed)?)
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
        self.abandon();
        Ok(ExitCode::from(u8::from(found.has_failed)))
    }

    /// For when the process is about to end, which freeing every macro one by one would only delay.
    pub fn abandon(self) {
        std::mem::forget(self);
    }
}
