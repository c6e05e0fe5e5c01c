//! Every definition of a run, in force or not, each kept once however often it is read.

use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::macros::Macro;
use super::symbols::Symbol;
use crate::source::Loc;

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Definitions {
    all: Vec<Rc<Macro>>,
    /// The index of each name's first definition, by its symbol. Most names have no other, and a
    /// list is smaller and quicker than a map.
    first: Vec<u32>,
    /// The indexes of the others by their name, and where that is written.
    later: FxHashMap<(Loc, Symbol), u32>,
}

impl Definitions {
    /// The index of `definition`. A replay, or a file that is read again, finds it already there.
    pub(super) fn index_or_add(&mut self, definition: Macro) -> u32 {
        let (at, name) = (definition.name.at, definition.name.symbol());
        let count = self.all.len() as u32;
        if self.first.len() <= name.index() {
            self.first.resize(name.index() + 1, NONE);
        }
        let first = &mut self.first[name.index()];
        if *first == NONE {
            *first = count;
        }
        let index = match self.all.get(*first as usize) {
            Some(known) if known.name.at != at => *self.later.entry((at, name)).or_insert(count),
            _ => *first,
        };
        if index == count {
            self.all.push(Rc::new(definition));
        }
        index
    }

    /// Forgets all but the first `count`.
    pub(super) fn truncate(&mut self, count: usize) {
        for definition in self.all.drain(count..) {
            let (at, name) = (definition.name.at, definition.name.symbol());
            if self.later.remove(&(at, name)).is_none() {
                self.first[name.index()] = NONE;
            }
        }
    }
}

impl Deref for Definitions {
    type Target = [Rc<Macro>];

    #[inline(always)]
    fn deref(&self) -> &[Rc<Macro>] {
        &self.all
    }
}
