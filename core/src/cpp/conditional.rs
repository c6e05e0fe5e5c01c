//! `#if` and its relatives.

use super::directive::PendingKind;
use super::expression::Remarks;
use super::symbols::Symbol;
use super::token::Token;
use super::{Preprocessor, rules};
use crate::cause::{Cause, Code};
use crate::diagnostic::{Checked, Diagnostic};
use crate::dialect::Feature;
use crate::source::{Loc, Span};
use crate::spelling::nearest;
use crate::splices::SplicedFile;
use crate::trace::Branch;

/// An `#if` whose `#endif` has not been read.
#[derive(Clone, Copy)]
pub(super) struct Conditional {
    opened: Span,
    /// Where the group that is being read starts.
    group_start: Loc,
    is_decided: bool,
    has_else: bool,
}

impl Preprocessor {
    pub(super) fn open_conditional(
        &mut self,
        span: Span,
        name: Token,
        rest: &[Token],
    ) -> Checked<()> {
        let conditional = Conditional {
            opened: span,
            group_start: span.end,
            is_decided: false,
            has_else: false,
        };
        self.state.reading.conditionals.push(conditional);
        self.test_condition(span, name, rest)
    }

    /// `#elif` in its three forms, `#else` and `#endif`.
    pub(super) fn continue_conditional(
        &mut self,
        span: Span,
        hash_offset: usize,
        name: Token,
        rest: &[Token],
    ) -> Checked<()> {
        let directive = self.conditional_directive(name);
        let outer = self
            .state
            .reading
            .open_files
            .last()
            .map_or(0, |open| open.outer_conditionals);
        let Some(conditional) = self.state.reading.conditionals[outer..].last_mut() else {
            return Err(Diagnostic::error(span, format!("{directive} without #if")).into());
        };
        // A guarded header is skipped at once when it is included again.
        let group_ends = &mut self.tables.group_ends;
        if group_ends.get(&conditional.group_start) != Some(&hash_offset) {
            group_ends.insert(conditional.group_start, hash_offset);
        }
        let Conditional {
            is_decided,
            has_else,
            ..
        } = *conditional;
        conditional.has_else |= directive == "#else";
        if directive == "#else" || directive == "#endif" {
            self.warn_of_extra_tokens(rest, directive);
        }
        if directive == "#endif" {
            self.state.reading.conditionals.pop();
        } else if has_else {
            self.enter_group(span, false, |_| "It follows an `#else`".into());
            return Err(Diagnostic::error(span, format!("{directive} after #else")).into());
        } else if is_decided {
            self.enter_group(span, false, |_| "An earlier branch was taken".into());
        } else if directive == "#else" {
            self.enter_group(span, true, |_| "No earlier branch was taken".into());
        } else {
            return self.test_condition(span, name, rest);
        }
        Ok(())
    }

    /// The directive of this `name`, with its `#`.
    fn conditional_directive(&self, name: Token) -> &'static str {
        match self.text(name) {
            "if" => "#if",
            "ifdef" => "#ifdef",
            "ifndef" => "#ifndef",
            "elif" => "#elif",
            "elifdef" => "#elifdef",
            "elifndef" => "#elifndef",
            "else" => "#else",
            _ => "#endif",
        }
    }

    fn test_condition(&mut self, span: Span, name: Token, rest: &[Token]) -> Checked<()> {
        let directive = self.conditional_directive(name);
        if !directive.ends_with("def") {
            let condition = self
                .test_assertions(rest)
                .inspect_err(|_| self.enter_faulty_group(span))?;
            self.expand_line(PendingKind::Condition, span, name, &condition);
            return Ok(());
        }
        let tested = self
            .macro_name(span, rest, directive)
            .inspect_err(|_| self.enter_faulty_group(span))?;
        self.warn_of_extra_tokens(&rest[1..], directive);
        let is_defined = self.lookup(tested.symbol()).is_some();
        self.enter_group(span, is_defined != directive.ends_with("ndef"), |cpp| {
            format!(
                "`{}` is {}defined",
                cpp.text(tested),
                if is_defined { "" } else { "not " }
            )
        });
        Ok(())
    }

    pub(super) fn finish_condition(
        &mut self,
        span: Span,
        tokens: &[Token],
        has_failed: bool,
    ) -> Checked<()> {
        if has_failed {
            self.enter_faulty_group(span);
            return Ok(());
        }
        let (value, remarks) = match self.evaluate(span, tokens) {
            Ok(evaluated) => evaluated,
            Err(error) => {
                self.enter_faulty_group(span);
                self.reject_condition(tokens, *error);
                return Ok(());
            }
        };
        self.enter_group(span, value != 0, |cpp| {
            let condition = cpp.row(tokens.iter().copied(), 60).text();
            let remark = cpp.remark_on_condition(tokens, &remarks);
            format!("The condition `{condition}` is {value}{remark}")
        });
        if self.keeps_journal() {
            self.journal_condition(span, tokens, value != 0, remarks);
        }
        Ok(())
    }

    /// What a reader may not expect of a condition, in parentheses.
    fn remark_on_condition(&self, tokens: &[Token], remarks: &Remarks) -> String {
        let unknown = tokens.iter().find(|&&token| self.counts_as_zero(token));
        let unknown = unknown.map(|&name| format!("the name `{}` counts as 0", self.text(name)));
        let unsigned = remarks.unsigned_comparison().map(|comparison| {
            format!(
                "`{}` is compared as unsigned, since `{}` is",
                self.spelled(&tokens[comparison.negative.clone()], 20),
                self.text(self.unsigned_literal(tokens, comparison))
            )
        });
        match Vec::from_iter(unknown.into_iter().chain(unsigned)).join("; ") {
            remarks if remarks.is_empty() => remarks,
            remarks => format!(" ({remarks})"),
        }
    }

    /// A call of what is no macro reads as `0 (`, and that is all that a compiler says of it.
    #[cold]
    fn reject_condition(&mut self, tokens: &[Token], mut error: Diagnostic) {
        let is_call = |pair: &&[Token]| {
            self.counts_as_zero(pair[0])
                && pair[1].is(Symbol::OPEN)
                && pair[1].at == error.span.start
        };
        let Some(&[name, _]) = tokens.windows(2).find(is_call) else {
            return self.report(error);
        };
        let text = self.text(name);
        let mut cause = Cause::from(Code::UndefinedInCondition);
        if text == "sizeof" {
            error = error
                .hint("the preprocessor knows no types, so it takes `sizeof` as 0")
                .hint("test a macro such as `__SIZEOF_LONG__`, or use `_Static_assert`");
        } else if name.is_painted() {
            error = error.hint(format!(
                "`{text}` turned up inside its own expansion, so it stays, and counts as 0"
            ));
        } else if let Some(meant) = nearest(text, self.macro_names()) {
            error = error.hint(format!(
                "`{text}` is no macro, so it counts as 0; `{meant}` is"
            ));
            cause.fix = self.respelling(name, meant);
        } else {
            error = error
                .hint(format!("`{text}` is no macro, so it counts as 0"))
                .hint(format!(
                    "include its header first, or test `#ifdef {text}` on a line of its own"
                ));
        }
        self.blaming(Some(cause), |cpp| cpp.report(error));
    }

    fn enter_faulty_group(&mut self, span: Span) {
        self.enter_group(span, false, |_| "The condition has an error".into());
    }

    /// Goes on into the group after the directive at `span`, or past it.
    fn enter_group(&mut self, span: Span, is_taken: bool, reason: impl Fn(&Self) -> String) {
        if let Some(conditional) = self.state.reading.conditionals.last_mut() {
            conditional.group_start = span.end;
            conditional.is_decided |= is_taken;
        }
        let skipped = if is_taken {
            None
        } else {
            self.skip_group(span.end)
        };
        let sentence = |cpp: &Self| {
            format!(
                "{}, so this branch is {}.",
                reason(cpp),
                if is_taken { "taken" } else { "skipped" }
            )
        };
        if !self.is_replaying && !span.start.is_library() {
            let branch = Branch {
                directive: span,
                skipped,
                sentence: sentence(self),
            };
            self.outcome.note_branch(branch);
        }
        self.directive_step(&rules::CONDITION, span, Symbol::HASH, sentence);
    }

    /// Moves to the directive that ends the group, and gives what lay between.
    fn skip_group(&mut self, group_start: Loc) -> Option<Span> {
        let open = self.state.reading.open_files.last_mut()?;
        let start = open.offset;
        open.offset = *self
            .tables
            .group_ends
            .get_or_insert_with(group_start, || find_group_end(&open.file, start));
        open.at_line_start = true;
        Some(Span {
            start: open.file.loc(start),
            end: open.file.loc(open.offset),
        })
    }

    /// Reports the conditionals that the file now ending left open.
    pub(super) fn close_conditionals(&mut self, outer: usize) {
        for conditional in self.state.reading.conditionals.split_off(outer) {
            self.report(
                Diagnostic::error(conditional.opened, "unterminated #if")
                    .hint("add an #endif in the same file"),
            );
        }
    }
}

/// The offset of the `#` that ends the group in which the line end at `offset` lies, or the text's
/// length.
fn find_group_end(file: &SplicedFile, offset: usize) -> usize {
    let text = file.text();
    let mut lexer = file.lexer(offset);
    let mut depth = 0;
    loop {
        lexer.skip_line();
        if lexer.rest().is_empty() {
            return text.len();
        }
        lexer.offset += 1;
        lexer.skip_blanks();
        let hash_offset = lexer.offset;
        let Some(hash_length) = lexer.hash_length() else {
            continue;
        };
        lexer.offset += hash_length;
        lexer.skip_blanks();
        let name_start = lexer.offset;
        if !lexer.at_line_end() {
            lexer.token();
        }
        match (&text[name_start..lexer.offset], depth) {
            ("if" | "ifdef" | "ifndef", _) => depth += 1,
            ("elif" | "else" | "endif", 0) => return hash_offset,
            ("elifdef" | "elifndef", 0) if file.dialect.has(Feature::Elifdef) => {
                return hash_offset;
            }
            ("endif", _) => depth -= 1,
            _ => {}
        }
    }
}
