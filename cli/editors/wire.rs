//! How messages travel in both protocols: a `Content-Length` header, an empty line, and JSON.
//!
//! The libraries' own readers cannot find the next message after a damaged header, and take
//! memory for whatever length one claims.

use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, channel};

use serde_json::Value;

const LENGTH_HEADER: &str = "content-length:";
const LONGEST_MESSAGE: u64 = 256 << 20;

/// The messages that have been read and not yet taken. A busy run looks at this.
static WAITING: AtomicUsize = AtomicUsize::new(0);

/// A message, or why it cannot be read.
pub type Mail = Result<Value, String>;

/// The messages from standard input, which a thread of its own reads while the server works.
pub struct Inbox(Receiver<Mail>);

impl Inbox {
    pub fn open() -> Inbox {
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            let mut input = io::stdin().lock();
            while let Some(mail) = read(&mut input) {
                WAITING.fetch_add(1, Ordering::Relaxed);
                if sender.send(mail).is_err() {
                    break;
                }
            }
        });
        Inbox(receiver)
    }

    pub fn has_mail() -> bool {
        WAITING.load(Ordering::Relaxed) > 0
    }

    /// Waits for the next message. Gives `None` once the client has gone.
    pub fn take(&self) -> Option<Mail> {
        let mail = self.0.recv().ok()?;
        WAITING.fetch_sub(1, Ordering::Relaxed);
        Some(mail)
    }
}

/// Gives `None` at the end of the input.
fn read(input: &mut impl BufRead) -> Option<Mail> {
    let length = match read_headers(input)? {
        Ok(length) => length,
        Err(reason) => return Some(Err(reason)),
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(serde_json::from_slice(&body).map_err(|error| format!("the message is no JSON: {error}")))
}

/// Passes over all up to the empty line after a `Content-Length`, and gives that length. The header
/// may stand anywhere on its line, since the body of a damaged message can come right before it.
fn read_headers(input: &mut impl BufRead) -> Option<Result<u64, String>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        let mut bounded = input.take(LONGEST_MESSAGE);
        let count = bounded.read_until(b'\n', &mut line);
        count.ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            let value = value.trim().parse().ok();
            let value = value.filter(|&value| value <= LONGEST_MESSAGE);
            length = Some(value.ok_or_else(|| {
                format!("a message's length must be a number up to {LONGEST_MESSAGE}")
            }));
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

pub fn write(message: &Value) -> io::Result<()> {
    let text = message.to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_message_is_found_after_a_damaged_one() {
        let good = "Content-Length: 2\r\nContent-Type: any\r\n\r\n42";
        for (damaged, errors) in [
            ("Content-Length: 3\r\n\r\n{{{", 1),
            ("Content-Length: many\r\n\r\n{}", 1),
            ("Content-Length: 99999999999999\r\n\r\n{}", 1),
            ("Content-Length: 2\r\n\r\n{\"too\": \"short\"}", 1),
            ("No header at all\n\n{}", 0),
        ] {
            let text = [damaged, good].concat();
            let mut input = text.as_bytes();
            let mails: Vec<Mail> = std::iter::from_fn(|| read(&mut input)).collect();
            assert_eq!(mails.len(), errors + 1, "{damaged}");
            assert_eq!(mails[errors], Ok(42.into()), "{damaged}");
        }
    }
}
