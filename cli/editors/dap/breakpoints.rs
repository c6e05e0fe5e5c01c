//! Setting breakpoints on lines, on macros and on errors.

use std::collections::BTreeMap;

use dapts::{
    SetBreakpointsArguments, SetBreakpointsResponse, SetExceptionBreakpointsArguments,
    SetFunctionBreakpointsArguments, SetFunctionBreakpointsResponse,
};
use macrolens_api::stepping::{Arrival, Target};
use macrolens_core::debugger::{Breakpoint, Motion};
use macrolens_core::trace::Direction;

use super::client::Client;
use super::debuggee::{Debuggee, go};
use crate::Failure;

pub const ERRORS_FILTER: &str = "errors";

#[derive(Default)]
pub struct Breakpoints {
    /// By the run's names for their file. A request replaces all of one file's.
    lines: BTreeMap<Vec<String>, Vec<Breakpoint>>,
    macros: Vec<Breakpoint>,
    pub stop_at_errors: bool,
}

impl Breakpoints {
    pub fn all(&self) -> Vec<Breakpoint> {
        let lines = self.lines.values().flatten();
        lines.chain(&self.macros).cloned().collect()
    }

    pub fn has_macro(&self, name: &str) -> bool {
        self.macros.contains(&Breakpoint::Macro(name.to_owned()))
    }
}

impl Debuggee {
    pub fn break_on_lines(
        &mut self,
        arguments: SetBreakpointsArguments,
        client: &Client,
    ) -> Result<SetBreakpointsResponse, Failure> {
        let names = self.sources.names_of(&arguments.source, client);
        let mut all = Vec::new();
        let mut verdicts = Vec::new();
        for wanted in arguments.breakpoints.unwrap_or_default() {
            let on_line = |file: &String| Breakpoint::Line {
                file: file.clone(),
                line: client.our_line(wanted.line),
            };
            let own: Vec<Breakpoint> = names.iter().map(on_line).collect();
            let why_not = match names[..] {
                [] => "The run never reads this file.",
                _ => "No macro is called on this line, and none that is defined on it.",
            };
            verdicts.push(dapts::Breakpoint {
                line: Some(wanted.line),
                ..self.verdict(&own, why_not)?
            });
            all.extend(own);
        }
        self.breakpoints.lines.insert(names, all);
        Ok(SetBreakpointsResponse {
            breakpoints: verdicts,
        })
    }

    pub fn break_on_macros(
        &mut self,
        arguments: SetFunctionBreakpointsArguments,
    ) -> Result<SetFunctionBreakpointsResponse, Failure> {
        let names = arguments.breakpoints.into_iter().map(|it| it.name);
        let macros: Vec<_> = names
            .map(|it| Breakpoint::Macro(it.trim().to_owned()))
            .collect();
        let why_not = "The run never calls a macro of this name.";
        let verdicts = macros.chunks(1).map(|one| self.verdict(one, why_not));
        let breakpoints = verdicts.collect::<Result<_, _>>()?;
        self.breakpoints.macros = macros;
        Ok(SetFunctionBreakpointsResponse { breakpoints })
    }

    pub fn break_on_errors(&mut self, arguments: SetExceptionBreakpointsArguments) {
        self.breakpoints.stop_at_errors = arguments.filters.iter().any(|it| it == ERRORS_FILTER);
    }

    /// Whether any step hits these. In a run too long to search at once, they are taken to.
    fn verdict(
        &mut self,
        breakpoints: &[Breakpoint],
        why_not: &str,
    ) -> Result<dapts::Breakpoint, Failure> {
        let from_start = Target::Move {
            from: 0,
            direction: Direction::Forward,
            motion: Motion::Continue(breakpoints.to_vec()),
        };
        let verified =
            !breakpoints.is_empty() && go(&mut self.session, from_start)? != Arrival::Nowhere;
        Ok(dapts::Breakpoint {
            verified,
            message: (!verified).then(|| why_not.to_owned()),
            ..dapts::Breakpoint::default()
        })
    }
}
