//! `#include`, and opening and closing files.

use std::rc::Rc;

use super::numbering::Numbering;
use super::reader::OpenFile;
use super::search::{BUILT_IN_FOLDER, HeaderName};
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
        // A parser hands over its own text later.
        if !self.setup.environment.is_for_parser {
            let missing = || Diagnostic::error(Span::NOWHERE, format!("cannot find `{main}`"));
            let file = self.load(main, false, Span::NOWHERE)?.ok_or_else(missing)?;
            self.open(file, 0, 0);
        }
        let included = self
            .setup
            .options
            .forced_includes
            .iter()
            .map(|path| (path.clone(), false));
        let macro_files = self
            .setup
            .compiler()
            .into_iter()
            .flat_map(|compiler| &compiler.macro_files);
        let forced: Vec<_> = macro_files
            .map(|path| (path.clone(), true))
            .chain(included)
            .collect();
        let working_folder = if self.setup.compiler().is_some() {
            "."
        } else {
            ""
        };
        for (path, is_for_macros) in forced.into_iter().rev() {
            let header = HeaderName {
                path,
                is_angled: false,
            };
            let found = self.search(&header, Some(working_folder), 0, Span::NOWHERE)?;
            let (file, next_folder) =
                found.ok_or_else(|| self.missing_header(&header, Span::NOWHERE))?;
            let is_folded = is_for_macros || self.folds(&file, false);
            self.open(file, 1, next_folder).is_folded = is_folded;
        }
        self.open_preludes()
    }

    pub(super) fn include(
        &mut self,
        span: Span,
        kind: IncludeKind,
        tokens: &[Token],
    ) -> Checked<()> {
        let (header, extra) = self.header_name(span, tokens)?;
        self.warn_of_extra_tokens(extra, "#include");
        let is_computed = tokens[0].step != 0 || self.is_under_computed_include();
        let entered = match self.find_header(&header, kind == IncludeKind::Next, span) {
            Ok(Some((file, next_folder))) => {
                let is_folded = self.folds(&file, is_computed);
                if is_folded {
                    self.pass_on_line(&header.directive(), span.start);
                }
                self.enter_header(span, kind, file, next_folder, is_folded)
            }
            Ok(None) if self.is_left_to_compiler(&header, span) => {
                self.keep_standard_header(span, &header);
                Ok(())
            }
            Ok(None) if self.setup.environment.is_for_parser => {
                self.pass_on_line(&header.directive(), span.start);
                Ok(())
            }
            Ok(None) => Err(self.missing_header(&header, span)),
            Err(error) => Err(error),
        };
        if let Err(error) = entered {
            self.stop(*error);
        }
        Ok(())
    }

    fn enter_header(
        &mut self,
        span: Span,
        kind: IncludeKind,
        file: Rc<SplicedFile>,
        next_folder: usize,
        is_folded: bool,
    ) -> Checked<()> {
        let includer = self.state.reading.open_files.last();
        let level = includer.map_or(0, |open| open.level) + 1;
        let is_folded = is_folded || includer.is_some_and(|open| open.is_folded);
        self.check_include_limits(span, level, &file.source.name)?;
        self.state.reading.includes += 1;
        let first = self.tables.first_includes.get(&file.identity);
        let was_read = first.is_some_and(|&(first, _)| first < self.state.reading.includes);
        let is_spent = self.state.reading.once.contains(&file.identity)
            || kind == IncludeKind::Import && was_read;
        if kind == IncludeKind::Import {
            Rc::make_mut(&mut self.state.reading.once).push(file.identity.clone());
        }
        self.directive_step(&rules::INCLUDE, span, Symbol::HASH, |_| {
            let name = &file.source.name;
            if is_spent {
                format!("`{name}` is to be read only once, and already was.")
            } else {
                format!("Reading goes on in `{name}`.")
            }
        });
        if self.is_entry_to_library(&file, level) {
            (self.setup.host.enter_header)(self, &file.source.name);
        }
        if !is_spent {
            // The directive's own line belongs to the includer's text.
            if is_folded && self.state.frames.is_empty() {
                self.flush_output();
            }
            self.open(file, level, next_folder).is_folded = is_folded;
        }
        Ok(())
    }

    /// Whether `file`, which is not open, is a built-in header that no other one includes.
    fn is_entry_to_library(&self, file: &SplicedFile, level: u32) -> bool {
        let is_built_in = |file: &SplicedFile| file.source.name.starts_with(BUILT_IN_FOLDER);
        let includer = self.state.reading.open_files.last();
        is_built_in(file) && !includer.is_some_and(|it| it.level < level && is_built_in(&it.file))
    }

    fn check_include_limits(&self, span: Span, level: u32, name: &str) -> Checked<()> {
        let limits = &self.setup.options.limits;
        let exceeded = |limit| limits.exceeded(limit, span, &format!("at `{name}`"));
        if u64::from(level) >= limits.get(Limit::IncludeDepth) {
            let hint = "a file that includes itself needs a guard or `#pragma once`";
            return Err(exceeded(Limit::IncludeDepth).hint(hint).into());
        }
        // A file that includes itself twice doubles the work at each level, with no macro involved.
        if self.state.reading.includes >= limits.get(Limit::Includes) {
            return Err(exceeded(Limit::Includes).into());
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

    /// With no system headers at hand, the result still compiles with the line kept.
    fn keep_standard_header(&mut self, span: Span, header: &HeaderName) {
        let line = format!("#include <{}>", header.path);
        self.pass_on_line(&line, span.start);
        self.outcome.lacks_headers = true;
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
            None if self.setup.compiler().is_some() => {
                "the compile command names no folder that has it; if the build generates it, run \
                 the build first"
            }
            None => "name its folder with -I, or on the page add it as a file",
        };
        Diagnostic::error(span, format!("cannot find the header `{}`", header.path))
            .hint(hint)
            .into()
    }

    pub(super) fn open(
        &mut self,
        file: Rc<SplicedFile>,
        level: u32,
        next_folder: usize,
    ) -> &mut OpenFile {
        if !self.tables.first_includes.contains_key(&file.identity) {
            let first = (self.state.reading.includes, file.source.name.clone());
            self.tables
                .first_includes
                .insert(file.identity.clone(), first);
        }
        let index = self.state.reading.open_files.len();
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
            numbering: Numbering::default(),
            is_folded: false,
        });
        &mut self.state.reading.open_files[index]
    }

    pub(super) fn close_file(&mut self) {
        if let Some(open) = self.state.reading.open_files.pop() {
            if !self.is_replaying {
                self.tables.closed.push(open.file.source.start);
            }
            self.close_conditionals(open.outer_conditionals);
            if self.is_entry_to_library(&open.file, open.level) {
                (self.setup.host.leave_header)(self, &open.file.source.name);
            }
        }
        if self.state.reading.open_files.is_empty() {
            self.finish();
        }
    }
}
