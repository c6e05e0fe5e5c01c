//! A map and a list that remember their changes, so that a rewind can take back the latest.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::ops::Deref;

use rustc_hash::FxHashMap;

/// A map that can go back to any earlier [`Self::extent`].
pub(super) struct UndoMap<K, V> {
    entries: FxHashMap<K, V>,
    /// Each key that was set, with the value that it had before.
    changes: Vec<(K, Option<V>)>,
}

impl<K, V> Default for UndoMap<K, V> {
    fn default() -> Self {
        UndoMap {
            entries: FxHashMap::default(),
            changes: Vec::new(),
        }
    }
}

impl<K: Clone + Eq + Hash, V> UndoMap<K, V> {
    pub fn insert(&mut self, key: K, value: V) {
        let earlier = self.entries.insert(key.clone(), value);
        self.changes.push((key, earlier));
    }

    #[inline]
    pub fn get_or_insert_with(&mut self, key: K, value: impl FnOnce() -> V) -> &V {
        match self.entries.entry(key) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                self.changes.push((entry.key().clone(), None));
                entry.insert(value())
            }
        }
    }

    /// Gives a known key another value, as if it had always had that.
    pub fn replace(&mut self, key: &K, value: V) {
        if let Some(known) = self.entries.get_mut(key) {
            *known = value;
        }
    }

    /// How many changes it has had.
    pub fn extent(&self) -> usize {
        self.changes.len()
    }

    pub fn rewind(&mut self, extent: usize) {
        for (key, earlier) in self.changes.drain(extent..).rev() {
            match earlier {
                Some(value) => self.entries.insert(key, value),
                None => self.entries.remove(&key),
            };
        }
    }
}

impl<K, V> Deref for UndoMap<K, V> {
    type Target = FxHashMap<K, V>;

    fn deref(&self) -> &Self::Target {
        &self.entries
    }
}

/// A list that can go back to any earlier [`Self::extent`], though its items may be edited.
pub(crate) struct UndoList<T> {
    items: Vec<T>,
    /// Each index that was edited, with the item that it had before.
    edits: Vec<(usize, T)>,
}

#[derive(Clone, Copy)]
pub(super) struct ListExtent {
    items: usize,
    edits: usize,
}

impl<T> Default for UndoList<T> {
    fn default() -> Self {
        UndoList {
            items: Vec::new(),
            edits: Vec::new(),
        }
    }
}

impl<T: Clone> UndoList<T> {
    pub(super) fn push(&mut self, item: T) {
        self.items.push(item);
    }

    pub fn edit(&mut self, index: usize) -> &mut T {
        self.edits.push((index, self.items[index].clone()));
        &mut self.items[index]
    }

    pub(super) fn extent(&self) -> ListExtent {
        ListExtent {
            items: self.items.len(),
            edits: self.edits.len(),
        }
    }

    pub(super) fn rewind(&mut self, extent: ListExtent) {
        for (index, earlier) in self.edits.drain(extent.edits..).rev() {
            self.items[index] = earlier;
        }
        self.items.truncate(extent.items);
    }
}

impl<T> Deref for UndoList<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}
