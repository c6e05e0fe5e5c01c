//! Loading the main file, its host grammar and its packages.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::definition::Scope;
use super::grammar_file;
use super::scanner::Scanner;
use super::tokens::{END, Token};
use super::world::World;
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits::Limit;
use crate::options::Standard;
use crate::source::{Span, decode, folder_of, join_path, normalize_path};
use crate::splices::SplicedFile;

const HOSTS: [(&str, &str); 2] = [
    ("c", include_str!("../../hosts/c.grammar")),
    ("bigwig", include_str!("../../hosts/bigwig.grammar")),
];
/// Loading recurses, so this holds whatever the limit says.
const DEEPEST_PACKAGES: u64 = 200;

/// The main file, ready to be parsed.
pub(super) struct Program {
    /// Without the token that ends it.
    pub tokens: Range<u32>,
    pub scope: Scope,
}

#[derive(Default)]
struct Loader {
    host: String,
    /// The definitions that each package exports; `None` while it is being loaded.
    exports: FxHashMap<String, Option<Rc<[u32]>>>,
    depth: u64,
}

/// The host that a file's first words name.
fn named_host(world: &mut World, scanner: &mut Scanner) -> Checked<Option<(String, Span)>> {
    if !scanner
        .upcoming()
        .strip_prefix("host")
        .is_some_and(|rest| rest.trim_start_matches([' ', '\t']).starts_with('"'))
    {
        return Ok(None);
    }
    scanner.next(world)?;
    scanner.next(world).map(|name| {
        Some((
            world.symbols.text(name.symbol).trim_matches('"').to_owned(),
            name.span,
        ))
    })
}

impl World {
    pub(super) fn load_program(&mut self, main: &str) -> Checked<Program> {
        let file = self.open(&[main.to_owned()], main, Span::NOWHERE)?;
        let mut scanner = Scanner::new(&file);
        let (host, span) = named_host(self, &mut scanner)?.unwrap_or(("c".into(), Span::NOWHERE));
        let grammar = match crate::options::by_name(&HOSTS, &host) {
            Some(text) => self.add_source(&format!("{host}.grammar"), text.into(), true, span)?,
            None => self.open(
                &[&*host, &format!("{host}.grammar")].map(|name| join_path(folder_of(main), name)),
                &host,
                span,
            )?,
        };
        self.grammar = Rc::new(grammar_file::read(self, &grammar)?);
        let mut loader = Loader {
            host,
            ..Loader::default()
        };
        loader.exports.insert(normalize_path(main), None);
        let (tokens, scope, _) = self.load_file(&mut loader, &mut scanner, main)?;
        let start = self.tokens.len() as u32;
        self.tokens.extend(tokens);
        Ok(Program {
            tokens: start..self.tokens.len() as u32 - 1,
            scope,
        })
    }

    /// Opens the first of `paths` that there is.
    fn open(&mut self, paths: &[String], name: &str, span: Span) -> Checked<SplicedFile> {
        for path in paths {
            if let Some(bytes) = self.limits.read(&*self.files, path, span)? {
                return self.add_source(path, decode(&bytes), false, span);
            }
        }
        Err(Diagnostic::error(span, format!("cannot find the file `{name}`")).into())
    }

    fn add_source(
        &mut self,
        path: &str,
        text: String,
        is_library: bool,
        span: Span,
    ) -> Checked<SplicedFile> {
        let read: usize = self
            .sources
            .files()
            .filter(|file| !file.start.is_library())
            .map(|file| file.text.len())
            .sum();
        let fits = is_library || (read + text.len()) as u64 <= self.limits.get(Limit::Bytes);
        let source = if fits {
            self.sources.add(path, text, is_library)
        } else {
            None
        };
        let source = source.ok_or_else(|| self.limits.too_long(path, span))?;
        Ok(SplicedFile::new(source, String::new(), Standard::default()))
    }

    /// Gives a file's tokens outside its definitions, with one that ends them; its scope; and what it exports.
    fn load_file(
        &mut self,
        loader: &mut Loader,
        scanner: &mut Scanner,
        path: &str,
    ) -> Checked<(Vec<Token>, Scope, Vec<u32>)> {
        let mut tokens = Vec::<Token>::new();
        let mut own = Vec::new();
        let mut visible = Vec::new();
        let mut exported = Vec::new();
        let mut depth = 0;
        let mut waiting = Vec::new();
        while tokens.last().is_none_or(|last| last.symbol != END) {
            let mut token = scanner.next(self)?;
            waiting.extend(token.directives.0..token.directives.1);
            match self.symbols.text(token.symbol) {
                "syntax" | "metamorph" if depth <= 0 && scanner.upcoming().starts_with('<') => {
                    let definition = self.read_definition(scanner, token)?;
                    own.push(self.definitions.len() as u32);
                    self.definitions.push(definition);
                }
                word @ ("require" | "extend")
                    if depth <= 0 && scanner.upcoming().starts_with('"') =>
                {
                    let list = if word == "extend" {
                        &mut exported
                    } else {
                        &mut visible
                    };
                    let name = scanner.next(self)?;
                    list.extend(self.load_package(loader, path, name)?.iter());
                }
                text => {
                    depth += i32::from(matches!(text, "(" | "{" | "["))
                        - i32::from(matches!(text, ")" | "}" | "]"));
                    // The directives before a definition belong to the program too.
                    if waiting
                        .first()
                        .is_some_and(|&first| first != token.directives.0)
                    {
                        let copies: Vec<Token> = waiting
                            .iter()
                            .map(|&index| self.directives[index as usize])
                            .collect();
                        token.directives = (
                            self.directives.len() as u32,
                            (self.directives.len() + copies.len()) as u32,
                        );
                        self.directives.extend(copies);
                    }
                    waiting.clear();
                    tokens.push(token);
                }
            }
            if (tokens.len() + self.tokens.len()) as u64 > self.limits.get(Limit::Tokens) {
                return Err(self
                    .limits
                    .exceeded(Limit::Tokens, token.span, "in the source")
                    .into());
            }
        }
        exported.extend(&own);
        visible.extend(&exported);
        Ok((tokens, self.check_package(&own, visible)?, exported))
    }

    fn load_package(&mut self, loader: &mut Loader, from: &str, name: Token) -> Checked<Rc<[u32]>> {
        let written = self.symbols.text(name.symbol).trim_matches('"').to_owned();
        let path = normalize_path(&join_path(folder_of(from), &written));
        match loader.exports.insert(path.clone(), None) {
            Some(None) => {
                return Err(Diagnostic::error(
                    name.span,
                    format!("the package `{written}` depends on itself"),
                )
                .into());
            }
            Some(Some(known)) => {
                return Ok(loader
                    .exports
                    .entry(path)
                    .or_default()
                    .insert(known)
                    .clone());
            }
            None if loader.depth >= self.limits.get(Limit::IncludeDepth) => {
                return Err(self
                    .limits
                    .exceeded(Limit::IncludeDepth, name.span, "")
                    .into());
            }
            None if loader.depth >= DEEPEST_PACKAGES => {
                let message =
                    format!("packages cannot be nested more than {DEEPEST_PACKAGES} deep");
                return Err(Diagnostic::error(name.span, message).into());
            }
            None => loader.depth += 1,
        }
        let file = self.open(std::slice::from_ref(&path), &written, name.span)?;
        let mut scanner = Scanner::new(&file);
        if let Some((host, span)) =
            named_host(self, &mut scanner)?.filter(|(host, _)| *host != loader.host)
        {
            return Err(Diagnostic::error(
                span,
                format!(
                    "the package `{written}` is for the host `{host}`, not `{}`",
                    loader.host
                ),
            )
            .into());
        }
        let (tokens, _, mut exported) = self.load_file(loader, &mut scanner, &path)?;
        let stray = self.directives
            [tokens[0].directives.0 as usize..tokens[0].directives.1 as usize]
            .first()
            .unwrap_or(&tokens[0]);
        if stray.symbol != END {
            return Err(Diagnostic::error(
                stray.span,
                format!(
                    "the package `{written}` may hold only definitions, but here is {}",
                    self.describe(stray)
                ),
            )
            .into());
        }
        loader.depth -= 1;
        exported.sort_unstable();
        exported.dedup();
        Ok(loader
            .exports
            .entry(path)
            .or_default()
            .insert(exported.into())
            .clone())
    }
}
