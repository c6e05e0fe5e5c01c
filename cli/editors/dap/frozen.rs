//! The files as they were when the launch first looked at them.
//!
//! The console makes the run again up to the current step, which must be the same step even if the
//! user has saved a file meanwhile.

use std::cell::RefCell;
use std::collections::HashMap;

use macrolens_core::source::Files;
use macrolens_toolchain::disk::Disk;

/// A file's name, and how many of its bytes were asked for.
type Reading = (String, u64);

pub struct FrozenFiles {
    disk: Disk,
    contents: RefCell<HashMap<Reading, Option<Vec<u8>>>>,
    identities: RefCell<HashMap<String, String>>,
}

impl FrozenFiles {
    pub fn of(disk: Disk) -> FrozenFiles {
        FrozenFiles {
            disk,
            contents: RefCell::default(),
            identities: RefCell::default(),
        }
    }
}

impl Files for FrozenFiles {
    fn read(&self, name: &str, limit: u64) -> Result<Option<Vec<u8>>, String> {
        let key = (name.to_owned(), limit);
        if let Some(known) = self.contents.borrow().get(&key) {
            return Ok(known.clone());
        }
        let bytes = self.disk.read(name, limit)?;
        self.contents.borrow_mut().insert(key, bytes.clone());
        Ok(bytes)
    }

    fn identity(&self, name: &str) -> String {
        let mut identities = self.identities.borrow_mut();
        let entry = identities.entry(name.to_owned());
        entry.or_insert_with(|| self.disk.identity(name)).clone()
    }

    fn modified(&self, name: &str) -> Option<u64> {
        self.disk.modified(name)
    }
}
