//! How far a token or a call reaches in the source. A token knows only where it starts.

use super::Preprocessor;
use super::token::Token;
use crate::lexer::Lexer;
use crate::source::{Loc, Span};

impl Preprocessor {
    /// The span of the token that is written where `token` is.
    pub fn span_of(&self, token: Token) -> Span {
        self.span_at(token.at)
    }

    pub fn span_at(&self, start: Loc) -> Span {
        let Some(file) = self.tables.sources.file(start) else {
            return Span::NOWHERE;
        };
        let mut lexer = Lexer::new(&file.text, file.offset(start), self.setup.options.standard);
        if !lexer.at_line_end() {
            lexer.token();
        }
        Span {
            start,
            end: file.start.plus(lexer.offset),
        }
    }

    /// The span of the name at `start` and of the parenthesised arguments after it, if it has any.
    pub fn call_span_at(&self, start: Loc) -> Span {
        let name = self.span_at(start);
        let Some(file) = self.tables.sources.file(start) else {
            return name;
        };
        let mut lexer = Lexer::new(
            &file.text,
            file.offset(name.end),
            self.setup.options.standard,
        );
        let mut depth = 0;
        // The bound keeps a scene's cost independent of the file's size.
        for _ in 0..2000 {
            lexer.skip_blanks();
            match (lexer.rest().first(), depth) {
                (Some(b'('), _) => depth += 1,
                (None, _) | (_, 0) => break,
                (Some(b')'), 1) => {
                    return Span {
                        start,
                        end: file.start.plus(lexer.offset + 1),
                    };
                }
                (Some(b')'), _) => depth -= 1,
                _ => {}
            }
            lexer.token();
        }
        name
    }
}
