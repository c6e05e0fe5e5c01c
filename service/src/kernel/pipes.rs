//! The pipes between the supervisor and the worker.

use std::io::{self, PipeReader, PipeWriter};

/// The supervisor's ends.
pub struct SupervisorPipes {
    /// Carries cells, and the answers to the worker's pauses and results.
    pub orders: PipeWriter,
    /// For dropping what a dead worker had not read.
    pub unread_orders: PipeReader,
    /// Carries results, backtraces and the number of each new spare.
    pub reports: PipeReader,
    /// A byte here makes the spare the worker.
    pub promotion: PipeWriter,
    /// Carries what cells print.
    pub output: PipeReader,
}

/// The worker's ends, which a spare inherits.
pub struct WorkerPipes {
    pub orders: PipeReader,
    pub reports: PipeWriter,
    pub promotion: PipeReader,
}

/// Both ends of every pipe, from before the fork until each process has taken its own.
pub struct Pipes {
    orders: (PipeReader, PipeWriter),
    reports: (PipeReader, PipeWriter),
    promotion: (PipeReader, PipeWriter),
    output: (PipeReader, PipeWriter),
}

impl Pipes {
    pub fn open() -> io::Result<Pipes> {
        Ok(Pipes {
            orders: io::pipe()?,
            reports: io::pipe()?,
            promotion: io::pipe()?,
            output: io::pipe()?,
        })
    }

    /// Closes the worker's ends.
    pub fn for_supervisor(self) -> SupervisorPipes {
        SupervisorPipes {
            orders: self.orders.1,
            unread_orders: self.orders.0,
            reports: self.reports.0,
            promotion: self.promotion.1,
            output: self.output.0,
        }
    }

    /// Closes the supervisor's ends. From then on, this process prints to the supervisor and has no
    /// input.
    pub fn for_worker(self) -> io::Result<WorkerPipes> {
        nix::unistd::dup2_stdin(std::fs::File::open("/dev/null")?)?;
        nix::unistd::dup2_stdout(&self.output.1)?;
        nix::unistd::dup2_stderr(&self.output.1)?;
        // A cell may close its standard streams, and the supervisor takes the end of a pipe for the
        // end of all.
        std::mem::forget(self.output.1);
        Ok(WorkerPipes {
            orders: self.orders.0,
            reports: self.reports.1,
            promotion: self.promotion.0,
        })
    }
}
