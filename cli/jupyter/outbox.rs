//! The queue of messages to send, which any thread can add to.

use std::mem::discriminant;
use std::time::Duration;

use jupyter_protocol::{JupyterMessageContent as Content, Status, UnknownMessage};
use serde_json::json;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::time::{Instant, timeout_at};

use super::message::{Incoming, Outgoing};

/// How long printed text waits for more. A loop prints thousands of times a second, and Jupyter's
/// server drops the output of a kernel that sends so many messages.
const GATHERING: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, PartialEq)]
pub enum Channel {
    /// Replies to requests that wait their turn.
    Shell,
    /// Replies to those that cannot wait.
    Control,
    /// Questions for the user.
    Stdin,
    /// What all clients are shown.
    Iopub,
}

type Addressed = (Channel, Outgoing);

#[derive(Clone)]
pub struct Outbox(UnboundedSender<Addressed>);

/// The other end of an [`Outbox`].
pub struct Queue {
    messages: UnboundedReceiver<Addressed>,
    /// One that was taken while gathering text, and is next.
    held: Option<Addressed>,
}

pub fn open() -> (Outbox, Queue) {
    let (sender, messages) = unbounded_channel();
    let held = None;
    (Outbox(sender), Queue { messages, held })
}

impl Outbox {
    /// Sends a message to the client that made `request`.
    pub fn send(&self, channel: Channel, request: &Incoming, content: impl Into<Content>) {
        let content = content.into();
        let receiver = match channel {
            // Subscribers can choose by the first frame.
            Channel::Iopub => vec![content.message_type().to_owned().into()],
            _ => request.sender.clone(),
        };
        let message = Outgoing {
            receiver,
            parent: request.header.clone(),
            content,
        };
        // It fails only when the kernel is ending.
        let _ = self.0.send((channel, message));
    }

    pub fn publish(&self, request: &Incoming, content: impl Into<Content>) {
        self.send(Channel::Iopub, request, content);
    }

    /// Replies with what `work` gives, and tells all clients when it starts and ends.
    pub fn answer(
        &self,
        channel: Channel,
        request: &Incoming,
        work: impl FnOnce() -> Result<Content, String>,
    ) {
        self.publish(request, Status::busy());
        let outcome = work().inspect_err(|reason| super::log(reason));
        match (request.kind.strip_suffix("_request"), outcome) {
            (Some(_), Ok(reply)) => self.send(channel, request, reply),
            (Some(subject), Err(reason)) => self.send(channel, request, refusal(subject, &reason)),
            // What is no request has no reply, and is answered to all clients if at all.
            (None, Ok(answer)) => self.publish(request, answer),
            (None, Err(_)) => {}
        }
        self.publish(request, Status::idle());
    }
}

/// The reply to a request of any kind that cannot be answered.
fn refusal(subject: &str, reason: &str) -> Content {
    Content::UnknownMessage(UnknownMessage {
        msg_type: format!("{subject}_reply"),
        content: json!({ "status": "error", "ename": "bad request", "evalue": reason, "traceback": [] }),
    })
}

impl Queue {
    /// The next message, with any text that is printed just after it joined on.
    pub async fn next(&mut self) -> Option<Addressed> {
        let (channel, mut message) = match self.held.take() {
            Some(held) => held,
            None => self.messages.recv().await?,
        };
        let deadline = Instant::now() + GATHERING;
        while matches!(message.content, Content::StreamContent(_))
            && Instant::now() < deadline
            && let Ok(Some(next)) = timeout_at(deadline, self.messages.recv()).await
        {
            if !join_text(&mut message, &next.1) {
                self.held = Some(next);
                break;
            }
        }
        Some((channel, message))
    }
}

/// Adds the text of `next` to `stream` if it continues that, and tells whether it does.
fn join_text(stream: &mut Outgoing, next: &Outgoing) -> bool {
    match (&mut stream.content, &next.content) {
        (Content::StreamContent(first), Content::StreamContent(more))
            if discriminant(&first.name) == discriminant(&more.name) =>
        {
            first.text.push_str(&more.text);
            true
        }
        _ => false,
    }
}
