//! The options that say what to run, shared by the subcommands.

use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, Args};
use macrolens_api::documents::Flags;
use macrolens_core::environment::At;
use macrolens_core::limits::Limit;
use macrolens_core::options::{Language, MacroOption, Standard, by_name};
use macrolens_core::project::Settings;
use macrolens_toolchain::{Request, Source};

use crate::plan::Plan;
use crate::{Failure, place};

/// gcc's other names for the standards.
const ALIASES: [(&str, &str); 16] = [
    ("c90", "c89"),
    ("gnu90", "gnu89"),
    ("c18", "c17"),
    ("gnu18", "gnu17"),
    ("c2x", "c23"),
    ("gnu2x", "gnu23"),
    ("c++0x", "c++11"),
    ("gnu++0x", "gnu++11"),
    ("c++1y", "c++14"),
    ("gnu++1y", "gnu++14"),
    ("c++1z", "c++17"),
    ("gnu++1z", "gnu++17"),
    ("c++2a", "c++20"),
    ("gnu++2a", "gnu++20"),
    ("c++2b", "c++23"),
    ("gnu++2b", "gnu++23"),
];
const REAL_PROJECTS: &str = "The file's compile command";

#[derive(Args)]
pub struct Input {
    /// The file, or - for standard input. FILE:LINE[:COLUMN] means --at
    file: PathBuf,
    /// Only the macro calls on this line, or the one at this column
    #[arg(long, value_name = "[HEADER:]LINE[:COLUMN]", value_parser = place::parse)]
    at: Option<At>,
    /// Write to FILE rather than standard output
    #[arg(short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: RunOptions,
}

/// How to run a file, whichever it is.
#[derive(Args)]
pub struct RunOptions {
    /// The language [default: by the file's name]
    #[arg(long, value_parser = one_of(&Language::NAMED))]
    lang: Option<Language>,
    /// Whether it is C or C++ [default: by the file's name]
    #[arg(short = 'x', value_name = "LANGUAGE", overrides_with = "c_family")]
    #[arg(value_parser = ["c", "c-header", "c++", "c++-header"])]
    c_family: Option<String>,
    /// The standard [default: gnu17, or gnu++17 for C++]
    #[arg(long, value_parser = one_of(Standard::ALL), overrides_with = "std")]
    std: Option<Standard>,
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
    /// Turn the machine off, so that the real Metalang99 headers run as ordinary macros
    #[arg(long)]
    plain: bool,
    /// Stop after N machine steps in one evaluation, or N macro expansions outside evaluations
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    #[command(flatten)]
    limits: LimitOptions,
    /// Take it from a compile_commands.json, or from the one in this folder
    #[arg(short = 'p', value_name = "PATH", conflicts_with = "command", help_heading = REAL_PROJECTS)]
    database: Option<PathBuf>,
    /// Use this compiler's folders, macros and rules; with a command, in place of its own
    #[arg(long, value_name = "CC", help_heading = REAL_PROJECTS)]
    compiler: Option<String>,
    /// The folder in which the build runs the command
    #[arg(short = 'C', value_name = "DIR", requires = "command", help_heading = REAL_PROJECTS)]
    folder: Option<PathBuf>,
    /// The command as the build prints it
    #[arg(last = true, help_heading = REAL_PROJECTS)]
    command: Vec<String>,
}

#[derive(Args)]
pub struct LimitOptions {
    /// Change a limit: steps, expansions, tokens, nesting, include-depth, includes or bytes
    #[arg(long, value_name = "NAME=N", value_parser = parse_limit)]
    pub limit: Vec<(Limit, u64)>,
}

pub fn one_of<T: Copy + Send + Sync>(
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

/// What a subcommand does when no compile command is given.
#[derive(Clone, Copy, PartialEq)]
pub enum Otherwise {
    SearchNoFolder,
    /// It looks for a database above the file, and failing that uses `cc`.
    FindCommand,
}

impl Input {
    pub fn language(&self) -> Language {
        self.options.language_of(&place::split_file(&self.file).0)
    }

    /// Works out how the file is to be run, asking its compiler if it has one.
    pub fn plan(&self, matches: &ArgMatches, otherwise: Otherwise) -> Result<Plan, Failure> {
        let (file, at) = self.file_and_line()?;
        self.options.plan(file, at, matches, otherwise)
    }

    /// A plan for the whole file, and beside it the line that is asked about.
    pub fn plan_whole(&self, matches: &ArgMatches) -> Result<(Plan, Option<At>), Failure> {
        let (file, at) = self.file_and_line()?;
        let plan = self
            .options
            .plan(file, None, matches, Otherwise::FindCommand)?;
        Ok((plan, at))
    }

    fn file_and_line(&self) -> Result<(PathBuf, Option<At>), Failure> {
        let (file, at) = place::split_file(&self.file);
        if at.is_some() && self.at.is_some() {
            return Err(Failure::Usage(
                "give the line after the file or with --at, not both".into(),
            ));
        }
        Ok((file, at.or(self.at.clone())))
    }

    /// Opens the place for the result. That must wait until the input is read, and may not be the
    /// input.
    pub fn open_output(&self) -> Result<BufWriter<Box<dyn Write>>, Failure> {
        let Some(path) = self.output_path() else {
            return Ok(BufWriter::new(Box::new(std::io::stdout().lock())));
        };
        let (file, _) = place::split_file(&self.file);
        if path
            .canonicalize()
            .is_ok_and(|output| file.canonicalize().is_ok_and(|input| input == output))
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

    /// The file that the result goes to, unless that is standard output.
    pub fn output_path(&self) -> Option<&PathBuf> {
        self.output.as_ref().filter(|path| path.as_os_str() != "-")
    }
}

impl RunOptions {
    pub fn language_of(&self, file: &Path) -> Language {
        self.lang
            .unwrap_or_else(|| Language::of_file(&file.to_string_lossy()))
    }

    /// A line that is given without a file is one of `file` itself.
    pub fn plan(
        &self,
        mut file: PathBuf,
        at: Option<At>,
        matches: &ArgMatches,
        otherwise: Otherwise,
    ) -> Result<Plan, Failure> {
        // A build prints paths from the folder in which it runs.
        if let Some(folder) = self
            .folder
            .as_ref()
            .filter(|folder| !file.exists() && folder.join(&file).exists())
        {
            file = folder.join(file);
        }
        let given = self.given_source();
        let nearest = (otherwise == Otherwise::FindCommand).then_some(Source::Nearest);
        match self.language_of(&file) {
            Language::C | Language::Macrolop => {
                self.plan_with(file, at, given.or(nearest), matches)
            }
            _ if at.is_some() => Err(Failure::Usage("--at is for C and C++ files".into())),
            Language::Syntax if given.is_none() => self.plan_with_any_compiler(file, matches),
            Language::Metac if given.is_some() => Err(Failure::Usage(
                "compile commands are for C, C++ and syntax macros".into(),
            )),
            _ => self.plan_with(file, None, given, matches),
        }
    }

    /// Syntax macros need the headers to parse, so they use `cc` wherever there is one.
    fn plan_with_any_compiler(&self, file: PathBuf, matches: &ArgMatches) -> Result<Plan, Failure> {
        let mut plan = self
            .plan_with(file.clone(), None, Some(Source::Compiler), matches)
            .or_else(|_| self.plan_with(file, None, None, matches))?;
        if let Some(build) = &mut plan.build {
            build.is_guessed = true;
        }
        Ok(plan)
    }

    /// A plan for a file that is not on disk yet, and so has no compile command of its own.
    pub fn plan_for_new_file(&self, file: &Path, matches: &ArgMatches) -> Result<Plan, Failure> {
        let name = file.to_string_lossy();
        let mut flags = self.as_gcc_flags(self.flags(matches));
        if Standard::of_file(&name).is_cplusplus() {
            flags.insert(0, ("-x", "c++".to_owned()));
        }
        let request = Request {
            file: "-".into(),
            source: Source::Compiler,
            compiler: self.compiler.clone(),
            flags,
            wants_includer: false,
        };
        let mut plan = Plan::with_compiler(&request, None, self.settings(file))?;
        plan.main = name.into_owned();
        Ok(plan)
    }

    /// The same where it is settled where the command comes from.
    pub fn plan_with(
        &self,
        file: PathBuf,
        at: Option<At>,
        source: Option<Source>,
        matches: &ArgMatches,
    ) -> Result<Plan, Failure> {
        let flags = self.flags(matches);
        let standard = self.standard()?;
        let settings = self.settings(&file);
        let Some(source) = source else {
            let standard = standard.unwrap_or_else(|| Standard::of_file(&file.to_string_lossy()));
            let settings = Settings {
                standard,
                ..settings
            };
            return Ok(Plan::without_compiler(file, at, settings, flags));
        };
        let request = Request {
            file,
            source,
            compiler: self.compiler.clone(),
            flags: self.as_gcc_flags(flags),
            wants_includer: at.is_some(),
        };
        Plan::with_compiler(&request, at, settings)
    }

    pub fn given_source(&self) -> Option<Source> {
        if !self.command.is_empty() {
            Some(Source::Command(
                self.command.clone(),
                self.folder.clone().unwrap_or_default(),
            ))
        } else if let Some(path) = &self.database {
            Some(Source::Database(path.clone()))
        } else {
            self.compiler.is_some().then_some(Source::Compiler)
        }
    }

    /// The standard that `--std` and `-x` choose, if they do.
    fn standard(&self) -> Result<Option<Standard>, Failure> {
        let is_cplusplus = self.c_family.as_ref().map(|name| name.starts_with("c++"));
        match (self.std, is_cplusplus) {
            (Some(standard), Some(is_cplusplus)) if standard.is_cplusplus() != is_cplusplus => {
                let name: &str = standard.into();
                Err(Failure::Usage(format!(
                    "--std {name} is not a standard of the language that -x names"
                )))
            }
            (None, Some(true)) => Ok(Some(Standard::CPLUSPLUS)),
            (None, Some(false)) => Ok(Some(Standard::default())),
            (standard, _) => Ok(standard),
        }
    }

    /// Our own options, to follow those of a compile command.
    fn as_gcc_flags(&self, flags: Flags) -> Vec<(&'static str, String)> {
        let mut gcc = Vec::new();
        gcc.extend(
            flags
                .include_folders
                .into_iter()
                .map(|folder| ("-I", folder)),
        );
        gcc.extend(
            flags
                .system_folders
                .into_iter()
                .map(|folder| ("-isystem", folder)),
        );
        gcc.extend(
            flags
                .forced_includes
                .into_iter()
                .map(|file| ("-include", file)),
        );
        gcc.extend(flags.macros.into_iter().map(|option| match option {
            MacroOption::Define(text) => ("-D", text),
            MacroOption::Undefine(name) => ("-U", name),
        }));
        gcc.extend(self.c_family.clone().map(|name| ("-x", name)));
        if let Some(standard) = self.std {
            gcc.push((
                "-x",
                if standard.is_cplusplus() { "c++" } else { "c" }.to_owned(),
            ));
            // Compilers of all ages know the drafts' names.
            let name = <&str>::from(standard)
                .replace("++23", "++2b")
                .replace("23", "2x");
            gcc.push(("--std", name));
        }
        gcc
    }

    fn settings(&self, file: &Path) -> Settings {
        let step_limits = self
            .max_steps
            .into_iter()
            .flat_map(|most| [(Limit::Steps, most), (Limit::Expansions, most)]);
        Settings {
            language: self.language_of(file),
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
}
