//! Long runs of finished tokens, passed around as one.
//!
//! A metaprogram hands its lists from macro to macro, and a plain preprocessor copies and rescans
//! them at each hand-over. A *pack* is one token that stands for a run which no rescan can change:
//!
//! - its parentheses balance;
//! - it holds no invocation, and does not end in a macro name that a later `(` could invoke.
//!
//! Packs nest, and each holds only a few items, so taking the head of a list opens a few items too.
//! The one thing that a rescan may still do inside is to paint the name of a function-like macro.
//! Each pack therefore has a bit for every such name in it, and is opened when one of those macros
//! is disabled. Packs are invisible: results and steps are the same as without them.

use super::macros::{Binding, BindingKind};
use super::scan::needs_attention;
use super::symbols::Symbol;
use super::token::Token;
use crate::trace::Frozen;

/// Runs up to this long are cheaper to copy than to pack.
pub(super) const SHORT: usize = 16;
/// Set in every pack that is older than the macro table, and in every set of disabled macros.
pub(super) const STALE: u64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pack {
    /// The name bits of the unpainted macro names inside.
    pub(super) names: u64,
    start: u32,
    end: u32,
    /// How many tokens it stands for, saturating.
    length: u32,
    /// Whether it has a comma outside all parentheses.
    pub has_comma: bool,
    starts_with_open: bool,
    /// Whether it is part of an argument that has yet to be expanded, and so must be opened to be scanned.
    pub(super) is_unscanned: bool,
}

/// All packs. One only refers to older ones.
#[derive(Default)]
pub(crate) struct Packs {
    packs: Vec<Pack>,
    items: Vec<Token>,
    tally: Tally,
    scratch: Scratch,
    is_packing_unscanned: bool,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// The packs below this index survived a collection.
    old: usize,
    items_after_full_collection: usize,
    name_bits_given: u8,
    longest: u32,
}

#[derive(Default)]
struct Scratch {
    run: Vec<Token>,
    opens: Vec<usize>,
    breaks: Vec<usize>,
}

pub(super) struct SavedPacks {
    packs: Frozen<Pack>,
    items: Frozen<Token>,
    tally: Tally,
}

impl Packs {
    pub fn get(&self, token: Token) -> &Pack {
        &self.packs[token.payload()]
    }

    fn items(&self, token: Token) -> &[Token] {
        let pack = self.get(token);
        &self.items[pack.start as usize..pack.end as usize]
    }

    /// Whether `token` is `(`, or a pack that starts with one.
    pub fn starts_with_open(&self, token: Token) -> bool {
        token.is(Symbol::OPEN) || token.is(Symbol::PACK) && self.get(token).starts_with_open
    }

    /// The first real token of what `token` stands for.
    pub fn first(&self, mut token: Token) -> Token {
        while token.is(Symbol::PACK) {
            token = self.items(token)[0];
        }
        token
    }

    /// The items at the start of what `tokens` stands for, the first of them a real token.
    pub fn head<'a>(&'a self, mut tokens: &'a [Token]) -> &'a [Token] {
        while let Some(&first) = tokens.first().filter(|first| first.is(Symbol::PACK)) {
            tokens = self.items(first);
        }
        tokens
    }

    /// Whether `tokens` is exactly one parenthesised group.
    pub fn is_group<'a>(&'a self, mut tokens: &'a [Token]) -> bool {
        while let &[only] = tokens
            && only.is(Symbol::PACK)
        {
            tokens = self.items(only);
        }
        let mut depth = 0;
        let is_outside = |token: &Token| {
            depth += i32::from(token.is(Symbol::OPEN)) - i32::from(token.is(Symbol::CLOSE));
            depth == 0
        };
        tokens.len() > 1 && tokens.iter().position(is_outside) == Some(tokens.len() - 1)
    }

    pub(super) fn longest(&self) -> u64 {
        self.tally.longest.into()
    }

    /// Pushes a pack's items on a stack that has its next token on top.
    pub fn open_onto(&self, pack: Token, stack: &mut Vec<Token>) {
        let items = self.items(pack);
        stack.extend(items[1..].iter().rev());
        stack.push(items[0].with_spacing_of(pack));
    }

    /// Opens packs until a real token is on top of such a stack.
    pub fn expose(&self, stack: &mut Vec<Token>) {
        while let Some(pack) = stack.pop_if(|top| top.is(Symbol::PACK)) {
            self.open_onto(pack, stack);
        }
    }

    /// Opens packs until `tokens[index]` is a real token, the first or the last of what stood there.
    /// Gives its new index.
    pub fn expose_at(&self, tokens: &mut Vec<Token>, mut index: usize, last: bool) -> usize {
        while tokens[index].is(Symbol::PACK) {
            let pack = tokens[index];
            let items = self.items(tokens[index]);
            tokens.splice(index..=index, items.iter().copied());
            tokens[index] = items[0].with_spacing_of(pack);
            index += if last { items.len() - 1 } else { 0 };
        }
        index
    }

    /// The real tokens that `tokens` stands for.
    pub fn flatten<'a>(
        &'a self,
        mut tokens: impl Iterator<Item = Token> + 'a,
    ) -> impl Iterator<Item = Token> + 'a {
        let mut opened = Vec::new();
        std::iter::from_fn(move || {
            let token = opened.pop().or_else(|| tokens.next())?;
            if !token.is(Symbol::PACK) {
                return Some(token);
            }
            self.open_onto(token, &mut opened);
            self.expose(&mut opened);
            opened.pop()
        })
    }

    /// The last `count` real tokens of `tokens`.
    pub fn tail(&self, tokens: &[Token], count: usize) -> Vec<Token> {
        let mut pending = tokens[tokens.len().saturating_sub(count)..].to_vec();
        let mut tail = Vec::new();
        while tail.len() < count && !pending.is_empty() {
            let last = pending.len() - 1;
            self.expose_at(&mut pending, last, true);
            tail.extend(pending.pop());
        }
        tail.reverse();
        tail
    }

    /// Packs what can be packed of `tokens[start..]`, which must just have been scanned.
    pub(super) fn pack(&mut self, tokens: &mut Vec<Token>, start: usize, bindings: &mut [Binding]) {
        let mut scratch = std::mem::take(&mut self.scratch);
        scratch.run.clear();
        scratch.run.extend(tokens.drain(start..));
        self.find_breaks(&mut scratch, bindings);
        let mut from = 0;
        for &to in &scratch.breaks {
            self.pack_balanced(&scratch.run[from..to], tokens, &mut scratch.opens, bindings);
            tokens.extend(scratch.run.get(to));
            from = to + 1;
        }
        self.scratch = scratch;
    }

    /// Packs the groups in the long argument `tokens[start..]` before it is expanded. Without this, each
    /// of a thousand nested calls would copy all those inside it.
    pub(super) fn pack_unscanned(
        &mut self,
        tokens: &mut Vec<Token>,
        start: usize,
        bindings: &mut [Binding],
    ) {
        let run = tokens.split_off(start);
        self.is_packing_unscanned = true;
        self.pack_balanced(&run, tokens, &mut Vec::new(), bindings);
        self.is_packing_unscanned = false;
    }

    /// Finds what must stay outside packs: invocations' names, parentheses around them, parentheses
    /// with no partner, and the end.
    fn find_breaks(&self, Scratch { run, opens, breaks }: &mut Scratch, bindings: &[Binding]) {
        breaks.clear();
        let changes_on_rescan =
            |&next: &Token| self.starts_with_open(next) || next.gap() != next.gap().looked_past();
        for (index, &token) in run.iter().enumerate() {
            if token.is(Symbol::OPEN) {
                opens.push(index);
            } else if token.is(Symbol::CLOSE) {
                if opens.pop().is_none() {
                    breaks.push(index);
                }
            } else if is_live(token, bindings) && run.get(index + 1).is_some_and(changes_on_rescan)
            {
                breaks.append(opens);
                breaks.push(index);
            }
        }
        breaks.append(opens);
        breaks.push(run.len());
    }

    fn pack_balanced(
        &mut self,
        run: &[Token],
        out: &mut Vec<Token>,
        opens: &mut Vec<usize>,
        bindings: &mut [Binding],
    ) {
        if run.len() <= SHORT / 2 {
            return out.extend_from_slice(run);
        }
        let start = out.len();
        for &token in run {
            if token.is(Symbol::OPEN) {
                opens.push(out.len());
            } else if token.is(Symbol::CLOSE)
                && let Some(open) = opens.pop()
                && out.len() - open > SHORT
            {
                if out.len() - open > 2 * SHORT {
                    self.chain(out, open + 1, bindings);
                }
                out.push(token);
                self.wrap(out, open, bindings);
                continue;
            }
            out.push(token);
        }
        if out.len() - start > SHORT / 2 {
            self.chain(out, start, bindings);
        }
    }

    /// Turns `tokens[start..]` into a pack of a few items and a pack of the rest, and so on.
    fn chain(&mut self, tokens: &mut Vec<Token>, start: usize, bindings: &mut [Binding]) {
        let trailing_names = tokens[start..]
            .iter()
            .rev()
            .take_while(|&&token| is_live(token, bindings))
            .count();
        let names = tokens.split_off(tokens.len() - trailing_names);
        let mut depth = 0;
        for index in (start..tokens.len()).rev() {
            depth += i32::from(tokens[index].is(Symbol::CLOSE))
                - i32::from(tokens[index].is(Symbol::OPEN));
            let count = tokens.len() - index;
            if depth == 0
                && (count >= SHORT && index >= start + SHORT / 2 || count > 1 && index == start)
            {
                self.wrap(tokens, index, bindings);
            }
        }
        tokens.extend(names);
    }

    /// Replaces `tokens[start..]` with one pack.
    fn wrap(&mut self, tokens: &mut Vec<Token>, start: usize, bindings: &mut [Binding]) {
        let first = tokens[start];
        let mut names = 0;
        let mut length = 0u32;
        let mut has_comma = false;
        let mut depth = 0;
        let mut is_unscanned = false;
        for &token in &tokens[start..] {
            length = length.saturating_add(1);
            match token.symbol() {
                Symbol::OPEN => depth += 1,
                Symbol::CLOSE => depth -= 1,
                Symbol::COMMA => has_comma |= depth == 0,
                Symbol::PACK => {
                    let inner = self.get(token);
                    names = names | inner.names;
                    is_unscanned = is_unscanned || inner.is_unscanned;
                    length = length.saturating_add(inner.length - 1);
                    has_comma |= depth == 0 && inner.has_comma;
                }
                symbol if self.is_packing_unscanned && needs_attention(token, bindings) => {
                    names = names | self.name_bit(&mut bindings[symbol.index()]);
                    is_unscanned = true;
                }
                symbol if is_live(token, bindings) => {
                    names |= self.name_bit(&mut bindings[symbol.index()])
                }
                _ => {}
            }
        }
        let items_start = self.items.len() as u32;
        self.items.extend(tokens.drain(start..));
        let end = self.items.len() as u32;
        let starts_with_open = self.starts_with_open(first);
        tokens.push(Token::marker(Symbol::PACK, self.packs.len()).with_spacing_of(first));
        self.packs.push(Pack {
            names,
            start: items_start,
            end,
            length,
            has_comma,
            starts_with_open,
            is_unscanned,
        });
        self.tally.longest = self.tally.longest.max(length);
    }

    /// Only names that end up in packs get a bit, so that few have to share one.
    fn name_bit(&mut self, binding: &mut Binding) -> u64 {
        if binding.name_bit == 0 {
            self.tally.name_bits_given = self.tally.name_bits_given % 63 + 1;
            binding.name_bit = self.tally.name_bits_given;
        }
        1 << binding.name_bit
    }

    /// After a change to the macro table, any name in any pack may be an invocation.
    pub(super) fn invalidate(&mut self) {
        self.packs.iter_mut().for_each(|pack| pack.names |= STALE);
    }

    /// Drops every pack. No token may refer to one.
    pub(super) fn clear(&mut self) {
        self.packs.clear();
        self.items.clear();
        self.tally.old = 0;
        self.tally.items_after_full_collection = 0;
    }

    /// The items in packs made since the last collection.
    pub(super) fn young_items(&self) -> usize {
        self.packs
            .get(self.tally.old)
            .map_or(0, |pack| self.items.len() - pack.start as usize)
    }

    pub(super) fn item_count(&self) -> usize {
        self.items.len()
    }

    /// Drops the packs that `roots` cannot reach, and renumbers the rest. Old packs are left alone
    /// until they have doubled, so that the cost is linear and checkpoints can share them.
    pub(super) fn collect(&mut self, roots: &mut [&mut Vec<Token>]) {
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
            packs_kept = packs_kept + 1;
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

    pub(super) fn save(&self, previous: Option<&SavedPacks>) -> SavedPacks {
        SavedPacks {
            packs: Frozen::new(&self.packs, previous.map(|saved| &saved.packs)),
            items: Frozen::new(&self.items, previous.map(|saved| &saved.items)),
            tally: self.tally,
        }
    }

    pub(super) fn restore(&mut self, saved: &SavedPacks) {
        saved.packs.thaw_into(&mut self.packs);
        saved.items.thaw_into(&mut self.items);
        self.tally = saved.tally;
    }
}

/// Whether a `(` after this token would invoke a macro.
pub(super) fn is_live(token: Token, bindings: &[Binding]) -> bool {
    bindings[token.symbol().index()].kind == BindingKind::Function && !token.is_painted()
}
