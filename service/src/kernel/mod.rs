//! The persistent MetaC process. It reads [requests](crate::protocol) on standard input, and writes events.
//!
//! It is three processes. The *worker* holds the definitions and runs the cells. After each cell it forks a
//! *spare*, which only waits. The *supervisor* runs no user code: it passes output on and watches the clock,
//! and when the worker dies it promotes the spare, whose memory is as it was before that cell.

mod backtrace;
mod client;
mod compiler;
mod confine;
mod host;
mod lines;
mod linker;
mod program;
mod supervisor;
mod support;
mod worker;

use std::io::{self, PipeReader, PipeWriter};

pub use client::{Kernel, Remote};
use nix::unistd::ForkResult;

/// The bounds of a kernel. One on the user's own machine has none.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Bounds {
    #[arg(long)]
    pub seconds: Option<u64>,
    #[arg(long)]
    pub output_bytes: Option<usize>,
    /// Set the limits of a sandbox, with this many megabytes for each process
    #[arg(long)]
    pub confine: Option<u64>,
}

/// The worker's ends of its pipes.
struct WorkerPipes {
    orders: PipeReader,
    reports: PipeWriter,
    promotion: PipeReader,
}

/// Runs until standard input ends. The process must have only one thread.
pub fn run(bounds: &Bounds) -> io::Result<()> {
    if let Some(megabytes) = bounds.confine {
        confine::confine(megabytes)?;
    }
    let folder = tempfile::Builder::new().prefix("macrolens-").tempdir()?;
    let (orders, reports, promotion, output) = (io::pipe()?, io::pipe()?, io::pipe()?, io::pipe()?);
    // The spare is the worker's child, and must become ours when the worker dies.
    nix::sys::prctl::set_child_subreaper(true)?;
    // SAFETY: there is no other thread.
    match unsafe { nix::unistd::fork() }? {
        ForkResult::Child => {
            drop((orders.1, reports.0, promotion.1, output.0));
            nix::unistd::dup2_stdin(std::fs::File::open("/dev/null")?)?;
            nix::unistd::dup2_stdout(&output.1)?;
            nix::unistd::dup2_stderr(&output.1)?;
            worker::run(
                WorkerPipes {
                    orders: orders.0,
                    reports: reports.1,
                    promotion: promotion.0,
                },
                folder.path(),
            )
        }
        ForkResult::Parent { child } => {
            drop((reports.1, promotion.0, output.1));
            let pipes = supervisor::Pipes {
                orders: orders.1,
                unread_orders: orders.0,
                reports: reports.0,
                promotion: promotion.1,
                output: output.0,
            };
            supervisor::Supervisor::new(pipes, child, bounds, folder.path()).run()
        }
    }
}
