//! The built-in Metalang99 headers.

macro_rules! headers {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../include/", $name)))),*]
    };
}

/// Each header's name and text, in the order of the reference.
pub const HEADERS: [(&str, &str); 19] = headers![
    "metalang99.h",
    "metalang99/lang.h",
    "metalang99/assert.h",
    "metalang99/bool.h",
    "metalang99/choice.h",
    "metalang99/either.h",
    "metalang99/gen.h",
    "metalang99/ident.h",
    "metalang99/list.h",
    "metalang99/maybe.h",
    "metalang99/nat.h",
    "metalang99/seq.h",
    "metalang99/stmt.h",
    "metalang99/tuple.h",
    "metalang99/util.h",
    "metalang99/variadics.h",
    "metalang99/control.h",
    "metalang99/logical.h",
    "metalang99/private.h",
];

/// The text of the header that `#include <name>` means.
pub fn header(name: &str) -> Option<&'static str> {
    HEADERS
        .iter()
        .find(|(known, _)| *known == name)
        .map(|&(_, text)| text)
}
