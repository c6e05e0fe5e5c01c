//! Making packs of a run of tokens.

use super::{Pack, Packs, SHORT, Scratch, is_live};
use crate::cpp::macros::Binding;
use crate::cpp::scan::needs_attention;
use crate::cpp::symbols::Symbol;
use crate::cpp::token::Token;

impl Packs {
    /// Packs what can be packed of `tokens[start..]`, which must just have been scanned.
    pub(in crate::cpp) fn pack(
        &mut self,
        tokens: &mut Vec<Token>,
        start: usize,
        bindings: &mut [Binding],
    ) {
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

    /// Packs the groups in the long argument `tokens[start..]` before it is expanded. Without this,
    /// each of a thousand nested calls would copy all those inside it.
    pub(in crate::cpp) fn pack_unscanned(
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
                    names |= inner.names;
                    is_unscanned |= inner.is_unscanned;
                    length = length.saturating_add(inner.length - 1);
                    has_comma |= depth == 0 && inner.has_comma;
                }
                symbol if self.is_packing_unscanned && needs_attention(token, bindings) => {
                    names |= self.name_bit(&mut bindings[symbol.index()]);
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
}
