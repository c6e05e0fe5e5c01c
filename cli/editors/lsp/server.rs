//! Which message leads to which work, and which requests are no longer worth an answer.

use std::collections::VecDeque;
use std::io;
use std::process::ExitCode;

use clap::ArgMatches;
use gen_lsp_types::{
    CodeActionRequest, CodeActionResolveRequest, DidChangeTextDocumentParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, DidSaveTextDocumentParams,
    ExecuteCommandRequest, HoverRequest, LogMessageNotification, LogMessageParams,
    LspNotificationMethod, LspRequestMethod, MessageType, Uri,
};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, from_value, json};

use super::actions::{self, Abilities};
use super::project::Project;
use super::{Arguments, diagnostics, hover, notify, send};
use crate::Failure;
use crate::editors::wire::Inbox;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server<'a> {
    project: Project<'a>,
    abilities: Abilities,
    phase: Phase,
    /// The requests that wait for an answer, oldest first.
    requests: VecDeque<Request>,
    is_told_to_exit: bool,
}

impl<'a> Server<'a> {
    pub fn new(arguments: &'a Arguments, matches: &'a ArgMatches) -> Server<'a> {
        Server {
            project: Project::new(arguments, matches),
            abilities: Abilities::default(),
            phase: Phase::Starting,
            requests: VecDeque::new(),
            is_told_to_exit: false,
        }
    }

    /// `None` while it is to go on. The protocol asks for 1 if no `shutdown` came before `exit`.
    pub fn exit_status(&self) -> Option<ExitCode> {
        let status = ExitCode::from(u8::from(self.phase != Phase::ShutDown));
        (self.is_told_to_exit && self.requests.is_empty()).then_some(status)
    }

    pub fn receive(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Request(request) => self.accept(request),
            Message::Notification(notification) => self.heed(notification),
            // It asks the client nothing.
            Message::Response(_) => Ok(()),
        }
    }

    fn accept(&mut self, request: Request) -> io::Result<()> {
        let refuse = |code, reason| refuse(request.id.clone(), code, reason);
        match (self.phase, LspRequestMethod::from(&*request.method)) {
            (Phase::Starting, LspRequestMethod::Initialize) => {
                self.phase = Phase::Serving;
                self.abilities = Abilities::of(&request.params);
                send(Response::new_ok(request.id, introduction()))
            }
            (Phase::Starting, _) => refuse(ErrorCode::ServerNotInitialized, "initialize it first"),
            (Phase::Serving, LspRequestMethod::Initialize) => {
                refuse(ErrorCode::InvalidRequest, "it is initialized already")
            }
            (Phase::Serving, method) => {
                if method == LspRequestMethod::Shutdown {
                    self.phase = Phase::ShutDown;
                }
                self.requests.push_back(request);
                Ok(())
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "it has been shut down"),
        }
    }

    fn heed(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        use LspNotificationMethod as Method;
        let outcome = match Method::from(&*method) {
            Method::Exit => {
                self.is_told_to_exit = true;
                return Ok(());
            }
            _ if self.phase == Phase::Starting => return Ok(()),
            Method::CancelRequest => from_value(params["id"].clone()).map(|id| self.cancel(&id)),
            Method::TextDocumentDidOpen => from_value(params).map(|it| self.open(it)),
            Method::TextDocumentDidChange => from_value(params).map(|it| self.change(it)),
            Method::TextDocumentDidSave => from_value(params).map(|it| self.save(it)),
            Method::TextDocumentDidClose => from_value(params).map(|it| self.close(it)),
            Method::WorkspaceDidChangeWatchedFiles => {
                self.project.forget_commands(None);
                return Ok(());
            }
            _ => return Ok(()),
        };
        outcome.unwrap_or_else(|error| {
            notify::<LogMessageNotification>(LogMessageParams {
                kind: MessageType::Error,
                message: format!("cannot read the parameters of {method}: {error}"),
            })
        })
    }

    fn cancel(&mut self, id: &RequestId) -> io::Result<()> {
        let reason = "the request was cancelled";
        self.drop_requests(ErrorCode::RequestCanceled, reason, |it| it.id == *id)
    }

    fn open(&mut self, parameters: DidOpenTextDocumentParams) -> io::Result<()> {
        self.drop_requests_about(&parameters.text_document.uri)?;
        self.project.open(parameters.text_document);
        Ok(())
    }

    fn change(&mut self, parameters: DidChangeTextDocumentParams) -> io::Result<()> {
        let uri = &parameters.text_document.text_document_identifier.uri;
        self.drop_requests_about(uri)?;
        let version = parameters.text_document.version;
        self.project
            .change(uri, version, parameters.content_changes);
        Ok(())
    }

    fn save(&mut self, parameters: DidSaveTextDocumentParams) -> io::Result<()> {
        let uri = parameters.text_document.uri;
        self.project.forget_commands(Some(&uri));
        Ok(())
    }

    fn close(&mut self, parameters: DidCloseTextDocumentParams) -> io::Result<()> {
        let uri = parameters.text_document.uri;
        self.drop_requests_about(&uri)?;
        self.project.close(&uri);
        diagnostics::withdraw(uri)
    }

    /// Their positions are those of a text that is gone.
    fn drop_requests_about(&mut self, uri: &Uri) -> io::Result<()> {
        let is_stale = |request: &Request| request.params["textDocument"]["uri"] == *uri.0;
        self.drop_requests(ErrorCode::ContentModified, "the text has changed", is_stale)
    }

    fn drop_requests(
        &mut self,
        code: ErrorCode,
        reason: &str,
        test: impl Fn(&Request) -> bool,
    ) -> io::Result<()> {
        let (dropped, kept) = self.requests.drain(..).partition(test);
        self.requests = kept;
        let mut dropped = dropped.into_iter();
        dropped.try_for_each(|request| refuse(request.id, code, reason))
    }

    pub fn has_work(&self) -> bool {
        !self.requests.is_empty()
            || self.phase == Phase::Serving && self.project.next_to_check().is_some()
    }

    /// Does one thing, unless a message interrupts it.
    pub fn work(&mut self) -> io::Result<()> {
        let Some(request) = self.requests.front().cloned() else {
            let unchecked = self.project.next_to_check();
            return unchecked.map_or(Ok(()), |uri| diagnostics::check(&mut self.project, &uri));
        };
        let response = self.answer(request);
        // The mail may say that nobody wants the answer, or be why there is none.
        if Inbox::has_mail() && response.response_result.is_err() {
            return Ok(());
        }
        self.requests.pop_front();
        send(response)
    }

    fn answer(&mut self, request: Request) -> Response {
        use LspRequestMethod as Method;
        let (project, abilities) = (&mut self.project, self.abilities);
        match Method::from(&*request.method) {
            Method::Shutdown => Response::new_ok(request.id, ()),
            Method::TextDocumentHover => {
                respond::<HoverRequest>(request, |it| hover::at(project, it))
            }
            Method::TextDocumentCodeAction => {
                respond::<CodeActionRequest>(request, |it| actions::list(project, it, abilities))
            }
            Method::CodeActionResolve => respond::<CodeActionResolveRequest>(request, |it| {
                actions::resolve(project, it, abilities)
            }),
            Method::WorkspaceExecuteCommand => respond::<ExecuteCommandRequest>(request, |it| {
                actions::execute(project, it, abilities)
            }),
            _ => {
                let reason = format!("there is no method {}", request.method);
                Response::new_err(request.id, ErrorCode::MethodNotFound as i32, reason)
            }
        }
    }
}

fn respond<R: gen_lsp_types::Request>(
    Request { id, params, .. }: Request,
    answer: impl FnOnce(R::Params) -> Result<R::Result, Failure>,
) -> Response {
    let (code, reason) = match from_value(params).map(answer) {
        Ok(Ok(result)) => return Response::new_ok(id, result),
        Ok(Err(failure)) => (ErrorCode::RequestFailed, failure.message()),
        Err(error) => (ErrorCode::InvalidParams, error.to_string()),
    };
    Response::new_err(id, code as i32, reason)
}

fn refuse(id: RequestId, code: ErrorCode, reason: &str) -> io::Result<()> {
    send(Response::new_err(id, code as i32, reason.to_owned()))
}

/// It offers only what clangd lacks, so that an editor can run both.
fn introduction() -> Value {
    const INCREMENTAL: u8 = 2;
    json!({
        "serverInfo": { "name": "macrolens", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
            "hoverProvider": true,
            "codeActionProvider": {
                "codeActionKinds": ["quickfix", "refactor.inline", "refactor"],
                "resolveProvider": true,
            },
            "executeCommandProvider": { "commands": [actions::COPY_LINK] },
        },
    })
}
