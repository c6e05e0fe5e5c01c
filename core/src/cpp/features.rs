//! What gcc 12 on x86-64 Linux answers when asked what it has.

fn is_listed(list: &str, name: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == name)
}

/// Whether `path` is a header of standard C, of POSIX or of gcc itself.
pub(crate) fn is_standard_header(path: &str) -> bool {
    is_listed(include_str!("data/headers.txt"), path)
}

pub(super) fn has_builtin(name: &str) -> bool {
    let library_functions = include_str!("data/library-builtins.txt");
    match name.strip_prefix("__builtin_") {
        Some(rest) => {
            is_listed(library_functions, rest) || is_listed(include_str!("data/builtins.txt"), rest)
        }
        None => {
            is_listed(library_functions, name)
                || is_listed(include_str!("data/atomic-builtins.txt"), name)
        }
    }
}

/// The value of `__has_attribute`, or with `allows_gnu` off of `__has_c_attribute`.
pub(super) fn attribute_version(name: &str, allows_gnu: bool) -> u64 {
    fn bare(name: &str) -> &str {
        name.strip_prefix("__")
            .and_then(|name| name.strip_suffix("__"))
            .unwrap_or(name)
    }
    let is_gnu = |name| is_listed(include_str!("data/attributes.txt"), bare(name));
    match (name.split_once("::"), bare(name)) {
        (Some((vendor, name)), _) => u64::from(bare(vendor) == "gnu" && is_gnu(name)),
        (None, "deprecated" | "fallthrough" | "maybe_unused") => 201904,
        (None, "nodiscard") => 202003,
        (None, _) => u64::from(allows_gnu && is_gnu(name)),
    }
}
