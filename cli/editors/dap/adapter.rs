//! Which request leads to which work.

use std::io;

use clap::ArgMatches;
use dapts::event::{Initialized, Terminated};
use dapts::request as requests;
use dapts::{
    Capabilities, ExceptionBreakpointsFilter, IRequest, InitializeRequestArguments,
    InitializeRequestArgumentsPathFormat, Request, RestartFrameArguments, TerminatedEvent,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::breakpoints::ERRORS_FILTER;
use super::client::Client;
use super::debuggee::{Debuggee, THREAD};
use super::launch::launch;
use super::moving::Move;
use crate::Failure;
use crate::input::RunOptions;

pub struct Adapter<'a> {
    /// Those of the command line, for a launch that has none.
    options: (&'a RunOptions, &'a ArgMatches),
    client: Client,
    debuggee: Option<Debuggee>,
}

impl<'a> Adapter<'a> {
    pub fn new(options: &'a RunOptions, matches: &'a ArgMatches) -> Adapter<'a> {
        Adapter {
            options: (options, matches),
            client: Client::new(),
            debuggee: None,
        }
    }

    pub fn serve(mut self) -> io::Result<()> {
        while let Some(request) = self.client.next_request()? {
            let outcome = self.answer(&request);
            let is_answered = outcome.is_ok();
            let outcome = outcome.map_err(|failure| failure.message());
            self.client.respond(&request, outcome)?;
            match &*request.command {
                "disconnect" => break,
                // Only now can it tell whether a breakpoint will be hit.
                "launch" if is_answered => self.client.tell::<Initialized>(None)?,
                _ if is_answered => self.move_after(&request)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn answer(&mut self, request: &Request) -> Result<Value, Failure> {
        let client = &mut self.client;
        match &*request.command {
            "initialize" => {
                return typed::<requests::Initialize>(request, |it| Ok(initialize(client, it)));
            }
            "launch" => {
                self.debuggee = Some(launch(arguments_of(request)?, self.options, client)?);
                return Ok(Value::Null);
            }
            "disconnect" => return Ok(Value::Null),
            "threads" => return Ok(json!({ "threads": [{ "id": THREAD, "name": "Expansion" }] })),
            _ => {}
        }
        let debuggee = self.debuggee.as_mut();
        let debuggee = debuggee.ok_or_else(|| Failure::Usage("launch a file first".into()))?;
        match &*request.command {
            "setBreakpoints" => {
                typed::<requests::SetBreakpoints>(request, |it| debuggee.break_on_lines(it, client))
            }
            "setFunctionBreakpoints" => typed::<requests::SetFunctionBreakpoints>(request, |it| {
                debuggee.break_on_macros(it)
            }),
            "setExceptionBreakpoints" => {
                debuggee.break_on_errors(arguments_of(request)?);
                Ok(Value::Null)
            }
            "stackTrace" => typed::<requests::StackTrace>(request, |it| debuggee.stack(it, client)),
            "scopes" => typed::<requests::Scopes>(request, |it| debuggee.scopes(it)),
            "variables" => typed::<requests::Variables>(request, |it| debuggee.variables(it)),
            "source" => typed::<requests::Source>(request, |it| debuggee.source(it)),
            "evaluate" => typed::<requests::Evaluate>(request, |it| debuggee.evaluate(it)),
            "continue" => Ok(json!({ "allThreadsContinued": true })),
            // A move that was under way has stopped for it already.
            "pause" => Ok(Value::Null),
            _ => move_of(request).map(|_| Value::Null),
        }
    }

    /// The protocol wants a move answered first, and then told where it has stopped.
    fn move_after(&mut self, request: &Request) -> io::Result<()> {
        let (Some(debuggee), Ok(movement)) = (&mut self.debuggee, move_of(request)) else {
            return Ok(());
        };
        if let Err(failure) = debuggee.make(movement, &mut self.client) {
            self.client.print(failure.message() + "\n")?;
            self.client.tell::<Terminated>(TerminatedEvent::default())?;
        }
        Ok(())
    }
}

fn move_of(request: &Request) -> Result<Move, Failure> {
    Ok(match &*request.command {
        "configurationDone" => Move::Start,
        "stepIn" => Move::Into,
        "next" => Move::Over,
        "stepOut" => Move::Out,
        "stepBack" => Move::Back,
        "continue" => Move::Continue,
        "reverseContinue" => Move::Reverse,
        "restartFrame" => {
            let arguments: RestartFrameArguments = arguments_of(request)?;
            Move::ToStartOfFrame(arguments.frame_id)
        }
        other => return Err(Failure::Usage(format!("`{other}` is not supported"))),
    })
}

fn typed<R: IRequest>(
    request: &Request,
    answer: impl FnOnce(R::Arguments) -> Result<R::Response, Failure>,
) -> Result<Value, Failure> {
    Ok(json!(answer(arguments_of(request)?)?))
}

fn arguments_of<T: DeserializeOwned>(request: &Request) -> Result<T, Failure> {
    T::deserialize(&request.arguments).map_err(|error| {
        let command = &request.command;
        Failure::Usage(format!("the arguments of `{command}` are wrong: {error}"))
    })
}

fn initialize(client: &mut Client, arguments: InitializeRequestArguments) -> Capabilities {
    client.first_line = arguments.lines_start_at1.unwrap_or(true).into();
    client.first_column = arguments.columns_start_at1.unwrap_or(true).into();
    client.uses_uris = arguments.path_format == Some(InitializeRequestArgumentsPathFormat::Uri);
    let errors = ExceptionBreakpointsFilter {
        filter: ERRORS_FILTER.to_owned(),
        label: "Errors".to_owned(),
        description: Some("Stop where expanding gives an error".to_owned()),
        default: Some(true),
        supports_condition: None,
        condition_description: None,
    };
    Capabilities {
        supports_configuration_done_request: Some(true),
        supports_step_back: Some(true),
        supports_restart_frame: Some(true),
        supports_function_breakpoints: Some(true),
        supports_evaluate_for_hovers: Some(true),
        exception_breakpoint_filters: Some(vec![errors]),
        ..Capabilities::default()
    }
}
