//! The step that a failure ends with.

use super::rows::scene;
use crate::metac::Tree;
use crate::metac::journal::{self, Journal};
use crate::source::Span;

impl Journal {
    pub(in crate::metac) fn note_error(&mut self, message: &str, span: Span) {
        let sentence = format!("Error: {message}.");
        self.is_detail = false;
        self.note_at(&journal::ERROR, Tree::EMPTY, span, 0, move |_, _| {
            scene(sentence.clone(), None, None)
        });
    }
}
