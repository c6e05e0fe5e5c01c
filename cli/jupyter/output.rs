//! What a cell shows while it runs.

use jupyter_protocol::{
    ClearOutput, DisplayData, InputRequest, JupyterMessageContent, Stdio, StreamContent,
};

use super::display::Bundle;
use super::message::Incoming;
use super::outbox::{Channel, Outbox};

/// A notebook keeps all that a cell prints, so an endless loop would fill the browser's memory.
const MOST_BYTES: usize = 1 << 20;
const TOO_MUCH: &str = "Only the first 1 MiB is shown.";
/// Printing this clears the cell's output, as it once started a new page.
const FORM_FEED: char = '\x0c';
/// What clearing counts as, so that an endless loop of it comes to the limit too.
const BYTES_OF_CLEARING: usize = 100;

pub struct Output<'a> {
    outbox: Outbox,
    request: &'a Incoming,
    is_silent: bool,
    /// How many more bytes may be printed; `None` once some have been left out.
    room: Option<usize>,
}

impl<'a> Output<'a> {
    pub fn new(outbox: Outbox, request: &'a Incoming, is_silent: bool) -> Output<'a> {
        Output {
            outbox,
            request,
            is_silent,
            room: Some(MOST_BYTES),
        }
    }

    pub fn publish(&self, content: impl Into<JupyterMessageContent>) {
        if !self.is_silent {
            self.outbox.publish(self.request, content);
        }
    }

    pub fn print(&mut self, text: &str) {
        for (index, page) in text.split(FORM_FEED).enumerate() {
            let Some(mut room) = self.room else { return };
            if index > 0 {
                room = room.saturating_sub(BYTES_OF_CLEARING);
                // Waiting for the next output keeps an animation from flickering.
                self.publish(ClearOutput { wait: true });
            }
            self.stream(Stdio::Stdout, start_of(page, room));
            self.room = room.checked_sub(page.len()).filter(|&room| room > 0);
            if self.room.is_none() {
                self.warn(&format!("{TOO_MUCH} The cell runs on.\n"));
            }
        }
    }

    /// A result, cut to the same length as printed text.
    pub fn shortened(&self, text: &str) -> String {
        if text.len() > MOST_BYTES {
            self.warn(&format!("{TOO_MUCH}\n"));
        }
        start_of(text, MOST_BYTES).to_owned()
    }

    pub fn warn(&self, text: &str) {
        self.stream(Stdio::Stderr, text);
    }

    pub fn display(&self, data: Bundle) {
        self.publish(DisplayData::new(data.into()));
    }

    /// Asks the user for a line of text. The answer comes on the stdin channel.
    pub fn ask(&self, prompt: &str) {
        let question = InputRequest {
            prompt: prompt.to_owned(),
            password: false,
        };
        self.outbox.send(Channel::Stdin, self.request, question);
    }

    fn stream(&self, name: Stdio, text: &str) {
        if !text.is_empty() {
            let text = text.to_owned();
            self.publish(StreamContent { name, text });
        }
    }
}

/// As many whole characters as fit in `most` bytes.
fn start_of(text: &str, most: usize) -> &str {
    let end = (0..=most.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(0)]
}
