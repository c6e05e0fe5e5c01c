//! Parsing a whole program, and the bodies of a definition.

use std::rc::Rc;

use super::definition::{Definition, Scope};
use super::fragment::Fragment;
use super::package::Program;
use super::parser::Parser;
use super::tokens::{END, nesting_change};
use super::world::World;
use crate::diagnostic::Checked;

impl World {
    pub(super) fn parse_bodies(
        &mut self,
        definition: u32,
        scope: &Scope,
    ) -> Checked<Vec<Rc<Fragment>>> {
        let grammar = self.grammar.clone();
        let Definition { texts, results, .. } = self.definition(definition);
        let mut bodies = Vec::new();
        for (tokens, kind) in texts.clone().into_iter().zip(results.clone()) {
            let mut parser = Parser::new(self, &grammar, scope, Some(definition), &tokens);
            let mark = parser.mark();
            let matched = parser.parse(kind)?;
            if !matched || parser.token().symbol != END {
                let name = &grammar.rule(kind).name;
                let mut error = parser.complaint(&format!("this is not one `{name}`: "));
                if matched && name == "stm" {
                    error = error.hint("for several statements, add a second pair of braces");
                }
                return Err(error.into());
            }
            parser.take_directives();
            bodies.push(parser.take_fragment(mark, kind));
        }
        Ok(bodies)
    }

    /// Gives the program up to its first error, which is reported.
    pub(super) fn parse_program(&mut self, program: &Program) -> Rc<Fragment> {
        let grammar = self.grammar.clone();
        let mut parser = Parser::new(self, &grammar, &program.scope, None, &program.tokens);
        let start = parser.mark();
        while parser.token().symbol != END {
            let mark = parser.mark();
            let outcome = parser.parse(grammar.start).and_then(|matched| {
                match matched && parser.at > mark.token || parser.pass_over() {
                    true => Ok(()),
                    false => Err(parser.complaint("").into()),
                }
            });
            if let Err(error) = outcome {
                parser.go_back(mark);
                parser.world.diagnostics.push(*error);
                return parser.take_fragment(start, grammar.start);
            }
        }
        parser.take_directives();
        parser.take_fragment(start, grammar.start)
    }
}

impl Parser<'_> {
    /// The preprocessor can make C of what no grammar takes. A declaration that invokes none of our
    /// macros, and that the preprocessor may change, is therefore passed on as it stands.
    fn pass_over(&mut self) -> bool {
        let mut end = self.at;
        let mut depth = 0;
        let mut is_preprocessed = false;
        while self.world.tokens[end as usize].symbol != END {
            let text = self.world.text(end);
            if self.macro_at(end).is_some() {
                // What stands before a top-level invocation may be a preprocessor macro with no
                // semicolon.
                if depth > 0 || self.world.text(end.max(1) - 1) != ")" {
                    return false;
                }
                break;
            }
            is_preprocessed |= self.is_macro_name(end)
                || end > self.at && self.world.tokens[end as usize].has_directives();
            depth += nesting_change(text);
            end += 1;
            if depth <= 0
                && (text == ";" || text == "}" && self.world.tokens[end as usize].indent.is_some())
            {
                break;
            }
        }
        let directive = self.world.directives_before(self.token()).last();
        let is_guarded = directive.is_some_and(|directive| {
            let line = self.world.symbols.text(directive.symbol).replace(' ', "");
            line.starts_with("#if") || line.starts_with("#el")
        });
        let passes = end > self.at && (is_preprocessed || is_guarded);
        while passes && self.at < end {
            self.take_token();
        }
        passes
    }
}
