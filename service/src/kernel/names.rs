//! The names that a cell can use, for a client that completes them.

use std::collections::BTreeMap;

use macrolens_core::metac::{MACRO_KEY, Trees, Word, words};
use macrolens_core::trace::TokenKind;

use super::support::HEADER;
use crate::protocol::Name;

/// MetaC's own forms that no line of the header declares, each as it is used.
const FORMS: [&str; 11] = [
    "dolist(item, list){statements}",
    "exp_from_undo_frame(expression)",
    "in_memory_frame(statement)",
    "init_fun(name)",
    "load(\"file\")",
    "mcprint(format, ...)",
    "push(item, list)",
    "sformat(format, ...)",
    "ucase{tree; {pattern}:{statements} {pattern}.(guard):{statements}}",
    "umacro{pattern}{statements}",
    "undo_set(place, value)",
];

/// `declarations` are those of the cells. The names come in alphabetical order.
pub fn list<'a>(declarations: impl Iterator<Item = &'a str>, trees: &Trees) -> Vec<Name> {
    let mut described = BTreeMap::new();
    for name in macro_heads(trees) {
        described.insert(name, format!("`{name}` is a macro"));
    }
    let is_declaration = |line: &&str| line.ends_with(';') && !line.starts_with(' ');
    let library = HEADER.lines().filter(is_declaration).chain(FORMS);
    for declaration in library.map(|line| -> &'a str { line }).chain(declarations) {
        if let Some(name) = declared_name(declaration) {
            described.insert(name, declaration.to_owned());
        }
    }
    let is_for_users = |name: &str| !name.starts_with("_mc_") && !name.starts_with("_gen");
    let described = described.into_iter().filter(|(name, _)| is_for_users(name));
    let name = |(name, description): (&str, String)| Name {
        name: name.to_owned(),
        description,
    };
    described.map(name).collect()
}

/// The atoms that have a macro, but for connectives such as `<=>`.
fn macro_heads(trees: &Trees) -> impl Iterator<Item = &str> {
    let key = trees.find_atom(MACRO_KEY);
    (0..)
        .map_while(|index| trees.at(index))
        .filter_map(move |tree| {
            let text = trees.text(tree)?;
            trees.property(tree, key?).filter(|&code| code != 0)?;
            Some(text)
        })
        .filter(|text| text.starts_with(|first: char| first.is_alphabetic() || first == '_'))
}

/// The last name before the parameters, the size or the end, outside the braces of a `struct`.
fn declared_name(declaration: &str) -> Option<&str> {
    let words: Vec<Word> = words(declaration);
    let mut name = None;
    let mut depth = 0;
    for (index, word) in words.iter().enumerate() {
        let is_before_star = words.get(index + 1).is_some_and(|next| next.text == "*");
        match word.text {
            "#" | "__attribute__" if index == 0 => return None,
            "{" => depth += 1,
            "}" => depth -= 1,
            _ if depth > 0 => {}
            // A pointer to a function has its name inside the brackets.
            "(" if is_before_star => {}
            "(" | "[" | ";" => break,
            text if word.kind == TokenKind::Name => name = Some(text),
            _ => {}
        }
    }
    name
}
