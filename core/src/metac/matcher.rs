//! Matching a tree against a pattern, by shape alone.

use super::lexer::is_symbol_byte;
use super::print::Visit;
use super::{Failure, FailureKind, Form, Tree, Trees};

/// Each variable's name and value, in the order of their first occurrences.
pub type Bindings = Vec<(Tree, Tree)>;

/// How one part of a pattern compared with one part of the subject.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// A variable with this name took it.
    Binds(Tree),
    /// `$any` took it.
    Ignores,
    SameAtom,
    /// Both are pairs, or groups of one kind; their children are compared next.
    Descends,
    Differs,
}

#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub pattern: Tree,
    pub subject: Tree,
    pub verdict: Verdict,
    pub depth: u32,
}

/// The bindings if `subject` matches. A malformed pattern fails whatever the subject.
pub fn matches(trees: &Trees, pattern: Tree, subject: Tree) -> Result<Option<Bindings>, Failure> {
    variables(trees, pattern)?;
    Ok(compare(trees, pattern, subject, |_| {}).ok())
}

/// The names that a pattern binds, each once.
pub(super) fn variables(trees: &Trees, pattern: Tree) -> Result<Vec<Tree>, Failure> {
    let mut names = Vec::new();
    let seen = std::cell::RefCell::new(rustc_hash::FxHashSet::default());
    for visit in trees.walk(pattern, |part| seen.borrow_mut().insert(part)) {
        let Visit::Enter(part) = visit else { continue };
        match trees.split(part) {
            Some((Tree::DOLLAR, name)) if !is_symbol(trees, name) => {
                let found = trees.excerpt(part, 60);
                return Err(FailureKind::Expansion.because(format!(
                    "in a pattern, a name must follow `$`, but this is `{found}`"
                )));
            }
            Some((Tree::DOLLAR, name)) if trees.text(name) != Some("any") => names.push(name),
            _ => {}
        }
    }
    Ok(names)
}

pub(super) fn is_symbol(trees: &Trees, tree: Tree) -> bool {
    trees
        .text(tree)
        .is_some_and(|text| text.bytes().next().is_some_and(is_symbol_byte))
}

/// Matches from left to right, showing `observe` each comparison. A failure is the last one.
pub(super) fn compare(
    trees: &Trees,
    pattern: Tree,
    subject: Tree,
    mut observe: impl FnMut(Comparison),
) -> Result<Bindings, Comparison> {
    let mut bindings = Bindings::new();
    let mut pending = vec![(pattern, subject, 0)];
    while let Some((pattern, subject, depth)) = pending.pop() {
        let verdict = match (trees.form(pattern), trees.form(subject)) {
            (Form::Pair(Tree::DOLLAR, name), _) if trees.text(name) == Some("any") => {
                Verdict::Ignores
            }
            (Form::Pair(Tree::DOLLAR, name), _) => {
                // A repeated variable is no test of equality: the last occurrence wins.
                match bindings.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, value)) => *value = subject,
                    None => bindings.push((name, subject)),
                }
                Verdict::Binds(name)
            }
            (Form::Atom(_), _) if pattern == subject => Verdict::SameAtom,
            (Form::Pair(car, cdr), Form::Pair(subject_car, subject_cdr)) => {
                pending.extend([(cdr, subject_cdr, depth + 1), (car, subject_car, depth + 1)]);
                Verdict::Descends
            }
            (Form::Group(opener, inside), Form::Group(subject_opener, subject_inside))
                if opener == subject_opener =>
            {
                pending.push((inside, subject_inside, depth + 1));
                Verdict::Descends
            }
            _ => Verdict::Differs,
        };
        let comparison = Comparison {
            pattern,
            subject,
            verdict,
            depth,
        };
        observe(comparison);
        if verdict == Verdict::Differs {
            return Err(comparison);
        }
    }
    Ok(bindings)
}
