//! Answering the requests that wait their turn.

use std::sync::mpsc::Receiver;
use std::time::Duration;

use jupyter_protocol::{
    CommClose, CommInfoReply, JupyterMessageContent as Content, KernelInfoReply, LanguageInfo,
    ReplyStatus, ShutdownReply,
};
use serde::Deserialize;

use super::execute::Executor;
use super::message::{Incoming, PROTOCOL_VERSION};
use super::outbox::{Channel, Outbox};
use super::{cell, interrupt, names};

/// How long a failed cell waits for those that were sent along with it. *Run All* sends its cells
/// one by one, and the first can fail before the last has arrived.
const STRAGGLERS: Duration = Duration::from_millis(50);

pub struct Shell {
    outbox: Outbox,
    executor: Executor,
    /// The requests that were waiting when a cell failed. The cells among them are not run.
    behind_failure: Vec<Incoming>,
}

/// A request about some code, and a place in it.
#[derive(Deserialize)]
struct Question {
    code: String,
    /// In code points. The default is the end.
    cursor_pos: Option<usize>,
}

impl Question {
    /// The cursor's place in bytes.
    fn cursor(&self) -> usize {
        let after = self
            .cursor_pos
            .and_then(|n| self.code.char_indices().nth(n));
        after.map_or(self.code.len(), |(offset, _)| offset)
    }
}

impl Shell {
    /// `answers` has what the user types when a cell asks.
    pub fn new(outbox: Outbox, answers: Receiver<Incoming>, base: String) -> Shell {
        Shell {
            executor: Executor::new(outbox.clone(), answers, base),
            outbox,
            behind_failure: Vec::new(),
        }
    }

    /// Returns when the kernel shuts down, once the C process has ended.
    pub fn answer_all(mut self, requests: &Receiver<Incoming>) {
        let outbox = self.outbox.clone();
        while !interrupt::is_shutting_down()
            && let Ok(request) = requests.recv()
        {
            interrupt::clear();
            outbox.answer(Channel::Shell, &request, || self.reply(&request, requests));
            for request in std::mem::take(&mut self.behind_failure) {
                outbox.answer(Channel::Shell, &request, || match &*request.kind {
                    "execute_request" => Ok(self.executor.abort().into()),
                    _ => self.reply(&request, requests),
                });
            }
        }
    }

    fn reply(
        &mut self,
        request: &Incoming,
        waiting: &Receiver<Incoming>,
    ) -> Result<Content, String> {
        Ok(match &*request.kind {
            "execute_request" => {
                let executed = self.executor.execute(request)?;
                // They are taken before the reply is sent, so that a cell which is run in answer
                // to the error is not among them.
                if executed.stops_later_cells {
                    std::thread::sleep(STRAGGLERS);
                    self.behind_failure.extend(waiting.try_iter());
                }
                executed.reply.into()
            }
            "complete_request" => {
                let question: Question = request.fields()?;
                names::complete(&question.code, question.cursor(), &mut self.executor.metac).into()
            }
            "inspect_request" => {
                let question: Question = request.fields()?;
                names::inspect(&question.code, question.cursor(), &mut self.executor.metac).into()
            }
            "is_complete_request" => cell::completeness(&request.fields::<Question>()?.code).into(),
            "history_request" => self.executor.history.look_up(&request.fields()?).into(),
            "kernel_info_request" => kernel_info(),
            "shutdown_request" => shut_down(request),
            // Comms are the channels of widgets. There are none, so one that opens is closed.
            "comm_info_request" => CommInfoReply::default().into(),
            "comm_open" => {
                let id = request.content["comm_id"].as_str().unwrap_or_default();
                Content::CommClose(CommClose {
                    comm_id: id.to_owned().into(),
                    ..CommClose::default()
                })
            }
            other => return Err(format!("the shell channel takes no {other}")),
        })
    }
}

pub fn kernel_info() -> Content {
    let version = env!("CARGO_PKG_VERSION");
    Content::from(KernelInfoReply {
        status: ReplyStatus::Ok,
        protocol_version: PROTOCOL_VERSION.to_owned(),
        implementation: "macrolens".to_owned(),
        implementation_version: version.to_owned(),
        // Editors know how to colour C, and have never heard of MetaC.
        language_info: LanguageInfo {
            name: "c".to_owned(),
            version: "MetaC 1.0".to_owned(),
            mimetype: Some("text/x-csrc".to_owned()),
            file_extension: Some(".mc".to_owned()),
            pygments_lexer: None,
            codemirror_mode: None,
            nbconvert_exporter: None,
        },
        banner: format!("MetaC, by Macrolens {version}"),
        help_links: Vec::new(),
        debugger: false,
        error: None,
    })
}

/// For a restart too, since it is Jupyter that starts the next kernel.
pub fn shut_down(request: &Incoming) -> Content {
    interrupt::shut_down();
    Content::ShutdownReply(ShutdownReply {
        restart: request.content["restart"] == true,
        ..ShutdownReply::default()
    })
}
