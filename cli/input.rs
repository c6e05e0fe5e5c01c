//! The options that say what to run, shared by the subcommands.

use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, Args};
use macrolens_api::documents::{Flags, Open};
use macrolens_core::limits::Limit;
use macrolens_core::options::{Language, MacroOption, Standard, by_name};
use macrolens_core::project::Settings;

use crate::Failure;
use crate::disk::Disk;
use crate::session::Session;

/// gcc's other names for the standards.
const ALIASES: [(&str, &str); 4] = [
    ("c18", "c17"),
    ("gnu18", "gnu17"),
    ("c2x", "c23"),
    ("gnu2x", "gnu23"),
];

#[derive(Args)]
pub struct Input {
    /// The file, or - for standard input
    file: PathBuf,
    /// The language [default: by the file's name]
    #[arg(long, value_parser = one_of(&Language::NAMED))]
    lang: Option<Language>,
    /// The C standard
    #[arg(long, value_parser = one_of(&Standard::NAMED))]
    #[arg(default_value = "gnu17", overrides_with = "std")]
    std: Standard,
    /// Search DIR for headers
    #[arg(short = 'I', value_name = "DIR")]
    include_folders: Vec<String>,
    /// Search DIR for headers, after the -I folders (also -isystem)
    #[arg(long, value_name = "DIR")]
    isystem: Vec<String>,
    /// Define a macro; without a body it is 1
    #[arg(short = 'D', value_name = "NAME[=BODY]")]
    define: Vec<String>,
    /// Undefine a macro
    #[arg(short = 'U', value_name = "NAME")]
    undefine: Vec<String>,
    /// Include FILE first (also -include)
    #[arg(long, value_name = "FILE")]
    include: Vec<String>,
    /// Write to FILE rather than standard output
    #[arg(short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Turn the machine off, so that the real Metalang99 headers run as ordinary macros
    #[arg(long)]
    plain: bool,
    /// Stop after N machine steps in one evaluation, or N macro expansions outside evaluations
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Args)]
pub struct LimitOptions {
    /// Change a limit: steps, expansions, tokens, nesting, include-depth, includes or bytes
    #[arg(long, value_name = "NAME=N", value_parser = parse_limit)]
    pub limit: Vec<(Limit, u64)>,
}

fn one_of<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let value = |&(name, _): &(&'static str, T)| {
        PossibleValue::new(name).aliases(
            ALIASES
                .iter()
                .filter(|(_, meant)| *meant == name)
                .map(|&(alias, _)| alias),
        )
    };
    PossibleValuesParser::new(table.iter().map(value))
        .try_map(|name| by_name(table, by_name(&ALIASES, &name).unwrap_or(&name)).ok_or("unknown"))
}

fn parse_limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=N")?;
    let limit = Limit::ALL.into_iter().find(|limit| limit.name() == name);
    let limit = limit
        .ok_or_else(|| format!("the limits are {}", Limit::ALL.map(Limit::name).join(", ")))?;
    Ok((
        limit,
        value
            .replace(['_', ','], "")
            .parse()
            .map_err(|_| format!("`{value}` is not a whole number"))?,
    ))
}

/// gcc writes some long flags with one dash, and may join their values on.
pub fn respell_gcc_flags(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut past_options = false;
    let respell = |argument: OsString| {
        past_options |= argument == "--";
        let text = argument
            .to_str()
            .filter(|_| !past_options)
            .unwrap_or_default();
        let split = |flag: &'static str| Some((flag, text.strip_prefix(flag)?));
        match ["-isystem", "-include", "-std"].into_iter().find_map(split) {
            Some((flag, "")) => format!("-{flag}").into(),
            Some((flag, value)) => {
                format!("-{flag}={}", value.strip_prefix('=').unwrap_or(value)).into()
            }
            None => argument,
        }
    };
    arguments.map(respell).collect()
}

impl Input {
    pub fn language(&self) -> Language {
        self.lang
            .unwrap_or_else(|| Language::of_file(&self.file.to_string_lossy()))
    }

    pub fn has_forced_includes(&self) -> bool {
        !self.include.is_empty()
    }

    /// Opens the file with these options, and with the task and the filter of `open`.
    pub fn open(&self, matches: &ArgMatches, open: Open) -> Result<Session, Failure> {
        let settings = self.settings();
        let disk = Disk::with_main(&self.file, &settings.limits())?;
        let flags = Some(self.flags(matches));
        Session::open(
            disk,
            Open {
                settings,
                flags,
                ..open
            },
        )
    }

    fn settings(&self) -> Settings {
        let step_limits = self
            .max_steps
            .into_iter()
            .flat_map(|most| [(Limit::Steps, most), (Limit::Expansions, most)]);
        Settings {
            language: self.language(),
            standard: self.std,
            plain: self.plain,
            limits: step_limits.chain(self.limits.limit.clone()).collect(),
            ..Settings::default()
        }
    }

    fn flags(&self, matches: &ArgMatches) -> Flags {
        // -D and -U act in the order given.
        let positions = |id| matches.indices_of(id).into_iter().flatten();
        let defines = positions("define").zip(self.define.iter().cloned().map(MacroOption::Define));
        let undefines =
            positions("undefine").zip(self.undefine.iter().cloned().map(MacroOption::Undefine));
        let mut macros: Vec<_> = defines.chain(undefines).collect();
        macros.sort_by_key(|&(position, _)| position);
        Flags {
            include_folders: self.include_folders.clone(),
            system_folders: self.isystem.clone(),
            macros: macros.into_iter().map(|(_, option)| option).collect(),
            forced_includes: self.include.clone(),
        }
    }

    /// Opens the place for the result. That must wait until the input is read, and may not be the
    /// input.
    pub fn open_output(&self) -> Result<BufWriter<Box<dyn Write>>, Failure> {
        let Some(path) = self.output.as_ref().filter(|path| path.as_os_str() != "-") else {
            return Ok(BufWriter::new(Box::new(std::io::stdout().lock())));
        };
        if path
            .canonicalize()
            .is_ok_and(|output| self.file.canonicalize().is_ok_and(|input| input == output))
        {
            return Err(Failure::Usage(format!(
                "the output `{}` is the input file",
                path.display()
            )));
        }
        match std::fs::File::create(path) {
            Ok(file) => Ok(BufWriter::new(Box::new(file))),
            Err(error) => Err(Failure::Usage(format!(
                "cannot write `{}`: {error}",
                path.display()
            ))),
        }
    }
}
