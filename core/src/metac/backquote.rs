//! Filling in a backquote's template.
//!
//! `$name` and `${expression}` are holes, however many backquotes lie between them and this one. A
//! backslash in front puts a hole off by one evaluation: the filled tree has it with one backslash fewer.

use super::matcher::is_symbol;
use super::{Form, Tree, Trees};

/// What a template asks for at one place.
#[derive(Clone, Copy)]
pub(super) enum Request {
    /// A value for this variable, which is `⟨$ symbol⟩` or `⟨$ group⟩`.
    Hole(Tree),
    /// Nothing; this variable loses a backslash.
    Postponed(Tree),
}

enum Task {
    Rewrite(Tree),
    Pair,
    Group(u8),
    /// Puts this many backslashes, and a `$`, back in front.
    Variable(usize),
}

/// For a variable: its backslashes, and what follows its `$`.
fn variable(trees: &Trees, mut tree: Tree) -> Option<(usize, Tree)> {
    let mut backslashes = 0;
    loop {
        match trees.split(tree)? {
            (Tree::BACKSLASH, rest) => (tree, backslashes) = (rest, backslashes + 1),
            (Tree::DOLLAR, name) if is_symbol(trees, name) || trees.inside(name).is_some() => {
                return Some((backslashes, name));
            }
            _ => return None,
        }
    }
}

/// The C expression whose value a hole wants.
pub(super) fn expression(trees: &Trees, hole: Tree) -> Tree {
    let name = trees.split(hole).map_or(hole, |(_, name)| name);
    trees.inside(name).unwrap_or(name)
}

/// Rewrites `template` from left to right. What `supply` gives goes in as one subtree; if it gives
/// nothing, a hole stays and a postponed variable loses a backslash.
pub(super) fn fill(
    trees: &mut Trees,
    template: Tree,
    mut supply: impl FnMut(Request) -> Option<Tree>,
) -> Tree {
    let (mut tasks, mut done) = (vec![Task::Rewrite(template)], Vec::new());
    while let Some(task) = tasks.pop() {
        let mut last = || done.pop().unwrap_or(Tree::EMPTY);
        let result = match task {
            Task::Rewrite(tree) => match (variable(trees, tree), trees.form(tree)) {
                (Some((0, _)), _) => supply(Request::Hole(tree)).unwrap_or(tree),
                (Some((backslashes, name)), _) => match supply(Request::Postponed(tree)) {
                    Some(replacement) => replacement,
                    None => {
                        tasks.extend([Task::Variable(backslashes - 1), Task::Rewrite(name)]);
                        continue;
                    }
                },
                (None, Form::Atom(_)) => tree,
                (None, Form::Pair(car, cdr)) => {
                    tasks.extend([Task::Pair, Task::Rewrite(cdr), Task::Rewrite(car)]);
                    continue;
                }
                (None, Form::Group(opener, inside)) => {
                    tasks.extend([Task::Group(opener), Task::Rewrite(inside)]);
                    continue;
                }
            },
            Task::Pair => {
                let (cdr, car) = (last(), last());
                trees.pair(car, cdr)
            }
            Task::Group(opener) => trees.group(opener, last()),
            Task::Variable(backslashes) => {
                let variable = trees.pair(Tree::DOLLAR, last());
                (0..backslashes).fold(variable, |inner, _| trees.pair(Tree::BACKSLASH, inner))
            }
        };
        done.push(result);
    }
    done.pop().unwrap_or(Tree::EMPTY)
}

/// What `template` asks for, from left to right.
pub(super) fn requests(trees: &mut Trees, template: Tree) -> Vec<Request> {
    let mut requests = Vec::new();
    fill(trees, template, |request| {
        requests.push(request);
        None
    });
    requests
}

/// The holes of `template`, from left to right.
pub(super) fn holes(trees: &mut Trees, template: Tree) -> Vec<Tree> {
    requests(trees, template)
        .into_iter()
        .filter_map(|request| {
            if let Request::Hole(hole) = request {
                Some(hole)
            } else {
                None
            }
        })
        .collect()
}

/// The template of `` `G ``.
pub(super) fn template_of(trees: &Trees, form: Tree) -> Option<Tree> {
    trees
        .split(form)
        .filter(|&(car, _)| car == Tree::BACKQUOTE)
        .and_then(|(_, group)| trees.inside(group))
}

/// `template` with only its first `count` requests met, which is less than all of them only
/// to show the work half done.
pub(super) fn fill_first(trees: &mut Trees, template: Tree, count: usize, values: &[Tree]) -> Tree {
    let (mut met, mut values) = (0, values.iter());
    fill(trees, template, |request| {
        met += 1;
        match request {
            Request::Hole(hole) => Some(
                values
                    .next()
                    .copied()
                    .filter(|_| met <= count)
                    .unwrap_or(hole),
            ),
            Request::Postponed(variable) => (met > count).then_some(variable),
        }
    })
}
