//! The program printed with any of its invocations folded, for a view in which each can be clicked.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::Run;
use crate::output::{Layout, Output};
use crate::project::Project;
use crate::source::Place;
use crate::trace::{Engine, TokenKind};

/// Which invocations are printed as they were written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Folding {
    /// Whether that is the rule.
    pub is_folded: bool,
    /// The invocations that are the other way.
    pub exceptions: Vec<u32>,
}

/// One printed line.
#[derive(Clone, Debug, Serialize)]
pub struct OutlineLine {
    /// Its indentation in columns.
    pub indent: u32,
    /// Its tokens.
    pub tokens: Vec<OutlineToken>,
}

/// One printed token.
#[derive(Clone, Debug, Serialize)]
pub struct OutlineToken {
    /// Its spelling.
    pub text: String,
    /// Its class.
    pub kind: TokenKind,
    /// Whether a space goes before it.
    pub space: bool,
    /// The invocations that start with it, outermost first.
    pub opens: Vec<Opening>,
    /// The number of the invocation that renamed it.
    pub stamp: Option<u32>,
    /// Where its macro is defined, or where the name that it is was declared.
    pub definition: Option<Place>,
}

/// The start of an invocation, or of what it expanded to.
#[derive(Clone, Debug, Serialize)]
pub struct Opening {
    /// Its number, for a [`Folding`].
    pub invocation: u32,
    /// Its macro.
    pub name: String,
    /// Whether it is printed as it was written.
    pub is_folded: bool,
}

/// The first lines of a project's program, and how many it has.
pub fn outline(project: &Project, folding: &Folding, most: usize) -> (Vec<OutlineLine>, usize) {
    let (main, files) = (project.files.first().map_or("", |file| &file.name), project.texts());
    let options = project.settings.options(&files);
    let mut run = Run::new(main, Rc::new(files), options);
    run.print(&|invocation| folding.is_folded != folding.exceptions.contains(&invocation));
    let (layout, world, tokens) = (Layout::formatted(&run), &run.world, &run.flat.tokens);
    let definition = |index: u32| world.definition(world.nodes[world.expansion(index).node as usize].definition);
    let invocation_of = |index| {
        std::iter::successors(Some(index), |&index| world.expansion(index).caller)
            .find(|&index| !definition(index).is_metamorph)
    };
    let name_of =
        |index: u32| world.tokens[world.nodes[world.expansion(index).node as usize].tokens.start as usize].span.start;
    let mut entered = FxHashSet::default();
    let (mut declarations, mut first_indents, mut outline) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
    for (number, line) in layout.lines().iter().enumerate().take(most) {
        let mut drawn = OutlineLine { indent: line.indent, tokens: Vec::new() };
        for index in layout.tokens_of(number) {
            let token = &tokens[index];
            if token.declares {
                declarations.insert(token.symbol, token.at);
            }
            let invocation = token.folded.and_then(|(index, _)| invocation_of(index));
            if let Some((invocation, (_, level))) = invocation.zip(token.folded) {
                let first = *first_indents.entry(invocation).or_insert(drawn.indent);
                drawn.indent = if drawn.tokens.is_empty() {
                    drawn.indent.max(first + 4 * level.clamp(0, 20) as u32)
                } else {
                    drawn.indent
                };
            }
            let mut opens: Vec<(u32, bool)> = token
                .folded
                .filter(|&(index, _)| token.at == name_of(index))
                .map(|(index, _)| (index, true))
                .into_iter()
                .collect();
            let trails = std::iter::successors(token.trail, |&trail| run.flat.trails[trail as usize].outer);
            let trails = trails.take_while(|&trail| entered.insert(trail)).map(|trail| run.flat.trails[trail as usize]);
            opens.extend(trails.filter(|trail| trail.placeholder.is_none()).map(|trail| (trail.expansion, false)));
            opens.retain(|&(index, _)| !definition(index).is_metamorph);
            let opening = |(invocation, is_folded)| Opening {
                invocation,
                name: world.symbols.text(definition(invocation).name.symbol).to_owned(),
                is_folded,
            };
            let declared = declarations.get(&token.symbol).map(|&at| run.token_span(at));
            drawn.tokens.push(OutlineToken {
                text: run.piece(index).cut_to(2000).text,
                kind: token.kind,
                space: layout.has_space(index),
                opens: opens.into_iter().rev().map(opening).collect(),
                stamp: world.names.made(token.symbol).and_then(|name| name.stamps.last().copied()),
                definition: token
                    .folded
                    .map(|(index, _)| definition(index).name.span)
                    .or(declared)
                    .and_then(|span| world.sources.place(span)),
            });
        }
        outline.push(drawn);
    }
    (outline, layout.lines().len())
}
