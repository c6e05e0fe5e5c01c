//! Drawing MetaC's steps.

use std::ops::Range;
use std::rc::Rc;

use super::backquote::{self, Request};
use super::journal::{self, Journal};
use super::lexer::{LEFT_LEVEL, Lexer, NULL_LEVEL, is_symbol_byte, level};
use super::matcher::{Bindings, Comparison, Verdict};
use super::print::{Visit, would_merge};
use super::reader::{Decision, Moment, Waiting};
use super::{Form, Tree, Trees};
use crate::source::Span;
use crate::trace::{Detail, Piece, Row, Scene, TokenKind};

/// How many waiting connectives, and how many unread tokens, a reader step shows.
const WAITING_SHOWN: usize = 6;
const UNREAD_SHOWN: usize = 16;

fn piece(text: &str, space: bool) -> Piece {
    let kind = match text.as_bytes().first() {
        Some(b'0'..=b'9') => TokenKind::Number,
        Some(b'"' | b'\'') => TokenKind::String,
        Some(&first) if is_symbol_byte(first) => TokenKind::Name,
        Some(0..0x80) => TokenKind::Punctuator,
        _ => TokenKind::Notation,
    };
    Piece {
        kind,
        ..Piece::notation(text, space)
    }
    .cut_to(2000)
}

/// A walk of a tree, with or without phantom brackets. The parts that `is_marked` picks are marked.
fn draw(
    trees: &Trees,
    visits: impl Iterator<Item = Visit>,
    has_phantoms: bool,
    most: usize,
    mut is_marked: impl FnMut(Tree) -> bool,
) -> Row {
    let mut row = Row::default();
    let mut space = false;
    // How many pairs and groups are open, and at which count the marked part began.
    let mut depth = 0;
    let mut marked_from = None;
    for visit in visits {
        let text = trees.bracket_text(visit);
        if let Visit::Enter(part) = visit {
            marked_from = marked_from.or(is_marked(part).then_some(depth));
            depth += usize::from(trees.text(part).is_none());
        }
        depth -= usize::from(matches!(visit, Visit::Leave(_)));
        let last = row
            .pieces
            .last()
            .and_then(|last| last.text.bytes().last())
            .unwrap_or(b' ');
        if matches!(visit, Visit::Between) {
            space = has_phantoms;
            continue;
        } else if row.pieces.len() == most {
            row.pieces.push(Piece::notation("…", true));
            row.is_cut = true;
            break;
        } else if !text.is_empty() && (has_phantoms || !matches!(text, "⟨" | "⟩")) {
            let space = std::mem::take(&mut space)
                || would_merge(last, text.as_bytes()[0])
                || !has_phantoms && matches!(last, b',' | b';');
            row.pieces.push(Piece {
                marked: marked_from.is_some(),
                ..piece(text, space)
            });
        }
        marked_from.take_if(|from| *from == depth);
    }
    row
}

pub(super) fn flat(trees: &Trees, tree: Tree, detail: Detail) -> Row {
    let visits = trees.walk(tree, |part| trees.width(part) > 0);
    draw(trees, visits, false, detail.tokens, |_| false)
}

pub(super) fn bracketed(trees: &Trees, tree: Tree, detail: Detail) -> Row {
    let visits = trees.walk(tree, |_| true);
    draw(trees, visits, true, 2 * detail.tokens, |_| false)
}

pub(super) fn quoted(trees: &Trees, tree: Tree) -> String {
    // A sentence has its code between backquotes, so one in the code is shown by its look-alike.
    let text = trees.excerpt(tree, 60).replace('`', "ˋ");
    if text.is_empty() {
        "the empty atom".into()
    } else {
        format!("`{text}`")
    }
}

fn labelled(label: &str, row: Row) -> Row {
    Row {
        label: label.to_owned(),
        ..row
    }
}

pub(super) fn scene(sentence: String, before: Option<Row>, after: Option<Row>) -> Scene {
    Scene {
        before: before.into_iter().collect(),
        after: Some(after.into_iter().collect()),
        ..Scene::new(sentence, Span::NOWHERE)
    }
}

pub(super) fn binding_rows(trees: &Trees, bindings: &Bindings, detail: Detail) -> Vec<Row> {
    bindings
        .iter()
        .map(|&(name, value)| {
            labelled(
                trees.text(name).unwrap_or_default(),
                bracketed(trees, value, detail),
            )
        })
        .collect()
}

/// The tokens of `text`, as far as they can be read.
pub(super) fn text_row(text: &str, most: usize) -> Row {
    let mut lexer = Lexer::new(text);
    let mut row = Row::default();
    let mut end = 0;
    while let Ok(Some(token)) = lexer.token() {
        let is_past = row.pieces.len() == most;
        row.pieces.push(if is_past {
            Piece::notation("…", true)
        } else {
            piece(&token.text, token.range.start > end)
        });
        end = token.range.end;
        if is_past {
            break;
        }
    }
    row
}

fn name_of(trees: &Trees, waiting: &Waiting) -> String {
    waiting
        .connective
        .map_or("the null connective".into(), |connective| {
            quoted(trees, connective)
        })
        + &format!(" (level {})", waiting.level)
}

fn explain_decision(trees: &Trees, decision: Decision, result: Option<Tree>) -> String {
    let mut sentence = match decision {
        Decision::Operand => match result.and_then(|operand| trees.split(operand)) {
            Some((Tree::BACKQUOTE, _)) => "A backquote takes the one group after it.".into(),
            Some((Tree::DOLLAR | Tree::BACKSLASH, _)) => {
                "`$` and the backslashes before it bind to what follows, tighter than any connective.".into()
            }
            _ => "A name takes all the groups that follow it directly, tighter than any connective.".into(),
        },
        Decision::Group => "The closer ends a group, which from now on is one operand.".into(),
        Decision::Wait(waiting, earlier) => {
            let name = name_of(trees, &waiting);
            let start = if waiting.level == NULL_LEVEL { "two operands meet, so " } else { "" };
            match earlier {
                None => format!("{start}{name} waits for its right side."),
                Some(earlier) if earlier.level == waiting.level => {
                    format!("{start}{name} waits too: that level groups to the right.")
                }
                Some(earlier) => format!(
                    "{start}{name} binds tighter than {}, so it takes the operand between them.",
                    name_of(trees, &earlier)
                ),
            }
        }
        Decision::Reduce(waiting, _, next) => {
            let name = name_of(trees, &waiting);
            match next {
                None => format!("nothing more follows here, so {name} takes its right side."),
                Some(LEFT_LEVEL) => format!("{name} takes its right side at once: that level groups to the left."),
                Some(next) => format!(
                    "{name} binds tighter than the connective of level {next} that comes next, so it takes its right side."
                ),
            }
        }
    };
    sentence[..1].make_ascii_uppercase();
    sentence
}

fn sides(trees: &Trees, parts: impl Iterator<Item = Option<Tree>>, detail: Detail) -> Row {
    let mut row = Row::default();
    parts.flatten().for_each(|part| {
        row.append(
            bracketed(
                trees,
                part,
                Detail {
                    tokens: detail.tokens / 4,
                    ..detail
                },
            )
            .spaced(true),
        )
    });
    row
}

impl Journal {
    pub(super) fn note_reading(&mut self, moment: Moment) {
        let Some((text, start)) = self.text.clone().filter(|_| self.is_kept()) else {
            return;
        };
        let Moment {
            decision,
            result,
            range: Range { start: from, end },
            depth,
            ..
        } = moment;
        let waiting: Vec<Waiting> =
            moment.waiting[moment.waiting.len().saturating_sub(WAITING_SHOWN)..].to_vec();
        let rule = match decision {
            Decision::Operand => &journal::OPERAND,
            Decision::Wait(..) => &journal::WAIT,
            Decision::Reduce(..) => &journal::REDUCE,
            Decision::Group => &journal::GROUP,
        };
        let span = Span {
            start: start.plus(from),
            end: start.plus(end),
        };
        self.note_at(
            rule,
            Tree::EMPTY,
            span,
            depth as u32,
            move |trees, detail| {
                let line = |focus: Row| {
                    let mut row = sides(
                        trees,
                        waiting
                            .iter()
                            .flat_map(|waiting| [waiting.left, waiting.connective]),
                        detail,
                    );
                    row.append(focus.marked().spaced(true));
                    row.append(text_row(&text[end..], UNREAD_SHOWN).spaced(true));
                    row
                };
                let before = match decision {
                    Decision::Wait(waiting, _) => sides(
                        trees,
                        [waiting.left, waiting.connective].into_iter(),
                        detail,
                    ),
                    Decision::Reduce(waiting, right, _) => sides(
                        trees,
                        [waiting.left, waiting.connective, right].into_iter(),
                        detail,
                    ),
                    Decision::Operand | Decision::Group => {
                        text_row(&text[from..end], detail.tokens)
                    }
                };
                let after = result.map(|result| line(bracketed(trees, result, detail)));
                scene(
                    explain_decision(trees, decision, result),
                    Some(line(before)),
                    after,
                )
            },
        );
    }

    pub(super) fn note_error(&mut self, message: &str, span: Span) {
        let sentence = format!("Error: {message}.");
        self.is_detail = false;
        self.note_at(&journal::ERROR, Tree::EMPTY, span, 0, move |_, _| {
            scene(sentence.clone(), None, None)
        });
    }

    pub(super) fn note_comparison(&mut self, comparison: Comparison) {
        self.note_at(
            &journal::COMPARE,
            Tree::EMPTY,
            self.scope(),
            comparison.depth,
            move |trees, detail| {
                let subject = quoted(trees, comparison.subject);
                let sentence = match comparison.verdict {
                    Verdict::Binds(name) => {
                        format!("The variable {} takes {subject}.", quoted(trees, name))
                    }
                    Verdict::Ignores => format!("`$any` matches {subject}, and binds nothing."),
                    Verdict::SameAtom => format!("Both are {subject}."),
                    Verdict::Descends if trees.split(comparison.pattern).is_some() => {
                        "Both are pairs, so their cars must match, and then their cdrs.".into()
                    }
                    Verdict::Descends => {
                        "Both are groups of the same kind, so their insides must match.".into()
                    }
                    Verdict::Differs => {
                        format!("The match fails: {}.", explain_mismatch(trees, comparison))
                    }
                };
                Scene {
                    before: compared(trees, comparison.pattern, comparison.subject, None, detail),
                    ..scene(sentence, None, None)
                }
            },
        );
    }

    pub(super) fn note_match(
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
            let (sentence, bindings) = match &outcome {
                Ok(bindings) => (
                    format!("The pattern {} matches.", quoted(trees, pattern)),
                    binding_rows(trees, bindings, detail),
                ),
                Err(mismatch) => (
                    format!(
                        "The pattern {} does not match: {}.",
                        quoted(trees, pattern),
                        explain_mismatch(trees, *mismatch)
                    ),
                    Vec::new(),
                ),
            };
            Scene {
                before: compared(trees, pattern, subject, outcome.as_ref().err(), detail),
                bindings,
                ..scene(sentence, None, None)
            }
        });
    }

    /// Notes each insertion into `template`.
    pub(super) fn note_filling(&mut self, trees: &mut Trees, template: Tree, values: &[Tree]) {
        // A template with very many holes shows only its first.
        const MOST_SHOWN: usize = 64;
        if !self.is_kept() {
            return;
        }
        let requests = backquote::requests(trees, template);
        let values: Rc<[Tree]> = values[..values.len().min(MOST_SHOWN)].into();
        let mut filled = 0;
        for (index, request) in requests.into_iter().enumerate().take(MOST_SHOWN) {
            let (rule, old, new) = match request {
                Request::Hole(hole) => (
                    &journal::INSERT,
                    hole,
                    values.get(filled).copied().unwrap_or(hole),
                ),
                Request::Postponed(variable) => (
                    &journal::POSTPONE,
                    variable,
                    trees.split(variable).map_or(variable, |(_, rest)| rest),
                ),
            };
            filled += usize::from(matches!(request, Request::Hole(_)));
            let values = values.clone();
            self.note(rule, Tree::EMPTY, move |trees, detail| {
                let sentence = match request {
                    Request::Hole(_) => format!(
                        "The hole {} is filled with {}, as one subtree.",
                        quoted(trees, old),
                        quoted(trees, new)
                    ),
                    Request::Postponed(_) => {
                        format!(
                            "{} belongs to a later backquote, so it only loses a backslash.",
                            quoted(trees, old)
                        )
                    }
                };
                let row_after = |count| {
                    let visits = backquote::walk_half_filled(trees, template, count, &values);
                    draw(trees, visits, false, detail.tokens, |_| false)
                };
                let old_row = row_after(index);
                let new_row = row_after(index + 1);
                let same = old_row
                    .pieces
                    .iter()
                    .zip(&new_row.pieces)
                    .take_while(|(old, new)| old.text == new.text)
                    .count();
                let mark = |mut row: Row, part| {
                    row.pieces
                        .iter_mut()
                        .skip(same)
                        .take(flat(trees, part, detail).pieces.len())
                        .for_each(|piece| piece.marked = true);
                    Some(row)
                };
                scene(sentence, mark(old_row, old), mark(new_row, new))
            });
        }
    }
}

fn compared(
    trees: &Trees,
    pattern: Tree,
    subject: Tree,
    mismatch: Option<&Comparison>,
    detail: Detail,
) -> Vec<Row> {
    let row = |label, whole, part: Option<Tree>| {
        let mut part = part;
        labelled(
            label,
            draw(
                trees,
                trees.walk(whole, |_| true),
                true,
                2 * detail.tokens,
                |tree| part.take_if(|part| *part == tree).is_some(),
            ),
        )
    };
    vec![
        row(
            "subject",
            subject,
            mismatch.map(|mismatch| mismatch.subject),
        ),
        row(
            "pattern",
            pattern,
            mismatch.map(|mismatch| mismatch.pattern),
        ),
    ]
}

/// What the pattern wanted, and what it found.
pub(super) fn explain_mismatch(trees: &Trees, mismatch: Comparison) -> String {
    let describe = |tree| match trees.form(tree) {
        Form::Atom("") => "the empty atom".to_owned(),
        Form::Atom(text) => format!(
            "the {} {}",
            if level(text.as_bytes()[0]).is_some() {
                "connective"
            } else {
                "atom"
            },
            quoted(trees, tree)
        ),
        Form::Pair(..) => format!("the pair {}", quoted(trees, tree)),
        Form::Group(..) => format!("the group {}", quoted(trees, tree)),
    };
    format!(
        "it wants {} where the subject has {}",
        describe(mismatch.pattern),
        describe(mismatch.subject)
    )
}
