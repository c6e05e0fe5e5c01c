//! The modules of core depend on each other in one direction.

use std::path::Path;

use crate::support::root;

/// Each may use only those before it.
const ORDER: &str = "hashing source diagnostic limits trace options lexer literal splices compiler debugger \
                     cpp ml99 metac syntax include_roots project link";

fn text_of(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries
            .map(|entry| text_of(&entry.unwrap().path()))
            .collect(),
        Err(_) => std::fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn a_module_uses_only_those_below_it() {
    let rank = |name: &str| ORDER.split_whitespace().position(|known| known == name);
    for entry in std::fs::read_dir(root().join("core/src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if module == "lib" {
            continue;
        }
        for rest in text_of(&path).split("crate::").skip(1) {
            let used = rest
                .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                .next()
                .unwrap();
            // What is in `lib.rs` stands just above the languages.
            let used_rank = rank(used).or(rank("include_roots"));
            assert!(used_rank <= rank(module), "`{module}` uses `{used}`");
        }
    }
}
