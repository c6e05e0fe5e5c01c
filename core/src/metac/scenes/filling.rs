//! The steps of filling a backquote's template.

use std::rc::Rc;

use super::rows::{draw, flat, quoted, scene};
use crate::metac::backquote::{self, Request};
use crate::metac::journal::{self, Journal};
use crate::metac::{Tree, Trees};
use crate::trace::{Detail, Row, Scene};

/// A template with very many holes shows only its first.
const MOST_SHOWN: usize = 64;

/// One request of a template, met.
struct Insertion {
    template: Tree,
    values: Rc<[Tree]>,
    /// How many requests were met before it.
    index: usize,
    request: Request,
    /// What takes the place of the request's variable.
    replacement: Tree,
}

impl Journal {
    /// Notes each insertion into `template`.
    pub(in crate::metac) fn note_filling(
        &mut self,
        trees: &mut Trees,
        template: Tree,
        values: &[Tree],
    ) {
        if !self.is_kept() {
            return;
        }
        let requests = backquote::requests(trees, template);
        let values: Rc<[Tree]> = values[..values.len().min(MOST_SHOWN)].into();
        let mut unused = values.iter().copied();
        for (index, request) in requests.into_iter().enumerate().take(MOST_SHOWN) {
            let (rule, replacement) = match request {
                Request::Hole(hole) => (&journal::INSERT, unused.next().unwrap_or(hole)),
                Request::Postponed(variable) => {
                    let rest = trees.split(variable).map_or(variable, |(_, rest)| rest);
                    (&journal::POSTPONE, rest)
                }
            };
            let insertion = Insertion {
                template,
                values: values.clone(),
                index,
                request,
                replacement,
            };
            self.note(rule, Tree::EMPTY, move |trees, detail| {
                insertion.scene(trees, detail)
            });
        }
    }
}

impl Insertion {
    fn scene(&self, trees: &Trees, detail: Detail) -> Scene {
        let (Request::Hole(variable) | Request::Postponed(variable)) = self.request;
        let name = quoted(trees, variable);
        let sentence = match self.request {
            Request::Hole(_) => {
                let value = quoted(trees, self.replacement);
                format!("The hole {name} is filled with {value}, as one subtree.")
            }
            Request::Postponed(_) => {
                format!("{name} belongs to a later backquote, so it only loses a backslash.")
            }
        };
        let row_after = |count| {
            let visits = backquote::walk_half_filled(trees, self.template, count, &self.values);
            draw(trees, visits, false, detail.tokens, |_| false)
        };
        let mut before = row_after(self.index);
        let mut after = row_after(self.index + 1);
        let pairs = before.pieces.iter().zip(&after.pieces);
        let unchanged = pairs.take_while(|(old, new)| old.text == new.text).count();
        let mark = |row: &mut Row, part| {
            let length = flat(trees, part, detail).pieces.len();
            for piece in row.pieces.iter_mut().skip(unchanged).take(length) {
                piece.marked = true;
            }
        };
        mark(&mut before, variable);
        mark(&mut after, self.replacement);
        scene(sentence, Some(before), Some(after))
    }
}
