//! Making the tokens of a line of the open file.

use super::Preprocessor;
use super::symbols::{Symbol, Symbols};
use super::token::Token;
use crate::diagnostic::Diagnostic;
use crate::dialect::Feature;
use crate::lexer::{Lexer, Quirk, plain_token, unescape_name};
use crate::limits::Limit;
use crate::source::{Span, describe_lookalike};
use crate::splices::SplicedFile;
use crate::trace::TokenKind;

/// A longer line is read in pieces, so that the run can pause inside it.
const PIECE_OF_LINE: usize = 4096;

impl Preprocessor {
    /// Appends the tokens up to the line's end. A directive's are read whole, and may be header
    /// names.
    pub(super) fn lex_line(&mut self, tokens: &mut Vec<Token>, is_directive: bool) {
        self.lex_tokens(tokens, is_directive, usize::MAX);
    }

    /// The same, but it stops once there are `enough` tokens.
    pub(super) fn lex_tokens(
        &mut self,
        tokens: &mut Vec<Token>,
        is_directive: bool,
        enough: usize,
    ) {
        let Some(open) = self.state.reading.open_files.last() else {
            return;
        };
        let file = open.file.clone();
        let mut white = open.after_white;
        let mut lexer = file.lexer(open.offset);
        let text = file.text();
        let most_tokens = self.setup.options.limits.get(Limit::Tokens) as usize;
        let spelled_before = self.tables.symbols.bytes();
        let most_at_once = enough.min(most_tokens).min(PIECE_OF_LINE);
        while tokens.len() < enough {
            // Of the directives, only `#define` is sure to hold no header name.
            if !is_directive || tokens.first().is_some_and(|name| name.is(Symbol::DEFINE)) {
                let count = tokens.len();
                let symbols = &self.tables.symbols;
                lexer.offset = lex_known_tokens(&file, lexer.offset, symbols, tokens, most_at_once);
                if let Some(first) = tokens.get_mut(count).filter(|_| white) {
                    *first = first.white(true);
                    white = false;
                }
                if tokens.len() >= enough || lexer.at_line_end() {
                    break;
                }
            }
            let blank_start = lexer.offset;
            white |= lexer.skip_blanks();
            if lexer.open_comment.is_some() {
                // `peek_source` reports it.
                lexer.offset = blank_start;
                break;
            }
            if lexer.at_line_end() || white && !is_directive && tokens.len() >= PIECE_OF_LINE {
                break;
            }
            if tokens.len() > most_tokens {
                self.exceed(Limit::Tokens);
                break;
            }
            let start = lexer.offset;
            let may_be_header = is_directive
                && matches!(lexer.rest()[0], b'<' | b'"')
                && self.expects_header(tokens);
            let header = if may_be_header {
                lexer.header_name()
            } else {
                None
            };
            let (kind, quirk) = header.map_or_else(|| lexer.token(), |kind| (kind, Quirk::None));
            if let Quirk::Suffix(length) = quirk {
                let suffix = lexer.offset - length as usize..lexer.offset;
                if !self.is_literal_suffix(&file.text()[suffix.clone()], kind) {
                    lexer.offset = suffix.start;
                }
            }
            let token = if quirk == Quirk::None && (kind != TokenKind::Other || header.is_some()) {
                let symbols = &mut self.tables.symbols;
                let symbol = symbols.intern_part(text, start..lexer.offset, kind);
                self.bind_new_symbols();
                Token::new(symbol, file.loc(start))
            } else {
                self.unusual_token(&file, start..lexer.offset, kind, quirk)
            };
            tokens.push(token.white(std::mem::take(&mut white)));
        }
        if file.is_built_in {
            self.tables.built_in_spellings += self.tables.symbols.bytes() - spelled_before;
        }
        self.state.status.cost += 4 * tokens.len() as u64;
        if let Some(open) = self.state.reading.open_files.last_mut() {
            open.offset = lexer.offset;
            open.at_line_start = false;
            open.after_white = white;
        }
        if !is_directive && !file.dialect.has(Feature::LineComments) && !self.setup.is_clang {
            self.reject_line_comment(tokens);
        }
        if self.state.reading.has_poison {
            self.reject_poisoned(tokens, is_directive);
        }
    }

    /// Whether the name right after a literal belongs to it. Old code has macros there, as in
    /// `"%"PRIu64`, and each compiler makes room for those in its own way.
    #[cold]
    fn is_literal_suffix(&self, name: &str, literal: TokenKind) -> bool {
        let is_users = name.starts_with('_');
        if self.setup.is_clang {
            let is_librarys = matches!(
                name,
                "s" | "sv" | "h" | "min" | "ms" | "us" | "ns" | "i" | "il" | "if" | "d" | "y"
            );
            let has_library = self.setup.options.standard.year() >= 2014;
            return is_users || is_librarys && has_library && literal == TokenKind::String;
        }
        let symbol = self.tables.symbols.find(name);
        is_users && !name.starts_with("__") || symbol.and_then(|name| self.lookup(name)).is_none()
    }

    /// In C89, gcc refuses `//` and drops the rest of the line.
    #[cold]
    fn reject_line_comment(&mut self, line: &mut Vec<Token>) {
        let starts_comment = |pair: &[Token]| {
            self.text(pair[0]) == "/" && self.text(pair[1]).starts_with('/') && !pair[1].is_white()
        };
        if let Some(index) = line.windows(2).position(starts_comment) {
            let error = self.error_at(line[index], "C89 has no `//` comments");
            line.truncate(index);
            self.report(*error);
        }
    }

    fn expects_header(&self, directive: &[Token]) -> bool {
        match *directive {
            [name] => matches!(
                self.text(name),
                "include" | "include_next" | "import" | "embed"
            ),
            [first, .., operator, open]
                if open.is(Symbol::OPEN) && self.text(first) != "define" =>
            {
                matches!(
                    operator.symbol(),
                    Symbol::HAS_INCLUDE | Symbol::HAS_INCLUDE_NEXT | Symbol::HAS_EMBED
                )
            }
            _ => false,
        }
    }

    #[cold]
    fn unusual_token(
        &mut self,
        file: &SplicedFile,
        range: std::ops::Range<usize>,
        kind: TokenKind,
        quirk: Quirk,
    ) -> Token {
        let span = Span {
            start: file.loc(range.start),
            end: file.loc(range.end - 1).plus(1),
        };
        let mut text = &file.text()[range];
        match quirk {
            Quirk::Escapes => match unescape_name(text) {
                Ok(name) => return Token::new(self.intern(&name, kind), span.start).escaped(),
                Err(escape) => {
                    let message =
                        format!("universal character `{escape}` is not valid in an identifier");
                    self.report(Diagnostic::error(span, message));
                }
            },
            Quirk::Raw => text = file.source.slice(span),
            Quirk::OpenRawString => self.report(Diagnostic::error(
                span,
                "unterminated or malformed raw string",
            )),
            Quirk::Suffix(_) => {}
            Quirk::OpenQuote if self.setup.has(Feature::Assembly) => {}
            Quirk::OpenQuote => {
                let quote = text
                    .chars()
                    .find(|quote| matches!(quote, '"' | '\''))
                    .unwrap_or('"');
                self.report(Diagnostic::warning(
                    span,
                    format!("missing terminating {quote} character"),
                ));
            }
            Quirk::None => {
                let character = text.chars().next().unwrap_or_default();
                if let Some((name, meant)) = describe_lookalike(character) {
                    let message = format!("stray {name}, which a compiler will reject");
                    let hint = format!(
                        "text pasted from a web page often has these; replace it with {meant}"
                    );
                    self.report(Diagnostic::warning(span, message).hint(hint));
                }
            }
        }
        Token::new(self.intern(text, kind), span.start)
    }

    /// The tokens of a text that no file holds, placed like `model`.
    pub fn lex_text(&mut self, text: &str, model: Token) -> Vec<Token> {
        let mut lexer = Lexer::new(text, 0, self.setup.dialect);
        let mut tokens = Vec::new();
        loop {
            let white = lexer.skip_blanks();
            if lexer.at_line_end() {
                return tokens;
            }
            let start = lexer.offset;
            let (kind, _) = lexer.token();
            tokens.push(
                model
                    .respelled(self.intern(&text[start..lexer.offset], kind))
                    .white(white),
            );
        }
    }
}

/// Appends the [plain](plain_token) tokens from `offset` on whose spellings are known, while at
/// most a space comes between them and there are fewer than `most`. Gives the offset after them.
///
/// Most of a large file goes through this loop, which so is kept free of calls.
#[inline(never)]
fn lex_known_tokens(
    file: &SplicedFile,
    mut offset: usize,
    symbols: &Symbols,
    tokens: &mut Vec<Token>,
    most: usize,
) -> usize {
    let (text, origin) = file.text_before_next_splice(offset);
    while tokens.len() < most
        && let Some(window) = text.get(offset..).and_then(<[u8]>::first_chunk::<18>)
    {
        let is_white = window[0] == b' ';
        let known = window[usize::from(is_white)..]
            .first_chunk()
            .and_then(|bytes| {
                let (length, _) = plain_token(bytes)?;
                Some((length, symbols.find_short(bytes.first_chunk()?, length)?))
            });
        let Some((length, symbol)) = known else {
            break;
        };
        offset += usize::from(is_white);
        tokens.push(Token::new(symbol, origin.plus(offset)).white(is_white));
        offset += length;
    }
    offset
}
