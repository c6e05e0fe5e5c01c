//! MetaC's reader and matcher on their own.

use macrolens_core::limits::{Limit, Limits};
use macrolens_core::metac::{self, Exploration, Failure, Tree, Trees};
use macrolens_core::options::MetacTask;
use macrolens_core::source::{Sources, Span, decode};
use serde::{Deserialize, Serialize};

use crate::problems::Problem;
use crate::{DocumentId, Error, Request, Result, Workspace};

/// A value, or what is wrong with the user's text.
type Checked<T> = Result<T, Box<Problem>>;

/// Draws the main file of a document in the explorer's view as a tree, matches its pattern against
/// that, and fills its template from the match.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Explore {
    pub document: DocumentId,
}

impl Request for Explore {
    const NAME: &str = "explore";
    type Reply = Exploration;

    fn answer(self, workspace: &mut Workspace) -> Result<Exploration> {
        let document = workspace.document(&self.document)?;
        let options = document.inputs().options.clone();
        let MetacTask::Explore { pattern, template } = &options.metac else {
            return Err(Error::refused("This document is not in the explorer."));
        };
        let main = document.inputs().main.clone();
        let file = document.engine()?.sources().named(&main);
        let text = file.map_or("", |file| &file.text);
        Ok(metac::explore(text, pattern, template, options.limits))
    }
}

/// A whole file as one tree, in phantom brackets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ReadTree {
    pub document: DocumentId,
}

impl Request for ReadTree {
    const NAME: &str = "read_tree";
    type Reply = Checked<String>;

    fn answer(self, workspace: &mut Workspace) -> Result<Checked<String>> {
        let inputs = workspace.document(&self.document)?.inputs();
        let limits = inputs.options.limits;
        let most = limits.get(Limit::Bytes);
        let bytes = inputs.main_bytes(most)?;
        let mut reader = Reader::new(limits);
        if bytes.len() as u64 > most {
            let error = limits.too_long(&inputs.main, Span::NOWHERE);
            return Ok(Err(Box::new(Problem::of(&error, &reader.sources))));
        }
        let tree = reader.read(&inputs.main, &bytes);
        Ok(tree.map(|(tree, _)| reader.bracketed(tree)))
    }
}

/// Matches a pattern against a text. The reply is `None` if it does not match.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct MatchTree {
    pub pattern: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Binding {
    /// The variable, without its `$`.
    pub name: String,
    /// What it stands for, in phantom brackets.
    pub value: String,
}

impl Request for MatchTree {
    const NAME: &str = "match_tree";
    type Reply = Checked<Option<Vec<Binding>>>;

    fn answer(self, _: &mut Workspace) -> Result<Self::Reply> {
        Ok(Reader::new(Limits::default()).bindings(&self.pattern, &self.text))
    }
}

struct Reader {
    trees: Trees,
    sources: Sources,
    limits: Limits,
}

impl Reader {
    fn new(limits: Limits) -> Reader {
        Reader {
            trees: Trees::default(),
            sources: Sources::default(),
            limits,
        }
    }

    fn read(&mut self, name: &str, bytes: &[u8]) -> Checked<(Tree, Span)> {
        let Some(file) = self.sources.add(name, decode(bytes), false) else {
            let error = self.limits.too_long(name, Span::NOWHERE);
            return Err(Box::new(Problem::of(&error, &self.sources)));
        };
        let tree = metac::read_within(&mut self.trees, &file.text, &self.limits);
        Ok((self.check(tree, file.span())?, file.span()))
    }

    fn bindings(&mut self, pattern: &str, text: &str) -> Checked<Option<Vec<Binding>>> {
        let (pattern, pattern_span) = self.read("<pattern>", pattern.as_bytes())?;
        let (text, _) = self.read("<text>", text.as_bytes())?;
        let bindings = self.check(metac::matches(&self.trees, pattern, text), pattern_span)?;
        let binding = |(name, value)| Binding {
            name: self.bracketed(name),
            value: self.bracketed(value),
        };
        Ok(bindings.map(|bindings| bindings.into_iter().map(binding).collect()))
    }

    fn check<T>(&self, outcome: Result<T, Failure>, text: Span) -> Checked<T> {
        outcome.map_err(|failure| Box::new(Problem::of(&failure.diagnostic(text), &self.sources)))
    }

    /// What was read is at most a few times as long as its text, so this needs no bound.
    fn bracketed(&self, tree: Tree) -> String {
        self.trees.bracketed(tree, usize::MAX).unwrap_or_default()
    }
}
