//! New texts for a run that has begun.

use std::rc::Rc;

use crate::source::Files;

/// The files of a run after an edit. The same paths exist as before.
#[non_exhaustive]
pub struct Revision {
    /// All of them, as they are now.
    pub files: Rc<dyn Files>,
    /// The [normalized](crate::source::normalize_path) paths of those whose text has changed.
    pub changed: Vec<String>,
    /// What takes the place of the options' clock.
    pub clock: u64,
}

impl Revision {
    /// The `files`, of which the `changed` ones have a new text at the time `clock`.
    pub fn new(files: Rc<dyn Files>, changed: Vec<String>, clock: u64) -> Revision {
        Revision {
            files,
            changed,
            clock,
        }
    }
}
