//! How the command's file is to be run.

use std::fs::File;
use std::path::{Path, PathBuf};

use macrolens_api::documents::{Contents, Flags, ListedFile, Open, UnlistedFiles};
use macrolens_api::gather::STANDARD_INPUT;
use macrolens_core::environment::At;
use macrolens_core::limits::Limit;
use macrolens_core::project::Settings;
use macrolens_core::work::{SiteHeaders, Surroundings};
use macrolens_toolchain::disk::{Disk, read_up_to};
use macrolens_toolchain::{Build, Request};

use crate::session::document;
use crate::{Failure, report};

pub struct Plan {
    /// The file that the run starts with, by the name that it has there.
    pub main: String,
    pub settings: Settings,
    pub flags: Flags,
    pub at: Option<At>,
    pub build: Option<Build>,
}

impl Plan {
    pub fn without_compiler(
        file: PathBuf,
        at: Option<At>,
        settings: Settings,
        flags: Flags,
    ) -> Plan {
        Plan {
            main: name_of(&file),
            at: at.map(|at| with_whole_path(at, &file)),
            settings,
            flags,
            build: None,
        }
    }

    pub fn with_compiler(
        request: &Request,
        at: Option<At>,
        settings: Settings,
    ) -> Result<Plan, Failure> {
        if name_of(&request.file) != STANDARD_INPUT {
            request
                .file
                .metadata()
                .map_err(|error| unreadable(&name_of(&request.file), &error))?;
        }
        let build = request.resolve().map_err(Failure::Usage)?;
        let options = build.options.clone();
        Ok(Plan {
            main: name_of(Path::new(&build.main)),
            at: at.map(|at| with_whole_path(at, &request.file)),
            settings: Settings {
                standard: options.standard,
                ..settings
            },
            flags: Flags {
                include_folders: options.include_folders,
                system_folders: options.system_folders,
                macros: options.macros,
                forced_includes: options.forced_includes,
            },
            build: Some(build),
        })
    }

    /// The folder that the run's paths start from.
    pub fn folder(&self) -> &Path {
        self.build
            .as_ref()
            .map_or(Path::new(""), |build| &build.folder)
    }

    /// What was left out of the compile command.
    pub fn warnings(&self) -> &[String] {
        self.build.as_ref().map_or(&[], |build| &build.warnings)
    }

    /// Says that, and whose command it is.
    pub fn print_warnings(&self, style: report::Style) {
        let Some(build) = &self.build else { return };
        for warning in &build.warnings {
            report::print_warning(warning, style);
        }
        if let Some(lender) = &build.lender {
            report::print_note(
                &format!("this file is read with the flags of `{lender}`"),
                style,
            );
        }
    }

    /// The disk, once the main file is known to be readable. Standard input or a pipe can be read
    /// only once, and so is held.
    pub fn disk(&self) -> Result<Disk, Failure> {
        let limit = self.settings.limits().get(Limit::Bytes);
        let disk = Disk::at(self.folder());
        let bytes = match &*self.main {
            STANDARD_INPUT => read_up_to(std::io::stdin(), limit),
            name => match File::open(self.folder().join(name)) {
                Ok(file) if file.metadata().is_ok_and(|facts| facts.is_file()) => return Ok(disk),
                opened => opened.and_then(|file| read_up_to(file, limit)),
            },
        };
        let bytes = bytes.map_err(|error| unreadable(&self.main, &error))?;
        Ok(disk.holding(&self.main, bytes))
    }

    pub fn surroundings(&self) -> Surroundings {
        let mut surroundings = Surroundings::with(SiteHeaders::Off);
        surroundings.compiler = self.build.as_ref().map(Build::compiler);
        surroundings
    }

    /// What opens it on the host's files.
    pub fn opening(&self) -> Open {
        let fixed_clock = std::env::var("SOURCE_DATE_EPOCH").ok();
        Open {
            document: document(),
            files: vec![ListedFile {
                name: self.main.clone(),
                contents: Contents::Elsewhere,
            }],
            unlisted: UnlistedFiles::Host,
            settings: self.settings.clone(),
            surroundings: self.surroundings(),
            flags: Some(self.flags.clone()),
            at: self.at.clone(),
            clock: fixed_clock.and_then(|seconds| seconds.parse().ok()),
            ..Open::default()
        }
    }
}

fn name_of(file: &Path) -> String {
    match file.to_string_lossy() {
        name if name == "-" => STANDARD_INPUT.to_owned(),
        name => name.into_owned(),
    }
}

fn unreadable(name: &str, error: &std::io::Error) -> Failure {
    Failure::Usage(format!("cannot read `{name}`: {error}"))
}

/// The run may have another working folder. A name that is no file here is left for it to look for.
fn with_whole_path(mut at: At, default_file: &Path) -> At {
    if at.file.is_empty() {
        at.file = name_of(default_file);
    }
    if let Some(path) = std::path::absolute(&at.file)
        .ok()
        .filter(|path| path.is_file())
    {
        at.file = name_of(&path);
    }
    at
}
