//! The open documents, and what they share.

use std::rc::Rc;

use macrolens_core::environment::{At, Oracle};
use macrolens_core::options::Language;
use macrolens_core::project::Project;
use macrolens_core::source::Files;
use macrolens_core::trace::{Engine, Recording};
use macrolens_core::work::Surroundings;

use crate::documents::environment_of;
use crate::inputs::Start;
use crate::notebook::Notebook;
use crate::open_document::OpenDocument;
use crate::remote::{Download, Downloads};
use crate::{Error, ErrorKind, Request, Result};

/// How many documents keep their runs. The others run again when they are next asked about.
const KEPT_RUNS: usize = 4;

/// A client's own name for a document.
pub type DocumentId = String;

/// What a workspace needs from the program around it.
#[derive(Clone)]
pub struct Host {
    /// Seconds since 1970 on the local clock, for `__DATE__` and `__TIME__`.
    pub clock: fn() -> u64,
    /// Milliseconds since any fixed moment.
    pub stopwatch: fn() -> f64,
    /// Whether the client has given up on the request that is being answered.
    pub is_cancelled: fn() -> bool,
    /// The file system, for documents that ask for it.
    pub files: Option<Rc<dyn Files>>,
    /// The compiler that its documents stand in for, if it is at hand.
    pub oracle: Option<Rc<dyn Oracle>>,
}

impl Host {
    /// A host with no files, for which it is always the start of 1970.
    pub fn timeless() -> Host {
        Host {
            clock: || 0,
            stopwatch: || 0.0,
            is_cancelled: || false,
            files: None,
            oracle: None,
        }
    }
}

/// How much of the engines a program links.
pub(crate) struct Build {
    pub has_language: fn(Language) -> bool,
    pub start: Start,
}

/// Answers requests, one at a time.
pub struct Workspace {
    pub(crate) host: Host,
    pub(crate) build: Build,
    /// The one that was last asked about comes last.
    documents: Vec<(DocumentId, OpenDocument)>,
    pub(crate) notebook: Notebook,
    pub(crate) downloads: Rc<Downloads>,
}

impl Workspace {
    /// A workspace with every language.
    pub fn full(host: Host) -> Workspace {
        let build = Build {
            has_language: |_| true,
            start: macrolens_core::start_in,
        };
        Workspace::new(host, build)
    }

    /// A workspace for the preprocessor and the machine. A program that makes only this one
    /// leaves the other engines out.
    pub fn small(host: Host) -> Workspace {
        let build = Build {
            has_language: Workspace::small_has_language,
            start: macrolens_core::start_preprocessor_in,
        };
        Workspace::new(host, build)
    }

    /// Whether a [small](Self::small) workspace can open a document in `language`.
    pub fn small_has_language(language: Language) -> bool {
        matches!(language, Language::C | Language::Macrolop)
    }

    fn new(host: Host, build: Build) -> Workspace {
        Workspace {
            host,
            build,
            documents: Vec::new(),
            notebook: Notebook::default(),
            downloads: Rc::default(),
        }
    }

    pub fn ask<R: Request>(&mut self, request: R) -> Result<R::Reply> {
        request.answer(self)
    }

    /// Takes what came of an address that a request [wanted](Error::wanted).
    pub fn supply(&mut self, address: &str, download: Download) {
        self.downloads.add(address, download);
    }

    pub(crate) fn document(&mut self, id: &str) -> Result<&mut OpenDocument> {
        let message = "The engine no longer has this document.";
        let document = self.remove(id);
        let document = document.ok_or_else(|| Error::new(ErrorKind::UnknownDocument, message))?;
        Ok(self.insert(id.to_owned(), document))
    }

    /// A document's run, once it has ended. It may have kept no steps.
    pub(crate) fn engine(&mut self, id: &str) -> Result<&(dyn Engine + 'static)> {
        self.document(id)?.engine()
    }

    /// A document's run with its steps, once it has ended.
    pub(crate) fn recording(&mut self, id: &str) -> Result<&mut Recording> {
        self.document(id)?.recording()
    }

    pub(crate) fn remove(&mut self, id: &str) -> Option<OpenDocument> {
        let index = self.documents.iter().position(|(known, _)| known == id)?;
        Some(self.documents.remove(index).1)
    }

    pub(crate) fn insert(&mut self, id: DocumentId, document: OpenDocument) -> &mut OpenDocument {
        let older = self.documents.iter_mut().rev().skip(KEPT_RUNS - 1);
        older.for_each(|(_, document)| document.restart());
        let index = self.documents.len();
        self.documents.push((id, document));
        &mut self.documents[index].1
    }

    /// Runs a project that is no document to its end, keeping no steps. Nothing is downloaded.
    pub(crate) fn run_project(
        &self,
        project: &Project,
        surroundings: &Surroundings,
        at: Option<At>,
    ) -> Box<dyn Engine> {
        let files = project.texts();
        let mut options = project.settings.options(&files);
        options.clock = (self.host.clock)();
        let mut environment = environment_of(surroundings);
        environment.at = at;
        let main = project.files.first().map_or("", |file| &file.name);
        let mut engine = (self.build.start)(main, Rc::new(files), options, environment);
        engine.run_to_end();
        engine
    }
}
