//! `#pragma`, `_Pragma`, and gcc's old `#assert`.

use std::rc::Rc;

use super::directive::PendingKind;
use super::symbols::Symbol;
use super::token::Token;
use super::{Frame, Preprocessor, rules};
use crate::diagnostic::{Checked, Diagnostic};
use crate::source::Span;
use crate::trace::TokenKind;

impl Preprocessor {
    pub(super) fn pragma(&mut self, span: Span, tokens: &[Token]) -> Checked<()> {
        let word = |index: usize| tokens.get(index).map_or("", |&token| self.text(token));
        let sentence = match (word(0), word(1)) {
            ("once", _) => {
                self.read_only_once();
                "This file will not be included again.".to_owned()
            }
            ("push_macro", _) => self.push_or_pop_macro(span, tokens, true)?,
            ("pop_macro", _) => self.push_or_pop_macro(span, tokens, false)?,
            ("GCC", "poison") => self.poison(&tokens[2..])?,
            ("GCC", "system_header" | "dependency") => {
                "This pragma does not change the result.".to_owned()
            }
            ("GCC", level @ ("warning" | "error")) => {
                let is_error = level == "error";
                let message = self.string_operand(tokens.get(2..3).unwrap_or_default());
                let message = message
                    .ok_or_else(|| Diagnostic::error(span, "this pragma needs a string literal"))?;
                self.report(if is_error {
                    Diagnostic::error(span, message)
                } else {
                    Diagnostic::warning(span, message)
                });
                return Ok(());
            }
            // The only two whose macros `gcc -E` expands.
            ("message" | "redefine_extname", _) => {
                self.expand_line(
                    PendingKind::Pragma(tokens[0]),
                    span,
                    tokens[0],
                    &tokens[1..],
                );
                return Ok(());
            }
            _ => return self.pass_on_pragma(span, tokens),
        };
        self.directive_step(&rules::PRAGMA, span, Symbol::HASH, |_| sentence);
        Ok(())
    }

    pub(super) fn pass_on_pragma(&mut self, span: Span, tokens: &[Token]) -> Checked<()> {
        let line = format!("#pragma {}", self.joined(tokens));
        self.pass_on_line(line.trim_end(), span.start);
        self.directive_step(&rules::PRAGMA, span, Symbol::HASH, |_| {
            format!("`{line}` is passed on to the compiler.")
        });
        Ok(())
    }

    /// The primitive behind `_Pragma`. The pragma runs once the call is out of the way.
    pub(super) fn pragma_operator(&mut self, frame: &Frame) {
        let Some(text) = self.string_operand(self.expanded_argument(frame, 0)) else {
            let error = self.error_at(frame.name, "`_Pragma` takes a parenthesized string literal");
            return self.report_in_call(frame, *error);
        };
        let tokens = self.lex_text(&text, frame.name);
        let span = self.span_of(frame.name);
        self.state.reading.pragma_operator = Some((span, self.expanded_argument(frame, 0)[0]));
        self.scratch.requested_pragma = Some((span, tokens));
    }

    /// The text of the one string literal in `tokens`, with `\"` and `\\` undone.
    fn string_operand(&self, tokens: &[Token]) -> Option<String> {
        let &[string] = tokens else { return None };
        let (_, quoted) = self
            .text(string)
            .split_once('"')
            .filter(|_| self.kind(string) == TokenKind::String)?;
        let mut text = String::new();
        let mut characters = quoted[..quoted.len() - 1].chars().peekable();
        while let Some(character) = characters.next() {
            text.push(
                characters
                    .next_if(|next| character == '\\' && matches!(next, '"' | '\\'))
                    .unwrap_or(character),
            );
        }
        Some(text)
    }

    fn push_or_pop_macro(&mut self, span: Span, tokens: &[Token], pushes: bool) -> Checked<String> {
        let name = self
            .split_operand(&tokens[1..])?
            .0
            .and_then(|operand| self.string_operand(operand));
        let pragma = self.text(tokens[0]);
        let name = name.ok_or_else(|| {
            Diagnostic::error(span, format!("expected `#pragma {pragma}(\"NAME\")`"))
        })?;
        let symbol = self
            .lex_text(&name, tokens[0])
            .first()
            .map_or(Symbol::OVERFLOW, |token| token.symbol());
        let binding = self.binding(symbol);
        let pushed = Rc::make_mut(&mut self.state.reading.pushed_macros);
        if pushes {
            pushed.push((symbol, binding));
            return Ok(format!("What `{name}` means now is saved."));
        }
        let Some(index) = pushed.iter().rposition(|&(saved, _)| saved == symbol) else {
            return Ok(format!(
                "Nothing was saved for `{name}`, so nothing changes."
            ));
        };
        let (_, saved) = pushed.remove(index);
        self.rebind(symbol, saved.kind, saved.definition);
        Ok(format!(
            "`{name}` means again what it did when it was saved."
        ))
    }

    fn poison(&mut self, names: &[Token]) -> Checked<String> {
        for &name in names {
            if self.kind(name) != TokenKind::Name {
                return Err(self.error_at(name, "only identifiers can be poisoned"));
            }
            self.rebind(name.symbol(), Default::default(), 0);
            self.state.bindings[name.symbol().index()].is_poisoned = true;
            self.state.reading.has_poison = true;
        }
        Ok(format!(
            "From here on, writing `{}` is an error.",
            self.joined(names)
        ))
    }

    pub(super) fn reject_poisoned(&mut self, line: &[Token], is_directive: bool) {
        if is_directive && line.len() > 2 && self.joined(&line[..3]) == "pragma GCC poison" {
            return;
        }
        for &name in line {
            if self.binding(name.symbol()).is_poisoned {
                self.report(*self.error_at(
                    name,
                    format!("attempt to use poisoned `{}`", self.text(name)),
                ));
            }
        }
    }

    /// [GNU] `#assert predicate(answer)` and `#unassert`.
    pub(super) fn change_assertion(
        &mut self,
        span: Span,
        directive: Token,
        tokens: &[Token],
    ) -> Checked<()> {
        let predicate = match tokens.first() {
            Some(&name) => self.predicate(name)?,
            None => {
                let message = format!("no predicate given in #{}", self.text(directive));
                return Err(Diagnostic::error(span, message).into());
            }
        };
        let answer = self
            .split_operand(&tokens[1..])?
            .0
            .map(|answer| self.joined(answer));
        let asserts = self.text(directive) == "assert";
        let assertions = Rc::make_mut(&mut self.state.reading.assertions);
        match answer {
            Some(answer) if asserts => assertions.push((predicate, answer)),
            None if asserts => {
                return Err(Diagnostic::error(span, "expected `#assert predicate(answer)`").into());
            }
            answer => assertions.retain(|known| !is_answer(known, predicate, answer.as_deref())),
        }
        Ok(())
    }

    fn predicate(&self, name: Token) -> Checked<Symbol> {
        if self.kind(name) != TokenKind::Name {
            let message = format!("predicates must be identifiers, not `{}`", self.text(name));
            return Err(self.error_at(name, message));
        }
        Ok(name.symbol())
    }

    /// Replaces each `#predicate(answer)` in a condition with 1 or 0, before any macro is expanded.
    pub(super) fn test_assertions(&mut self, mut rest: &[Token]) -> Checked<Vec<Token>> {
        let mut tokens = Vec::with_capacity(rest.len());
        let mut open_calls = 0;
        while let Some((&token, after)) = rest.split_first() {
            rest = after;
            // Inside a macro's arguments a `#` is only a token.
            if token.is(Symbol::OPEN) {
                let is_call = tokens
                    .last()
                    .is_some_and(|name: &Token| self.lookup(name.symbol()).is_some());
                open_calls += i32::from(open_calls > 0 || is_call);
            }
            open_calls -= i32::from(open_calls > 0 && token.is(Symbol::CLOSE));
            match after.first() {
                Some(&predicate) if token.symbol().is_hash() && open_calls == 0 => {
                    let (answer, after) = self.split_operand(&after[1..])?;
                    let answer = answer.map(|answer| self.joined(answer));
                    let holds = self
                        .state
                        .reading
                        .assertions
                        .iter()
                        .any(|known| is_answer(known, predicate.symbol(), answer.as_deref()));
                    tokens.push(token.respelled(Symbol::of_byte(holds.into())).white(true));
                    rest = after;
                }
                _ => tokens.push(token),
            }
        }
        Ok(tokens)
    }
}

fn is_answer(known: &(Symbol, String), predicate: Symbol, answer: Option<&str>) -> bool {
    known.0 == predicate && answer.is_none_or(|answer| answer == known.1)
}
