//! The table that finds a spelling's symbol.
//!
//! Every token of every file passes through here. A general hash table takes twice the
//! instructions, since it cannot know that entries only ever go in the reverse order of coming.

use std::ops::Range;

use crate::hashing::ShortHash;
use crate::trace::TokenKind;

/// How many bytes of a spelling its entry holds. Most spellings have no more.
pub(super) const HEAD: usize = 16;
/// A slot holds an entry's index in these bits, and some of its hash in the others.
const INDEX: u32 = (1 << 24) - 1;
const EMPTY: u32 = 0;

/// A spelling that is being looked for.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    bytes: &'a [u8],
    /// Its first bytes, with zeros after its end.
    head: u128,
    hash: ShortHash,
}

impl<'a> Key<'a> {
    pub fn of(text: &'a str) -> Key<'a> {
        Key::at_start_of(text.as_bytes(), text.len())
    }

    /// The first `length` bytes of `rest`. It is quicker where `rest` has a whole head.
    #[inline(always)]
    pub fn at_start_of(rest: &'a [u8], length: usize) -> Key<'a> {
        const ONES_THEN_ZEROS: &[u8] = [[u8::MAX; HEAD], [0; HEAD]].as_flattened();
        let bytes = &rest[..length];
        let kept = length.min(HEAD);
        let head = first_bytes(rest) & first_bytes(&ONES_THEN_ZEROS[HEAD - kept..]);
        Key {
            bytes,
            head,
            hash: ShortHash::of_parts(head, &bytes[kept..]),
        }
    }
}

/// The first [`HEAD`] of `bytes` as one number, with zeros for those that are missing.
#[inline(always)]
fn first_bytes(bytes: &[u8]) -> u128 {
    u128::from_le_bytes(match bytes.first_chunk() {
        Some(&whole) => whole,
        None => {
            let mut padded = [0; HEAD];
            padded[..bytes.len()].copy_from_slice(bytes);
            padded
        }
    })
}

pub(super) struct Entry {
    /// With this, finding or printing a short spelling reads no other memory.
    pub head: u128,
    start: u32,
    pub length: u32,
    hash: ShortHash,
    pub kind: TokenKind,
}

impl Entry {
    fn range(&self) -> Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}

/// Spellings by their indexes, and the way back.
pub(super) struct Spellings {
    text: String,
    pub entries: Vec<Entry>,
    /// An entry is in the first slot that was free, from the one that its hash names. At most half
    /// are in use, and their number is a power of two.
    slots: Vec<u32>,
    /// The entries before this one are in no slot.
    first_findable: usize,
}

impl Spellings {
    /// A table whose first entries, at least one, are `hidden` from any search.
    pub fn hiding(hidden: &[(&str, TokenKind)]) -> Spellings {
        let mut spellings = Spellings {
            text: String::with_capacity(1 << 15),
            entries: Vec::with_capacity(2048),
            slots: vec![EMPTY; 1 << 13],
            first_findable: hidden.len(),
        };
        for &(text, kind) in hidden {
            spellings.add(text, Key::of(text), kind);
        }
        spellings
    }

    #[inline(always)]
    pub fn find(&self, key: Key) -> Option<usize> {
        let mut place = key.hash.bits() as usize;
        loop {
            let slot = self.slots[place & (self.slots.len() - 1)];
            if slot == EMPTY {
                return None;
            }
            let index = (slot & INDEX) as usize;
            if (slot ^ key.hash.bits()) & !INDEX == 0 && self.has_spelling(index, key) {
                return Some(index);
            }
            place = place.wrapping_add(1);
        }
    }

    #[inline(always)]
    fn has_spelling(&self, index: usize, key: Key) -> bool {
        let entry = &self.entries[index];
        entry.head == key.head
            && entry.length as usize == key.bytes.len()
            && (key.bytes.len() <= HEAD || self.text.as_bytes()[entry.range()] == *key.bytes)
    }

    /// Adds `text`, whose `key` was not found, and gives its index.
    pub fn add(&mut self, text: &str, key: Key, kind: TokenKind) -> usize {
        let index = self.entries.len();
        self.entries.push(Entry {
            head: key.head,
            start: self.text.len() as u32,
            length: text.len() as u32,
            hash: key.hash,
            kind,
        });
        self.text.push_str(text);
        if 2 * index >= self.slots.len() {
            self.slots = vec![EMPTY; 4 * self.slots.len()];
            (self.first_findable..=index).for_each(|index| self.fill_slot(index));
        } else if index >= self.first_findable {
            self.fill_slot(index);
        }
        index
    }

    fn fill_slot(&mut self, index: usize) {
        let place = self.first_place(index, |slot| slot == EMPTY);
        self.slots[place] = self.entries[index].hash.bits() & !INDEX | index as u32;
    }

    /// The first slot that is `wanted`, from the one that an entry's hash names.
    fn first_place(&self, index: usize, wanted: impl Fn(u32) -> bool) -> usize {
        let last = self.slots.len() - 1;
        let mut place = self.entries[index].hash.bits() as usize & last;
        while !wanted(self.slots[place]) {
            place = (place + 1) & last;
        }
        place
    }

    /// Forgets all but the first `count` entries.
    pub fn truncate(&mut self, count: usize) {
        // No search passes over the newest entry's slot on its way to another.
        for index in (count..self.entries.len()).rev() {
            let place = self.first_place(index, |slot| slot & INDEX == index as u32);
            self.slots[place] = EMPTY;
            self.text.truncate(self.entries[index].start as usize);
        }
        self.entries.truncate(count);
    }

    #[inline]
    pub fn text(&self, index: usize) -> &str {
        &self.text[self.entries[index].range()]
    }

    /// The length of all the spellings.
    pub fn bytes(&self) -> usize {
        self.text.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_kept_is_found_and_what_is_forgotten_is_not() {
        // They differ only in their length, or only after their head.
        let text = |number: usize| match number % 3 {
            0 => format!("n{number}"),
            1 => format!("n{}\0", number - 1),
            _ => format!("a_name_that_is_long_{number}"),
        };
        let mut table = Spellings::hiding(&[("n0", TokenKind::Other)]);
        let find = |table: &Spellings, number| table.find(Key::of(&text(number)));
        for (count, kept) in [(20_000, 3_000), (9_000, 0)] {
            for number in table.entries.len() - 1..count {
                assert_eq!(find(&table, number), None);
                table.add(&text(number), Key::of(&text(number)), TokenKind::Name);
            }
            table.truncate(kept + 1);
            for number in 0..count {
                assert_eq!(find(&table, number), (number < kept).then_some(number + 1));
            }
        }
    }
}
