//! `#include`, and opening and closing files.

use std::rc::Rc;

use super::features::is_standard_header;
use super::reader::OpenFile;
use super::search::HeaderName;
use super::symbols::Symbol;
use super::token::Token;
use super::{Preprocessor, rules};
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits::Limit;
use crate::source::Span;
use crate::splices::SplicedFile;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IncludeKind {
    Plain,
    Next,
    /// [GNU] `#import`: once only.
    Import,
}

impl Preprocessor {
    /// Stacks up the predefined macros, the command line's, the forced includes and the main file.
    pub(super) fn open_first_files(&mut self, main: &str) {
        if let Err(error) = self.try_open_first_files(main) {
            self.stop(*error);
        }
    }

    fn try_open_first_files(&mut self, main: &str) -> Checked<()> {
        let Some(file) = self.load(main, false, Span::NOWHERE)? else {
            return Err(Diagnostic::error(Span::NOWHERE, format!("cannot find `{main}`")).into());
        };
        self.open(file, 0, 0);
        for path in self.setup.options.forced_includes.clone().into_iter().rev() {
            let header = HeaderName {
                path,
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
            // A file that includes itself twice doubles the work at each level, with no macro
            // involved.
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
                self.directive_step(&rules::INCLUDE, span, Symbol::HASH, |_| {
                    let name = &file.source.name;
                    if is_spent {
                        format!("`{name}` is to be read only once, and already was.")
                    } else {
                        format!("Reading goes on in `{name}`.")
                    }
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
                "the built-in library needs the machine; to run Metalang99 as plain macros, \
                 supply its real headers"
            }
            None => "name its folder with -I, or on the page add it as a file",
        };
        Diagnostic::error(span, format!("cannot find the header `{}`", header.path))
            .hint(hint)
            .into()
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
