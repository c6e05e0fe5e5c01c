//! `macrolens link`.

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_api::documents::{Open, Task};
use macrolens_api::gather::Gather;
use macrolens_api::sharing::Share;
use macrolens_core::work::Work;

use crate::input::{Input, Otherwise};
use crate::plan::Plan;
use crate::session::{Session, document};
use crate::{Failure, reduce, report};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    site: Site,
    /// The step to open at
    #[arg(long, value_name = "N", default_value_t = 1)]
    step: u64,
}

#[derive(Args)]
pub struct Site {
    /// Where the site is
    #[arg(
        long,
        value_name = "URL",
        env = "MACROLENS_BASE",
        default_value = "http://127.0.0.1:8080/"
    )]
    pub base: String,
}

pub fn run(
    arguments: &Arguments,
    matches: &ArgMatches,
    style: report::Style,
) -> Result<ExitCode, Failure> {
    let plan = arguments.input.plan(matches, Otherwise::SearchNoFolder)?;
    plan.print_warnings(style);
    let open = Open {
        task: Task::Translate,
        ..plan.opening()
    };
    let mut session = Session::open(&plan, open)?;
    let work = match plan.at {
        Some(_) => reduce::reduce(&mut session, false, style)?,
        None => gather(&mut session, &plan, style)?,
    };
    let Some(mut contents) = work else {
        return session.finish(style);
    };
    contents.document.step = arguments.step;
    let link = session
        .ask(Share {
            base: arguments.site.base.clone(),
            contents,
        })?
        .link;
    if let Some(warning) = link.warning {
        report::print_warning(&format!("{warning}; send the files instead"), style);
    }
    let mut output = arguments.input.open_output()?;
    writeln!(output, "{}", link.url)?;
    output.flush()?;
    Ok(ExitCode::SUCCESS)
}

/// The file and the user's headers. Gives `None` if the file could not be read.
fn gather(
    session: &mut Session,
    plan: &Plan,
    style: report::Style,
) -> Result<Option<Work>, Failure> {
    if !plan.flags.forced_includes.is_empty() {
        let message = "a link cannot hold -include; write an #include line instead, or link one call with --at";
        return Err(Failure::Usage(message.into()));
    }
    let Some(gathered) = session.ask(Gather {
        document: document(),
    })?
    else {
        return Ok(None);
    };
    for name in gathered.left_out {
        let message = format!(
            "`{name}` is left out, since it is in neither the file's folder nor an -I folder"
        );
        report::print_warning(&message, style);
    }
    if plan.build.as_ref().is_some_and(|build| !build.is_guessed) {
        let message = "this link runs with the site's system headers and predefined macros, not with \
                       your compiler's; with --at it holds exactly what one call uses";
        report::print_warning(message, style);
    }
    Ok(Some(gathered.work))
}
