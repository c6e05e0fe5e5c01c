//! Guessing the `-I` folders of a tree of files, for users who only drop it on the page.

use std::collections::BTreeSet;

use memchr::{memchr, memchr_iter};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cpp::is_standard_header;
use crate::source::{folder_of, join_path, normalize_path};

/// The folders in which some `#include` of the `(path, text)` files finds its header, shallowest
/// first. The root is always one.
pub fn include_roots(files: &[(&str, &str)]) -> Vec<String> {
    let paths: FxHashSet<&str> = files.iter().map(|&(path, _)| path).collect();
    let mut by_last_part: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for path in &paths {
        by_last_part
            .entry(&path[folder_of(path).len()..])
            .or_default()
            .push(path);
    }
    let mut wanted = FxHashSet::default();
    for &(path, text) in files {
        let is_beside =
            |name: &str| paths.contains(&*normalize_path(&join_path(folder_of(path), name)));
        let names = directive_lines(text)
            .filter_map(included_name)
            .filter(|&(name, is_quoted)| !(is_quoted && is_beside(name)));
        wanted.extend(names.map(|(name, _)| name));
    }
    // A library may have an `assert.h` of its own, which is not what `<assert.h>` means.
    wanted.retain(|name| !is_standard_header(name));
    let mut roots = BTreeSet::new();
    roots.insert((0, ""));
    for name in wanted {
        let candidates = by_last_part
            .get(&name[folder_of(name).len()..])
            .into_iter()
            .flatten();
        let folders = candidates
            .filter_map(|path| path.strip_suffix(name))
            .filter(|root| root.is_empty() || root.ends_with('/'));
        roots.extend(folders.map(|root| (root.matches('/').count(), root)).min());
    }
    roots.into_iter().map(|(_, root)| root.to_owned()).collect()
}

/// The lines that start with a `#`. This runs at each keystroke, perhaps over megabytes of headers,
/// so it does not look at the others.
fn directive_lines(text: &str) -> impl Iterator<Item = &str> {
    let bytes = text.as_bytes();
    memchr_iter(b'#', bytes).filter_map(move |hash| {
        let is_blank = |character: char| character.is_whitespace() && character != '\n';
        let before = text[..hash].trim_end_matches(is_blank);
        let length = || memchr(b'\n', &bytes[hash..]).unwrap_or(bytes.len() - hash);
        (before.is_empty() || before.ends_with('\n')).then(|| &text[hash..hash + length()])
    })
}

/// The header that a line includes, and whether its name is in quotes.
fn included_name(line: &str) -> Option<(&str, bool)> {
    let rest = line
        .trim_start()
        .strip_prefix('#')?
        .trim_start()
        .strip_prefix("include")?
        .trim_start();
    Some((
        rest.strip_prefix(['<', '"'])?.split(['>', '"']).next()?,
        rest.starts_with('"'),
    ))
}
