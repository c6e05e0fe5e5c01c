//! The editor at the other end: its requests, and what it is sent.

use std::collections::VecDeque;
use std::io;
use std::path::PathBuf;

use dapts::event::Output;
use dapts::{IEvent, OutputEvent, OutputEventCategory, Request};
use serde_json::{Value, json};

use crate::editors::wire::{self, Inbox};

pub struct Client {
    inbox: Inbox,
    /// The requests that have come during some work, oldest first.
    waiting: VecDeque<Request>,
    last_sequence_number: u64,
    /// The numbers that it gives the first line and the first column.
    pub first_line: u32,
    pub first_column: u32,
    /// Whether it names files by URI rather than by path.
    pub uses_uris: bool,
}

impl Client {
    pub fn new() -> Client {
        Client {
            inbox: Inbox::open(),
            waiting: VecDeque::new(),
            last_sequence_number: 0,
            first_line: 1,
            first_column: 1,
            uses_uris: false,
        }
    }

    /// Waits for the next request. Gives `None` once the client has gone.
    pub fn next_request(&mut self) -> io::Result<Option<Request>> {
        while self.waiting.is_empty() && self.take_mail()? {}
        Ok(self.waiting.pop_front())
    }

    /// Whether a request has come that long work should make way for.
    pub fn wants_halt(&mut self) -> io::Result<bool> {
        while Inbox::has_mail() && self.take_mail()? {}
        let halts = |request: &Request| matches!(&*request.command, "pause" | "disconnect");
        Ok(self.waiting.iter().any(halts))
    }

    /// Tells whether there was any.
    fn take_mail(&mut self) -> io::Result<bool> {
        let Some(mail) = self.inbox.take() else {
            return Ok(false);
        };
        let request = |message| serde_json::from_value(message).map_err(|it| it.to_string());
        match mail.and_then(request) {
            Ok(request) => self.waiting.push_back(with_arguments(request)),
            Err(reason) => self.print(format!("A request cannot be read: {reason}\n"))?,
        }
        Ok(true)
    }

    /// Answers with a body, or with why there is none.
    pub fn respond(&mut self, request: &Request, outcome: Result<Value, String>) -> io::Result<()> {
        let mut response = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": outcome.is_ok(),
        });
        match outcome {
            Ok(Value::Null) => {}
            Ok(body) => response["body"] = body,
            Err(reason) => response["message"] = reason.into(),
        }
        self.send(response)
    }

    pub fn tell<E: IEvent>(&mut self, body: E::Body) -> io::Result<()> {
        let mut event = json!({ "type": "event", "event": E::EVENT });
        if let body @ Value::Object(_) = json!(body) {
            event["body"] = body;
        }
        self.send(event)
    }

    /// Writes in the debug console.
    pub fn print(&mut self, output: String) -> io::Result<()> {
        self.tell::<Output>(OutputEvent {
            category: Some(OutputEventCategory::Console),
            output,
            ..OutputEvent::default()
        })
    }

    fn send(&mut self, mut message: Value) -> io::Result<()> {
        self.last_sequence_number += 1;
        message["seq"] = self.last_sequence_number.into();
        wire::write(&message)
    }

    /// Our number for one of its lines.
    pub fn our_line(&self, line: u32) -> u32 {
        line.saturating_add(1).saturating_sub(self.first_line)
    }

    /// The path of a file that it names.
    pub fn path(&self, name: &str) -> PathBuf {
        let url = url::Url::parse(name)
            .ok()
            .filter(|it| it.scheme() == "file");
        let path = url.and_then(|url| url.to_file_path().ok());
        path.unwrap_or_else(|| name.into())
    }
}

/// A client may leave out arguments that have no fields.
fn with_arguments(mut request: Request) -> Request {
    if request.arguments.is_null() {
        request.arguments = json!({});
    }
    request
}
