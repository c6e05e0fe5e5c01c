//! `macrolens open`.
//!
//! The run happens here first, which shows which files it reads. The page gets those and no others,
//! and runs them again for its steps. No route takes a path.

mod disk_run;
mod server;
mod snapshot;
mod steady_disk;
mod watch;

use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_api::disk_project::FRAGMENT;

use crate::input::{Input, Otherwise};
use crate::{Failure, report};
use server::Server;
use snapshot::Snapshot;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The built site [default: the folder `site` beside this program, or its checkout's `dist`]
    #[arg(long, value_name = "DIR", env = "MACROLENS_SITE")]
    site: Option<PathBuf>,
    /// The port on loopback [default: a free one]
    #[arg(long, default_value_t = 0, hide_default_value = true)]
    port: u16,
    /// The site on which the links from Share are to open
    #[arg(long, value_name = "URL", env = "MACROLENS_BASE")]
    base: Option<String>,
    /// Only print the address
    #[arg(long)]
    no_browser: bool,
}

pub fn run(
    arguments: &Arguments,
    matches: &ArgMatches,
    style: report::Style,
) -> Result<ExitCode, Failure> {
    let site = find_site(arguments)?;
    let mut plan = arguments.input.plan(matches, Otherwise::FindCommand)?;
    plan.print_warnings(style);
    let mut snapshot = Snapshot::first(&plan)?;
    snapshot.project.base.clone_from(&arguments.base);
    let server = Server::start(site, arguments.port, &snapshot.project)?;
    let address = format!("http://{}/#{FRAGMENT}{}", server.address, server.token);
    writeln!(
        std::io::stdout(),
        "{} is at {address}  (Ctrl+C stops it)",
        plan.main
    )?;
    if !arguments.no_browser && std::io::stdout().is_terminal() {
        // The address is printed for where there is no browser. A text one would block.
        std::thread::spawn(move || webbrowser::open(&address));
    }
    loop {
        watch::wait_for_save(snapshot.looks());
        let before = snapshot.project.clone();
        snapshot.renew(&mut plan);
        server.publish(&snapshot.project, &before);
    }
}

fn find_site(arguments: &Arguments) -> Result<PathBuf, Failure> {
    let program = std::env::current_exe().unwrap_or_default();
    let places = match &arguments.site {
        Some(site) => vec![site.clone()],
        None => vec![
            program.with_file_name("site"),
            PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("dist"),
        ],
    };
    let site = places
        .into_iter()
        .find(|site| site.join("index.html").is_file());
    site.ok_or_else(|| {
        Failure::Usage("cannot find the built site; build it with `make site`, and name its folder with --site".into())
    })
}
