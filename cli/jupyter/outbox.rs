//! The queue of messages to send, which any thread can add to.

use std::time::Duration;

use serde_json::{Value, json};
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
    pub fn send(&self, channel: Channel, request: &Incoming, kind: &str, content: Value) {
        let receiver = match channel {
            // Subscribers can choose by the first frame.
            Channel::Iopub => vec![kind.to_owned().into()],
            _ => request.sender.clone(),
        };
        let message = Outgoing {
            receiver,
            parent: request.header.clone(),
            kind: kind.to_owned(),
            content,
        };
        // It fails only when the kernel is ending.
        let _ = self.0.send((channel, message));
    }

    pub fn publish(&self, request: &Incoming, kind: &str, content: Value) {
        self.send(Channel::Iopub, request, kind, content);
    }

    /// Replies with what `work` gives, and tells all clients when it starts and ends.
    pub fn answer(
        &self,
        channel: Channel,
        request: &Incoming,
        work: impl FnOnce() -> Result<Value, String>,
    ) {
        self.publish(request, "status", json!({ "execution_state": "busy" }));
        let content = work().unwrap_or_else(|reason| {
            super::log(&reason);
            json!({ "status": "error", "ename": "bad request", "evalue": reason, "traceback": [] })
        });
        // The other kinds of message have no reply.
        if let Some(subject) = request.kind.strip_suffix("_request") {
            self.send(channel, request, &format!("{subject}_reply"), content);
        }
        self.publish(request, "status", json!({ "execution_state": "idle" }));
    }
}

impl Queue {
    /// The next message, with any text that is printed just after it joined on.
    pub async fn next(&mut self) -> Option<Addressed> {
        let (channel, mut message) = match self.held.take() {
            Some(held) => held,
            None => self.messages.recv().await?,
        };
        let deadline = Instant::now() + GATHERING;
        while message.kind == "stream"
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
    let continues = next.kind == stream.kind && next.content["name"] == stream.content["name"];
    if continues
        && let Value::String(text) = &mut stream.content["text"]
        && let Value::String(more) = &next.content["text"]
    {
        text.push_str(more);
    }
    continues
}
