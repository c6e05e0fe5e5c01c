//! The real file system, for the engines.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::{File, Metadata};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use chrono::{DateTime, Local};
use macrolens_core::source::{Files, folder_of, normalize_path};

/// The files as a compiler sees them from one working folder.
pub struct Disk {
    /// Empty for this process's own.
    folder: PathBuf,
    /// A file that was read beforehand, such as standard input, with its name.
    held: Option<(String, Vec<u8>)>,
    visits: Option<RefCell<Vec<Visit>>>,
    /// The name and identity of the file that was last read, which a run asks for next.
    latest: RefCell<Option<(String, String)>>,
    /// Whether each folder is there in which a file was missed. Most looks for a header go to a
    /// folder that is not.
    folders: RefCell<HashMap<String, bool>>,
}

/// One look for a file.
pub struct Visit {
    /// As the run spelled it.
    pub name: String,
    pub path: PathBuf,
    /// From just before it was read.
    pub stamp: Stamp,
    pub bytes: Option<Vec<u8>>,
}

/// What changes when a file does. `None` if there is none. That of a later change is the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp(Option<(SystemTime, u64)>);

impl Stamp {
    pub fn of(path: &Path) -> Stamp {
        let facts = path.metadata().ok();
        Stamp(facts.and_then(|facts| Some((facts.modified().ok()?, facts.len()))))
    }

    /// Whether the file is there, and not empty.
    pub fn has_contents(self) -> bool {
        self.0.is_some_and(|(_, length)| length > 0)
    }
}

impl Disk {
    pub fn at(folder: &Path) -> Disk {
        Disk {
            folder: folder.to_owned(),
            held: None,
            visits: None,
            latest: RefCell::default(),
            folders: RefCell::default(),
        }
    }

    /// Gives `bytes` for the file `name`.
    pub fn holding(self, name: &str, bytes: Vec<u8>) -> Disk {
        let held = Some((name.to_owned(), bytes));
        Disk { held, ..self }
    }

    /// Remembers each look, for [`Self::take_visits`].
    pub fn remembering(self) -> Disk {
        let visits = Some(RefCell::default());
        Disk { visits, ..self }
    }

    pub fn take_visits(&self) -> Vec<Visit> {
        self.visits.as_ref().map(RefCell::take).unwrap_or_default()
    }

    /// Reads the file `name`, which is at `path`.
    fn read_file(&self, name: &str, path: &Path, limit: u64) -> std::io::Result<Vec<u8>> {
        let folder = folder_of(name);
        let has_folder = self.folders.borrow().get(folder).copied();
        if has_folder == Some(false) {
            return Err(ErrorKind::NotFound.into());
        }
        let file = File::open(path).inspect_err(|_| {
            if has_folder.is_none() {
                let is_there = self.folder.join(".").join(folder).try_exists();
                let mut folders = self.folders.borrow_mut();
                folders.insert(folder.to_owned(), is_there.unwrap_or(true));
            }
        })?;
        let facts = file.metadata()?;
        self.latest
            .replace(Some((name.to_owned(), identity_of(path, &facts))));
        read_expecting(file, facts.len(), limit)
    }
}

/// The file's numbers on its disk, which cost no further call to the system.
#[cfg(unix)]
fn identity_of(path: &Path, facts: &Metadata) -> String {
    use std::os::unix::fs::MetadataExt;
    match facts.ino() {
        // Some file systems have no such numbers.
        0 => real_path(path).to_string_lossy().into_owned(),
        inode => format!("{}:{inode}", facts.dev()),
    }
}

#[cfg(not(unix))]
fn identity_of(path: &Path, _facts: &Metadata) -> String {
    real_path(path).to_string_lossy().into_owned()
}

impl Files for Disk {
    fn read(&self, name: &str, limit: u64) -> Result<Option<Vec<u8>>, String> {
        if let Some((_, bytes)) = self.held.as_ref().filter(|(held, _)| held == name) {
            return Ok(Some(bytes.clone()));
        }
        let path = self.folder.join(name);
        // With a limit of 0 a run only asks whether the file is there.
        let visits = self.visits.as_ref().filter(|_| limit > 0);
        let stamp = visits.map(|_| Stamp::of(&path));
        let bytes = match self.read_file(name, &path, limit) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(error) => match error.kind() {
                ErrorKind::NotFound
                | ErrorKind::IsADirectory
                | ErrorKind::NotADirectory
                | ErrorKind::InvalidInput => Ok(None),
                // Windows denies access to a folder, and has names that no file can have.
                ErrorKind::PermissionDenied if path.is_dir() => Ok(None),
                ErrorKind::InvalidFilename if cfg!(windows) => Ok(None),
                _ => Err(error.to_string()),
            },
        };
        if let Some((visits, stamp)) = visits.zip(stamp) {
            visits.borrow_mut().push(Visit {
                name: name.to_owned(),
                path,
                stamp,
                bytes: bytes.clone().unwrap_or_default(),
            });
        }
        bytes
    }

    fn identity(&self, name: &str) -> String {
        let latest = self.latest.take().filter(|(known, _)| known == name);
        let path = self.folder.join(name);
        let identity = latest.map(|(_, identity)| identity);
        let identity = identity.or_else(|| Some(identity_of(&path, &path.metadata().ok()?)));
        identity.unwrap_or_else(|| normalize_path(name))
    }

    fn modified(&self, name: &str) -> Option<u64> {
        let (time, _) = Stamp::of(&self.folder.join(name)).0?;
        Some(on_local_clock(time))
    }
}

/// Seconds since 1970 in the user's time zone, which is the one that a compiler's dates are in.
pub fn on_local_clock(time: SystemTime) -> u64 {
    let seconds = DateTime::<Local>::from(time)
        .naive_local()
        .and_utc()
        .timestamp();
    seconds.try_into().unwrap_or_default()
}

/// Stops just past `limit`, so that `/dev/zero` is refused rather than read.
pub fn read_up_to(source: impl Read, limit: u64) -> std::io::Result<Vec<u8>> {
    read_expecting(source, 16 << 10, limit)
}

/// The same for a source that probably has `length` bytes.
fn read_expecting(source: impl Read, length: u64, limit: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(length.min(limit) as usize + 1);
    source
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The one path that all paths to a file lead to, or `path` itself if there is no such file.
pub fn real_path(path: &Path) -> PathBuf {
    dunce::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}
