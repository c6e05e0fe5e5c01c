//! A disk on which a file keeps its identity when it is saved.
//!
//! An editor that saves by renaming gives the file new numbers, and its old ones may go to another.
//! A run that goes on after that would then mistake one file for another.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;

use macrolens_core::source::Files;
use macrolens_toolchain::disk::Disk;

/// A file's identity here is the first name by which it was asked about.
pub struct SteadyDisk {
    disk: Disk,
    /// The identity that each name has been given.
    given: RefCell<HashMap<String, String>>,
    /// The same, by the identities that the files have on `disk`.
    first_names: RefCell<HashMap<String, String>>,
}

impl SteadyDisk {
    pub fn at(folder: &Path) -> SteadyDisk {
        SteadyDisk {
            disk: Disk::at(folder).remembering(),
            given: RefCell::default(),
            first_names: RefCell::default(),
        }
    }

    /// The disk beneath, whose identities are the true ones.
    pub fn real(&self) -> &Disk {
        &self.disk
    }

    /// The disk as it is now, with the identities that this one has given.
    pub fn renewed(&self, folder: &Path) -> SteadyDisk {
        let disk = Disk::at(folder).remembering();
        let given = self.given.borrow().clone();
        let first_names = given
            .iter()
            .map(|(name, first)| (disk.identity(name), first.clone()));
        SteadyDisk {
            first_names: RefCell::new(first_names.collect()),
            given: RefCell::new(given),
            disk,
        }
    }
}

impl Files for SteadyDisk {
    fn read(&self, name: &str, limit: u64) -> Result<Option<Vec<u8>>, String> {
        self.disk.read(name, limit)
    }

    fn identity(&self, name: &str) -> String {
        let first_name = || {
            let mut first_names = self.first_names.borrow_mut();
            let entry = first_names.entry(self.disk.identity(name));
            entry.or_insert_with(|| name.to_owned()).clone()
        };
        let mut given = self.given.borrow_mut();
        given
            .entry(name.to_owned())
            .or_insert_with(first_name)
            .clone()
    }

    fn modified(&self, name: &str) -> Option<u64> {
        self.disk.modified(name)
    }
}
