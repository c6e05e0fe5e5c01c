//! Parsing a whole program, and the bodies of a definition.

use std::rc::Rc;

use super::definition::Scope;
use super::fragment::Fragment;
use super::package::Program;
use super::parser::Parser;
use super::tokens::END;
use super::world::World;
use crate::diagnostic::Checked;

impl World {
    pub(super) fn parse_bodies(
        &mut self,
        definition: u32,
        scope: &Scope,
    ) -> Checked<Vec<Rc<Fragment>>> {
        let grammar = self.grammar.clone();
        let owner = self.definition(definition);
        let bodies: Vec<_> = owner
            .texts
            .iter()
            .cloned()
            .zip(owner.results.iter().copied())
            .collect();
        let parse = |(tokens, kind)| {
            let mut parser = Parser::new(self, &grammar, scope, Some(definition), &tokens);
            let mark = parser.mark();
            let name = &grammar.rule(kind).name;
            let matched = parser.parse(kind)?;
            if matched && parser.token().symbol == END {
                parser.take_directives();
                return Ok(parser.take_fragment(mark, kind));
            }
            let error = parser.complaint(&format!("this is not one `{name}`: "));
            Err(if matched && name == "stm" {
                error.hint("for several statements, add a second pair of braces")
            } else {
                error
            }
            .into())
        };
        bodies.into_iter().map(parse).collect()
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
    /// The preprocessor can make C of what no grammar takes. A declaration that invokes none of our macros, and
    /// that the preprocessor may change, is therefore passed on as it stands.
    fn pass_over(&mut self) -> bool {
        let mut end = self.at;
        let mut depth = 0;
        let mut is_preprocessed = false;
        while self.world.tokens[end as usize].symbol != END {
            let text = self.world.text(end);
            if self.macro_at(end).is_some() {
                // What stands before a top-level invocation may be a preprocessor macro with no semicolon.
                if depth > 0 || self.world.text(end.max(1) - 1) != ")" {
                    return false;
                }
                break;
            }
            is_preprocessed |= self.is_macro_name(end)
                || end > self.at && self.world.tokens[end as usize].has_directives();
            depth += i32::from(matches!(text, "(" | "[" | "{"))
                - i32::from(matches!(text, ")" | "]" | "}"));
            end += 1;
            if depth <= 0
                && (text == ";" || text == "}" && self.world.tokens[end as usize].indent.is_some())
            {
                break;
            }
        }
        let is_guarded = self.token().has_directives() && {
            let last = self.world.directives[self.token().directives.1 as usize - 1];
            ["#if", "#el"].iter().any(|start| {
                self.world
                    .symbols
                    .text(last.symbol)
                    .replace(' ', "")
                    .starts_with(start)
            })
        };
        let passes = end > self.at && (is_preprocessed || is_guarded);
        while passes && self.at < end {
            self.take_token();
        }
        passes
    }
}
