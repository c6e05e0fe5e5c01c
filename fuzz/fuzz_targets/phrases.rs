//! Mutations of whole words and bracketed phrases. Changing single bytes seldom gives a program
//! that gets past its parser.

use std::ops::Range;

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The end of the word, the bracketed group or the one other byte at `start`.
fn end_of_item(text: &[u8], start: usize) -> usize {
    let mut depth = 0;
    let is_last = |index: &usize| {
        depth +=
            i32::from(b"([{".contains(&text[*index])) - i32::from(b")]}".contains(&text[*index]));
        depth <= 0 && !(is_word(text[*index]) && text.get(index + 1).copied().is_some_and(is_word))
    };
    (start..text.len())
        .find(is_last)
        .map_or(text.len(), |last| last + 1)
}

/// A few items side by side, which start with a word if `is_named`.
fn phrase(text: &[u8], is_named: bool, random: &mut fastrand::Rng) -> Range<usize> {
    let from = random.usize(..=text.len());
    let starts_item = |&index: &usize| match is_named {
        true => is_word(text[index]) && (index == 0 || !is_word(text[index - 1])),
        false => !is_word(text[index]),
    };
    let start = (from..text.len()).find(starts_item).unwrap_or(from);
    let mut end = end_of_item(text, start);
    while text.get(end).is_some_and(|next| !b")]}".contains(next)) && random.bool() {
        end = end_of_item(text, end);
    }
    start..end
}

/// `text` with a phrase of `donor` in place of one of its own, or beside it once or many times.
pub fn graft(text: &[u8], donor: &[u8], seed: u32) -> Vec<u8> {
    let random = &mut fastrand::Rng::with_seed(seed.into());
    let is_named = random.u8(..3) > 0;
    let old = phrase(text, is_named, random);
    let new = &donor[phrase(donor, is_named, random)];
    match random.u8(..8) {
        0 => [&text[..old.start], new, &text[old.start..]].concat(),
        1 => [
            &text[..old.end],
            &text[old.clone()].repeat(random.usize(..40)),
            &text[old.end..],
        ]
        .concat(),
        _ => [&text[..old.start], new, &text[old.end..]].concat(),
    }
}
