//! Opening a document.

use std::collections::BTreeMap;
use std::rc::Rc;

use macrolens_core::environment::{At, Environment, Shown};
use macrolens_core::options::{MacroOption, MetacTask, Options};
use macrolens_core::project::{Project, Settings, Texts};
use macrolens_core::source::normalize_path;
use macrolens_core::trace::{Filter, RecordedStep};
use macrolens_core::work::{SiteHeaders, Surroundings};
use serde::{Deserialize, Serialize};

use crate::file_store::{Fallback, FileStore};
use crate::inputs::Inputs;
use crate::notebook::{CELL_FILE, CellInput};
use crate::open_document::OpenDocument;
use crate::remote::library::Library;
use crate::remote::{Downloads, RemoteFiles, packs};
use crate::{DocumentId, Error, ErrorKind, Request, Result, Workspace};

/// Opens a document, in place of any with its name. Nothing runs until something is asked of it.
/// If only some texts differ, the run goes on from before the first change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default)]
pub struct Open {
    pub document: DocumentId,
    /// The first is the one that is run.
    pub files: Vec<ListedFile>,
    /// Paths of those, each with another path to the same file, for `#pragma once`.
    pub aliases: Vec<(String, String)>,
    pub unlisted: UnlistedFiles,
    pub settings: Settings,
    /// Its libraries are downloaded, so a client lists only those that its user has agreed to.
    pub surroundings: Surroundings,
    /// The line whose calls are to be asked about.
    pub at: Option<At>,
    /// By default the result has all text but that of the downloaded headers.
    pub shown: Option<Shown>,
    /// Whether findings will be asked for, so that one run can serve for those too.
    pub keeps_journal: bool,
    /// With these, no include folder is guessed, and they replace the settings' `defines`.
    pub flags: Option<Flags>,
    pub task: Task,
    pub filter: Filter,
    /// A fixed time for `__DATE__` and `__TIME__`, in seconds since 1970. By default it is now.
    pub clock: Option<u64>,
    /// Makes again a run that was stopped: its summary's `last_step`.
    pub stop_after: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ListedFile {
    pub name: String,
    pub contents: Contents,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Contents {
    /// Its text, and the client's own number for that text.
    Text { text: Rc<str>, version: u32 },
    /// The text that the document had under this number, which so need not be sent again.
    Unchanged { version: u32 },
    /// It is read where unlisted files are.
    #[default]
    Elsewhere,
}

/// Where to look for a file that the document does not list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum UnlistedFiles {
    /// In its surroundings, if it has any.
    #[default]
    Surroundings,
    /// In the host's file system.
    Host,
}

/// A compiler's flags for headers and macros.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Flags {
    /// `-I`.
    pub include_folders: Vec<String>,
    /// `-isystem`.
    pub system_folders: Vec<String>,
    /// `-D` and `-U`, in order.
    pub macros: Vec<MacroOption>,
    /// `-include`.
    pub forced_includes: Vec<String>,
}

/// What to do with a MetaC document. The other languages only ever run their main file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Task {
    /// Run the main file.
    #[default]
    Main,
    /// Turn the main file into C.
    Translate,
    /// Show the steps that a cell took in the notebook's process. If those are no longer kept, it
    /// runs again in another.
    Cell(CellInput),
    /// Show the steps that a cell took on the compile service.
    RemoteCell {
        text: Rc<str>,
        steps: Rc<Vec<RecordedStep>>,
    },
    /// Show the steps that the main file's cells took in a C process.
    RemoteFile(Rc<Vec<RecordedStep>>),
}

impl Open {
    /// Opens `project` with all its texts.
    pub fn new(document: &str, project: &Project) -> Open {
        let files = project.files.iter().map(|file| ListedFile {
            name: file.name.clone(),
            contents: Contents::Text {
                text: file.text.clone(),
                version: 0,
            },
        });
        Open {
            document: document.to_owned(),
            files: files.collect(),
            settings: project.settings.clone(),
            ..Open::default()
        }
    }

    /// The texts that it lists, by path, with their versions.
    fn texts(&self, previous: Option<&Inputs>) -> Result<(Texts, BTreeMap<String, u32>)> {
        let mut texts = Texts::default();
        let mut versions = BTreeMap::new();
        for file in &self.files {
            let path = normalize_path(&file.name);
            let (text, version) = match &file.contents {
                Contents::Text { text, version } => (text.clone(), *version),
                Contents::Unchanged { version } => {
                    let text = previous.and_then(|inputs| inputs.text(&path, *version));
                    let message = format!("The engine no longer has “{path}”.");
                    let text = text.ok_or(Error::new(ErrorKind::UnknownDocument, message))?;
                    (text, *version)
                }
                Contents::Elsewhere => continue,
            };
            texts.0.insert(path.clone(), text);
            versions.insert(path, version);
        }
        Ok((texts, versions))
    }

    /// The folders in which the `texts` find each other, unless flags name the folders.
    fn guess_folders(&self, texts: &Texts, previous: Option<&Inputs>) -> Option<Vec<String>> {
        if self.flags.is_some() {
            return None;
        }
        // Guessing reads every text, which is too much for each keystroke.
        let previous = previous.filter(|it| have_same_includes(texts, &it.files.listed));
        let known = previous.and_then(|it| it.guessed_folders.clone());
        Some(known.unwrap_or_else(|| self.settings.options(texts).include_folders))
    }

    fn options(&self, guessed_folders: Option<Vec<String>>, now: u64) -> Options {
        let mut options = self.settings.options(&Texts::default());
        options.include_folders = guessed_folders.unwrap_or_default();
        options.clock = self.clock.unwrap_or(now);
        if let Some(flags) = self.flags.clone() {
            options.include_folders = flags.include_folders;
            options.system_folders = flags.system_folders;
            options.macros = flags.macros;
            options.forced_includes = flags.forced_includes;
        }
        match &self.task {
            Task::Main => {}
            Task::Translate => options.metac = MetacTask::Translate,
            Task::Cell(cell) => {
                let earlier = cell.earlier.iter().map(|text| text.to_string()).collect();
                options.metac = MetacTask::Cell { earlier };
            }
            Task::RemoteCell { steps, .. } | Task::RemoteFile(steps) => {
                options.metac = MetacTask::Recorded(steps.to_vec())
            }
        }
        options
    }

    fn environment(&self, libraries: &[Library], workspace: &Workspace) -> Environment {
        let mut environment = environment_of(&self.surroundings);
        environment.oracle.clone_from(&workspace.host.oracle);
        environment.at.clone_from(&self.at);
        environment.keeps_journal = self.keeps_journal;
        if self.surroundings.headers == SiteHeaders::On {
            environment.last_folders = packs::folders(self.settings.standard);
        }
        let mut downloaded = environment.last_folders.clone();
        downloaded.extend(libraries.iter().map(|library| library.root().to_owned()));
        environment.shown = match &self.shown {
            Some(shown) => shown.clone(),
            None if downloaded.is_empty() => Shown::Everything,
            None => Shown::Outside(downloaded),
        };
        environment
    }

    pub(crate) fn inputs(
        &self,
        workspace: &Workspace,
        downloads: Rc<Downloads>,
        previous: Option<&Inputs>,
    ) -> Result<Inputs> {
        let (mut listed, versions) = self.texts(previous)?;
        let guessed_folders = self.guess_folders(&listed, previous);
        let mut options = self.options(guessed_folders.clone(), (workspace.host.clock)());
        let addresses = self.surroundings.libraries.iter();
        let libraries: Result<Vec<_>, _> = addresses.map(|address| Library::at(address)).collect();
        let libraries = libraries.map_err(Error::refused)?;
        options
            .include_folders
            .extend(libraries.iter().flat_map(Library::include_folders));
        let environment = self.environment(&libraries, workspace);
        let main = match &self.task {
            Task::Cell(CellInput { text, .. }) | Task::RemoteCell { text, .. } => {
                listed.0.insert(CELL_FILE.to_owned(), text.clone());
                CELL_FILE
            }
            Task::Main | Task::Translate | Task::RemoteFile(_) => {
                self.files.first().map_or("", |file| &file.name)
            }
        };
        let has_packs = self.surroundings.headers == SiteHeaders::On;
        let fallback = match (self.unlisted, &workspace.host.files) {
            (UnlistedFiles::Host, Some(files)) => Fallback::Host(files.clone()),
            _ if libraries.is_empty() && !has_packs => Fallback::Nothing,
            _ => Fallback::Remote(RemoteFiles::new(downloads, libraries, has_packs)),
        };
        Ok(Inputs {
            main: main.to_owned(),
            files: Rc::new(FileStore {
                listed,
                aliases: self.aliases.clone(),
                fallback,
            }),
            environment,
            is_cancelled: workspace.host.is_cancelled,
            versions,
            guessed_folders,
            options,
            task: self.task.clone(),
            stop_after: self.stop_after,
            start: workspace.build.start,
        })
    }
}

/// Whether both have the same paths, and at each the same lines that may be an `#include`.
fn have_same_includes(texts: &Texts, others: &Texts) -> bool {
    fn includes(text: &str) -> impl Iterator<Item = &str> {
        text.lines().filter(|line| line.contains("include"))
    }
    let mut pairs = texts.0.values().zip(others.0.values());
    texts.0.keys().eq(others.0.keys())
        && pairs.all(|(text, other)| Rc::ptr_eq(text, other) || includes(text).eq(includes(other)))
}

/// The part of a run's environment that needs no downloads.
pub(crate) fn environment_of(surroundings: &Surroundings) -> Environment {
    let mut environment = Environment::default();
    environment.compiler = surroundings.compiler.clone().map(Rc::new);
    environment.is_version_1 = surroundings.headers == SiteHeaders::AsInVersion1;
    environment
}

impl Request for Open {
    const NAME: &str = "open";
    type Reply = ();

    fn answer(self, workspace: &mut Workspace) -> Result<()> {
        self.open_in(workspace, None)
    }
}

impl Open {
    /// `changed_on_host` has the paths of the host's files that have changed, if that is known.
    pub(crate) fn open_in(
        self,
        workspace: &mut Workspace,
        changed_on_host: Option<&[String]>,
    ) -> Result<()> {
        if !(workspace.build.has_language)(self.settings.language) {
            return Err(Error::needs_full_build());
        }
        workspace.downloads.forget_failures();
        let previous = workspace.remove(&self.document);
        let inputs = self.inputs(
            workspace,
            workspace.downloads.clone(),
            previous.as_ref().map(OpenDocument::inputs),
        )?;
        let mut document = OpenDocument::new(inputs, self.filter, workspace.host.stopwatch);
        if let Some(mut previous) = previous {
            document.go_on_from(&mut previous, changed_on_host);
            if let Some((cell, steps)) = previous.into_cell_steps() {
                workspace.notebook.give_back(cell, steps);
            }
        }
        if let Task::Cell(cell) = &self.task
            && let Some(steps) = workspace.notebook.lend(cell)
        {
            document.adopt(steps);
        }
        workspace.insert(self.document, document);
        Ok(())
    }
}
