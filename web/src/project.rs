//! What the user is working on: files, and the options to run them with.

use std::rc::Rc;

use macrolens_core::limits::Limit;
use macrolens_core::options::{Language, MacroOption, Options, Standard};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct File {
    pub name: String,
    /// Shared, so that an unchanged file is recognised without comparing its text.
    pub text: Rc<str>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub language: Language,
    pub standard: Standard,
    pub plain: bool,
    /// gcc's `-D`, one to a line.
    pub defines: String,
    /// The limits that differ from the defaults.
    pub limits: Vec<(Limit, u64)>,
}

impl Settings {
    pub fn options(&self) -> Options {
        let defines = self.defines.lines().map(str::trim).filter(|line| !line.is_empty());
        let macros = defines.map(|line| MacroOption::Define(line.to_owned())).collect();
        let mut options = Options {
            language: self.language,
            standard: self.standard,
            plain: self.plain,
            macros,
            ..Options::default()
        };
        for &(limit, value) in &self.limits {
            options.limits.set(limit, value);
        }
        options
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    /// The first is the one that is run.
    pub files: Vec<File>,
    pub settings: Settings,
}

impl Project {
    pub fn new(language: Language, text: &str) -> Project {
        Project {
            files: vec![File { name: "main.c".into(), text: text.into() }],
            settings: Settings { language, ..Settings::default() },
        }
    }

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
        std::iter::once(name.to_owned()).chain(numbered).find(|name| self.file(name).is_none()).unwrap_or_default()
    }
}
