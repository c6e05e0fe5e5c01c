//! `macrolens link`.

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_api::documents::{Open, Task};
use macrolens_api::gather::Gather;
use macrolens_api::sharing::MakeLink;
use macrolens_core::project::Document;

use crate::input::Input;
use crate::session::document;
use crate::{Failure, report};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Where the site is
    #[arg(long, value_name = "URL", default_value = "http://127.0.0.1:8080/")]
    base: String,
    /// The step to open at
    #[arg(long, value_name = "N", default_value_t = 1)]
    step: u64,
}

pub fn run(
    arguments: &Arguments,
    matches: &ArgMatches,
    style: report::Style,
) -> Result<ExitCode, Failure> {
    if arguments.input.has_forced_includes() {
        let message = "a link cannot hold -include; write an #include line instead";
        return Err(Failure::Usage(message.into()));
    }
    let open = Open {
        task: Task::Translate,
        ..Open::default()
    };
    let mut session = arguments.input.open(matches, open)?;
    let Some(gathered) = session.ask(Gather {
        document: document(),
    })?
    else {
        return session.finish(style);
    };
    for name in gathered.left_out {
        let message = format!(
            "`{name}` is left out, since it is in neither the file's folder nor an -I folder"
        );
        report::print_warning(&message, style);
    }
    let link = session.ask(MakeLink {
        base: arguments.base.clone(),
        contents: Document {
            step: arguments.step,
            ..gathered.project.into()
        },
    })?;
    if let Some(warning) = link.warning {
        report::print_warning(&format!("{warning}; send the files instead"), style);
    }
    let mut output = arguments.input.open_output()?;
    writeln!(output, "{}", link.url)?;
    output.flush()?;
    Ok(ExitCode::SUCCESS)
}
