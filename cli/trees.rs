//! `macrolens read` and `macrolens match`: MetaC's reader and matcher on their own.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use macrolens_core::limits::{Limit, Limits};
use macrolens_core::metac::{self, Tree, Trees};
use macrolens_core::source::{Sources, Span, decode};
use serde_json::{Map, Value};

use crate::input::{LimitOptions, read_file};
use crate::{Failure, report};

#[derive(Args)]
pub struct ReadArguments {
    /// The file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Args)]
pub struct MatchArguments {
    /// Print an object of name to bracketing, or null
    #[arg(long)]
    json: bool,
    /// The pattern, with $name for a variable
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// The text to match
    #[arg(allow_hyphen_values = true)]
    text: String,
}

/// Reads texts, and prints what is wrong with them.
struct Reader {
    trees: Trees,
    sources: Sources,
    limits: Limits,
    style: report::Style,
}

impl Reader {
    fn new(limits: Limits, style: report::Style) -> Reader {
        Reader {
            trees: Trees::default(),
            sources: Sources::default(),
            limits,
            style,
        }
    }

    fn read(&mut self, name: &str, bytes: &[u8]) -> Option<(Tree, Span)> {
        let file = self.sources.add(name, decode(bytes), false)?;
        let tree = metac::read_within(&mut self.trees, &file.text, &self.limits);
        Some((self.check(tree, file.span())?, file.span()))
    }

    fn check<T>(&self, outcome: Result<T, metac::Failure>, text: Span) -> Option<T> {
        outcome
            .inspect_err(|failure| {
                report::print(&failure.diagnostic(text), &self.sources, self.style)
            })
            .ok()
    }

    /// What was read is at most a few times as long as its text, so this needs no bound.
    fn bracketed(&self, tree: Tree) -> String {
        self.trees.bracketed(tree, usize::MAX).unwrap_or_default()
    }
}

pub fn read(arguments: &ReadArguments, style: report::Style) -> Result<ExitCode, Failure> {
    let limits = arguments.limits.apply(Limits::default());
    let (name, bytes) = read_file(&arguments.file, &limits)?;
    let mut reader = Reader::new(limits, style);
    if bytes.len() as u64 > limits.get(Limit::Bytes) {
        let error = limits.too_long(&name, Span::NOWHERE);
        report::print(&error, &reader.sources, style);
        return Ok(ExitCode::FAILURE);
    }
    let Some((tree, _)) = reader.read(&name, &bytes) else {
        return Ok(ExitCode::FAILURE);
    };
    writeln!(std::io::stdout(), "{}", reader.bracketed(tree))?;
    Ok(ExitCode::SUCCESS)
}

pub fn match_text(arguments: &MatchArguments, style: report::Style) -> Result<ExitCode, Failure> {
    let mut reader = Reader::new(Limits::default(), style);
    let trees = reader
        .read("<pattern>", arguments.pattern.as_bytes())
        .zip(reader.read("<text>", arguments.text.as_bytes()));
    let outcome = trees.and_then(|((pattern, span), (text, _))| {
        reader.check(metac::matches(&reader.trees, pattern, text), span)
    });
    let Some(bindings) = outcome else {
        return Ok(ExitCode::FAILURE);
    };
    let bindings = bindings.map(|bindings| {
        bindings
            .into_iter()
            .map(|(name, value)| (reader.bracketed(name), reader.bracketed(value)))
            .collect::<Vec<_>>()
    });
    let mut output = std::io::stdout().lock();
    match bindings {
        bindings if arguments.json => {
            let object = |bindings: Vec<_>| {
                bindings
                    .into_iter()
                    .map(|(name, value)| (name, Value::String(value)))
                    .collect::<Map<_, _>>()
            };
            writeln!(output, "{}", Value::from(bindings.map(object)))?;
        }
        None => writeln!(output, "no match")?,
        Some(bindings) if bindings.is_empty() => writeln!(output, "a match, with no bindings")?,
        Some(bindings) => bindings
            .iter()
            .try_for_each(|(name, value)| writeln!(output, "{name} = {value}"))?,
    }
    Ok(ExitCode::SUCCESS)
}
