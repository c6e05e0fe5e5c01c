//! `macrolens expand`.

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_core::compiler;
use macrolens_core::options::{Language, MetacTask, Options};

use crate::input::Input;
use crate::{Failure, report};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Lay the result out as readable C; the tokens stay the same
    #[arg(long)]
    format: bool,
    /// Leave out the #line directives that lead from a syntax-macro result back to its source
    #[arg(short = 'P')]
    no_lines: bool,
}

pub fn run(
    arguments: &Arguments,
    matches: &ArgMatches,
    style: report::Style,
) -> Result<ExitCode, Failure> {
    let options = Options {
        metac: MetacTask::Translate,
        ..arguments.input.options(matches)
    };
    let has_lines =
        options.language == Language::Syntax && !arguments.format && !arguments.no_lines;
    let mut engine = arguments.input.start(options)?;
    engine.run_to_end();
    let mut output = arguments.input.open_output()?;
    #[cfg(target_os = "linux")]
    if let Some(file) = engine
        .sources()
        .files()
        .next()
        .filter(|_| engine.needs_compiler())
    {
        let Some(code) = crate::repl::translate(&file.name, &file.text, style)? else {
            return Ok(ExitCode::FAILURE);
        };
        output.write_all(code.as_bytes())?;
        return Ok(output.flush().map(|()| ExitCode::SUCCESS)?);
    }
    let text = if has_lines {
        compiler::with_line_directives(&*engine)
    } else {
        engine.printed(arguments.format)
    };
    output.write_all(text.as_bytes())?;
    output.flush()?;
    let code = report::print_all(&*engine, style);
    // The process ends now, and freeing every macro one by one would only delay that.
    std::mem::forget(engine);
    Ok(code)
}
