//! The disk, with the editor's texts in place of the files that are open there.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::Uri;
use macrolens_core::source::{Files, normalize_path};
use macrolens_toolchain::disk::Disk;

use super::buffers::Buffer;
use crate::editors::lines::Lines;

pub struct UnsavedFiles {
    disk: Disk,
    /// The whole path of the folder that the run's paths start from.
    folder: PathBuf,
    /// By identity, since a run may come to a file by any path.
    open: HashMap<String, OpenFile>,
    /// The identities of the files that have been looked for.
    pub reads: RefCell<HashSet<String>>,
}

pub struct OpenFile {
    pub uri: Uri,
    pub version: i32,
    pub lines: Rc<Lines>,
}

/// What all paths to a file share. For one that is not on disk, it is its whole `path`.
pub fn identity_of(path: &Path) -> String {
    Disk::at(Path::new("")).identity(&path.to_string_lossy())
}

impl UnsavedFiles {
    pub fn new<'b>(
        folder: &Path,
        buffers: impl Iterator<Item = (&'b Uri, &'b Buffer)>,
    ) -> UnsavedFiles {
        let open = buffers.map(|(uri, buffer)| {
            let file = OpenFile {
                uri: uri.clone(),
                version: buffer.version,
                lines: buffer.lines.clone(),
            };
            (identity_of(&buffer.path), file)
        });
        UnsavedFiles {
            disk: Disk::at(folder),
            folder: std::path::absolute(folder.join(".")).unwrap_or_default(),
            open: open.collect(),
            reads: RefCell::default(),
        }
    }

    /// The whole path of what the run calls `name`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn open_file(&self, name: &str) -> Option<&OpenFile> {
        self.open.get(&self.identity(name))
    }
}

impl Files for UnsavedFiles {
    fn read(&self, name: &str, limit: u64) -> Result<Option<Vec<u8>>, String> {
        let saved = self.disk.read(name, limit)?;
        let identity = match saved {
            Some(_) => self.disk.identity(name),
            None => normalize_path(&self.path(name).to_string_lossy()),
        };
        let open = self.open.get(&identity);
        self.reads.borrow_mut().insert(identity);
        Ok(open.map(|file| file.lines.text().into()).or(saved))
    }

    fn identity(&self, name: &str) -> String {
        identity_of(&self.path(name))
    }

    fn modified(&self, name: &str) -> Option<u64> {
        self.disk.modified(name)
    }
}
