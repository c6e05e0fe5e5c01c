//! Carrying a tree through C as a string literal.
//!
//! The tree's text would not do, because a tree that a macro built may read back with another
//! shape. The literal is postfix code instead: an atom is `length:text`, a `.` pairs the two trees
//! before it, and an opener makes a group of the one before it. So `f(x)` is `"1:f1:x(."`.

use super::print::Visit;
use super::{Failure, FailureKind, Form, Runtime, Tree};
use crate::limits::Limit;

impl Runtime {
    /// The C string literal from whose value [`Self::unquote`] makes `tree` again.
    pub(super) fn quote(&mut self, tree: Tree) -> Result<Tree, Failure> {
        self.spend_on_walk(tree)?;
        let mut literal = String::from('"');
        for visit in self.trees.walk(tree, |_| true) {
            let (Visit::Enter(part) | Visit::Leave(part)) = visit else {
                continue;
            };
            match (visit, self.trees.form(part)) {
                (_, Form::Atom(text)) => push_atom(&mut literal, text),
                (Visit::Leave(_), Form::Pair(..)) => literal.push('.'),
                (Visit::Leave(_), Form::Group(opener, _)) => literal.push(opener.into()),
                _ => {}
            }
            if literal.len() > self.most_bytes() {
                return Err(Failure::limit(&self.limits, Limit::Bytes));
            }
        }
        self.spend_on_text(&literal)?;
        Ok(self.trees.atom(&(literal + "\"")))
    }

    /// The tree that a string stands for, which the expansion of a backquote, `ucase` or `umacro`
    /// holds.
    pub fn unquote(&mut self, mut code: &str) -> Result<Tree, Failure> {
        let damaged = || FailureKind::Dynamic.because("this is not a quoted tree");
        let mut stack = Vec::new();
        while let Some(&first) = code.as_bytes().first() {
            let (tree, rest) = match first {
                b'.' => {
                    let cdr = stack.pop().ok_or_else(damaged)?;
                    let car = stack.pop().ok_or_else(damaged)?;
                    (self.trees.pair(car, cdr), &code[1..])
                }
                b'(' | b'{' | b'[' => {
                    let inside = stack.pop().ok_or_else(damaged)?;
                    (self.trees.group(first, inside), &code[1..])
                }
                _ => {
                    let (text, rest) = split_atom(code).ok_or_else(damaged)?;
                    (self.trees.atom(text), rest)
                }
            };
            stack.push(tree);
            code = rest;
        }
        stack.pop().ok_or_else(damaged)
    }
}

/// A `?` is escaped too, since two of them may start a trigraph.
fn push_atom(literal: &mut String, text: &str) {
    *literal += &format!("{}:", text.len());
    for byte in text.bytes() {
        if matches!(byte, b' '..=b'~') && !b"\"\\?".contains(&byte) {
            literal.push(byte.into());
        } else {
            *literal += &format!("\\{byte:03o}");
        }
    }
}

/// The text of the atom that `code` starts with, and the code after it.
fn split_atom(code: &str) -> Option<(&str, &str)> {
    let (length, rest) = code.split_once(':')?;
    rest.split_at_checked(length.parse().ok()?)
}
