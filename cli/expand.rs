//! `macrolens expand`.

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_api::documents::{Open, Task};
use macrolens_api::result::{GetText, TextLayout};
use macrolens_core::options::Language;

use crate::input::Input;
use crate::session::document;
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

impl Arguments {
    fn layout(&self) -> TextLayout {
        if self.input.language() == Language::Syntax && !self.format && !self.no_lines {
            TextLayout::WithLines
        } else {
            TextLayout::formatted_if(self.format)
        }
    }
}

pub fn run(
    arguments: &Arguments,
    matches: &ArgMatches,
    style: report::Style,
) -> Result<ExitCode, Failure> {
    let open = Open {
        task: Task::Translate,
        ..Open::default()
    };
    let mut session = arguments.input.open(matches, open)?;
    let text = session.ask(GetText {
        document: document(),
        layout: arguments.layout(),
    })?;
    let mut output = arguments.input.open_output()?;
    #[cfg(target_os = "linux")]
    if arguments.input.language() == Language::Metac
        && let Some(source) = source_for_compiler(&mut session)?
    {
        let Some(code) = crate::repl::translate(&session.main_name, &source, style)? else {
            return Ok(ExitCode::FAILURE);
        };
        output.write_all(code.as_bytes())?;
        output.flush()?;
        return Ok(ExitCode::SUCCESS);
    }
    output.write_all(text.as_bytes())?;
    output.flush()?;
    session.finish(style)
}

/// The text of a MetaC main file, if its macros need a C compiler.
#[cfg(target_os = "linux")]
fn source_for_compiler(session: &mut crate::session::Session) -> Result<Option<String>, Failure> {
    use macrolens_api::{inspect::GetFile, problems::GetProblems};

    if !session
        .ask(GetProblems {
            document: document(),
        })?
        .needs_compiler
    {
        return Ok(None);
    }
    let name = session.main_name.clone();
    session.ask(GetFile {
        document: document(),
        name,
    })
}
