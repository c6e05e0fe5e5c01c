//! Running a cell: its number, its result or error, and the reply.

use std::collections::{BTreeMap, HashMap};
use std::sync::mpsc::Receiver;

use jupyter_protocol::{
    ErrorOutput, ExecuteInput, ExecuteReply, ExecuteResult, ExpressionResult, Payload, ReplyError,
    ReplyStatus, Transient,
};
use serde::Deserialize;

use super::cell::{self, Cell};
use super::display::{Bundle, CellError};
use super::history::History;
use super::message::Incoming;
use super::metac::Metac;
use super::outbox::Outbox;
use super::output::Output;
use super::{languages, names};

pub struct Executor {
    pub metac: Metac,
    pub history: History,
    outbox: Outbox,
    answers: Receiver<Incoming>,
    /// Where the site is.
    base: String,
    /// How many cells have run without a number.
    unnumbered: u64,
}

#[derive(Deserialize)]
struct Execution {
    code: String,
    /// Whether nothing is to be shown, or kept in the history.
    #[serde(default)]
    silent: bool,
    store_history: Option<bool>,
    stop_on_error: Option<bool>,
    #[serde(default)]
    allow_stdin: bool,
    /// To evaluate after the cell, each under a name of the client's.
    user_expressions: Option<BTreeMap<String, String>>,
}

pub struct Executed {
    pub reply: ExecuteReply,
    pub stops_later_cells: bool,
}

/// What a cell gave, if it did not fail.
#[derive(Default)]
struct Success {
    value: Option<Bundle>,
    /// Text for the client's pager.
    help: Option<Bundle>,
}

impl Executor {
    pub fn new(outbox: Outbox, answers: Receiver<Incoming>, base: String) -> Executor {
        Executor {
            metac: Metac::default(),
            history: History::default(),
            outbox,
            answers,
            base,
            unnumbered: 0,
        }
    }

    pub fn execute(&mut self, request: &Incoming) -> Result<Executed, String> {
        let execution: Execution = request.fields()?;
        let is_numbered = !execution.silent && execution.store_history.unwrap_or(true);
        let name = if is_numbered {
            self.history.add(&execution.code);
            format!("cell {}", self.history.count())
        } else {
            self.name_without_number()
        };
        let execution_count = self.history.count().into();
        let mut output = Output::new(self.outbox.clone(), request, execution.silent);
        output.publish(ExecuteInput {
            code: execution.code.clone(),
            execution_count,
        });

        let outcome = self.run(&name, &execution, &mut output);
        let stops_later_cells =
            outcome.is_err() && !execution.silent && execution.stop_on_error.unwrap_or(true);
        let mut reply = self.reply(ReplyStatus::Ok);
        match outcome {
            Ok(Success { value, help }) => {
                if let Some(value) = value {
                    if is_numbered {
                        self.history.set_latest_result(&value.text);
                    }
                    output.publish(ExecuteResult {
                        transient: Some(Transient::default()),
                        ..ExecuteResult::new(execution_count, value.into())
                    });
                }
                reply.payload.extend(help.map(|help| Payload::Page {
                    data: help.into(),
                    start: 0,
                }));
                let expressions = execution.user_expressions.unwrap_or_default();
                reply.user_expressions = Some(self.evaluate(expressions, request));
            }
            Err(error) => {
                output.publish(ErrorOutput {
                    ename: error.ename.clone(),
                    evalue: error.evalue.clone(),
                    traceback: error.traceback.clone(),
                });
                reply.status = ReplyStatus::Error;
                reply.error = Some(Box::new(ReplyError {
                    ename: error.ename,
                    evalue: error.evalue,
                    traceback: error.traceback,
                }));
            }
        }
        Ok(Executed {
            reply,
            stops_later_cells,
        })
    }

    /// The reply to a cell that is not run, since an earlier one failed.
    pub fn abort(&self) -> ExecuteReply {
        self.reply(ReplyStatus::Aborted)
    }

    fn reply(&self, status: ReplyStatus) -> ExecuteReply {
        ExecuteReply {
            status,
            execution_count: self.history.count().into(),
            user_expressions: Some(HashMap::new()),
            ..ExecuteReply::default()
        }
    }

    fn name_without_number(&mut self) -> String {
        self.unnumbered += 1;
        format!("input {}", self.unnumbered)
    }

    fn run(
        &mut self,
        name: &str,
        execution: &Execution,
        output: &mut Output,
    ) -> Result<Success, CellError> {
        let mut success = Success::default();
        match cell::parse(&execution.code) {
            Cell::Metac => {
                let can_ask = execution.allow_stdin && !execution.silent;
                let answers = can_ask.then_some(&self.answers);
                success.value = self.metac.run(name, &execution.code, output, answers)?;
            }
            Cell::Magic(magic) => languages::run(name, &magic, &self.base, output)?,
            Cell::Help(subject) => {
                let unknown = format!("`{subject}` is no name of MetaC's or of an earlier cell");
                let help = names::describe(subject, &mut self.metac);
                success.help = Some(help.ok_or_else(|| CellError::usage(&unknown))?);
            }
        }
        Ok(success)
    }

    fn evaluate(
        &mut self,
        expressions: BTreeMap<String, String>,
        request: &Incoming,
    ) -> HashMap<String, ExpressionResult> {
        let mut output = Output::new(self.outbox.clone(), request, true);
        let evaluate = |(key, code): (String, String)| {
            let name = self.name_without_number();
            let reply = match self.metac.run(&name, &code, &mut output, None) {
                Ok(value) => ExpressionResult::Ok {
                    data: value.unwrap_or_default().into(),
                    metadata: Default::default(),
                },
                Err(error) => ExpressionResult::Error {
                    ename: error.ename,
                    evalue: error.evalue,
                    traceback: error.traceback,
                },
            };
            (key, reply)
        };
        expressions.into_iter().map(evaluate).collect()
    }
}
