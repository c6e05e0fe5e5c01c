//! `__LINE__` and `__FILE__`, and the directives that change them.

use std::rc::Rc;

use super::macros::BindingKind;
use super::symbols::Symbol;
use super::token::Token;
use super::{Frame, Preprocessor, Purpose, rules};
use crate::diagnostic::{Checked, Diagnostic};
use crate::dialect::Feature;
use crate::source::{Loc, Span, folder_of};
use crate::trace::TokenKind;

/// What `#line` and line markers have made of an open file's name and lines.
#[derive(Clone, Default)]
pub(super) struct Numbering {
    /// From each `#line` on, what it adds to line numbers. A call's arguments may have been read
    /// before one.
    shifts: Rc<Vec<(Loc, i64)>>,
    /// The string literal that was given for `__FILE__`.
    name: Option<Symbol>,
    /// The same for the files that line markers have left for another, innermost last.
    outer_names: Rc<Vec<Option<Symbol>>>,
}

impl Numbering {
    /// How many includes deep the line markers say that this is.
    pub fn depth(&self) -> u64 {
        self.outer_names.len() as u64
    }
}

impl Preprocessor {
    /// [GNU] `# 12 "file" 1`, whose flag 1 enters a file and 2 returns from one.
    pub(super) fn line_marker(&mut self, span: Span, number: Token, rest: &[Token]) -> Checked<()> {
        let mut name = rest.first().copied();
        let flag = rest.get(1).and_then(|flag| flag.symbol().as_byte());
        let is_nameless = name.is_some_and(|name| self.text(name) == "\"\"");
        if let Some(open) = self.state.reading.open_files.last_mut() {
            let numbering = &mut open.numbering;
            let outer_names = Rc::make_mut(&mut numbering.outer_names);
            if flag == Some(1) {
                outer_names.push(numbering.name);
            } else if flag == Some(2)
                && let Some(outer) = outer_names.pop()
            {
                numbering.name = outer;
                name.take_if(|_| is_nameless);
            }
        }
        self.set_line(span, &Vec::from_iter([number].into_iter().chain(name)))
    }

    pub(super) fn set_line(&mut self, span: Span, tokens: &[Token]) -> Checked<()> {
        let Some(&number) = tokens.first() else {
            return Err(Diagnostic::error(span, "#line needs a line number").into());
        };
        let digits = self.text(number).replace('\'', "");
        // gcc lets a number wrap around that does not fit.
        let append =
            |line: u32, digit: char| Some(line.wrapping_mul(10).wrapping_add(digit.to_digit(10)?));
        let line = digits.chars().try_fold(0, append);
        let line = line
            .filter(|_| self.kind(number) == TokenKind::Number)
            .ok_or_else(|| {
                self.error_at(
                    number,
                    format!("`{digits}` after #line is not a positive integer"),
                )
            })?;
        if digits.parse::<u32>().is_err() {
            self.report(Diagnostic::warning(
                self.span_of(number),
                "line number out of range",
            ));
        }
        let name = tokens.get(1).copied();
        if let Some(name) = name.filter(|&name| !self.is_plain_string(name)) {
            let message = format!("`{}` is not a valid file name", self.text(name));
            return Err(self.error_at(name, message));
        }
        self.warn_of_extra_tokens(tokens.get(2..).unwrap_or_default(), "#line");
        if let Some(open) = self.state.reading.open_files.last_mut() {
            let next_line = open.file.source.line(open.file.loc(open.offset)) + 1;
            let shift = i64::from(line) - i64::from(next_line);
            Rc::make_mut(&mut open.numbering.shifts).push((span.start, shift));
            open.numbering.name = name.map(Token::symbol).or(open.numbering.name);
        }
        self.directive_step(&rules::LINE, span, number.symbol(), |_| {
            format!("The next line counts as line {line}.")
        });
        Ok(())
    }

    /// Decides what `__LINE__` gives within the invocation of `name`, outside any replacement.
    /// gcc takes the line of the outermost name that was read straight from the file, where a name
    /// in an argument counts as such, unless an object-like macro began the whole invocation.
    /// clang has no such exception, and moves on to the `)` once it has that.
    pub(super) fn update_site(&mut self, name: Token) {
        let call = self
            .state
            .frames
            .last()
            .filter(|frame| frame.purpose == Purpose::Argument);
        if name.step == 0 && call.is_none() {
            self.state.status.site_is_fixed =
                self.binding(name.symbol()).kind == BindingKind::Object && !self.setup.is_clang;
        }
        let is_from_file = name.step == 0 && (call.is_none() || !self.state.status.site_is_fixed);
        self.state.status.latest_site = if is_from_file {
            name.at
        } else {
            call.map_or(self.state.status.latest_site, |call| call.site)
        };
    }

    /// The number that `__LINE__` has at `site`, in the file that is being read.
    pub(super) fn line_number(&self, site: Loc) -> u32 {
        let line = self
            .tables
            .sources
            .file(site)
            .map_or(0, |file| file.line(site));
        let open = self.state.reading.open_files.last();
        let shifts = open.map_or(&[][..], |open| &open.numbering.shifts);
        let shift = shifts[..shifts.partition_point(|&(from, _)| from < site)]
            .last()
            .map_or(0, |&(_, shift)| shift);
        (i64::from(line) + shift) as u32
    }

    pub(super) fn line_macro(&mut self, frame: &Frame) {
        self.produce_number(frame, self.line_number(frame.site).into());
    }

    pub(super) fn file_macro(&mut self, frame: &Frame, without_folder: bool) {
        let Some(open) = self.state.reading.open_files.last() else {
            return;
        };
        let shown = |path: &str| match without_folder {
            true => path[folder_of(path).len()..].to_owned(),
            false => self.mapped_path(path),
        };
        match open.numbering.name {
            // It has its escapes already, and its closing quote.
            Some(literal) => {
                let literal = format!("\"{}", shown(&self.tables.symbols.text(literal)[1..]));
                let symbol = self.intern(&literal, TokenKind::String);
                self.produce(frame, symbol, false);
            }
            None => {
                let first = self.tables.first_includes.get(&open.file.identity);
                let first = first.filter(|_| self.setup.has(Feature::FirstFileName));
                let path = first.map_or(&open.file.source.name, |(_, path)| path);
                self.produce_string(frame, &shown(path));
            }
        }
    }

    /// `path` after `-fmacro-prefix-map`.
    pub(super) fn mapped_path(&self, path: &str) -> String {
        let mut prefixes = self
            .setup
            .compiler()
            .into_iter()
            .flat_map(|compiler| &compiler.path_prefixes);
        let mapped =
            prefixes.find_map(|(old, new)| Some(format!("{new}{}", path.strip_prefix(old)?)));
        mapped.unwrap_or_else(|| path.to_owned())
    }
}
