//! The open files, their compile commands, and the run that is at hand.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use clap::ArgMatches;
use gen_lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};
use macrolens_api::documents::Open;
use macrolens_core::environment::{At, Shown};
use macrolens_core::options::Language;

use super::Arguments;
use super::buffers::Buffer;
use super::unsaved::{UnsavedFiles, identity_of};
use crate::Failure;
use crate::editors::wire::Inbox;
use crate::input::Otherwise;
use crate::plan::Plan;
use crate::session::Session;

/// A header is checked by itself, as `check` does it. Its calls are those that it makes as part of
/// a file that includes it, as `explain` has them.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Findings,
    Calls,
}

pub struct Run {
    pub plan: Rc<Plan>,
    pub files: Rc<UnsavedFiles>,
    pub session: Session,
}

pub struct Project<'a> {
    pub arguments: &'a Arguments,
    matches: &'a ArgMatches,
    buffers: HashMap<Uri, Buffer>,
    /// The file that was last opened or edited, which is checked first.
    latest: Option<Uri>,
    /// A run takes tens of megabytes and little time, so only the last is kept.
    run: Option<(Uri, Purpose, Run)>,
}

impl<'a> Project<'a> {
    pub fn new(arguments: &'a Arguments, matches: &'a ArgMatches) -> Project<'a> {
        Project {
            arguments,
            matches,
            buffers: HashMap::new(),
            latest: None,
            run: None,
        }
    }

    pub fn buffer(&mut self, uri: &Uri) -> Result<&mut Buffer, Failure> {
        let buffer = self.buffers.get_mut(uri);
        buffer.ok_or_else(|| Failure::Usage(format!("{uri} is not open")))
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let uri = item.uri.clone();
        self.buffers.insert(uri.clone(), Buffer::new(item));
        self.note_change(&uri);
    }

    pub fn change(
        &mut self,
        uri: &Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        if let Some(buffer) = self.buffers.get_mut(uri) {
            changes.into_iter().for_each(|change| buffer.apply(change));
            buffer.version = version;
        }
        self.note_change(uri);
    }

    pub fn close(&mut self, uri: &Uri) {
        self.note_change(uri);
        self.buffers.remove(uri);
    }

    /// Has the file checked again, and each that includes it.
    fn note_change(&mut self, uri: &Uri) {
        let Some(changed) = self.buffers.get(uri) else {
            return;
        };
        let identity = identity_of(&changed.path);
        for (own_uri, buffer) in &mut self.buffers {
            if own_uri == uri || buffer.reads.contains(&identity) {
                buffer.checked = None;
            }
        }
        self.latest = Some(uri.clone());
        self.run = None;
    }

    /// After a change on disk, all files are checked again. The compile command is looked for anew
    /// for the one that was `saved`, or else for all.
    pub fn forget_commands(&mut self, saved: Option<&Uri>) {
        for (uri, buffer) in &mut self.buffers {
            buffer.checked = None;
            if saved.is_none_or(|saved| saved == uri) {
                buffer.plans = [None, None];
            }
        }
        self.run = None;
    }

    pub fn next_to_check(&self) -> Option<Uri> {
        let unchecked = self.buffers.iter().filter(|(_, it)| it.checked.is_none());
        let uris = unchecked.map(|(uri, _)| uri);
        uris.max_by_key(|&uri| Some(uri) == self.latest.as_ref())
            .cloned()
    }

    pub fn language(&mut self, uri: &Uri) -> Result<Language, Failure> {
        let options = &self.arguments.options;
        Ok(options.language_of(&self.buffer(uri)?.path))
    }

    /// The run of a file with all texts as they are now. A message interrupts what is asked of it.
    pub fn run(&mut self, uri: &Uri, purpose: Purpose) -> Result<&mut Run, Failure> {
        let kept = self.run.take();
        let run = match kept.filter(|kept| kept.0 == *uri && kept.1 == purpose) {
            Some((_, _, run)) => run,
            None => self.start_run(uri, purpose, None)?,
        };
        Ok(&mut self.run.insert((uri.clone(), purpose, run)).2)
    }

    /// A run that is not kept, and is opened `at` a place if one is given.
    pub fn start_run(
        &mut self,
        uri: &Uri,
        purpose: Purpose,
        at: Option<At>,
    ) -> Result<Run, Failure> {
        let plan = self.plan(uri, purpose)?;
        let files = Rc::new(UnsavedFiles::new(plan.folder(), self.buffers.iter()));
        let mut open = Open {
            at,
            ..plan.opening()
        };
        if plan.settings.language != Language::Syntax {
            open.shown = Some(Shown::UsersFiles);
            open.keeps_journal = true;
        }
        Ok(Run {
            session: Session::interruptible(files.clone(), &plan, open, Inbox::has_mail)?,
            plan,
            files,
        })
    }

    fn plan(&mut self, uri: &Uri, purpose: Purpose) -> Result<Rc<Plan>, Failure> {
        let buffer = self.buffer(uri)?;
        if let Some(plan) = &buffer.plans[purpose as usize] {
            return Ok(plan.clone());
        }
        let path = buffer.path.clone();
        let plan = Rc::new(self.find_plan(&path, purpose)?);
        self.buffer(uri)?.plans[purpose as usize] = Some(plan.clone());
        Ok(plan)
    }

    fn find_plan(&self, path: &Path, purpose: Purpose) -> Result<Plan, Failure> {
        let options = &self.arguments.options;
        if !path.exists() {
            return options.plan_for_new_file(path, self.matches);
        }
        let any_line = (purpose == Purpose::Calls).then(|| At::new("", 1, None));
        options.plan(path.into(), any_line, self.matches, Otherwise::FindCommand)
    }
}
