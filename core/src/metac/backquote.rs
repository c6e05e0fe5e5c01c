//! Filling in a backquote's template.
//!
//! `$name` and `${expression}` are holes, however many backquotes lie between them and this one. A
//! backslash in front puts a hole off by one evaluation: the filled tree has it with one backslash
//! fewer.

use super::matcher::is_symbol;
use super::print::Visit;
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
            (Tree::BACKSLASH, rest) => {
                tree = rest;
                backslashes += 1;
            }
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
    let mut tasks = vec![Task::Rewrite(template)];
    let mut done = Vec::new();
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
                let cdr = last();
                let car = last();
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

/// `template` with `values` in its holes, from left to right.
pub(super) fn fill_with(trees: &mut Trees, template: Tree, values: &[Tree]) -> Tree {
    let mut values = values.iter().copied();
    fill(trees, template, |request| match request {
        Request::Hole(_) => values.next(),
        Request::Postponed(_) => None,
    })
}

/// Walks the tokens that `template` has once its first `count` requests are met. That tree is never
/// made: it would count against the limits, and a cell must end alike whether or not its steps are
/// kept.
pub(super) fn walk_half_filled<'a>(
    trees: &'a Trees,
    template: Tree,
    mut count: usize,
    values: &'a [Tree],
) -> impl Iterator<Item = Visit> + 'a {
    let mut values = values.iter().copied();
    // Each with whether it is the template's own, since a value has no holes.
    let mut pending = vec![(Visit::Enter(template), true)];
    std::iter::from_fn(move || {
        loop {
            let (visit, is_template) = pending.pop()?;
            let Visit::Enter(tree) = visit else {
                return Some(visit);
            };
            let request = (is_template && count > 0).then(|| variable(trees, tree));
            match request.flatten() {
                Some((0, _)) => {
                    count -= 1;
                    pending.push((Visit::Enter(values.next().unwrap_or(tree)), false));
                }
                Some((backslashes, name)) => {
                    count -= 1;
                    pending.push((Visit::Enter(name), true));
                    pending.push((Visit::Enter(Tree::DOLLAR), false));
                    let backslash = (Visit::Enter(Tree::BACKSLASH), false);
                    pending.extend(std::iter::repeat_n(backslash, backslashes - 1));
                }
                None if trees.width(tree) == 0 => {}
                None => {
                    let later = match trees.form(tree) {
                        Form::Atom(_) => &[][..],
                        Form::Pair(car, cdr) => {
                            &[Visit::Leave(tree), Visit::Enter(cdr), Visit::Enter(car)]
                        }
                        Form::Group(_, inside) => &[Visit::Leave(tree), Visit::Enter(inside)],
                    };
                    pending.extend(later.iter().map(|&visit| (visit, is_template)));
                    return Some(visit);
                }
            }
        }
    })
}
