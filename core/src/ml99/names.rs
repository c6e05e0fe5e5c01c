//! What an unknown Metalang99 name was meant to be.

use super::PRIVATE;
use super::library::HEADERS;
use crate::cause::{Cause, Code, Edit, Fix};
use crate::cpp::{Preprocessor, Token};
use crate::spelling::nearest;

/// How the library's names begin.
pub(crate) const PREFIX: &str = "ML99_";

/// Why a name is unknown, and what to write instead.
pub(crate) struct Guess {
    pub hint: String,
    pub cause: Cause,
    /// Whether it is spelt rightly, and only its header is missing.
    pub lacks_header: bool,
}

/// Whether `name` is spelt as the library's public macros are.
pub(crate) fn is_public(name: &str) -> bool {
    name.starts_with(PREFIX) && !name.starts_with(PRIVATE)
}

/// Each public macro of the library, with its header.
fn library_names() -> impl Iterator<Item = (&'static str, &'static str)> {
    HEADERS.iter().flat_map(|&(header, text)| {
        let definitions = text
            .lines()
            .filter_map(|line| line.strip_prefix("#define "));
        let names = definitions.filter_map(|definition| definition.split(['(', ' ']).next());
        names
            .filter(|name| is_public(name))
            .map(move |name| (name, header))
    })
}

/// Guesses at a `name` that is no macro. `defined` are those that are.
pub(crate) fn guess<'a>(
    cpp: &Preprocessor,
    name: Token,
    defined: impl Iterator<Item = &'a str>,
) -> Option<Guess> {
    let text = cpp.text(name);
    let cause = |fix| Cause {
        code: Code::UnknownMetafunction,
        fix,
    };
    if let Some((_, header)) = library_names().find(|&(known, _)| known == text) {
        let file = cpp.tables.sources.file(name.at)?;
        let include = Edit::insert(file.start, "#include <metalang99.h>\n");
        return Some(Guess {
            hint: format!("`{text}` is in <{header}>; add `#include <metalang99.h>` before this"),
            cause: cause(Fix::new("Include `<metalang99.h>`", vec![include])),
            lacks_header: true,
        });
    }
    let is_for_users = |name: &&str| {
        !name.starts_with(PRIVATE) && !name.ends_with("_IMPL") && !name.ends_with("_ARITY")
    };
    let in_library = library_names().map(|(name, _)| -> &'a str { name });
    let meant = nearest(text, defined.chain(in_library).filter(is_for_users))?;
    Some(Guess {
        hint: format!("did you mean `{meant}`?"),
        cause: cause(cpp.respelling(name, meant)),
        lacks_header: false,
    })
}

/// The same for the callee of a term, which needs only its `_IMPL`. `callee` has the place of the
/// call in which it is written.
pub(super) fn guess_callee(cpp: &Preprocessor, callee: Token) -> Option<Guess> {
    let call = cpp.call_span_at(callee.at);
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let source = cpp.source_text(call);
    let name = cpp.text(callee);
    let mut places = source.match_indices(name).map(|(offset, _)| offset);
    let offset = places.find(|&offset| {
        !source[..offset].ends_with(is_in_name)
            && !source[offset + name.len()..].starts_with(is_in_name)
    });
    let written = callee.placed(call.start.plus(offset.unwrap_or(0)), callee.step);
    let metafunctions = cpp.macro_names();
    let metafunctions = metafunctions.filter_map(|name| name.strip_suffix("_IMPL"));
    guess(cpp, written, metafunctions)
}
