//! What a user is working on: files, and the options to run them with.
//!
//! Links and saved work hold these types as JSON, so a field keeps its name and a new one needs a
//! default.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::debugger::Breakpoint;
use crate::include_roots::include_roots;
use crate::limits::{Limit, Limits};
use crate::options::{Language, MacroOption, MetacTask, Options, Standard};
use crate::source::{Files, normalize_path};
use crate::syntax::Outline;
use crate::trace::{Engine, Filter};

/// One of the user's files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct File {
    /// Its path from the project's root, by which other files include it.
    pub name: String,
    /// Shared, so that an unchanged file is recognised without comparing its text.
    pub text: Rc<str>,
}

/// How MetaC's main file is shown and run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum View {
    /// As text, whose cells run in order.
    #[default]
    Text,
    /// As cells that run one by one.
    Notebook,
    /// As one tree, to match and to fill a template from.
    Explorer,
}

/// The options that a user can choose.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
pub struct Settings {
    /// The main file's language.
    pub language: Language,
    /// The standard that the preprocessor follows.
    pub standard: Standard,
    /// See [`Options::plain`].
    pub plain: bool,
    /// gcc's `-D`, one to a line.
    pub defines: String,
    /// The limits that differ from the defaults.
    pub limits: Vec<(Limit, u64)>,
    /// How a MetaC main file is shown and run. Other languages ignore it.
    pub view: View,
    /// The explorer's pattern.
    pub pattern: String,
    /// The explorer's template.
    pub template: String,
}

impl Settings {
    /// The settings that give `options`, as far as a page has them.
    pub fn of(options: &Options) -> Settings {
        let mut defines: Vec<&str> = Vec::new();
        for option in &options.macros {
            match option {
                MacroOption::Define(text) => defines.push(text),
                MacroOption::Undefine(name) => {
                    defines.retain(|text| text.split(['=', '(']).next() != Some(name))
                }
            }
        }
        let limits = Limit::ALL
            .into_iter()
            .map(|limit| (limit, options.limits.get(limit)));
        let limits = limits
            .filter(|&(limit, value)| value != Limits::default().get(limit))
            .collect();
        let Options {
            language,
            standard,
            plain,
            ..
        } = *options;
        Settings {
            language,
            standard,
            plain,
            defines: defines.join("\n"),
            limits,
            ..Settings::default()
        }
    }

    /// The options for running `files`.
    pub fn options(&self, files: &Texts) -> Options {
        let defines = self
            .defines
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty());
        let texts: Vec<(&str, &str)> = files
            .0
            .iter()
            .map(|(name, text)| (&**name, &**text))
            .collect();
        let mut options = Options {
            language: self.language,
            standard: self.standard,
            plain: self.plain,
            macros: defines
                .map(|line| MacroOption::Define(line.to_owned()))
                .collect(),
            include_folders: include_roots(&texts),
            limits: self.limits(),
            ..Options::default()
        };
        if self.view == View::Explorer {
            options.metac = MetacTask::Explore {
                pattern: self.pattern.clone(),
                template: self.template.clone(),
            };
        }
        options
    }

    /// The value of every limit.
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        self.limits
            .iter()
            .for_each(|&(limit, value)| limits.set(limit, value));
        limits
    }
}

/// A project's files by name, for an engine to read.
#[derive(Clone, Default)]
pub struct Texts(pub BTreeMap<String, Rc<str>>);

impl Files for Texts {
    fn read(&self, path: &str, _limit: u64) -> Result<Option<Vec<u8>>, String> {
        Ok(self
            .0
            .get(&normalize_path(path))
            .map(|text| text.as_bytes().to_vec()))
    }
}

/// Files and their options.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
pub struct Project {
    /// The first is the one that is run.
    pub files: Vec<File>,
    /// The language and options with which it is run.
    pub settings: Settings,
}

/// A project, and where its user stands in it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
pub struct Document {
    /// What is run.
    pub project: Project,
    /// The steps at which running forwards or backwards stops.
    pub breakpoints: Vec<Breakpoint>,
    /// Which steps are shown.
    pub filter: Filter,
    /// The current step's position among those, from 1; 0 means the first too.
    pub step: u64,
}

impl From<Project> for Document {
    fn from(project: Project) -> Document {
        Document {
            project,
            ..Document::default()
        }
    }
}

impl Project {
    /// A project of one file.
    pub fn new(language: Language, text: &str) -> Project {
        Project {
            files: vec![File {
                name: language.main_file(),
                text: text.into(),
            }],
            settings: Settings {
                language,
                ..Settings::default()
            },
        }
    }

    /// Its files, for an engine.
    pub fn texts(&self) -> Texts {
        Texts(
            self.files
                .iter()
                .map(|file| (normalize_path(&file.name), file.text.clone()))
                .collect(),
        )
    }

    /// Sets up a run of its first file, with its settings.
    pub fn start(&self) -> Box<dyn Engine> {
        self.start_with(|_| {})
    }

    /// Sets up a run with options that its settings cannot express.
    pub fn start_with(&self, change: impl FnOnce(&mut Options)) -> Box<dyn Engine> {
        let (main, files, mut options) = self.inputs();
        change(&mut options);
        crate::start(main, files, options)
    }

    /// Expands it as a program with syntax macros.
    pub fn outline(&self) -> Outline {
        let (main, files, options) = self.inputs();
        Outline::new(main, files, options)
    }

    fn inputs(&self) -> (&str, Rc<dyn Files>, Options) {
        let files = self.texts();
        let options = self.settings.options(&files);
        (
            self.files.first().map_or("", |file| &file.name),
            Rc::new(files),
            options,
        )
    }

    /// The file with this name.
    pub fn file(&self, name: &str) -> Option<&File> {
        self.files.iter().find(|file| file.name == name)
    }

    /// Adds a file, or replaces the one with its name.
    pub fn put(&mut self, file: File) {
        match self.files.iter_mut().find(|known| known.name == file.name) {
            Some(known) => *known = file,
            None => self.files.push(file),
        }
    }

    /// `name`, or the first of `name-2`, `name-3` and so on that no file has.
    pub fn unused_name(&self, name: &str) -> String {
        let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
        let numbered = (2..).map(|number| format!("{stem}-{number}{extension}"));
        std::iter::once(name.to_owned())
            .chain(numbered)
            .find(|name| self.file(name).is_none())
            .unwrap_or_default()
    }
}
