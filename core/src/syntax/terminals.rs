//! What the parser takes a token for: a keyword, a name, a type, a placeholder or a macro.

use super::declarations::Meaning;
use super::first::Starts;
use super::fragment::{Fit, Item};
use super::grammar::{ExprId, RuleId};
use super::parser::Parser;
use super::tokens::{Class, END, Symbol, Token};
use crate::trace::TokenKind;

impl Parser<'_> {
    pub fn token(&self) -> &Token {
        &self.world.tokens[self.at as usize]
    }

    /// The macro that the token at `at` invokes.
    pub fn macro_at(&self, at: u32) -> Option<u32> {
        let token = &self.world.tokens[at as usize];
        self.scope
            .macros
            .get(&token.symbol)
            .copied()
            .filter(|_| !token.is_backpinged)
    }

    /// The type of the placeholder or the macro at `at`.
    pub fn type_at(&self, at: u32) -> Option<RuleId> {
        let token = &self.world.tokens[at as usize];
        match token.kind {
            TokenKind::Name => Some(self.world.leader(self.macro_at(at)?).results[0]),
            _ => Some(self.world.definition(self.owner?).slots[usize::from(token.slot?)].1),
        }
    }

    pub fn splice_type(&self) -> Option<RuleId> {
        self.type_at(self.at)
    }

    pub fn is_token(&self, symbol: Symbol) -> bool {
        self.token().symbol == symbol && self.splice_type().is_none()
    }

    /// The macro whose invocation makes a keyword of `word` here.
    pub fn reserver(&self, word: Symbol) -> Option<String> {
        self.reserving_group(word)
            .map(|group| self.world.title(self.world.leader(group)))
    }

    fn reserving_group(&self, word: Symbol) -> Option<u32> {
        let groups = &self.invocations.last()?.reserving;
        groups.iter().copied().find(|&group| {
            self.world.groups[group as usize]
                .words
                .binary_search(&word)
                .is_ok()
        })
    }

    /// Whether the token at `at` is an identifier, or a placeholder for one.
    pub fn is_name_at(&self, at: u32) -> bool {
        let token = &self.world.tokens[at as usize];
        match token.kind {
            TokenKind::Name if token.is_backpinged => {
                !self.grammar.keywords.contains(&token.symbol)
            }
            TokenKind::Name => {
                !self.grammar.keywords.contains(&token.symbol)
                    && self.macro_at(at).is_none()
                    && self.reserving_group(token.symbol).is_none()
            }
            _ => token.slot.is_some() && self.type_at(at) == Some(self.grammar.identifier),
        }
    }

    /// The token after the identifier here, and any that `~` joins to it.
    fn name_end(&self) -> u32 {
        let mut end = self.at + 1;
        while self.world.text(end) == "~" && self.is_name_at(end + 1) {
            end += 2;
        }
        end
    }

    fn meaning(&self) -> Option<Meaning> {
        self.declarations.meaning(self.token().symbol)
    }

    fn literal_class(&self) -> Option<Class> {
        let text = self.world.text(self.at);
        let marks: &[char] = if text.starts_with("0x") || text.starts_with("0X") {
            &['.', 'p', 'P']
        } else {
            &['.', 'e', 'E']
        };
        match self.token().kind {
            TokenKind::Number => Some(if text.contains(marks) {
                Class::Float
            } else {
                Class::Integer
            }),
            TokenKind::Character => Some(Class::Character),
            TokenKind::String => Some(Class::String),
            _ => None,
        }
    }

    /// Whether the next token is in a first set. If `guesses`, an identifier may be any kind of
    /// one.
    pub fn is_in(&self, starts: &Starts, guesses: bool) -> bool {
        if self.is_name_at(self.at) {
            let is_type = self
                .meaning()
                .is_some_and(|meaning| meaning != Meaning::Ordinary);
            let fits_hole =
                self.token().slot.is_some() && starts.splices.has(self.grammar.identifier.into());
            return fits_hole
                || starts.has_class(if is_type {
                    Class::TypeName
                } else {
                    Class::Name
                })
                || guesses
                    && (starts.may_be_macro
                        || [Class::Name, Class::TypeName, Class::Any]
                            .iter()
                            .any(|&class| starts.has_class(class)));
        }
        let is_any = guesses && starts.has_class(Class::Any) && self.token().symbol != END;
        // A member may be called anything.
        let is_word = guesses
            && self.token().kind == TokenKind::Name
            && starts.has_class(Class::Name)
            && !self.grammar.keywords.contains(&self.token().symbol);
        match self.splice_type() {
            _ if is_any || is_word => true,
            Some(kind) => starts.splices.has(kind.into()),
            None => {
                starts.tokens.has(self.token().symbol)
                    || self
                        .literal_class()
                        .is_some_and(|class| starts.has_class(class))
            }
        }
    }

    pub fn is_viable(&self, expr: ExprId) -> bool {
        let starts = &self.grammar.starts[expr as usize];
        starts.is_nullable || self.is_in(starts, true)
    }

    pub fn take_directives(&mut self) {
        if self.token().has_directives() {
            self.items.push(Item::Directives(self.at));
        }
    }

    pub fn take_token(&mut self) -> bool {
        self.take_directives();
        let token = self.at;
        let fit = Fit {
            rank: u8::MAX,
            ..Fit::default()
        };
        self.items.push(match self.token().slot {
            Some(_) => Item::Hole { token, fit },
            None => Item::Token(token),
        });
        self.at += 1;
        true
    }

    /// Headers are not read, so an unknown name counts as a type where only a type can stand.
    fn is_type_name(&self) -> bool {
        let end = self.name_end();
        let tokens = &self.world.tokens;
        let is_whole_argument = self
            .invocations
            .last()
            .is_some_and(|pending| pending.guessed_type == Some(self.at));
        let is_declarator = tokens[end as usize].slot.is_some()
            && self
                .type_at(end)
                .is_some_and(|kind| self.grammar.rule(kind).name.contains("declarator"));
        let is_at = |offset, text| {
            (end + offset) < tokens.len() as u32 && self.world.text(end + offset) == text
        };
        // As in `T (*name)(int)`.
        let is_function_pointer = is_at(0, "(") && is_at(1, "*") && is_at(3, ")") && is_at(4, "(");
        let precedes_declarator = self.is_name_at(end)
            || matches!(
                self.world.text(end),
                "*" | "const" | "volatile" | "restrict"
            )
            || is_declarator
            || is_function_pointer;
        match self.meaning().filter(|_| end == self.at + 1) {
            Some(meaning) => meaning != Meaning::Ordinary,
            None => is_whole_argument || precedes_declarator,
        }
    }

    pub fn is_macro_name(&self, at: u32) -> bool {
        let text = self.world.text(at);
        let is_capitals = text.len() > 1 && !text.contains(char::is_lowercase);
        let is_keyword = |token: &Token| {
            token.kind == TokenKind::Name && self.grammar.keywords.contains(&token.symbol)
        };
        let precedes_keyword = self.meaning().is_none()
            && at == self.at
            && self
                .world
                .tokens
                .get(at as usize + 1)
                .is_some_and(is_keyword);
        self.is_name_at(at)
            && (precedes_keyword
                || is_capitals
                || text.starts_with("PRI")
                || text.starts_with("__")
                || self
                    .world
                    .names
                    .is_defined(self.world.tokens[at as usize].symbol))
    }

    pub fn take_class(&mut self, class: Class) -> bool {
        let token = *self.token();
        let is_name = self.is_name_at(self.at);
        let is_match = match class {
            Class::Name => is_name,
            Class::Word => {
                is_name
                    || token.kind == TokenKind::Name
                        && !self.grammar.keywords.contains(&token.symbol)
            }
            Class::TypeName => is_name && self.is_type_name(),
            Class::MacroName => is_name && self.is_macro_name(self.at),
            Class::Any if is_name => true,
            Class::Any => return token.symbol != END && self.take_token(),
            _ => return self.literal_class() == Some(class) && self.take_token(),
        };
        if is_match {
            // Renaming a library's type, a member or an attribute could only break it.
            let renames = class != Class::Word
                && class != Class::Any
                && self.meaning() != Some(Meaning::LibraryType);
            self.take_directives();
            let first = self.at;
            let end = self.name_end();
            self.items.push(Item::Name {
                first,
                end,
                renames,
                fit: Fit::default(),
            });
            self.at = end;
        }
        is_match
    }

    /// Notes that what was parsed from `start` on is a name that is being declared.
    pub fn declare(&mut self, start: u32, is_ordinary: bool) {
        if let Some(fit) = self.items.last_mut().and_then(Item::fit_mut) {
            fit.declares = true;
        }
        if is_ordinary && self.at == start + 1 {
            let name = self.world.tokens[start as usize].symbol;
            self.declarations.declare(name);
        }
    }
}
