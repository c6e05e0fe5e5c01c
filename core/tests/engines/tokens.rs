//! Cutting a result into tokens, independently of the lexer under test.

const PUNCTUATORS: [&str; 29] = [
    "%:%:", "...", "<<=", ">>=", "->", "++", "--", "<<", ">>", "&&", "||", "##", "<:", ":>", "<%",
    "%>", "%:", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<=", ">=", "==", "!=",
];

/// The tokens, one space apart. A `#pragma` line also keeps its two ends.
pub fn tokens(text: &str) -> String {
    let mut all = Vec::new();
    for line in decode_escapes(text).lines() {
        let mut found = Vec::new();
        let mut rest = line.trim_start();
        while !rest.is_empty() {
            let (token, after) = rest.split_at(token_length(rest));
            found.push(token);
            rest = after.trim_start();
        }
        let is_pragma = found.starts_with(&["#", "pragma"]);
        all.extend((!found.is_empty()).then(|| {
            if is_pragma {
                format!("\n{}\n", found.join(" "))
            } else {
                found.join(" ")
            }
        }));
    }
    all.join(" ")
}

fn token_length(text: &str) -> usize {
    let is_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '$');
    let word = text.find(|letter| !is_word(letter)).unwrap_or(text.len());
    if matches!(&text[..word], "" | "L" | "u" | "U" | "u8")
        && let Some(length) = literal_length(&text[word..])
    {
        return word + length;
    }
    if text
        .strip_prefix('.')
        .unwrap_or(text)
        .starts_with(|letter: char| letter.is_ascii_digit())
    {
        let continues = |&(at, letter): &(usize, char)| match letter {
            '+' | '-' => text[..at].ends_with(['e', 'E', 'p', 'P']),
            '\'' => text[at + 1..].starts_with(is_word),
            _ => is_word(letter) || letter == '.',
        };
        return text
            .char_indices()
            .find(|item| !continues(item))
            .map_or(text.len(), |(at, _)| at);
    }
    let punctuator = PUNCTUATORS
        .iter()
        .find(|punctuator| text.starts_with(**punctuator))
        .map(|found| found.len());
    punctuator.unwrap_or(word.max(text.chars().next().unwrap().len_utf8()))
}

fn literal_length(text: &str) -> Option<usize> {
    let mut letters = text.char_indices();
    let (_, quote) = letters
        .next()
        .filter(|(_, quote)| matches!(quote, '"' | '\''))?;
    loop {
        match letters.next()? {
            (_, '\\') => drop(letters.next()),
            (at, letter) if letter == quote => return Some(at + 1),
            _ => {}
        }
    }
}

/// gcc prints non-ASCII names with `\U` escapes.
fn decode_escapes(text: &str) -> String {
    let mut parts = text.split('\\');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |decoded, part| {
        let digits = part
            .get(1..if part.starts_with('u') { 5 } else { 9 })
            .filter(|_| part.starts_with(['u', 'U']));
        match digits.and_then(|digits| {
            Some((
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?,
                digits.len(),
            ))
        }) {
            Some((letter, length)) => format!("{decoded}{letter}{}", &part[length + 1..]),
            None => decoded + "\\" + part,
        }
    })
}
