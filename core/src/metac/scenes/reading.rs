//! The steps of the reader.

use std::ops::Range;
use std::rc::Rc;

use super::rows::{bracketed, quoted, scene, text_row};
use crate::metac::journal::{self, Journal};
use crate::metac::lexer::{LEFT_LEVEL, NULL_LEVEL};
use crate::metac::reader::{Decision, Moment, Waiting};
use crate::metac::{Tree, Trees};
use crate::source::Span;
use crate::trace::{Detail, Row, Scene};

/// How many waiting connectives, and how many unread tokens, a reader step shows.
const WAITING_SHOWN: usize = 6;
const UNREAD_SHOWN: usize = 16;

/// As much of a [`Moment`] as its scene shows.
struct Reading {
    text: Rc<str>,
    /// The bytes of `text` that the decision is about.
    range: Range<usize>,
    decision: Decision,
    result: Option<Tree>,
    waiting: Vec<Waiting>,
}

impl Journal {
    pub(in crate::metac) fn note_reading(&mut self, moment: Moment) {
        let Some((text, start)) = self.text.clone().filter(|_| self.is_kept()) else {
            return;
        };
        let rule = match moment.decision {
            Decision::Operand => &journal::OPERAND,
            Decision::Wait(..) => &journal::WAIT,
            Decision::Reduce(..) => &journal::REDUCE,
            Decision::Group => &journal::GROUP,
        };
        let span = Span {
            start: start.plus(moment.range.start),
            end: start.plus(moment.range.end),
        };
        let hidden = moment.waiting.len().saturating_sub(WAITING_SHOWN);
        let reading = Reading {
            text,
            range: moment.range,
            decision: moment.decision,
            result: moment.result,
            waiting: moment.waiting[hidden..].to_vec(),
        };
        let draw = move |trees: &Trees, detail| reading.scene(trees, detail);
        self.note_at(rule, Tree::EMPTY, span, moment.depth as u32, draw);
    }
}

impl Reading {
    fn scene(&self, trees: &Trees, detail: Detail) -> Scene {
        let before = match self.decision {
            Decision::Wait(waiting, _) => sides(trees, &[waiting.left, waiting.connective], detail),
            Decision::Reduce(waiting, right, _) => {
                sides(trees, &[waiting.left, waiting.connective, right], detail)
            }
            Decision::Operand | Decision::Group => {
                text_row(&self.text[self.range.clone()], detail.tokens)
            }
        };
        let after = self.result.map(|result| bracketed(trees, result, detail));
        let in_context = |focus| self.around(focus, trees, detail);
        let sentence = explain_decision(trees, self.decision, self.result);
        scene(sentence, Some(in_context(before)), after.map(in_context))
    }

    /// `focus`, marked, between the connectives that wait and the text that is still unread.
    fn around(&self, focus: Row, trees: &Trees, detail: Detail) -> Row {
        let mut row = Row::default();
        for waiting in &self.waiting {
            row.append(sides(trees, &[waiting.left, waiting.connective], detail));
        }
        row.append(focus.marked().spaced(true));
        row.append(text_row(&self.text[self.range.end..], UNREAD_SHOWN).spaced(true));
        row
    }
}

/// Those of `parts` that are there, side by side.
fn sides(trees: &Trees, parts: &[Option<Tree>], mut detail: Detail) -> Row {
    detail.tokens /= 4;
    let mut row = Row::default();
    for &part in parts.iter().flatten() {
        row.append(bracketed(trees, part, detail).spaced(true));
    }
    row
}

fn name_of(trees: &Trees, waiting: &Waiting) -> String {
    let name = match waiting.connective {
        Some(connective) => quoted(trees, connective),
        None => "the null connective".into(),
    };
    format!("{name} (level {})", waiting.level)
}

fn explain_decision(trees: &Trees, decision: Decision, result: Option<Tree>) -> String {
    let mut sentence = match decision {
        Decision::Operand => explain_operand(trees, result).into(),
        Decision::Group => "The closer ends a group, which from now on is one operand.".into(),
        Decision::Wait(waiting, earlier) => explain_wait(trees, waiting, earlier),
        Decision::Reduce(waiting, _, next) => explain_reduction(&name_of(trees, &waiting), next),
    };
    sentence[..1].make_ascii_uppercase();
    sentence
}

fn explain_operand(trees: &Trees, operand: Option<Tree>) -> &'static str {
    match operand.and_then(|operand| trees.split(operand)) {
        Some((Tree::BACKQUOTE, _)) => "A backquote takes the one group after it.",
        Some((Tree::DOLLAR | Tree::BACKSLASH, _)) => {
            "`$` and the backslashes before it bind to what follows, tighter than any connective."
        }
        _ => "A name takes all the groups that follow it directly, tighter than any connective.",
    }
}

fn explain_wait(trees: &Trees, waiting: Waiting, earlier: Option<Waiting>) -> String {
    let mut name = name_of(trees, &waiting);
    if waiting.level == NULL_LEVEL {
        name.insert_str(0, "two operands meet, so ");
    }
    match earlier {
        None => format!("{name} waits for its right side."),
        Some(earlier) if earlier.level == waiting.level => {
            format!("{name} waits too: that level groups to the right.")
        }
        Some(earlier) => {
            let other = name_of(trees, &earlier);
            format!("{name} binds tighter than {other}, so it takes the operand between them.")
        }
    }
}

/// `next` is the level of the connective that comes after the one called `name`.
fn explain_reduction(name: &str, next: Option<u8>) -> String {
    match next {
        None => format!("nothing more follows here, so {name} takes its right side."),
        Some(LEFT_LEVEL) => {
            format!("{name} takes its right side at once: that level groups to the left.")
        }
        Some(next) => format!(
            "{name} binds tighter than the connective of level {next} that comes next, \
             so it takes its right side."
        ),
    }
}
