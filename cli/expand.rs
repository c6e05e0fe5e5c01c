//! `macrolens expand`.

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_api::documents::{Open, Task};
use macrolens_api::result::{GetText, TakeText, TextLayout};
use macrolens_core::environment::Shown;
use macrolens_core::options::Language;
use macrolens_core::source::encode;

use crate::input::{Input, Otherwise};
use crate::plan::Plan;
use crate::session::{Session, document};
use crate::{Failure, report};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Lay the result out as readable C; the tokens stay the same
    #[arg(long)]
    format: bool,
    /// Keep each #include as a line, and leave its header's text out
    #[arg(long)]
    main_only: bool,
    /// Leave out the #line directives that lead from a syntax-macro result back to its source
    #[arg(short = 'P')]
    no_lines: bool,
}

impl Arguments {
    fn can_print_in_parts(&self) -> bool {
        // The run may yet read a file that is there under the output's name.
        self.layout() == TextLayout::Raw
            && self.input.language() != Language::Metac
            && self.input.output_path().is_none()
    }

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
    let plan = arguments.input.plan(matches, Otherwise::SearchNoFolder)?;
    plan.print_warnings(style);
    let calls = plan.at.is_some().then_some(Shown::Calls);
    let open = Open {
        task: Task::Translate,
        shown: calls.or(arguments.main_only.then_some(Shown::MainFile)),
        ..plan.opening()
    };
    let mut session = Session::open(&plan, open)?;
    if arguments.can_print_in_parts() {
        let mut output = arguments.input.open_output()?;
        loop {
            let part = session.ask(TakeText {
                document: document(),
            })?;
            write_text(&mut output, &part.text, &plan)?;
            if part.is_last {
                output.flush()?;
                return session.finish(style);
            }
        }
    }
    let text = session.ask(GetText {
        document: document(),
        layout: arguments.layout(),
    })?;
    let mut output = arguments.input.open_output()?;
    #[cfg(target_os = "linux")]
    if arguments.input.language() == Language::Metac
        && let Some(file) = crate::c_process::MetacFile::needing_compiler(&mut session, &plan)?
    {
        let Some(code) = file.translate(macrolens_api::kernel::InputKind::Translation, style)?
        else {
            return Ok(ExitCode::FAILURE);
        };
        output.write_all(code.as_bytes())?;
        output.flush()?;
        return Ok(ExitCode::SUCCESS);
    }
    write_text(&mut output, &text, &plan)?;
    output.flush()?;
    session.finish(style)
}

fn write_text(output: &mut impl Write, text: &str, plan: &Plan) -> std::io::Result<()> {
    match plan.build {
        Some(_) => output.write_all(&encode(text)),
        None => output.write_all(text.as_bytes()),
    }
}
