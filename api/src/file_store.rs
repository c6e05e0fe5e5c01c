//! The files of one document: those that came with it, and where the others are.

use std::rc::Rc;

use macrolens_core::project::Texts;
use macrolens_core::source::{Files, normalize_path};

use crate::remote::RemoteFiles;

/// Where a file comes from that the document does not list.
pub(crate) enum Fallback {
    Nothing,
    Host(Rc<dyn Files>),
    Remote(RemoteFiles),
}

pub(crate) struct FileStore {
    pub listed: Texts,
    /// Paths of listed files, each with another path to the same file.
    pub aliases: Vec<(String, String)>,
    pub fallback: Fallback,
}

impl FileStore {
    pub fn remote(&self) -> Option<&RemoteFiles> {
        match &self.fallback {
            Fallback::Remote(remote) => Some(remote),
            Fallback::Nothing | Fallback::Host(_) => None,
        }
    }

    /// The paths whose text is not what it was in the `earlier` store. Gives `None` if they may
    /// differ in anything else.
    pub fn changes_since(
        &self,
        earlier: &FileStore,
        changed_on_host: Option<&[String]>,
    ) -> Option<Vec<String>> {
        let has_same_fallback = match (&self.fallback, &earlier.fallback) {
            (Fallback::Nothing, Fallback::Nothing) => true,
            (Fallback::Remote(now), Fallback::Remote(before)) => now.gives_all_of(before),
            // The host's files can change at any time, so only the host can tell.
            (Fallback::Host(_), Fallback::Host(_)) => changed_on_host.is_some(),
            _ => false,
        };
        let (texts, earlier_texts) = (&self.listed.0, &earlier.listed.0);
        let is_alike = has_same_fallback
            && self.aliases == earlier.aliases
            && texts.keys().eq(earlier_texts.keys());
        let pairs = texts.iter().zip(earlier_texts.values());
        let changed = pairs.filter(|((_, now), before)| !Rc::ptr_eq(now, before) && now != before);
        let changed = changed.map(|((path, _), _)| path);
        let changed = changed.chain(changed_on_host.unwrap_or_default());
        is_alike.then(|| changed.cloned().collect())
    }

    /// The addresses that a run has gone without, which voids it. They are forgotten.
    pub fn take_wanted(&self) -> Vec<String> {
        self.remote()
            .map(RemoteFiles::take_wanted)
            .unwrap_or_default()
    }
}

impl Files for FileStore {
    fn read(&self, path: &str, limit: u64) -> Result<Option<Vec<u8>>, String> {
        if !self.listed.0.is_empty()
            && let Some(bytes) = self.listed.read(path, limit)?
        {
            return Ok(Some(bytes));
        }
        match &self.fallback {
            Fallback::Nothing => Ok(None),
            Fallback::Host(files) => files.read(path, limit),
            Fallback::Remote(files) => files.read(&normalize_path(path)),
        }
    }

    fn identity(&self, path: &str) -> String {
        if let Fallback::Host(files) = &self.fallback {
            return files.identity(path);
        }
        let path = normalize_path(path);
        let alias = self.aliases.iter().find(|(alias, _)| *alias == path);
        alias.map_or(path, |(_, identity)| identity.clone())
    }

    fn modified(&self, path: &str) -> Option<u64> {
        match &self.fallback {
            Fallback::Host(files) => files.modified(path),
            Fallback::Nothing | Fallback::Remote(_) => None,
        }
    }
}
