//! `macrolens lsp`.
//!
//! One thread does all the work: the oldest request first, and when there is none, the check of a
//! file that has changed. Any message that arrives interrupts that work, which is taken up again
//! if the message has not made it pointless.

mod actions;
mod buffers;
mod diagnostics;
mod hover;
mod project;
mod server;
mod unsaved;

use std::process::ExitCode;

use clap::{ArgMatches, Args};
use gen_lsp_types::Notification;
use lsp_server::{ErrorCode, Message};
use serde_json::json;

use super::wire::{self, Inbox};
use crate::Failure;
use crate::check::Allowed;
use crate::input::RunOptions;
use crate::link::Site;
use server::Server;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    allowed: Allowed,
    #[command(flatten)]
    site: Site,
    /// Some editors pass this. There is no other way to talk to it
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    options: RunOptions,
}

pub fn run(arguments: &Arguments, matches: &ArgMatches) -> Result<ExitCode, Failure> {
    let inbox = Inbox::open();
    let mut server = Server::new(arguments, matches);
    loop {
        if let Some(status) = server.exit_status() {
            return Ok(status);
        }
        if server.has_work() && !Inbox::has_mail() {
            server.work()?;
            continue;
        }
        let Some(mail) = inbox.take() else {
            return Ok(ExitCode::SUCCESS);
        };
        match mail.map(serde_json::from_value) {
            Ok(Ok(message)) => server.receive(message)?,
            Ok(Err(_)) => {
                let reason = "the message is no request, response or notification";
                refuse_message(ErrorCode::InvalidRequest, reason)?;
            }
            Err(reason) => refuse_message(ErrorCode::ParseError, &reason)?,
        }
    }
}

/// Answers a message whose number is not known.
fn refuse_message(code: ErrorCode, reason: &str) -> std::io::Result<()> {
    let error = json!({ "code": code as i32, "message": reason });
    wire::write(&json!({ "jsonrpc": "2.0", "id": null, "error": error }))
}

fn send(message: impl Into<Message>) -> std::io::Result<()> {
    message.into().write(&mut std::io::stdout().lock())
}

fn notify<N: Notification>(parameters: N::Params) -> std::io::Result<()> {
    send(lsp_server::Notification::new(N::METHOD.into(), parameters))
}
