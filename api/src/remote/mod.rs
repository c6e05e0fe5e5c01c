//! Headers that have to be downloaded: the site's packs, and libraries at an address.
//!
//! An engine cannot wait. It is told that a file which has not come does not exist, and the request
//! fails with the addresses that were wanted. The client downloads them, hands them to
//! [`Workspace::supply`](crate::Workspace::supply) and asks again.

pub mod library;
pub mod packs;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use library::Library;
use packs::{INDEX_ADDRESS, Index, PACKS_FOLDER, PackedFiles};

/// What came of an address.
pub enum Download {
    Found(Vec<u8>),
    /// The server has no such file.
    Absent,
    /// Why it is not known whether it has.
    Failed(String),
}

/// A download as it is kept.
#[derive(Clone)]
enum Kept {
    File(Rc<[u8]>),
    Index(Rc<Index>),
    Pack(Rc<PackedFiles>),
    Absent,
    Failed(String),
}

/// All that a workspace has been supplied with, by address.
#[derive(Default)]
pub(crate) struct Downloads(RefCell<HashMap<String, Kept>>);

impl Downloads {
    pub fn add(&self, address: &str, download: Download) {
        let unreadable = || Kept::Failed("it is damaged, or from a newer Macrolens".into());
        let kept = match download {
            Download::Found(bytes) if address == INDEX_ADDRESS => {
                Index::read(&bytes).map_or_else(unreadable, |index| Kept::Index(index.into()))
            }
            Download::Found(bytes) if address.starts_with(PACKS_FOLDER) => {
                PackedFiles::read(&bytes).map_or_else(unreadable, |pack| Kept::Pack(pack.into()))
            }
            Download::Found(bytes) => Kept::File(bytes.into()),
            Download::Absent => Kept::Absent,
            Download::Failed(cause) => Kept::Failed(cause),
        };
        self.0.borrow_mut().insert(address.to_owned(), kept);
    }

    /// Has later runs try again what failed.
    pub fn forget_failures(&self) {
        self.0
            .borrow_mut()
            .retain(|_, kept| !matches!(kept, Kept::Failed(_)));
    }
}

/// What one document can download.
pub(crate) struct RemoteFiles {
    downloads: Rc<Downloads>,
    libraries: Vec<Library>,
    has_packs: bool,
    wanted: RefCell<Vec<String>>,
    /// The failures that it has met. A replay of its run must meet them again.
    failures: RefCell<Vec<(String, String)>>,
}

impl RemoteFiles {
    pub fn new(downloads: Rc<Downloads>, libraries: Vec<Library>, has_packs: bool) -> RemoteFiles {
        RemoteFiles {
            downloads,
            libraries,
            has_packs,
            wanted: RefCell::default(),
            failures: RefCell::default(),
        }
    }

    /// Whether it gives what the `earlier` one has. A download that failed there is tried again.
    pub fn gives_all_of(&self, earlier: &RemoteFiles) -> bool {
        self.libraries == earlier.libraries
            && self.has_packs == earlier.has_packs
            && earlier.failures.borrow().is_empty()
    }

    pub fn take_wanted(&self) -> Vec<String> {
        self.wanted.take()
    }

    /// Why the site's packs could not be had, if a run needed them.
    pub fn pack_failure(&self) -> Option<String> {
        let failures = self.failures.borrow();
        let failure = failures
            .iter()
            .find(|(address, _)| address.starts_with(PACKS_FOLDER));
        failure.map(|(_, cause)| cause.clone())
    }

    /// `path` is normalized.
    pub fn read(&self, path: &str) -> Result<Option<Vec<u8>>, String> {
        let mut libraries = self.libraries.iter();
        match libraries.find_map(|library| library.address_of(path)) {
            Some(address) => match self.get(&address) {
                Kept::File(bytes) => Ok(Some(bytes.to_vec())),
                Kept::Failed(cause) => Err(cause),
                _ => Ok(None),
            },
            None if self.has_packs && packs::may_hold(path) => Ok(self.read_packed(path)),
            None => Ok(None),
        }
    }

    /// Without the packs a run goes on as on a site that has none, and its summary says why.
    fn read_packed(&self, path: &str) -> Option<Vec<u8>> {
        let Kept::Index(index) = self.get(INDEX_ADDRESS) else {
            return None;
        };
        let address = index.address_of(path)?;
        match self.get(&address) {
            Kept::Pack(pack) => Some(pack.text(path)?.as_bytes().to_vec()),
            _ => None,
        }
    }

    fn get(&self, address: &str) -> Kept {
        let mut failures = self.failures.borrow_mut();
        if let Some((_, cause)) = failures.iter().find(|(known, _)| known == address) {
            return Kept::Failed(cause.clone());
        }
        let kept = self.downloads.0.borrow().get(address).cloned();
        let mut wanted = self.wanted.borrow_mut();
        match &kept {
            Some(Kept::Failed(cause)) => failures.push((address.to_owned(), cause.clone())),
            None if !wanted.iter().any(|known| known == address) => wanted.push(address.to_owned()),
            _ => {}
        }
        kept.unwrap_or(Kept::Absent)
    }
}
