//! What a run has met so far: spellings, files and definitions.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::macros::Macro;
use super::symbols::{Symbol, Symbols};
use crate::source::{Loc, Sources};
use crate::splices::SplicedFile;

/// These only grow, and a replay finds in them what it would add, so a checkpoint need not copy them.
pub(crate) struct Tables {
    pub symbols: Symbols,
    pub sources: Sources,
    /// Every definition, in force or not.
    pub(super) macros: Vec<Rc<Macro>>,
    /// The index of each of those by its name, and where that is written.
    pub(super) macros_by_place: FxHashMap<(Loc, Symbol), u32>,
    /// What each path that was tried as a header gave.
    pub(super) loaded: FxHashMap<String, Option<Rc<SplicedFile>>>,
    /// From the start of a conditional group to the directive that ends it.
    pub(super) group_ends: FxHashMap<Loc, usize>,
    /// What `##` made of each pair of spellings.
    pub(super) pasted: FxHashMap<(Symbol, Symbol), Symbol>,
    pub(super) bytes_read: u64,
}

impl Tables {
    pub(super) fn new(host_numbers: &[&str]) -> Tables {
        Tables {
            symbols: Symbols::new(host_numbers),
            sources: Sources::default(),
            macros: Vec::new(),
            macros_by_place: FxHashMap::default(),
            loaded: FxHashMap::default(),
            group_ends: FxHashMap::default(),
            pasted: FxHashMap::default(),
            bytes_read: 0,
        }
    }
}
