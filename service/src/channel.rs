//! A WebSocket to one kernel. It holds no state of its own, so another can take over where it
//! dropped.

use std::time::Duration;

use axum::extract::ws::{CloseFrame, Message, WebSocket, close_code};

use crate::hosted::Handle;

/// Proxies close a connection that stays silent.
const PING: Duration = Duration::from_secs(20);

/// Sends the events after the one numbered `sent`, and passes requests on.
pub async fn converse(mut socket: WebSocket, mut kernel: Handle, mut sent: u64) -> Option<()> {
    loop {
        let (next, has_ended) = {
            let log = kernel.log.borrow_and_update();
            (log.after(sent), log.ending.is_some())
        };
        if let Some((seq, json)) = next {
            socket.send(Message::text(&*json)).await.ok()?;
            sent = seq;
            continue;
        } else if has_ended {
            return socket.send(Message::Close(None)).await.ok();
        }
        tokio::select! {
            _ = kernel.log.changed() => {}
            () = tokio::time::sleep(PING) => socket.send(Message::Ping(Default::default())).await.ok()?,
            message = socket.recv() => {
                let Message::Text(text) = message?.ok()? else { continue };
                let Ok(request) = serde_json::from_str(&text) else {
                    let frame = CloseFrame { code: close_code::INVALID, reason: "this is not a request".into() };
                    return socket.send(Message::Close(Some(frame))).await.ok();
                };
                // If the kernel has ended, the log says so next.
                let _ = kernel.requests.send((request, None)).await;
            }
        }
    }
}
