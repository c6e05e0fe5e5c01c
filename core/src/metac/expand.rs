//! Macro expansion, from the outside in.

use super::dispatch::{Builtin, MACRO_KEY, head};
use super::journal;
use super::scenes::{flat, quoted, scene};
use super::{Failure, FailureKind, Form, Macros, Tree, Trees, builtins};
use crate::limits::Limit;
use crate::source::Span;

/// Applies the root's macro once, if it has one.
pub fn macroexpand1(process: &mut dyn Macros, form: Tree) -> Result<Tree, Failure> {
    let runtime = process.runtime();
    let key = runtime.trees.atom(MACRO_KEY);
    let Some(head) = head(&runtime.trees, form) else {
        return Ok(form);
    };
    let Some(function) = runtime.trees.property(head, key) else {
        return Ok(form);
    };
    let builtin = Builtin::by_code(function);
    // A built-in macro's own step is library code, like its definition.
    let mut span = Span::NOWHERE;
    let mut definition = Span::NOWHERE;
    if builtin.is_none() {
        let name = runtime.trees.text(head);
        let mut sources = runtime.macro_sources.iter();
        span = runtime.journal.scope();
        definition = sources
            .rfind(|source| Some(&*source.head) == name)
            .map_or(span, |source| source.span);
    }
    let draw = move |trees: &Trees, detail| {
        let head = quoted(trees, head);
        let sentence = format!(
            "The head of this form is {head}, which has a macro. \
             Its body runs on the unexpanded form."
        );
        scene(sentence, Some(flat(trees, form, detail).marked()), None)
    };
    let journal = &mut runtime.journal;
    journal.open(&journal::INVOKE, head, span, definition, draw);
    let expansion = match builtin {
        Some(builtin) => Some(builtins::expand(builtin, process, form)?),
        None => process.apply(function, form)?,
    };
    let runtime = process.runtime();
    let expansion = expansion.ok_or_else(|| {
        FailureKind::Expansion.because(format!(
            "the macro {} returned no tree",
            quoted(&runtime.trees, head)
        ))
    })?;
    runtime
        .journal
        .close(&journal::EXPAND, head, move |trees, detail| {
            let sentence = format!("What {} returned replaces the form.", quoted(trees, head));
            scene(
                sentence,
                Some(flat(trees, form, detail).marked()),
                Some(flat(trees, expansion, detail).marked()),
            )
        });
    Ok(expansion)
}

enum Task {
    Expand(Tree),
    Pair,
    Group(u8),
}

/// Expands every macro in `tree`: the root's until it has none, then the car's, then the cdr's.
pub fn macroexpand(process: &mut dyn Macros, tree: Tree) -> Result<Tree, Failure> {
    let mut tasks = vec![Task::Expand(tree)];
    let mut done = Vec::new();
    while let Some(task) = tasks.pop() {
        process.runtime().spend(1)?;
        let mut last = || done.pop().unwrap_or(Tree::EMPTY);
        let result = match task {
            Task::Expand(tree) => {
                let expansion = macroexpand1(process, tree)?;
                match process.runtime().trees.form(tree) {
                    _ if expansion != tree => tasks.push(Task::Expand(expansion)),
                    Form::Pair(car, cdr) => {
                        tasks.extend([Task::Pair, Task::Expand(cdr), Task::Expand(car)])
                    }
                    Form::Group(opener, inside) => {
                        tasks.extend([Task::Group(opener), Task::Expand(inside)])
                    }
                    Form::Atom(_) => done.push(tree),
                }
                continue;
            }
            Task::Pair => {
                let cdr = last();
                let car = last();
                process.runtime().trees.pair(car, cdr)
            }
            Task::Group(opener) => process.runtime().trees.group(opener, last()),
        };
        done.push(result);
    }
    Ok(done.pop().unwrap_or(Tree::EMPTY))
}

/// A cell as plain C, in the order in which its parts are processed.
#[derive(Debug)]
pub struct ExpandedCell {
    /// The definitions that its macros queued.
    pub preambles: Vec<Tree>,
    /// The statements that they queued.
    pub init_forms: Vec<Tree>,
    /// The cell itself, with no macro left in it.
    pub expansion: Tree,
}

/// Expands a cell that has been read. A failure inside a macro's body counts as the expansion's.
pub fn expand_cell(process: &mut dyn Macros, cell: Tree) -> Result<ExpandedCell, Failure> {
    let runtime = process.runtime();
    runtime.steps_left = runtime.limits.get(Limit::Steps);
    runtime.preambles.clear();
    runtime.init_forms.clear();
    let as_expansion = |failure: Failure| match failure.kind {
        FailureKind::Dynamic => Failure {
            kind: FailureKind::Expansion,
            ..failure
        },
        _ => failure,
    };
    let expansion = macroexpand(process, cell).map_err(as_expansion)?;
    let runtime = process.runtime();
    Ok(ExpandedCell {
        preambles: std::mem::take(&mut runtime.preambles),
        init_forms: std::mem::take(&mut runtime.init_forms),
        expansion,
    })
}
