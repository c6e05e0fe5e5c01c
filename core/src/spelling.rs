//! Guessing which name a misspelt one was meant to be.

use std::cmp::Reverse;

/// Longer names are made by macros, not typed.
const LONGEST_COMPARED: usize = 100;

/// The one among `names` that `written` is most like, if it is like any.
pub(crate) fn nearest<'a>(
    written: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // A family's prefix, as in `ML99_`, does not make two names more alike.
    let own_part = written.split_once('_').map_or(written, |(_, rest)| rest);
    let most = (own_part.len() / 3).clamp(1, 3);
    let others = names.into_iter().filter(|&name| name != written);
    let rank = |name: &'a str| {
        let same_start = name
            .bytes()
            .zip(written.bytes())
            .take_while(|(a, b)| a == b);
        Some((
            slips(written, name, most)?,
            Reverse(same_start.count()),
            name,
        ))
    };
    others.filter_map(rank).min().map(|(.., name)| name)
}

/// How many letters must be added, dropped, changed or swapped to make one name of the other, if
/// that is at most `most`. Case does not count.
pub(crate) fn slips(one: &str, other: &str, most: usize) -> Option<usize> {
    if one.len().abs_diff(other.len()) > most || one.len() > LONGEST_COMPARED {
        return None;
    }
    // A slip adds one letter and drops one at most. This settles nearly all pairs at little cost.
    if (letters_of(one) ^ letters_of(other)).count_ones() as usize > 2 * most {
        return None;
    }
    // A family of names shares a start, which adds nothing but work.
    let pairs = one.bytes().zip(other.bytes());
    let same_start = pairs.take_while(|(a, b)| a == b).count();
    let [one, other] = [one, other].map(|name| name.as_bytes()[same_start..].to_ascii_lowercase());
    // Each row has the distances from a start of `one` to every start of `other`.
    let mut two_above = Vec::new();
    let mut above: Vec<usize> = (0..=other.len()).collect();
    for (row, &letter) in one.iter().enumerate() {
        let mut distances = vec![row + 1];
        for (column, &wanted) in other.iter().enumerate() {
            let mut least = (above[column] + usize::from(letter != wanted))
                .min(above[column + 1] + 1)
                .min(distances[column] + 1);
            if row > 0 && column > 0 && letter == other[column - 1] && one[row - 1] == wanted {
                least = least.min(two_above[column - 1] + 1);
            }
            distances.push(least);
        }
        if distances.iter().all(|&distance| distance > most) {
            return None;
        }
        two_above = std::mem::replace(&mut above, distances);
    }
    above.pop().filter(|&distance| distance <= most)
}

/// One bit for each letter that `name` has, in either case. Some bytes share a bit.
fn letters_of(name: &str) -> u64 {
    let bit = |byte: u8| 1 << (byte.to_ascii_uppercase() % 64);
    name.bytes().fold(0, |letters, byte| letters | bit(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_slip_counts_once() {
        for written in ["VERSOIN", "VERSON", "VERSIONN", "VERSIAN"] {
            assert_eq!(slips(written, "VERSION", 3), Some(1), "{written}");
        }
        assert_eq!(slips("version", "VERSION", 3), Some(0));
        assert_eq!(slips("ABC", "xyz", 3), Some(3));
        assert_eq!(slips("VISION", "VERSION", 1), None);
    }

    #[test]
    fn a_shared_prefix_is_no_likeness() {
        let names = ["ML99_add", "ML99_listLen", "ML99_listLast"];
        assert_eq!(nearest("ML99_listLength", names), Some("ML99_listLen"));
        assert_eq!(nearest("ML99_pow", names), None);
        assert_eq!(
            nearest("ML99_incr", ["ML99_INC", "ML99_inc"]),
            Some("ML99_inc")
        );
    }
}
