//! A recorded run, and where the user stands in it.

use dapts::Variable;
use macrolens_api::step::Step;
use macrolens_api::stepping::{Arrival, Go, Target};
use macrolens_core::trace::{Detail, Filter};

use super::breakpoints::Breakpoints;
use super::sources::Sources;
use crate::Failure;
use crate::session::{Session, document};

/// The protocol wants threads, and there is one.
pub const THREAD: u64 = 1;

/// An editor cannot ask for more of a variable, so it gets more than the page does at first.
pub const DETAIL: Detail = Detail {
    tokens: 2000,
    frames: 32,
    definitions: false,
};

/// What happens once the editor has set its breakpoints.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Stop,
    Continue,
    /// "Run without debugging".
    PrintResult,
}

pub struct Debuggee {
    pub session: Session,
    pub sources: Sources,
    pub filter: Filter,
    pub breakpoints: Breakpoints,
    /// The steps that report an error, in order.
    pub errors: Vec<u64>,
    pub start: Start,
    pub step: Box<Step>,
    /// The lists that the editor has been told of since the last move. It counts them from 1.
    pub variable_lists: Vec<Vec<Variable>>,
}

pub fn go(session: &mut Session, target: Target) -> Result<Arrival, Failure> {
    session.ask(Go {
        document: document(),
        target,
        detail: DETAIL,
    })
}
