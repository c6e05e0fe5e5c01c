//! `macrolens dap`.
//!
//! There is no process to control: the whole run is recorded at launch, and each request moves
//! through that recording, in either direction.

mod adapter;
mod breakpoints;
mod client;
mod console;
mod debuggee;
mod frames;
mod frozen;
mod launch;
mod moving;
mod sources;

use std::process::ExitCode;

use clap::{ArgMatches, Args};

use crate::Failure;
use crate::input::RunOptions;
use adapter::Adapter;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    options: RunOptions,
}

pub fn run(arguments: &Arguments, matches: &ArgMatches) -> Result<ExitCode, Failure> {
    Adapter::new(&arguments.options, matches).serve()?;
    Ok(ExitCode::SUCCESS)
}
