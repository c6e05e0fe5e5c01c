//! Reading a kernel's events.
//!
//! `macrolens_api::kernel::NumberedEvent` has the same JSON. But its reader buffers an event until
//! it finds the type, and so needs a second reader for all that an `Outcome` holds, which would
//! lengthen the page's first load. This one goes over the text twice instead.

use macrolens_api::kernel::{Event, NumberedEvent};
use serde::Deserialize;

/// The fields of every type of event, but for those of a result.
#[derive(Deserialize)]
struct Fields {
    seq: u64,
    cell: u64,
    r#type: String,
    text: Option<String>,
    stack: Option<Vec<String>>,
    reason: Option<String>,
}

/// `None` if it is no event that this page knows, as may come from a newer service.
pub fn read(json: &str) -> Option<NumberedEvent> {
    let fields: Fields = serde_json::from_str(json).ok()?;
    let event = match &*fields.r#type {
        "output" => Event::Output { text: fields.text? },
        "paused" => Event::Paused {
            stack: fields.stack?,
            // No debugger can attach to a kernel of the service.
            process: None,
        },
        "result" => Event::Result(serde_json::from_str(json).ok()?),
        "ended" => Event::Ended {
            reason: fields.reason?,
        },
        _ => return None,
    };
    let Fields { seq, cell, .. } = fields;
    Some(NumberedEvent { seq, cell, event })
}
