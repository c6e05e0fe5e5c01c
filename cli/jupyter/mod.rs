//! `macrolens jupyter`: MetaC as a Jupyter kernel.
//!
//! The main thread serves the sockets, the heartbeat and the control channel, and never waits for a
//! cell. A second thread, the *shell*, answers the other requests in order. Cells run in the same C
//! process as at the prompt.

mod breakpoint;
mod cell;
mod connection;
mod display;
mod execute;
mod export;
mod history;
mod install;
mod interrupt;
mod languages;
mod message;
mod metac;
mod names;
mod outbox;
mod output;
mod server;
mod shell;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Subcommand};

use crate::Failure;
use crate::link::Site;

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Add the MetaC kernel to Jupyter
    Install {
        /// Install under DIR/share/jupyter, for a venv or for all users [default: for you alone]
        #[arg(long, value_name = "DIR")]
        prefix: Option<PathBuf>,
        #[command(flatten)]
        site: Site,
    },
    /// Print a .mc file as a Jupyter notebook
    Export {
        /// The .mc file
        file: PathBuf,
    },
    /// Run the kernel; Jupyter does this for you
    Kernel {
        /// The file in which Jupyter names the ports and the key
        connection_file: PathBuf,
        #[command(flatten)]
        site: Site,
        /// Some clients pass their own options on to a kernel.
        #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
        ignored: Vec<String>,
    },
}

/// A link with any other scheme could run code in the notebook's page.
fn web_address(Site { base }: Site) -> Result<String, Failure> {
    if base.starts_with("http://") || base.starts_with("https://") {
        Ok(base)
    } else {
        let reason = format!("the site `{base}` must start with http:// or https://");
        Err(Failure::Usage(reason))
    }
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    match arguments.command {
        Command::Install { prefix, site } => install::run(prefix, &web_address(site)?),
        Command::Export { file } => export::run(&file),
        Command::Kernel {
            connection_file,
            site,
            ..
        } => server::run(&connection_file, web_address(site)?).map_err(Failure::Usage),
    }?;
    Ok(ExitCode::SUCCESS)
}

/// Tells whoever runs Jupyter, whose log has the kernel's standard error.
fn log(message: &str) {
    use std::io::Write;
    let _ = writeln!(std::io::stderr(), "macrolens: {message}");
}
