//! Finding, opening and closing files.

use std::rc::Rc;

use super::features::is_standard_header;
use super::reader::OpenFile;
use super::symbols::Symbol;
use super::token::Token;
use super::{Preprocessor, rules};
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits::Limit;
use crate::source::{Span, decode, folder_of, join_path};
use crate::splices::SplicedFile;
use crate::trace::TokenKind;

/// The folder of the host's headers, which is searched last.
pub(crate) const BUILT_IN_FOLDER: &str = "<built-in>";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IncludeKind {
    Plain,
    Next,
    /// [GNU] `#import`: once only.
    Import,
}

pub(super) struct HeaderName {
    pub path: String,
    pub is_angled: bool,
}

impl Preprocessor {
    /// Stacks up the predefined macros, the command line's, the forced includes and the main file.
    pub(super) fn open_first_files(&mut self, main: &str) {
        let forced = self.setup.options.forced_includes.clone();
        let opened = self.load(main, false, Span::NOWHERE).and_then(|file| {
            self.open(
                file.ok_or_else(|| {
                    Diagnostic::error(Span::NOWHERE, format!("cannot find `{main}`"))
                })?,
                0,
                0,
            );
            for path in forced.iter().rev() {
                let header = HeaderName {
                    path: path.clone(),
                    is_angled: false,
                };
                let found = self.search(&header, Some(""), 0, Span::NOWHERE)?;
                let (file, next_folder) =
                    found.ok_or_else(|| self.missing_header(&header, Span::NOWHERE))?;
                self.open(file, 1, next_folder);
            }
            for (name, text) in self.preludes().into_iter().rev() {
                let file = self.add_file(name, text, name.to_owned(), true, Span::NOWHERE)?;
                self.open(file, 0, 0);
            }
            Ok(())
        });
        if let Err(error) = opened {
            self.stop(*error);
        }
    }

    pub(super) fn include(
        &mut self,
        span: Span,
        kind: IncludeKind,
        tokens: &[Token],
    ) -> Checked<()> {
        let (header, extra) = self.header_name(span, tokens)?;
        self.warn_of_extra_tokens(extra, "#include");
        let found = match self.find_header(&header, kind == IncludeKind::Next, span) {
            Ok(None) if is_standard_header(&header.path) => {
                self.keep_standard_header(span, &header);
                return Ok(());
            }
            found => {
                found.and_then(|found| found.ok_or_else(|| self.missing_header(&header, span)))
            }
        };
        let level = self
            .state
            .reading
            .open_files
            .last()
            .map_or(0, |open| open.level)
            + 1;
        match found {
            Err(error) => self.stop(*error),
            Ok((file, _))
                if u64::from(level) >= self.setup.options.limits.get(Limit::IncludeDepth) =>
            {
                let culprit = format!("at `{}`", file.source.name);
                let error = self
                    .setup
                    .options
                    .limits
                    .exceeded(Limit::IncludeDepth, span, &culprit);
                self.stop(
                    error.hint("a file that includes itself needs a guard or `#pragma once`"),
                );
            }
            // A file that includes itself twice doubles the work at each level, with no macro involved.
            Ok((file, _))
                if self.state.reading.includes
                    >= self.setup.options.limits.get(Limit::Includes) =>
            {
                let culprit = format!("at `{}`", file.source.name);
                self.stop(
                    self.setup
                        .options
                        .limits
                        .exceeded(Limit::Includes, span, &culprit),
                );
            }
            Ok((file, next_folder)) => {
                self.state.reading.includes += 1;
                let is_spent = self.state.reading.once.contains(&file.identity);
                self.directive_step(&rules::INCLUDE, span, Symbol::HASH, |_| match is_spent {
                    true => format!(
                        "`{}` is to be read only once, and already was.",
                        file.source.name
                    ),
                    false => format!("Reading goes on in `{}`.", file.source.name),
                });
                if !is_spent {
                    self.open(file, level, next_folder);
                    if kind == IncludeKind::Import {
                        self.read_only_once();
                    }
                }
            }
        }
        Ok(())
    }

    /// Keeps the current file from being included again.
    pub(super) fn read_only_once(&mut self) {
        let identity = self
            .state
            .reading
            .open_files
            .last()
            .map(|open| open.file.identity.clone());
        Rc::make_mut(&mut self.state.reading.once).extend(identity);
    }

    /// There are no system headers in a browser, and the result still compiles with the line kept.
    fn keep_standard_header(&mut self, span: Span, header: &HeaderName) {
        let line = format!("#include <{}>", header.path);
        self.pass_on_line(&line, span.start);
        self.directive_step(&rules::INCLUDE, span, Symbol::HASH, |_| {
            format!("`{line}` stays in the result.")
        });
        if !span.start.is_library() {
            let message = format!(
                "<{}> is not here, so its line stays in the result",
                header.path
            );
            self.report(
                Diagnostic::note(span, message)
                    .hint("the macros that it defines, such as NULL, are not expanded"),
            );
        }
    }

    fn missing_header(&self, header: &HeaderName, span: Span) -> Box<Diagnostic> {
        let hint = match (self.setup.host.header)(&header.path) {
            Some(_) => {
                "the built-in library needs the machine; to run Metalang99 as plain macros, supply its real headers"
            }
            None => "name its folder with -I, or on the page add it as a file",
        };
        Diagnostic::error(span, format!("cannot find the header `{}`", header.path))
            .hint(hint)
            .into()
    }

    /// Reads `"name"` or `<name>` from the start of `tokens`, and gives the tokens after it too.
    pub(super) fn header_name<'t>(
        &self,
        span: Span,
        tokens: &'t [Token],
    ) -> Checked<(HeaderName, &'t [Token])> {
        let malformed = || Diagnostic::error(span, "expected a file name, as \"FILE\" or <FILE>");
        let (&first, mut rest) = tokens.split_first().ok_or_else(malformed)?;
        let text = self.text(first);
        let path = match self.kind(first) {
            TokenKind::String if text.starts_with('"') => text[1..text.len() - 1].to_owned(),
            TokenKind::Other if text.starts_with('<') && text.ends_with('>') => {
                text[1..text.len() - 1].to_owned()
            }
            TokenKind::Punctuator if text == "<" => {
                let length = rest
                    .iter()
                    .position(|&token| self.text(token) == ">")
                    .ok_or_else(malformed)?;
                let spelled =
                    |&token: &Token| [if token.is_white() { " " } else { "" }, self.text(token)];
                let path = rest[..length].iter().flat_map(spelled).collect();
                rest = &rest[length + 1..];
                path
            }
            _ => return Err(malformed().into()),
        };
        if path.is_empty() {
            return Err(Diagnostic::error(span, "the file name is empty").into());
        }
        Ok((
            HeaderName {
                path,
                is_angled: text.starts_with('<'),
            },
            rest,
        ))
    }

    /// The header that an `#include` or `#include_next` here would open, and the next folder.
    pub(super) fn find_header(
        &mut self,
        header: &HeaderName,
        next: bool,
        span: Span,
    ) -> Checked<Option<(Rc<SplicedFile>, usize)>> {
        let Some(open) = self.state.reading.open_files.last() else {
            return Ok(None);
        };
        let includer = open.file.source.clone();
        let next = next && open.level > 0;
        let own_folder = (!header.is_angled && !next).then(|| folder_of(&includer.name));
        self.search(
            header,
            own_folder,
            if next { open.next_folder } else { 0 },
            span,
        )
    }

    fn search(
        &mut self,
        header: &HeaderName,
        own_folder: Option<&str>,
        first_folder: usize,
        span: Span,
    ) -> Checked<Option<(Rc<SplicedFile>, usize)>> {
        let by_library = span.start.is_library() && span != Span::NOWHERE;
        for (path, next_folder) in self.candidates(header, own_folder, first_folder) {
            let is_system = next_folder > self.setup.options.include_folders.len();
            if let Some(file) =
                self.load(&path, by_library || header.is_angled || is_system, span)?
            {
                return Ok(Some((file, next_folder)));
            }
        }
        Ok(None)
    }

    /// The paths to try, each with the index of the folder after its own.
    pub(super) fn candidates(
        &self,
        header: &HeaderName,
        own_folder: Option<&str>,
        first: usize,
    ) -> Vec<(String, usize)> {
        let options = &self.setup.options;
        let folders = options
            .include_folders
            .iter()
            .chain(&options.system_folders)
            .map(String::as_str);
        let folders = folders
            .chain((!options.plain).then_some(BUILT_IN_FOLDER))
            .zip(1..)
            .skip(first);
        let folders = own_folder
            .map(|folder| (folder, 0))
            .into_iter()
            .chain(folders);
        folders
            .map(|(folder, next)| (join_path(folder, &header.path), next))
            .collect()
    }

    fn load(
        &mut self,
        path: &str,
        is_library: bool,
        span: Span,
    ) -> Checked<Option<Rc<SplicedFile>>> {
        if let Some(known) = self.tables.loaded.get(path) {
            return Ok(known.clone());
        }
        let file = match path.strip_prefix(BUILT_IN_FOLDER) {
            Some(name) => match (self.setup.host.header)(name.trim_start_matches('/')) {
                Some(text) => {
                    Some(self.add_file(path, text.to_owned(), path.to_owned(), true, span)?)
                }
                None => None,
            },
            None => match self.read_bytes(path, span)? {
                Some(bytes) => Some(self.add_file(
                    path,
                    decode(&bytes),
                    self.setup.files.identity(path),
                    is_library,
                    span,
                )?),
                None => None,
            },
        };
        self.tables.loaded.insert(path.to_owned(), file.clone());
        Ok(file)
    }

    pub(super) fn read_bytes(&self, path: &str, span: Span) -> Checked<Option<Vec<u8>>> {
        self.setup
            .options
            .limits
            .read(&*self.setup.files, path, span)
    }

    fn add_file(
        &mut self,
        path: &str,
        text: String,
        identity: String,
        is_library: bool,
        span: Span,
    ) -> Checked<Rc<SplicedFile>> {
        self.tables.bytes_read += text.len() as u64;
        let fits = self.tables.bytes_read <= self.setup.options.limits.get(Limit::Bytes);
        let source = if fits {
            self.tables.sources.add(path, text, is_library)
        } else {
            None
        };
        let source = source.ok_or_else(|| self.setup.options.limits.too_long(path, span))?;
        Ok(Rc::new(SplicedFile::new(
            source,
            identity,
            self.setup.options.standard,
        )))
    }

    fn open(&mut self, file: Rc<SplicedFile>, level: u32, next_folder: usize) {
        self.state.reading.open_files.push(OpenFile {
            file,
            offset: 0,
            at_line_start: true,
            text_start: 0,
            starts_mid_line: false,
            after_white: true,
            level,
            next_folder,
            outer_conditionals: self.state.reading.conditionals.len(),
            line_shifts: Rc::default(),
            presumed_name: None,
        });
    }

    pub(super) fn close_file(&mut self) {
        if let Some(open) = self.state.reading.open_files.pop() {
            self.close_conditionals(open.outer_conditionals);
        }
        if self.state.reading.open_files.is_empty() {
            self.finish();
        }
    }
}
