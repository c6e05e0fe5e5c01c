//! Expanding the term constructors in the built-in library once, as its macros are defined.
//!
//! The headers say `v(x)` and `ML99_inc(t)` because that is what teaches. Such a macro only wraps
//! its arguments in a term, and invoking it anew at each step would be half of all the work.

use super::terms::{Tag, split_items};
use crate::cpp::{Macro, Preprocessor, Symbol, Token};

/// Replaces each constructor call in the body of `definition` with the term that it would give.
pub(super) fn inline_constructors(definition: &mut Macro, cpp: &Preprocessor) {
    let body = &mut definition.body;
    let mut index = 0;
    while let Some(&[name, open, first]) = body.get(index..index + 3) {
        if open.is(Symbol::OPEN) && !name.symbol().is_structural() {
            match primitive_tag(cpp.text(name)) {
                Some(tag) => {
                    // A wrapper names itself in its call, where a rescan would paint that name.
                    let first = if first.is(definition.name.symbol()) {
                        first.painted()
                    } else {
                        first
                    };
                    let head = [Symbol::OPEN, tag.symbol(), Symbol::COMMA]
                        .map(|symbol| name.respelled(symbol));
                    body.splice(
                        index..index + 3,
                        [
                            head[0].with_spacing_of(name),
                            head[1],
                            head[2],
                            first.white(true),
                        ],
                    );
                }
                None => inline_call(body, index, cpp),
            }
        }
        index += 1;
    }
}

fn primitive_tag(name: &str) -> Option<Tag> {
    match name {
        "v" => Some(Tag::Value),
        "ML99_call" => Some(Tag::Arguments),
        "ML99_callUneval" => Some(Tag::CallUneval),
        _ => None,
    }
}

/// Whether a macro's body is one term that uses each parameter once, so that inlining it copies
/// nothing.
fn is_constructor(callee: &Macro) -> bool {
    let is_used_once = |&parameter: &Symbol| {
        callee
            .body
            .iter()
            .filter(|token| token.is(parameter))
            .count()
            == 1
    };
    matches!(callee.body[..], [open, tag, ..] if open.is(Symbol::OPEN) && Tag::of(tag).is_some())
        && !callee.has_operators
        && callee.parameters.iter().all(is_used_once)
}

/// Inlines the call that starts at `body[start]`, if it is of a constructor.
fn inline_call(body: &mut Vec<Token>, start: usize, cpp: &Preprocessor) {
    let name = body[start];
    let Some(callee) = cpp
        .lookup(name.symbol())
        .filter(|callee| is_constructor(callee) && super::is_built_in(callee, cpp))
    else {
        return;
    };
    let Ok((Some(inside), _)) = cpp.split_operand(&body[start + 1..]) else {
        return;
    };
    let mut arguments: Vec<&[Token]> = split_items(inside).take(callee.parameters.len()).collect();
    if callee.is_variadic
        && let Some((last, named)) = arguments.split_last_mut()
    {
        *last = &inside[named.iter().map(|argument| argument.len() + 1).sum()..];
    }
    let mut term = Vec::new();
    for &token in &callee.body {
        let first = term.len();
        match callee
            .parameters
            .iter()
            .position(|&parameter| token.is(parameter))
            .and_then(|index| arguments.get(index))
        {
            Some(argument) => term.extend_from_slice(argument),
            None if callee.takes_callers_place => term.push(token.placed(name.at, 0)),
            None => term.push(token.placed(token.at, 0)),
        }
        if let Some(added) = term.get_mut(first) {
            *added = added.with_spacing_of(if first == 0 { name } else { token });
        }
    }
    let end = start + inside.len() + 3;
    body.splice(start..end, term);
}
