//! `macrolens expand`.

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_core::options::{MetacTask, Options};
use macrolens_core::output::Layout;
use macrolens_core::trace::Engine;

use crate::input::Input;
use crate::{Failure, report};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Lay the result out as readable C; the tokens stay the same
    #[arg(long)]
    format: bool,
}

pub fn run(arguments: &Arguments, matches: &ArgMatches, style: report::Style) -> Result<ExitCode, Failure> {
    let mut engine =
        arguments.input.start(Options { metac: MetacTask::Translate, ..arguments.input.options(matches) })?;
    engine.run_to_end();
    let mut output = arguments.input.open_output()?;
    output.write_all(result(&*engine, arguments.format).as_bytes())?;
    output.flush()?;
    let code = report::print_all(&*engine, style);
    // The process ends now, and freeing every macro one by one would only delay that.
    std::mem::forget(engine);
    Ok(code)
}

pub fn result(engine: &(dyn Engine + 'static), is_formatted: bool) -> String {
    if is_formatted { Layout::formatted(engine.output()).text(engine.output()) } else { engine.text() }
}
