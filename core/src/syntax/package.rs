//! Loading the main file, its host grammar and its packages.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::Scope;
use super::definition_reader::starts_definition;
use super::grammar_file;
use super::informant::Informant;
use super::nesting::Nesting;
use super::scanner::Scanner;
use super::tokens::{END, Token};
use super::world::World;
use crate::diagnostic::{Checked, refuse};
use crate::dialect::Dialect;
use crate::environment::Environment;
use crate::limits::Limit;
use crate::options::{Options, by_name};
use crate::source::{Span, decode, decode_exactly, folder_of, join_path, normalize_path};
use crate::splices::SplicedFile;

const HOSTS: [(&str, &str); 2] = [
    ("c", include_str!("../../hosts/c.grammar")),
    ("bigwig", include_str!("../../hosts/bigwig.grammar")),
];
/// Loading recurses, so this holds whatever the limit says.
const DEEPEST_PACKAGES: u64 = 200;

/// The main file, ready to be parsed.
pub(super) struct Program {
    /// The parser's, without the one that ends them.
    pub tokens: Range<u32>,
    /// Each comes after those that it uses, so the main file's is the last.
    pub packages: Vec<Package>,
}

/// A file's own definitions, and those that their bodies can use.
pub(super) struct Package {
    pub own: Vec<u32>,
    pub scope: Scope,
}

#[derive(Default)]
struct Loader {
    host: String,
    /// Whether bytes that are not UTF-8 pass unchanged, as they do through the compiler.
    keeps_bytes: bool,
    /// The definitions that each package exports; `None` while it is being loaded.
    exports: FxHashMap<String, Option<Rc<[u32]>>>,
    packages: Vec<Package>,
    depth: u64,
}

/// A file that has been read.
#[derive(Default)]
struct LoadedFile {
    /// Those outside its definitions, with one that ends them.
    tokens: Vec<Token>,
    definitions: Vec<Mention>,
}

/// How a file comes by a definition.
struct Mention {
    definition: u32,
    way: Way,
    /// The directive among the file's tokens whose branch this is in.
    branch: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Own,
    Required,
    Extended,
}

impl LoadedFile {
    fn by(&self, ways: &[Way]) -> Vec<u32> {
        let mentions = self.definitions.iter();
        let chosen = mentions.filter(|mention| ways.contains(&mention.way));
        chosen.map(|mention| mention.definition).collect()
    }
}

/// The host that a file's first words name.
fn named_host(world: &mut World, scanner: &mut Scanner) -> Checked<Option<(String, Span)>> {
    let after_word = scanner.upcoming().strip_prefix("host").unwrap_or_default();
    if !after_word.trim_start_matches([' ', '\t']).starts_with('"') {
        return Ok(None);
    }
    scanner.next(world)?;
    let name = scanner.next(world)?;
    Ok(Some((world.unquoted(&name), name.span)))
}

impl World {
    pub(super) fn load_program(
        &mut self,
        main: &str,
        options: Options,
        environment: Environment,
    ) -> Checked<Program> {
        let compiler = environment.compiler.as_ref();
        let mut loader = Loader {
            keeps_bytes: compiler.is_some_and(|compiler| !compiler.converts_input),
            ..Loader::default()
        };
        let file = self.open(&loader, &[main.to_owned()], main, Span::NOWHERE)?;
        let mut scanner = Scanner::new(&file);
        let (host, span) = named_host(self, &mut scanner)?.unwrap_or(("c".into(), Span::NOWHERE));
        let grammar_name = format!("{host}.grammar");
        let grammar = match by_name(&HOSTS, &host) {
            Some(text) => self.add_source(&grammar_name, text.into(), true, span)?,
            None => {
                let paths = [&host, &grammar_name].map(|name| join_path(folder_of(main), name));
                self.open(&loader, &paths, &host, span)?
            }
        };
        self.grammar = Rc::new(grammar_file::read(self, &grammar)?);
        loader.host = host;
        loader.exports.insert(normalize_path(main), None);
        let mut loaded = self.load_file(&mut loader, &mut scanner, main)?;

        let start = self.tokens.len() as u32;
        self.tokens.append(&mut loaded.tokens);
        self.seal_words();
        let informant = (self.grammar.is_preprocessed)
            .then(|| Informant::new(main, self.files.clone(), options, environment));
        let tokens = self.read_program(start..self.tokens.len() as u32 - 1, informant)?;
        self.program_asides = self.asides.len();
        self.drop_overruled(&mut loaded.definitions, start);
        loader.packages.push(self.package_of(&loaded)?);
        Ok(Program {
            tokens,
            packages: loader.packages,
        })
    }

    fn seal_words(&mut self) {
        self.sealed.extend(&self.grammar.keywords);
        for definition in &self.definitions {
            let name = (!definition.is_metamorph).then_some(&definition.name);
            let own_tokens = definition.parameters.iter().map(|it| &it.token);
            let words = name.into_iter().chain(own_tokens);
            self.sealed.extend(words.map(|word| word.symbol));
        }
    }

    /// A definition in a skipped branch serves the uses in other such branches, unless one that is
    /// not skipped has its name. The file's tokens begin at `start`.
    fn drop_overruled(&self, mentions: &mut Vec<Mention>, start: u32) {
        let Some(informant) = &self.informant else {
            return;
        };
        let is_live = |mention: &Mention| {
            let branch = mention.branch;
            branch.is_none_or(|branch| informant.taken.contains(&(start + branch)))
        };
        let name = |mention: &Mention| {
            let definition = self.definition(mention.definition);
            (definition.name.symbol, definition.is_metamorph)
        };
        let live: FxHashSet<_> = mentions.iter().filter(|it| is_live(it)).map(name).collect();
        mentions.retain(|mention| is_live(mention) || !live.contains(&name(mention)));
    }

    fn package_of(&mut self, file: &LoadedFile) -> Checked<Package> {
        let own = file.by(&[Way::Own]);
        let visible = file.by(&[Way::Own, Way::Required, Way::Extended]);
        let scope = self.check_package(&own, visible)?;
        Ok(Package { own, scope })
    }

    /// Opens the first of `paths` that there is.
    fn open(
        &mut self,
        loader: &Loader,
        paths: &[String],
        name: &str,
        span: Span,
    ) -> Checked<SplicedFile> {
        for path in paths {
            if let Some(bytes) = self.limits.read(&*self.files, path, span)? {
                let text = match loader.keeps_bytes {
                    true => decode_exactly(bytes),
                    false => decode(&bytes),
                };
                return self.add_source(path, text, false, span);
            }
        }
        refuse(span, format!("cannot find the file `{name}`"))
    }

    fn add_source(
        &mut self,
        path: &str,
        text: String,
        is_library: bool,
        span: Span,
    ) -> Checked<SplicedFile> {
        if !is_library {
            self.bytes_read += text.len() as u64;
        }
        if self.bytes_read <= self.limits.get(Limit::Bytes)
            && let Some(source) = self.sources.add(path, text, is_library)
        {
            return Ok(SplicedFile::new(source, String::new(), Dialect::default()));
        }
        Err(self.limits.too_long(path, span).into())
    }

    /// The text of a string literal.
    fn unquoted(&self, literal: &Token) -> String {
        self.symbols
            .text(literal.symbol)
            .trim_matches('"')
            .to_owned()
    }

    fn load_file(
        &mut self,
        loader: &mut Loader,
        scanner: &mut Scanner,
        path: &str,
    ) -> Checked<LoadedFile> {
        let mut file = LoadedFile::default();
        let mut nesting = Nesting::default();
        while file.tokens.last().is_none_or(|last| last.symbol != END) {
            let token = scanner.next(self)?;
            for directive in scanner.directives.drain(..) {
                nesting.pass_directive(self.symbols.text(directive.symbol), file.tokens.len());
                file.tokens.push(directive);
            }
            let precedes =
                |start: char| nesting.is_at_top() && scanner.upcoming().starts_with(start);
            // Macros and branches can hide a bracket, but a definition can be told by its looks.
            let looks_like_definition =
                || token.indent.is_some() && starts_definition(scanner.upcoming());
            let (definitions, way) = match self.symbols.text(token.symbol) {
                _ if nesting.is_in_comment() => (None, Way::Own),
                "syntax" | "metamorph" if precedes('<') || looks_like_definition() => {
                    let definition = self.read_definition(scanner, token)?;
                    self.definitions.push(definition);
                    let index = self.definitions.len() as u32 - 1;
                    (Some([index].into()), Way::Own)
                }
                word @ ("require" | "extend") if precedes('"') => {
                    let way = match word {
                        "require" => Way::Required,
                        _ => Way::Extended,
                    };
                    let name = scanner.next(self)?;
                    (Some(self.load_package(loader, path, name)?), way)
                }
                _ => (None, Way::Own),
            };
            match definitions {
                Some(definitions) => {
                    let mention = |&definition: &u32| Mention {
                        definition,
                        way,
                        branch: nesting.branch(),
                    };
                    file.definitions.extend(definitions.iter().map(mention));
                }
                None => {
                    nesting.pass_token(self.symbols.text(token.symbol));
                    file.tokens.push(token);
                }
            }
            if (file.tokens.len() + self.tokens.len()) as u64 > self.limits.get(Limit::Tokens) {
                let error = self
                    .limits
                    .exceeded(Limit::Tokens, token.span, "in the source");
                return Err(error.into());
            }
        }
        Ok(file)
    }

    /// Gives the definitions that are exported by the package which the file `from` asks for with
    /// `name`.
    fn load_package(&mut self, loader: &mut Loader, from: &str, name: Token) -> Checked<Rc<[u32]>> {
        let written = self.unquoted(&name);
        let path = normalize_path(&join_path(folder_of(from), &written));
        match loader.exports.get(&path) {
            Some(Some(exported)) => return Ok(exported.clone()),
            Some(None) => {
                return refuse(
                    name.span,
                    format!("the package `{written}` depends on itself"),
                );
            }
            None => {}
        }
        if loader.depth >= self.limits.get(Limit::IncludeDepth) {
            let error = self.limits.exceeded(Limit::IncludeDepth, name.span, "");
            return Err(error.into());
        }
        if loader.depth >= DEEPEST_PACKAGES {
            let message = format!("packages cannot be nested more than {DEEPEST_PACKAGES} deep");
            return refuse(name.span, message);
        }
        let file = self.open(loader, std::slice::from_ref(&path), &written, name.span)?;
        let mut scanner = Scanner::new(&file);
        if let Some((host, span)) = named_host(self, &mut scanner)?
            && host != loader.host
        {
            let wanted = &loader.host;
            let message =
                format!("the package `{written}` is for the host `{host}`, not `{wanted}`");
            return refuse(span, message);
        }

        loader.exports.insert(path.clone(), None);
        loader.depth += 1;
        let file = self.load_file(loader, &mut scanner, &path)?;
        loader.depth -= 1;

        loader.packages.push(self.package_of(&file)?);
        let stray = &file.tokens[0];
        if stray.symbol != END {
            let found = self.describe(stray);
            let message =
                format!("the package `{written}` may hold only definitions, but here is {found}");
            return refuse(stray.span, message);
        }
        let mut exported = file.by(&[Way::Own, Way::Extended]);
        exported.sort_unstable();
        exported.dedup();
        let exported: Rc<[u32]> = exported.into();
        loader.exports.insert(path, Some(exported.clone()));
        Ok(exported)
    }
}
