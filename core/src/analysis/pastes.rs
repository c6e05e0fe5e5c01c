//! Following a pasted name back to its pieces, and finding the macros that it is nearly one of.

use super::evidence::Evidence;
use crate::cpp::Token;
use crate::cpp::journal::Paste;
use crate::spelling::nearest;

/// The most pastes that are followed for one name.
const MOST_PASTES: usize = 64;
const NAMED_RELATIVES: usize = 3;

/// The macros whose names differ from a pasted one in just one of its pieces.
pub(super) struct Family<'a> {
    /// The pasted name's own piece.
    pub odd_piece: Token,
    /// Each name, with its piece in that place.
    members: Vec<(&'a str, &'a str)>,
}

impl<'a> Evidence<'a> {
    /// The pastes that went into `token`, each after those that made its operands.
    pub fn pastes_behind(&self, token: Token) -> Vec<&'a Paste> {
        let mut pastes = Vec::new();
        let mut pending = vec![token];
        while let Some(token) = pending.pop().filter(|_| pastes.len() < MOST_PASTES) {
            if let Some(paste) = self.paste_of(token) {
                pastes.push(paste);
                pending.extend(paste.operands);
            }
        }
        pastes.sort_by_key(|paste| paste.result.step);
        pastes.dedup_by_key(|paste| paste.result.step);
        pastes
    }

    /// Whether `paste` made only the start of a name, as the first one of `a ## b ## c` does.
    pub fn is_partial(&self, paste: &Paste) -> bool {
        let later = self
            .pastes
            .partition_point(|it| it.result.step <= paste.result.step);
        self.pastes.get(later).is_some_and(|next| {
            next.call == paste.call && next.operands[0].step == paste.result.step
        })
    }

    /// The operands of the whole chain of `##` that `paste` ends.
    pub fn pieces(&self, paste: &Paste) -> Vec<Token> {
        let [mut first, last] = paste.operands;
        let mut pieces = vec![last];
        while let Some(earlier) = self.paste_of(first).filter(|it| it.call == paste.call) {
            pieces.push(earlier.operands[1]);
            first = earlier.operands[0];
        }
        pieces.push(first);
        pieces.reverse();
        pieces
    }

    /// The relatives of the name that `paste` made, unless that is a macro itself.
    pub fn family(&self, paste: &Paste) -> Option<Family<'a>> {
        let name = paste.result;
        if self.is_partial(paste) || self.macro_at(name.symbol(), name.step + 1).is_some() {
            return None;
        }
        let pieces = self.pieces(paste);
        // What varies in a family is what its user supplies, and seldom how its names start.
        let mut order: Vec<usize> = (0..pieces.len()).rev().collect();
        order.sort_by_key(|&index| !self.has_users_piece(pieces[index]));
        let is_stem = |piece: Token| {
            let text = self.cpp.text(piece);
            (text.starts_with('_') || text.ends_with('_'))
                && piece.step != 0
                && self.paste_of(piece).is_none()
        };
        order.retain(|&index| !is_stem(pieces[index]));
        order
            .into_iter()
            .find_map(|index| self.family_around(&pieces, index, paste))
    }

    /// Whether `token`, or a piece that was pasted into it, is written in the user's text.
    fn has_users_piece(&self, token: Token) -> bool {
        let pastes = self.pastes_behind(token).into_iter();
        let mut pieces = pastes.flat_map(|paste| paste.operands).chain([token]);
        pieces.any(|piece| piece.step == 0 && !piece.at.is_library())
    }

    fn family_around(&self, pieces: &[Token], odd: usize, paste: &Paste) -> Option<Family<'a>> {
        let spell = |pieces: &[Token]| -> String {
            pieces.iter().map(|&piece| self.cpp.text(piece)).collect()
        };
        let (start, end) = (spell(&pieces[..odd]), spell(&pieces[odd + 1..]));
        if !(start.chars().chain(end.chars())).any(char::is_alphabetic) {
            return None;
        }
        let own = self.cpp.text(paste.result);
        let paster = self.name_of(self.definition(paste.definition));
        let member = |name: &'a str| {
            let piece = name.strip_prefix(&start)?.strip_suffix(&end)?;
            // One letter in common is chance, as in `unix` and `max`, unless a number follows.
            let is_chance = start.len() + end.len() == 1 && piece.parse::<u64>().is_err();
            let is_other = !piece.is_empty() && name != own && name != paster;
            (is_other && !is_chance).then_some((name, piece))
        };
        let mut members: Vec<_> = self.macro_names().filter_map(member).collect();
        // The plainest first: `PIN_1` is a better example than `PIN_1_MODE`.
        members.sort_by_key(|&(name, piece)| (piece.matches('_').count(), piece.len(), name));
        members.dedup();
        (!members.is_empty()).then_some(Family {
            odd_piece: pieces[odd],
            members,
        })
    }
}

impl<'a> Family<'a> {
    /// The piece that `written` is probably a misspelling of.
    pub fn meant_piece(&self, written: &str) -> Option<&'a str> {
        let has_digits = |piece: &str| piece.contains(|letter: char| letter.is_ascii_digit());
        let pieces = self.members.iter().map(|&(_, piece)| piece);
        // Another number is another thing, and two short words are always alike.
        nearest(written, pieces).filter(|meant| {
            written.len() > 3 && (!has_digits(written) || digits(written).eq(digits(meant)))
        })
    }

    /// As in "`PIN_1` and `PIN_2` are". `written` is the odd piece.
    pub fn clause(&self, written: &str) -> String {
        let numbered = self.members.iter();
        let numbered =
            numbered.filter_map(|&(name, piece)| Some((piece.parse::<u64>().ok()?, name)));
        let mut numbered: Vec<(u64, &str)> = numbered.collect();
        numbered.sort_unstable();
        if let [(low, first), _, .., (high, last)] = numbered[..]
            && high - low == numbered.len() as u64 - 1
            && 2 * numbered.len() > self.members.len()
        {
            return format!("`{first}` to `{last}` are");
        }
        let meant = self.meant_piece(written);
        if let Some((name, _)) = self.members.iter().find(|it| Some(it.1) == meant) {
            return format!("`{name}` is");
        }
        // Longer names of the family are mostly other things, such as a member's properties.
        let plainest = self.members[0].1.matches('_').count();
        let most = plainest.max(written.matches('_').count());
        let alike = self.members.iter();
        let alike = alike.filter(|(_, piece)| piece.matches('_').count() <= most);
        let mut names: Vec<String> = alike.map(|(name, _)| format!("`{name}`")).collect();
        if names.len() > NAMED_RELATIVES + 1 {
            let others = names.split_off(NAMED_RELATIVES).len();
            names.push(format!("{others} more"));
        }
        match names.split_last() {
            Some((last, others @ [_, ..])) => format!("{} and {last} are", others.join(", ")),
            _ => format!("{} is", names.concat()),
        }
    }
}

fn digits(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(char::is_ascii_digit)
}
