//! The `macrolens` command.

#[cfg(target_os = "linux")]
mod build;
#[cfg(target_os = "linux")]
mod c_process;
mod check;
mod editors;
mod expand;
mod explain;
#[cfg(target_os = "linux")]
mod gdb;
mod heap;
mod input;
#[cfg(target_os = "linux")]
mod jupyter;
mod link;
mod open;
mod pack;
mod place;
mod plan;
mod reduce;
#[cfg(target_os = "linux")]
mod repl;
mod report;
mod session;
mod syntax;
mod trace;
mod trees;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

/// A debugger for C macros.
///
/// Results go to standard output and diagnostics to standard error. The exit status is 0 for
/// success, 1 for an error in the input and 2 for a wrong call.
#[derive(Parser)]
#[command(name = "macrolens", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How to print diagnostics
    #[arg(long, global = true, value_enum, default_value_t)]
    diagnostics: report::Style,
}

#[derive(Subcommand)]
enum Command {
    /// Print the result of expanding a file
    Expand(expand::Arguments),
    /// Print the steps of expanding a file
    Trace(trace::Arguments),
    /// Report the mistakes that macros hide, in some files or a whole project
    Check(check::Arguments),
    /// Say what happened on one line, and why a compiler rejects it
    Explain(explain::Arguments),
    /// Print one macro call with only the definitions that it uses
    Reduce(reduce::Arguments),
    /// Show a file of a project on the page, and follow its edits on disk
    Open(open::Arguments),
    /// Be an editor's language server: findings as you type, and what each macro call gives
    Lsp(editors::lsp::Arguments),
    /// Be an editor's debug adapter: step through a macro call, forwards and backwards
    Dap(editors::dap::Arguments),
    /// Add a library's headers to a built site
    Pack(pack::Arguments),
    /// Print a MetaC text as one tree, in phantom brackets
    Read(trees::ReadArguments),
    /// Match a MetaC pattern against a text, and print the bindings
    Match(trees::MatchArguments),
    /// Print a link that opens a file on the page
    Link(link::Arguments),
    /// Run MetaC cells at a prompt, in a C process that stays alive
    #[cfg(target_os = "linux")]
    Repl(repl::Arguments),
    /// Use MetaC and the other languages in Jupyter
    #[cfg(target_os = "linux")]
    Jupyter(jupyter::Arguments),
    /// Make a program of a MetaC file
    #[cfg(target_os = "linux")]
    Build(build::Arguments),
    /// Start the compile service, and serve the site
    #[cfg(target_os = "linux")]
    Serve(macrolens_service::Config),
    /// The process that `repl` and `serve` start
    #[cfg(target_os = "linux")]
    #[command(hide = true)]
    Kernel(macrolens_service::kernel::Bounds),
}

impl Command {
    /// Whether it runs the engines and ends, rather than staying to serve or to run C.
    fn is_one_run(&self) -> bool {
        use Command::{Check, Expand, Explain, Link, Reduce, Trace};
        matches!(
            self,
            Expand(_) | Trace(_) | Check(_) | Explain(_) | Reduce(_) | Link(_)
        )
    }
}

/// Why a command could not do its work. Errors in the input are diagnostics instead.
pub enum Failure {
    /// The call is wrong, or names something that cannot be used.
    Usage(String),
    /// The call is right, but cannot be done with this input.
    Input(String),
    Output(std::io::Error),
}

impl Failure {
    fn message(&self) -> String {
        match self {
            Failure::Usage(message) | Failure::Input(message) => message.clone(),
            Failure::Output(error) => format!("cannot write the output: {error}"),
        }
    }

    fn blaming_input(self) -> Failure {
        match self {
            Failure::Usage(message) => Failure::Input(message),
            other => other,
        }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Failure::Output(error)
    }
}

impl From<macrolens_api::Error> for Failure {
    fn from(error: macrolens_api::Error) -> Self {
        Failure::Usage(error.message)
    }
}

fn main() -> ExitCode {
    let matches = Cli::command().get_matches_from(input::respell_gcc_flags(std::env::args_os()));
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let matches = matches
        .subcommand()
        .map_or(&matches, |(_, matches)| matches);
    if cli.command.is_one_run() {
        heap::prefer_huge_pages();
    }
    let outcome = match cli.command {
        Command::Expand(arguments) => expand::run(&arguments, matches, cli.diagnostics),
        Command::Trace(arguments) => trace::run(&arguments, matches, cli.diagnostics),
        Command::Check(arguments) => check::run(&arguments, matches, cli.diagnostics),
        Command::Explain(arguments) => explain::run(&arguments, matches, cli.diagnostics),
        Command::Link(arguments) => link::run(&arguments, matches, cli.diagnostics),
        Command::Reduce(arguments) => reduce::run(&arguments, matches, cli.diagnostics),
        Command::Open(arguments) => open::run(&arguments, matches, cli.diagnostics),
        Command::Lsp(arguments) => editors::lsp::run(&arguments, matches),
        Command::Dap(arguments) => editors::dap::run(&arguments, matches),
        Command::Pack(arguments) => pack::run(&arguments, cli.diagnostics),
        Command::Read(arguments) => trees::read(&arguments, cli.diagnostics),
        Command::Match(arguments) => trees::match_text(&arguments, cli.diagnostics),
        #[cfg(target_os = "linux")]
        Command::Repl(arguments) => repl::run(&arguments),
        #[cfg(target_os = "linux")]
        Command::Jupyter(arguments) => jupyter::run(arguments),
        #[cfg(target_os = "linux")]
        Command::Build(arguments) => build::run(&arguments, cli.diagnostics),
        #[cfg(target_os = "linux")]
        Command::Serve(config) => macrolens_service::serve(config)
            .map(|()| ExitCode::SUCCESS)
            .map_err(Failure::Usage),
        #[cfg(target_os = "linux")]
        Command::Kernel(bounds) => macrolens_service::kernel::run(&bounds)
            .map(|()| ExitCode::SUCCESS)
            .map_err(|error| Failure::Usage(error.to_string())),
    };
    match outcome {
        Ok(code) => code,
        // Whoever closed the pipe has read all that they wanted.
        Err(Failure::Output(error)) if error.kind() == std::io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(failure) => {
            report::print_error(&failure.message(), cli.diagnostics);
            ExitCode::from(if let Failure::Input(_) = failure {
                1
            } else {
                2
            })
        }
    }
}
