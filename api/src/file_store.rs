//! The files of one document: those that came with it, and those that its run asked for.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use macrolens_core::project::Texts;
use macrolens_core::source::{Files, normalize_path};

/// Where a file comes from that the document does not list.
pub(crate) enum Fallback {
    Nothing,
    Host(Rc<dyn Files>),
    Client(Rc<Answers>),
}

/// What a client has said about files. It outlasts edits of the document.
#[derive(Default)]
pub(crate) struct Answers {
    /// `None` for a file that does not exist.
    known: RefCell<BTreeMap<String, Option<Rc<str>>>>,
    /// An engine cannot wait, so it was told that these do not exist.
    assumed_absent: RefCell<BTreeSet<String>>,
}

/// What an answer means for the run that is under way, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Consequence {
    /// The run has gone as it would have with the answer.
    None,
    /// The run went wrong where it last asked for files.
    Rewind,
    /// An earlier answer no longer holds.
    Restart,
}

impl Answers {
    pub fn add(&self, path: &str, text: Option<Rc<str>>) -> Consequence {
        let path = normalize_path(path);
        let was_asked = self.assumed_absent.borrow_mut().remove(&path);
        match self.known.borrow_mut().insert(path, text.clone()) {
            Some(earlier) if earlier != text => Consequence::Restart,
            None if was_asked && text.is_some() => Consequence::Rewind,
            _ => Consequence::None,
        }
    }

    fn look_up(&self, path: String) -> Option<Rc<str>> {
        let known = self.known.borrow().get(&path).cloned();
        if known.is_none() {
            self.assumed_absent.borrow_mut().insert(path);
        }
        known.flatten()
    }
}

pub(crate) struct FileStore {
    pub listed: Texts,
    pub fallback: Fallback,
}

impl FileStore {
    pub fn answers(&self) -> Option<&Rc<Answers>> {
        match &self.fallback {
            Fallback::Client(answers) => Some(answers),
            Fallback::Nothing | Fallback::Host(_) => None,
        }
    }

    /// The paths that the run has looked for, and of which the client has yet to say anything.
    pub fn questions(&self) -> Vec<String> {
        let paths =
            |answers: &Rc<Answers>| answers.assumed_absent.borrow().iter().cloned().collect();
        self.answers().map(paths).unwrap_or_default()
    }

    /// For a new run, which may look for other files.
    pub fn forget_questions(&self) {
        if let Some(answers) = self.answers() {
            answers.assumed_absent.borrow_mut().clear();
        }
    }
}

impl Files for FileStore {
    fn read(&self, path: &str, limit: u64) -> Result<Option<Vec<u8>>, String> {
        if let Some(bytes) = self.listed.read(path, limit)? {
            return Ok(Some(bytes));
        }
        match &self.fallback {
            Fallback::Nothing => Ok(None),
            Fallback::Host(files) => files.read(path, limit),
            Fallback::Client(answers) => {
                let text = answers.look_up(normalize_path(path));
                Ok(text.map(|text| text.as_bytes().to_vec()))
            }
        }
    }

    fn identity(&self, path: &str) -> String {
        match &self.fallback {
            Fallback::Host(files) => files.identity(path),
            Fallback::Nothing | Fallback::Client(_) => normalize_path(path),
        }
    }
}
