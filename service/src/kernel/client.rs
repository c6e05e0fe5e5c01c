//! A kernel on the user's own machine, for the command line.

use std::io::{self, BufRead, BufReader, Lines, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex};

use crate::protocol::{Event, Outcome, Request, Submission, to_line};

/// Sends requests, from any thread.
#[derive(Clone)]
pub struct Remote(Arc<Mutex<Option<ChildStdin>>>);

impl Remote {
    pub fn send(&self, request: &Request) -> io::Result<()> {
        let mut requests = self.0.lock().map_err(|_| io::ErrorKind::BrokenPipe)?;
        requests
            .as_mut()
            .map_or(Ok(()), |requests| {
                requests.write_all(to_line(request).as_bytes())
            })
            .map_err(|_| ended())
    }

    /// Makes the kernel end, with any cell that it is running.
    pub fn close(&self) {
        drop(self.0.lock().map(|mut requests| requests.take()));
    }
}

fn ended() -> io::Error {
    io::Error::other("the C process ended")
}

pub struct Kernel {
    pub remote: Remote,
    child: Child,
    events: Lines<BufReader<ChildStdout>>,
}

impl Kernel {
    /// Starts this program's `kernel` command, with no sandbox.
    pub fn start() -> io::Result<Kernel> {
        Kernel::start_with(&[])
    }

    /// Starts one whose cells pause at errors and faults too, and let this process attach gdb.
    pub fn start_for_gdb() -> io::Result<Kernel> {
        Kernel::start_with(&[format!("--debugger={}", std::process::id())])
    }

    fn start_with(options: &[String]) -> io::Result<Kernel> {
        let mut command = Command::new(std::env::current_exe()?);
        let mut child = command
            .arg("kernel")
            .args(options)
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let events = BufReader::new(child.stdout.take().ok_or_else(ended)?).lines();
        Ok(Kernel {
            remote: Remote(Arc::new(Mutex::new(child.stdin.take()))),
            child,
            events,
        })
    }

    /// Runs a cell, showing `hear` each event before its result. It may answer with a request.
    pub fn run(
        &mut self,
        run: Submission,
        hear: impl FnMut(Event) -> io::Result<Option<Request>>,
    ) -> io::Result<Outcome> {
        self.remote.send(&Request::Run(run))?;
        self.wait_for_result(hear)
    }

    /// The same for a cell that has been sent already.
    pub fn wait_for_result(
        &mut self,
        mut hear: impl FnMut(Event) -> io::Result<Option<Request>>,
    ) -> io::Result<Outcome> {
        loop {
            match self.next_event()? {
                Event::Result(outcome) => return Ok(outcome),
                event => hear(event)?
                    .iter()
                    .try_for_each(|reply| self.remote.send(reply))?,
            }
        }
    }

    fn next_event(&mut self) -> io::Result<Event> {
        Ok(serde_json::from_str(
            &self.events.next().ok_or_else(ended)??,
        )?)
    }
}

impl Drop for Kernel {
    fn drop(&mut self) {
        self.remote.close();
        // It may be waiting to be heard before it sees that its input has ended.
        self.events.by_ref().map_while(Result::ok).for_each(drop);
        let _ = self.child.wait();
    }
}
