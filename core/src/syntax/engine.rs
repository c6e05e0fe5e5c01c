//! Syntax macros behind the shared stepper. The work is done at once; advancing walks its steps.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::flatten::{Flat, Printed, Trail};
use super::values::{Step, StepKind};
use super::world::World;
use crate::diagnostic::{Checked, Diagnostic, Link, Severity};
use crate::lexer::would_merge;
use crate::limits::Limit;
use crate::options::Options;
use crate::source::{Files, Loc, Sources, Span};
use crate::trace::{
    Definition, Detail, Engine, Output, Piece, Playback, Probe, Scene, SourceLine, TokenKind,
};

const MOST_WARNINGS: usize = 50;
const LONGEST_TRAIL: usize = 24;

pub(crate) struct Run {
    pub(super) world: World,
    /// The program's value, if it got as far as having one.
    pub(super) root: Option<u32>,
    pub(super) flat: Flat,
    lines: Vec<SourceLine>,
    playback: Playback,
}

impl Run {
    pub fn new(main: &str, files: Rc<dyn Files>, options: Options) -> Run {
        let mut run = Run {
            world: World::new(files, options.limits),
            root: None,
            flat: Flat::default(),
            lines: Vec::new(),
            playback: Playback::default(),
        };
        if let Err(error) = run.work(main) {
            run.world.diagnostics.push(*error);
        }
        run.show_errors();
        run
    }

    fn work(&mut self, main: &str) -> Checked<()> {
        let program = self.world.load_program(main)?;
        let fragment = self.world.parse_program(&program);
        self.root = Some(self.world.expand(fragment)?);
        self.print(&|_| false);
        if self.flat.is_cut {
            let last = self
                .flat
                .tokens
                .len()
                .checked_sub(1)
                .map_or(Span::NOWHERE, |last| self.token_span(self.source_of(last)));
            (self.flat, self.lines) = Default::default();
            return Err(self
                .world
                .limits
                .exceeded(Limit::Tokens, last, "in the result")
                .into());
        }
        self.warn_of_free_names();
        Ok(())
    }

    /// Makes the result, with the invocations that `is_folded` picks left as they were written.
    pub(super) fn print(&mut self, is_folded: &dyn Fn(u32) -> bool) {
        let world = &self.world;
        self.flat = self
            .root
            .map(|root| world.flatten(root, world.limits.get(Limit::Tokens) as usize, is_folded))
            .unwrap_or_default();
        for (line, words) in &world.grammar.needs {
            let tokens = &self.flat.tokens;
            let uses = |in_body: bool| {
                tokens
                    .iter()
                    .find(|token| token.owner.is_some() == in_body && words.contains(&token.symbol))
            };
            if let Some(&user) = uses(true).filter(|_| {
                uses(false).is_none() && !tokens.iter().any(|token| token.symbol == *line)
            }) {
                self.flat.tokens.insert(
                    0,
                    Printed {
                        symbol: *line,
                        kind: TokenKind::Directive,
                        indent: Some(0),
                        ..user
                    },
                );
            }
        }
        let starts = self
            .flat
            .tokens
            .iter()
            .enumerate()
            .filter_map(|(index, token)| Some((index, token.indent?)));
        let line = |(index, indent): (usize, u16)| SourceLine {
            first_token: index as u32,
            indent: indent.into(),
            at: self.source_of(index),
            steps_before: 0,
        };
        self.lines = starts.map(line).collect();
    }

    fn warn_of_free_names(&mut self) {
        let (world, tokens) = (&self.world, &self.flat.tokens);
        let declared: FxHashSet<_> = tokens
            .iter()
            .filter(|token| token.declares)
            .map(|token| token.symbol)
            .collect();
        let (mut warned, mut warnings) = (FxHashSet::default(), Vec::new());
        for (index, token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| token.owner.is_some() && !declared.contains(&token.symbol))
        {
            let Some((name, owner)) = world
                .names
                .made(token.symbol)
                .filter(|name| !name.stamps.is_empty())
                .zip(token.owner)
            else {
                continue;
            };
            if warnings.len() < MOST_WARNINGS && warned.insert(token.at) {
                let words: Vec<&str> = name
                    .words
                    .iter()
                    .map(|&word| world.symbols.text(word))
                    .collect();
                let title = world.title(world.definition_of(owner));
                let message = format!(
                    "`{}` is renamed in the body of {title}, but nothing in the expansion declares it",
                    words.join("~")
                );
                let hint = format!(
                    "if it means the `{0}` outside, put a backping before it: `{0}",
                    words[0]
                );
                warnings.push(Diagnostic {
                    chain: self.trail(index),
                    ..Diagnostic::warning(self.token_span(token.at), message).hint(hint)
                });
            }
        }
        self.world.diagnostics.extend(warnings);
    }

    /// Adds the rounds of an invocation that did not parse, and a step for each error.
    fn show_errors(&mut self) {
        let world = &mut self.world;
        let expansion = world
            .failed_node
            .map(|node| world.begin_expansion(node, None, None, 0));
        let rounds = world
            .failed_node
            .map_or(0, |node| world.nodes[node as usize].rounds.len() as u16);
        world.steps.extend((0..rounds).map(|round| Step {
            kind: StepKind::Challenge(round),
            expansion,
        }));
        for (index, error) in (0..)
            .zip(&mut world.diagnostics)
            .filter(|(_, error)| error.severity == Severity::Error)
        {
            world.steps.push(Step {
                kind: StepKind::Error(index),
                expansion,
            });
            error.step = Some(world.steps.len() as u64);
        }
    }
}

impl Output for Run {
    fn token_count(&self) -> usize {
        self.flat.tokens.len()
    }

    fn spelling(&self, index: usize) -> (&str, TokenKind) {
        (
            self.world.symbols.text(self.flat.tokens[index].symbol),
            self.flat.tokens[index].kind,
        )
    }

    fn is_spaced(&self, index: usize) -> bool {
        self.flat.tokens[index].is_spaced
    }

    fn would_merge(&self, index: usize) -> bool {
        // A bracket from the grammar may be a word.
        let is_word = |index: usize| {
            self.spelling(index)
                .0
                .starts_with(|first: char| first.is_alphanumeric() || first == '_')
        };
        index > 0
            && (would_merge(self.spelling(index - 1), self.spelling(index))
                || is_word(index - 1) && is_word(index))
    }

    fn piece(&self, index: usize) -> Piece {
        self.world.piece(&self.flat.tokens[index])
    }

    fn source_lines(&self) -> &[SourceLine] {
        &self.lines
    }

    fn source_of(&self, index: usize) -> Loc {
        let token = &self.flat.tokens[index];
        token.owner.map_or(token.at, |owner| {
            self.world.tokens[self.world.expansion(owner).site as usize]
                .span
                .start
        })
    }

    fn trail(&self, index: usize) -> Vec<Link> {
        let (world, token) = (&self.world, &self.flat.tokens[index]);
        let written = token.owner.map(|_| Link {
            message: format!("`{}` is written here", self.spelling(index).0),
            span: self.token_span(token.at),
        });

        let link = |trail: Trail| {
            let (node, definition) = (
                world.node_of(trail.expansion),
                world.definition_of(trail.expansion),
            );
            let defined = world
                .sources
                .place(definition.name.span)
                .map(|place| format!(", defined at {}:{}", place.file, place.line));
            match trail.placeholder {
                Some(token) => Link {
                    message: format!("in the argument `{}`", world.text(token)),
                    span: world.tokens[token as usize].span,
                },
                None => Link {
                    message: format!(
                        "in this use of {}{}",
                        world.title(definition),
                        defined.unwrap_or_default()
                    ),
                    span: world.span_of(&node.tokens),
                },
            }
        };
        // A long list makes a long trail, whose ends say the most.
        let mut trails: Vec<_> = self.flat.trail_of(token).map(|(_, trail)| trail).collect();
        if trails.len() > LONGEST_TRAIL {
            trails.drain(LONGEST_TRAIL / 2..trails.len() - LONGEST_TRAIL / 2);
        }
        written
            .into_iter()
            .chain(trails.into_iter().map(link))
            .collect()
    }
}

impl Engine for Run {
    fn advance(&mut self, work: u64) -> bool {
        let world = &self.world;
        let scene = |index: usize, detail: Detail| Scene {
            definitions: if detail.definitions {
                definitions(world)
            } else {
                Vec::new()
            },
            ..world.scene(world.steps[index], detail)
        };
        self.playback.advance(
            work,
            world.steps.len(),
            |index| world.event(world.steps[index]),
            scene,
        )
    }

    fn halt(&mut self) {}

    fn probe(&mut self) -> &mut Probe {
        &mut self.playback.probe
    }

    fn save(&mut self) -> u64 {
        self.playback.save()
    }

    fn restore(&mut self, checkpoint: usize) {
        self.playback.restore(checkpoint);
    }

    fn sources(&self) -> &Sources {
        &self.world.sources
    }

    fn output(&self) -> &dyn Output {
        self
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.world.diagnostics
    }

    fn name(&self, subject: u32) -> &str {
        self.world.symbols.text(subject)
    }

    fn subjects(&self, name: &str) -> Vec<u32> {
        self.world.symbols.find(name).into_iter().collect()
    }

    fn token_span(&self, at: Loc) -> Span {
        self.world.token_span(at)
    }

    fn call_span(&self, at: Loc) -> Span {
        let spans = self
            .world
            .nodes
            .iter()
            .map(|node| self.world.span_of(&node.tokens));
        spans
            .rev()
            .find(|span| span.start == at)
            .unwrap_or_else(|| self.token_span(at))
    }

    fn definitions(&self) -> Vec<Definition> {
        definitions(&self.world)
    }
}

fn definitions(world: &World) -> Vec<Definition> {
    let describe = |definition: &super::definition::Definition| {
        let name = world.symbols.text(definition.name.symbol).to_owned();
        let text = |tokens| {
            Some(world.span_of(tokens))
                .and_then(|span| Some(world.sources.file(span.start)?.slice(span)))
                .unwrap_or_default()
        };
        let bodies: Vec<String> = definition
            .texts
            .iter()
            .map(|tokens| format!("{{ {} }}", text(tokens)))
            .collect();
        Definition {
            parameters: world.header(definition)[name.len()..].to_owned(),
            name,
            body: format!("::= {}", bodies.concat()),
            span: definition.span,
            is_disabled: false,
        }
    };
    world.definitions.iter().map(describe).collect()
}
