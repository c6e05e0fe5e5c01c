//! Asking the user what to do at a `breakpt`.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use macrolens_api::kernel::Request;

use super::interrupt;
use super::message::Incoming;
use super::output::Output;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// Shows the `stack`, and gives what to tell the C process: nothing if the cell was interrupted.
pub fn ask(stack: &[String], output: &mut Output, answers: &Receiver<Incoming>) -> Option<Request> {
    for frame in stack {
        output.print(&format!("  {frame}\n"));
    }
    // An interrupted question may have been answered since.
    answers.try_iter().for_each(drop);
    output.ask("Continue or abandon? [C/a] ");
    while !interrupt::has_come() {
        match answers.recv_timeout(BETWEEN_LOOKS) {
            Ok(answer) => {
                let text = answer.content["value"].as_str().unwrap_or_default();
                return Some(match text.trim_start().starts_with(['a', 'A']) {
                    true => Request::Abandon,
                    false => Request::Continue,
                });
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Some(Request::Abandon),
        }
    }
    None
}
