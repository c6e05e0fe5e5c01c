//! All that a document's run depends on.

use std::collections::BTreeMap;
use std::rc::Rc;

use macrolens_core::environment::Environment;
use macrolens_core::interrupt::Interrupt;
use macrolens_core::options::Options;
use macrolens_core::source::Files;
use macrolens_core::trace::{Engine, Revision};

use crate::documents::Task;
use crate::file_store::FileStore;
use crate::{Error, ErrorKind, Result};

/// About a millisecond of a run, after which the clock, the client and the missing files are looked
/// at.
pub(crate) const WORK_BETWEEN_LOOKS: u64 = 1 << 17;

/// What sets up an engine, from the main file's name, the files, the options and the environment.
pub(crate) type Start = fn(&str, Rc<dyn Files>, Options, Environment) -> Box<dyn Engine>;

pub(crate) struct Inputs {
    pub main: String,
    pub files: Rc<FileStore>,
    /// The client's number for each listed text.
    pub versions: BTreeMap<String, u32>,
    /// The include folders that the listed texts suggest, if no flags name any.
    pub guessed_folders: Option<Vec<String>>,
    pub options: Options,
    pub environment: Environment,
    pub task: Task,
    /// The run is stopped once it has taken this many steps.
    pub stop_after: Option<u64>,
    pub is_cancelled: fn() -> bool,
    pub start: Start,
}

impl Inputs {
    pub fn text(&self, path: &str, version: u32) -> Option<Rc<str>> {
        let text = self.files.listed.0.get(path)?;
        (self.versions.get(path) == Some(&version)).then(|| text.clone())
    }

    /// The main file, or a little more than `limit` bytes of it.
    pub fn main_bytes(&self, limit: u64) -> Result<Vec<u8>> {
        let bytes = self.files.read(&self.main, limit).map_err(Error::refused)?;
        bytes.ok_or_else(|| Error::refused(format!("There is no file “{}”.", self.main)))
    }

    /// How these differ from the `earlier` ones, if that is only in the time and in some texts.
    pub fn revision_of(
        &self,
        earlier: &Inputs,
        changed_on_host: Option<&[String]>,
    ) -> Option<Revision> {
        let clock = self.options.clock;
        let earlier_options = Options {
            clock,
            ..earlier.options.clone()
        };
        let is_set_up_alike = self.main == earlier.main
            && self.options == earlier_options
            && self.environment.is_same_as(&earlier.environment)
            && self.stop_after.is_none();
        let changed = self.files.changes_since(&earlier.files, changed_on_host)?;
        is_set_up_alike.then(|| Revision::new(self.files.clone(), changed, clock))
    }

    pub fn new_engine(&self) -> Box<dyn Engine> {
        self.engine_with(self.environment_of_run())
    }

    pub fn engine_with(&self, environment: Environment) -> Box<dyn Engine> {
        let files = self.files.clone();
        (self.start)(&self.main, files, self.options.clone(), environment)
    }

    /// A run that was stopped might never end if it were made again in full.
    pub fn environment_of_run(&self) -> Environment {
        let mut environment = self.environment.clone();
        if let Some(last) = self.stop_after {
            environment.interrupt = Interrupt::when(move |steps| steps >= last);
        }
        environment
    }

    /// Runs the same files to their end, keeping no steps, after a `change` of how.
    pub fn run_with(
        &self,
        change: impl FnOnce(&mut Options, &mut Environment),
    ) -> Result<Box<dyn Engine>> {
        let mut options = self.options.clone();
        let mut environment = self.environment_of_run();
        change(&mut options, &mut environment);
        let mut engine = (self.start)(&self.main, self.files.clone(), options, environment);
        self.finish(&mut *engine)?;
        self.check_downloads().map(|()| engine)
    }

    /// Runs `engine` to its end, unless the client gives up first. It can then go on later.
    pub fn finish(&self, engine: &mut dyn Engine) -> Result<()> {
        while !engine.advance(WORK_BETWEEN_LOOKS) {
            if (self.is_cancelled)() {
                let message = "The request was cancelled.";
                return Err(Error::new(ErrorKind::Cancelled, message));
            }
        }
        Ok(())
    }

    /// Fails if a run has gone without a file that is yet to be downloaded.
    pub fn check_downloads(&self) -> Result<()> {
        match self.files.take_wanted() {
            wanted if wanted.is_empty() => Ok(()),
            wanted => Err(Error::needs_downloads(wanted)),
        }
    }
}
