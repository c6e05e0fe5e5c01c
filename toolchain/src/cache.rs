//! Keeping what a compiler has said, so that the next run need not ask again.
//!
//! A cache that cannot be read or written only costs time, so no failure here is an error.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use crate::disk::real_path;
use crate::probe::{Description, Subject};
use crate::questions;

/// An entry lasts until the day ends. The program may be a script, whose own date says nothing of
/// the compiler behind it.
const DAY: Duration = Duration::from_secs(24 * 60 * 60);
/// What else can change a compiler's answers.
const VARIABLES: [&str; 6] = [
    "PATH",
    "COMPILER_PATH",
    "GCC_EXEC_PREFIX",
    "SDKROOT",
    "DEVELOPER_DIR",
    "CCC_OVERRIDE_OPTIONS",
];

/// The place for one subject's description.
pub(crate) struct Cache {
    key: String,
    file: Option<PathBuf>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    key: String,
    description: Description,
}

impl Cache {
    pub fn of(subject: &Subject) -> Cache {
        let program = real_path(&subject.program);
        let facts = program
            .metadata()
            .ok()
            .map(|facts| (facts.len(), facts.modified().ok()));
        let variables = VARIABLES.map(std::env::var_os);
        let day = SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_secs()
            / DAY.as_secs();
        let version = (env!("CARGO_PKG_VERSION"), hash(questions::SOURCES));
        let file = folder()
            .map(|folder| folder.join(format!("{:016x}.json", hash(format!("{subject:?}")))));
        Cache {
            key: format!("{version:?} {day} {subject:?} {program:?} {facts:?} {variables:?}"),
            file,
        }
    }

    pub fn read(&self) -> Option<Description> {
        let entry: Entry =
            serde_json::from_slice(&std::fs::read(self.file.as_ref()?).ok()?).ok()?;
        let is_there = |folder: &String| Path::new(folder).is_dir();
        let description = entry.description;
        let has_same_folders = description.folders.iter().all(is_there)
            && !description.absent_folders.iter().any(is_there);
        (entry.key == self.key && has_same_folders).then_some(description)
    }

    pub fn write(&self, description: &Description) {
        let entry = Entry {
            key: self.key.clone(),
            description: description.clone(),
        };
        let write = |file: &Path| {
            let folder = file.parent()?;
            std::fs::create_dir_all(folder).ok()?;
            // Another process may be reading it, and must find all or nothing.
            let draft = tempfile::NamedTempFile::new_in(folder).ok()?;
            std::fs::write(&draft, serde_json::to_vec(&entry).ok()?).ok()?;
            draft.persist(file).ok()
        };
        self.file.as_deref().and_then(write);
    }
}

fn folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("MACROLENS_CACHE").map(PathBuf::from);
    let root = chosen.or_else(|| Some(dirs::cache_dir()?.join("macrolens")))?;
    Some(root.join("compilers"))
}

fn hash(text: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}
