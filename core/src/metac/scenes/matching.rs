//! The steps of comparing a tree with a pattern.

use super::rows::{binding_rows, draw, labelled, quoted, scene};
use crate::metac::journal::{self, Journal};
use crate::metac::lexer::level;
use crate::metac::matcher::{Bindings, Comparison, Verdict};
use crate::metac::{Form, Tree, Trees};
use crate::trace::{Detail, Row, Scene};

impl Journal {
    pub(in crate::metac) fn note_comparison(&mut self, comparison: Comparison) {
        let draw = move |trees: &Trees, detail| Scene {
            before: compared(trees, comparison.pattern, comparison.subject, None, detail),
            ..scene(explain_comparison(trees, comparison), None, None)
        };
        self.note_at(
            &journal::COMPARE,
            Tree::EMPTY,
            self.scope(),
            comparison.depth,
            draw,
        );
    }

    pub(in crate::metac) fn note_match(
        &mut self,
        pattern: Tree,
        subject: Tree,
        outcome: &Result<Bindings, Comparison>,
    ) {
        if !self.is_kept() {
            return;
        }
        let outcome = outcome.clone();
        self.note(&journal::MATCH, Tree::EMPTY, move |trees, detail| {
            let mut scene = scene(
                format!("The pattern {}", quoted(trees, pattern)),
                None,
                None,
            );
            scene.before = compared(trees, pattern, subject, outcome.as_ref().err(), detail);
            match &outcome {
                Ok(bindings) => {
                    scene.sentence += " matches.";
                    scene.bindings = binding_rows(trees, bindings, detail);
                }
                Err(mismatch) => {
                    let reason = explain_mismatch(trees, *mismatch);
                    scene.sentence += &format!(" does not match: {reason}.");
                }
            }
            scene
        });
    }
}

/// The subject above the pattern, each with the part that a `mismatch` is about marked.
fn compared(
    trees: &Trees,
    pattern: Tree,
    subject: Tree,
    mismatch: Option<&Comparison>,
    detail: Detail,
) -> Vec<Row> {
    let row = |whole, mut part: Option<Tree>| {
        let is_first_occurrence = |tree| part.take_if(|part| *part == tree).is_some();
        let visits = trees.walk(whole, |_| true);
        draw(trees, visits, true, 2 * detail.tokens, is_first_occurrence)
    };
    let subject = row(subject, mismatch.map(|mismatch| mismatch.subject));
    let pattern = row(pattern, mismatch.map(|mismatch| mismatch.pattern));
    vec![labelled("subject", subject), labelled("pattern", pattern)]
}

fn explain_comparison(trees: &Trees, comparison: Comparison) -> String {
    let subject = quoted(trees, comparison.subject);
    match comparison.verdict {
        Verdict::Binds(name) => format!("The variable {} takes {subject}.", quoted(trees, name)),
        Verdict::Ignores => format!("`$any` matches {subject}, and binds nothing."),
        Verdict::SameAtom => format!("Both are {subject}."),
        Verdict::Descends if trees.split(comparison.pattern).is_some() => {
            "Both are pairs, so their cars must match, and then their cdrs.".into()
        }
        Verdict::Descends => {
            "Both are groups of the same kind, so their insides must match.".into()
        }
        Verdict::Differs => format!("The match fails: {}.", explain_mismatch(trees, comparison)),
    }
}

/// What the pattern wanted, and what it found.
pub(in crate::metac) fn explain_mismatch(trees: &Trees, mismatch: Comparison) -> String {
    let describe = |tree| {
        let kind = match trees.form(tree) {
            Form::Atom("") => return "the empty atom".to_owned(),
            Form::Atom(text) if level(text.as_bytes()[0]).is_some() => "connective",
            Form::Atom(_) => "atom",
            Form::Pair(..) => "pair",
            Form::Group(..) => "group",
        };
        format!("the {kind} {}", quoted(trees, tree))
    };
    let wanted = describe(mismatch.pattern);
    let found = describe(mismatch.subject);
    format!("it wants {wanted} where the subject has {found}")
}
