//! The persistent MetaC process. It reads [requests](crate::protocol) on standard input, and writes
//! events.
//!
//! It is three processes. The *worker* holds the definitions and runs the cells. After each cell it
//! forks a *spare*, which only waits. The *supervisor* runs no user code: it passes output on and
//! watches the clock, and when the worker dies it promotes the spare, whose memory is as it was
//! before that cell.

mod backtrace;
mod bounds;
mod client;
pub(crate) mod compiler;
mod confine;
mod files;
#[cfg_attr(
    not(any(
        target_arch = "x86_64",
        target_arch = "aarch64",
        target_arch = "riscv64"
    )),
    path = "no_filter.rs"
)]
mod filter;
mod globals;
mod lines;
mod linker;
mod names;
mod pipes;
mod program;
mod session;
mod streams;
mod supervisor;
pub(crate) mod support;
mod symbols;
mod worker;

use std::io;

use nix::unistd::ForkResult;

pub use bounds::Bounds;
pub use client::{Kernel, Remote};
use pipes::Pipes;
use supervisor::Supervisor;

/// Runs until standard input ends. The process must have only one thread.
pub fn run(bounds: &Bounds) -> io::Result<()> {
    if let Some(megabytes) = bounds.confine {
        confine::confine(megabytes)?;
    }
    let folder = tempfile::Builder::new().prefix("macrolens-").tempdir()?;
    let pipes = Pipes::open()?;
    // The spare is the worker's child, and must become ours when the worker dies.
    nix::sys::prctl::set_child_subreaper(true)?;
    // SAFETY: there is no other thread.
    match unsafe { nix::unistd::fork() }? {
        ForkResult::Child => worker::run(pipes.for_worker()?, folder.path(), bounds.debugger),
        ForkResult::Parent { child } => {
            Supervisor::new(pipes.for_supervisor(), child, bounds, folder.path()).run()
        }
    }
}
