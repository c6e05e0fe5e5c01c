//! A project on disk, as `macrolens open` hands it to the page.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use macrolens_core::environment::{At, Shown};
use macrolens_core::source::{Files, Place, normalize_path};
use macrolens_core::work::Work;
use serde::{Deserialize, Serialize};

use crate::documents::{Flags, Open};
use crate::{DocumentId, Request, Result, Workspace};

/// Where the page asks for it, from the site's root. With `?after=REVISION` the answer waits for a
/// later one, or is empty after a while. With `&only_changes=true` too, it may leave out
/// [unchanged texts](DiskProject::unchanged).
pub const ROUTE: &str = "api/project";
/// How a link's fragment starts whose rest is the token for that.
pub const FRAGMENT: &str = "project=";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DiskProject {
    /// It grows with each change on disk.
    pub revision: u64,
    /// Every file that the run reads, and the compiler's answers to it.
    pub work: Work,
    pub flags: Flags,
    pub aliases: Vec<(String, String)>,
    pub at: Option<At>,
    /// Each time that a call there runs.
    pub calls: Vec<CallOnLine>,
    /// The site on which shared links are to open, if the user has named one.
    pub base: Option<String>,
    /// What is wrong with it, in sentences.
    pub warnings: Vec<String>,
    /// The files whose texts are left out: each one's index here, and in the revision before.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unchanged: Vec<(usize, usize)>,
}

impl DiskProject {
    /// Makes an opening of its files run them as its compile command does.
    pub fn configure(&self, open: &mut Open) {
        open.flags = Some(self.flags.clone());
        open.aliases.clone_from(&self.aliases);
        open.at.clone_from(&self.at);
        open.shown = Some(Shown::UsersFiles);
    }

    /// A copy without the texts that the revision `before` has too.
    pub fn without_unchanged_texts(&self, before: &DiskProject) -> DiskProject {
        let old_files = before.work.document.project.files.iter().enumerate();
        let old_files: HashMap<_, _> = old_files
            .map(|(index, file)| (&file.name, (index, &file.text)))
            .collect();
        let mut changes = self.clone();
        for (index, file) in changes.work.document.project.files.iter_mut().enumerate() {
            if let Some(&(old_index, old_text)) = old_files.get(&file.name)
                && (Rc::ptr_eq(old_text, &file.text) || *old_text == file.text)
            {
                file.text = "".into();
                changes.unchanged.push((index, old_index));
            }
        }
        changes
    }

    /// Fills in the texts that were left out, from the revision `before`.
    pub fn take_unchanged_texts(&mut self, before: &DiskProject) {
        for (index, old_index) in std::mem::take(&mut self.unchanged) {
            let file = self.work.document.project.files.get_mut(index);
            let old_file = before.work.document.project.files.get(old_index);
            if let Some((file, old_file)) = file.zip(old_file) {
                file.text = old_file.text.clone();
            }
        }
    }
}

impl Workspace {
    /// Opens a document on the host's files again, which are now `files`. The caller vouches that
    /// the same paths exist with the same identities, and that only the `changed` have other
    /// texts, so the run can go on from before the first change.
    ///
    /// Gives the names of the files that it has read up to there, and so will not read again.
    pub fn reopen_on_host(
        &mut self,
        open: Open,
        files: Rc<dyn Files>,
        changed: &[String],
    ) -> Result<Vec<String>> {
        self.host.files = Some(files);
        let changed: Vec<_> = changed.iter().map(|name| normalize_path(name)).collect();
        let id = open.document.clone();
        open.open_in(self, Some(&changed))?;
        let document = self.document(&id)?;
        Ok(document.files_read_so_far())
    }
}

/// The calls that a document was opened at.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetCallsAt {
    pub document: DocumentId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CallOnLine {
    pub name: String,
    pub place: Option<Place>,
    pub steps: Range<u64>,
}

impl Request for GetCallsAt {
    const NAME: &str = "get_calls_at";
    type Reply = Vec<CallOnLine>;

    fn answer(self, workspace: &mut Workspace) -> Result<Vec<CallOnLine>> {
        let engine = workspace.engine(&self.document)?;
        let calls = engine.calls_at().into_iter().map(|call| CallOnLine {
            name: call.name,
            place: engine.sources().place(call.span),
            steps: call.steps,
        });
        Ok(calls.collect())
    }
}
