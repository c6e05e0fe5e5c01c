//! Jupyter's messages as signed ZeroMQ frames.
//!
//! What the kernel sends has the types of `jupyter_protocol`. A request is read into a struct of our
//! own, since that library insists on fields which a client may leave out.
//!
//! Its companion that signs messages would add a cryptography library in C to the build, for one HMAC.

use bytes::Bytes;
use hmac::{Hmac, Mac};
use jupyter_protocol::JupyterMessageContent;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use sha2::Sha256;
use zeromq::ZmqMessage;

pub const PROTOCOL_VERSION: &str = "5.3";
/// The frames before this one say which client a message is from or for.
const DELIMITER: &[u8] = b"<IDS|MSG>";

/// A message from a client, whose signature is right.
pub struct Incoming {
    pub sender: Vec<Bytes>,
    pub header: Value,
    pub kind: String,
    pub content: Value,
}

impl Incoming {
    /// Its content as `T`, or why it is not one.
    pub fn fields<T: DeserializeOwned>(&self) -> Result<T, String> {
        T::deserialize(&self.content).map_err(|error| format!("{}: {error}", self.kind))
    }
}

/// A message to one client, or to all that listen.
pub struct Outgoing {
    pub receiver: Vec<Bytes>,
    /// The header of the request that it belongs to.
    pub parent: Value,
    pub content: JupyterMessageContent,
}

pub struct Codec {
    /// `None` if the key is empty, which is how Jupyter turns signing off.
    signer: Option<Hmac<Sha256>>,
    session: String,
}

impl Codec {
    pub fn new(key: &str) -> Result<Codec, String> {
        let signer = Hmac::new_from_slice(key.as_bytes()).map_err(|error| error.to_string())?;
        let mut session = [0; 16];
        getrandom::fill(&mut session).map_err(|error| error.to_string())?;
        Ok(Codec {
            signer: Some(signer).filter(|_| !key.is_empty()),
            session: hex(&session),
        })
    }

    pub fn decode(&self, message: ZmqMessage) -> Result<Incoming, &'static str> {
        let frames = message.into_vec();
        let delimiter = frames.iter().position(|frame| frame == DELIMITER);
        let (sender, rest) = frames.split_at(delimiter.ok_or("it has no delimiter")?);
        let [_, signature, header, parent, metadata, content, ..] = rest else {
            return Err("it has too few frames");
        };
        let expected = self.signature(&[header, parent, metadata, content]);
        let is_signed = constant_time_eq::constant_time_eq(expected.as_bytes(), signature);
        if self.signer.is_some() && !is_signed {
            return Err("its signature is wrong");
        }
        let header: Value = serde_json::from_slice(header).map_err(|_| "its header is not JSON")?;
        let kind = header["msg_type"].as_str().ok_or("it has no type")?;
        Ok(Incoming {
            sender: sender.to_vec(),
            kind: kind.to_owned(),
            // The client is told what the content lacks, since it waits for a reply.
            content: serde_json::from_slice(content).unwrap_or_default(),
            header,
        })
    }

    /// `number` must differ for each message.
    pub fn encode(&self, message: Outgoing, number: u64) -> ZmqMessage {
        let header = json!({
            "msg_id": format!("{}_{number}", self.session),
            "msg_type": message.content.message_type(),
            "session": self.session,
            "username": "macrolens",
            "date": chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Micros, true),
            "version": PROTOCOL_VERSION,
        });
        let metadata = json!({});
        let parts = [header, message.parent, metadata, json!(message.content)];
        let parts = parts.map(|part| Bytes::from(part.to_string()));
        let mut frames = ZmqMessage::from(Bytes::from_static(DELIMITER));
        for frame in message.receiver.into_iter().rev() {
            frames.push_front(frame);
        }
        frames.push_back(self.signature(&parts.each_ref()).into());
        parts.into_iter().for_each(|part| frames.push_back(part));
        frames
    }

    fn signature(&self, parts: &[&Bytes]) -> String {
        let Some(mut signer) = self.signer.clone() else {
            return String::new();
        };
        parts.iter().for_each(|part| signer.update(part));
        hex(&signer.finalize().into_bytes())
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
