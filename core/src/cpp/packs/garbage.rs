//! Freeing the packs that no token refers to.

use super::{Pack, Packs};
use crate::cpp::symbols::Symbol;
use crate::cpp::token::Token;

impl Packs {
    /// The items in packs made since the last collection.
    pub(in crate::cpp) fn young_items(&self) -> usize {
        self.packs
            .get(self.tally.old)
            .map_or(0, |pack| self.items.len() - pack.start as usize)
    }

    pub(in crate::cpp) fn item_count(&self) -> usize {
        self.items.len()
    }

    /// Drops the packs that `roots` cannot reach, and renumbers the rest. Old packs are left alone
    /// until they have doubled, so that the cost is linear and checkpoints can share them.
    pub(in crate::cpp) fn collect(&mut self, roots: &mut [&mut Vec<Token>]) {
        let is_full = self.items.len() - self.young_items()
            > 2 * self.tally.items_after_full_collection + 50_000;
        let first = if is_full { 0 } else { self.tally.old };
        let Some(first_item) = self.packs.get(first).map(|pack| pack.start as usize) else {
            return;
        };
        let slot = |token: &Token| {
            token
                .payload()
                .checked_sub(first)
                .filter(|_| token.is(Symbol::PACK))
        };

        const DEAD: u32 = u32::MAX;
        let mut new_index = vec![DEAD; self.packs.len() - first];
        roots
            .iter()
            .flat_map(|root| root.iter())
            .filter_map(slot)
            .for_each(|slot| new_index[slot] = 0);
        for (index, pack) in self.packs[first..].iter().enumerate().rev() {
            if new_index[index] != DEAD {
                let items = &self.items[pack.start as usize..pack.end as usize];
                items
                    .iter()
                    .filter_map(slot)
                    .for_each(|slot| new_index[slot] = 0);
            }
        }

        let mut packs_kept = first;
        let mut items_kept = first_item;
        for (index, new_index) in new_index
            .iter_mut()
            .enumerate()
            .filter(|(_, new_index)| **new_index != DEAD)
        {
            let pack = self.packs[first + index];
            let end = items_kept + (pack.end - pack.start) as usize;
            self.items
                .copy_within(pack.start as usize..pack.end as usize, items_kept);
            self.packs[packs_kept] = Pack {
                start: items_kept as u32,
                end: end as u32,
                ..pack
            };
            *new_index = packs_kept as u32;
            packs_kept += 1;
            items_kept = end;
        }
        self.packs.truncate(packs_kept);
        self.items.truncate(items_kept);
        for token in roots
            .iter_mut()
            .flat_map(|root| root.iter_mut())
            .chain(&mut self.items[first_item..])
        {
            if let Some(slot) = slot(token) {
                token.at.0 = new_index[slot];
            }
        }
        self.tally.old = packs_kept;
        if is_full {
            self.tally.items_after_full_collection = items_kept;
        }
    }
}
