//! Reading a `syntax` or `metamorph` definition. Its bodies stay tokens until the whole package is read.

use std::ops::Range;
use std::rc::Rc;

use super::definition::{Definition, Layout, Parameter, Wants};
use super::first::Starts;
use super::grammar::RuleId;
use super::scanner::Scanner;
use super::tokens::{END, Token};
use super::world::World;
use crate::diagnostic::{Checked, Diagnostic, counted};
use crate::source::Span;
use crate::trace::TokenKind;

const MOST_PARAMETERS: usize = 1000;

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text
            .chars()
            .all(|letter| letter.is_alphanumeric() || letter == '_')
}

/// A typed parameter's metamorph, if it has one, and its types and names.
type Typed<'a> = (Option<&'a str>, Vec<(&'a str, &'a str)>);

/// Reads `<N a>` or `<M: N a, N b>` at the start of `text`, and gives its length too.
fn typed_parameter(text: &str) -> Option<(Typed<'_>, usize)> {
    let rest = text.strip_prefix('<')?;
    let inside = &rest[..rest.find(|letter: char| {
        !(letter.is_alphanumeric() || letter.is_whitespace() || "_:,".contains(letter))
    })?];
    let (metamorph, list) = inside
        .split_once(':')
        .map_or((None, inside), |(name, list)| (Some(name.trim()), list));
    let slots = list.split(',').map(|slot| {
        slot.trim()
            .split_once(char::is_whitespace)
            .map(|(kind, name)| (kind, name.trim()))
            .filter(|&(kind, name)| is_name(kind) && is_name(name))
    });
    let slots = slots
        .collect::<Option<Vec<_>>>()
        .filter(|slots| metamorph.map_or(slots.len() == 1, is_name))?;
    (rest[inside.len()..].starts_with('>') && is_name(inside.get(..1)?))
        .then_some(((metamorph, slots), inside.len() + 2))
}

fn header_mark(text: &str) -> Option<usize> {
    let fixed = ["::=", "-->", "\\n", "\\+", "\\-"]
        .into_iter()
        .find(|mark| text.starts_with(mark));
    fixed
        .map(str::len)
        .or_else(|| Some(typed_parameter(text)?.1))
}

impl World {
    /// Reads a definition, whose first word has been taken.
    pub(super) fn read_definition(
        &mut self,
        scanner: &mut Scanner,
        keyword: Token,
    ) -> Checked<Definition> {
        let is_metamorph = self.symbols.text(keyword.symbol) == "metamorph";
        let mut types = Vec::new();
        self.expect(scanner, "<", "a definition")?;
        loop {
            types.push(scanner.next(self)?);
            if !is_metamorph || !scanner.upcoming().starts_with(',') {
                break;
            }
            scanner.next(self)?;
        }
        self.expect(scanner, ">", "a definition's result type")?;
        let name = scanner.next(self)?;
        if name.kind != TokenKind::Name {
            return Err(Diagnostic::error(
                name.span,
                format!(
                    "expected the definition's name, but found {}",
                    self.describe(&name)
                ),
            )
            .into());
        }
        let mut definition = Definition {
            name,
            is_metamorph,
            results: Vec::new(),
            parameters: Vec::new(),
            slots: Vec::new(),
            texts: Vec::new(),
            bodies: Vec::new(),
            span: keyword.span,
        };
        let title = self.title(&definition);
        for kind in types {
            definition.results.push(self.nonterminal(
                self.symbols.text(kind.symbol),
                kind.span,
                &title,
            )?);
        }
        if is_metamorph {
            self.expect(scanner, "-->", &title)?;
        }
        self.read_parameters(scanner, &mut definition, &title)?;
        for _ in 0..definition.results.len() {
            self.expect(
                scanner,
                "{",
                &format!(
                    "{title}, which needs {}",
                    if definition.results.len() == 1 {
                        "a body".into()
                    } else {
                        format!(
                            "a body for each of its {}",
                            counted(definition.results.len() as u64, "result")
                        )
                    }
                ),
            )?;
            let text = self.read_body(scanner, &definition, &title)?;
            definition.span.end = self.tokens[text.end as usize].span.end;
            definition.texts.push(text);
        }
        if scanner.upcoming().starts_with('{') {
            return Err(Diagnostic::error(
                scanner.next(self)?.span,
                format!("{title} has more bodies than result types"),
            )
            .into());
        }
        Ok(definition)
    }

    fn expect(&mut self, scanner: &mut Scanner, text: &str, place: &str) -> Checked<()> {
        let token =
            scanner.next_or_mark(self, |rest| rest.starts_with(text).then_some(text.len()))?;
        if self.symbols.text(token.symbol) == text {
            return Ok(());
        }
        Err(Diagnostic::error(
            token.span,
            format!(
                "in {place}: expected `{text}`, but found {}",
                self.describe(&token)
            ),
        )
        .into())
    }

    fn nonterminal(&self, name: &str, span: Span, title: &str) -> Checked<RuleId> {
        self.grammar.find(name).ok_or_else(|| {
            let mut known: Vec<&str> = self.grammar.rules.iter().map(|rule| &*rule.name).collect();
            known.sort_unstable();
            let error = Diagnostic::error(
                span,
                format!("in {title}: the host grammar has no nonterminal `{name}`"),
            );
            error
                .hint("a metamorph as a parameter is written `<name: type A>`")
                .hint(format!("the nonterminals are {}", known.join(", ")))
                .into()
        })
    }

    fn read_parameters(
        &mut self,
        scanner: &mut Scanner,
        definition: &mut Definition,
        title: &str,
    ) -> Checked<()> {
        let mut layout = Layout::default();
        loop {
            let mut token = scanner.next_or_mark(self, header_mark)?;
            let (text, first_slot) = (
                self.symbols.text(token.symbol).to_owned(),
                definition.slots.len(),
            );
            let wants = match (&*text, typed_parameter(&text)) {
                ("::=", _) => return Ok(()),
                _ if token.symbol == END
                    || definition.parameters.len().max(first_slot) > MOST_PARAMETERS =>
                {
                    return Err(Diagnostic::error(
                        definition.name.span,
                        format!("{title} has no `::=` within {MOST_PARAMETERS} parameters"),
                    )
                    .into());
                }
                ("\\n" | "\\+" | "\\-", _) => {
                    layout.breaks |= text == "\\n";
                    layout.indent = layout
                        .indent
                        .saturating_add(i16::from(text == "\\+") - i16::from(text == "\\-"));
                    continue;
                }
                (_, Some(((metamorph, slots), _))) => {
                    for (kind, name) in slots {
                        if definition.slots.iter().any(|(known, _)| known == name) {
                            return Err(Diagnostic::error(
                                token.span,
                                format!("{title} has two parameters called `{name}`"),
                            )
                            .into());
                        }
                        definition
                            .slots
                            .push((name.to_owned(), self.nonterminal(kind, token.span, title)?));
                    }
                    metamorph.map_or(Wants::Host(definition.slots[first_slot].1), |name| {
                        Wants::Morph(self.symbols.intern(name))
                    })
                }
                ("-->", _) => {
                    return Err(Diagnostic::error(
                        token.span,
                        format!("in {title}: only a metamorph's name is followed by `-->`"),
                    )
                    .into());
                }
                _ => Wants::Token(token.symbol),
            };
            token.is_spaced |= layout.breaks;
            let starts = Rc::new(match wants {
                Wants::Token(symbol) => Starts::token(symbol),
                Wants::Host(rule) => self.grammar.starts_of(rule).clone(),
                Wants::Morph(_) => Starts::default(),
            });
            let (layout, slots) = (
                std::mem::take(&mut layout),
                first_slot..definition.slots.len(),
            );
            definition.parameters.push(Parameter {
                wants,
                token,
                layout,
                slots,
                group: 0,
                starts,
            });
        }
    }

    /// Reads up to the closing brace, which becomes the token that ends the body.
    fn read_body(
        &mut self,
        scanner: &mut Scanner,
        definition: &Definition,
        title: &str,
    ) -> Checked<Range<u32>> {
        let slot_at = |text: &str| {
            let rest = text.strip_prefix('<')?;
            definition.slots.iter().position(|(name, _)| {
                rest.strip_prefix(name)
                    .is_some_and(|after| after.starts_with('>'))
            })
        };
        let (start, mut depth) = (self.tokens.len() as u32, 0);
        loop {
            let mut token = scanner.next_or_mark(self, |text| {
                slot_at(text).map(|slot| definition.slots[slot].0.len() + 2)
            })?;
            match self.symbols.text(token.symbol) {
                "" => {
                    return Err(Diagnostic::error(
                        definition.name.span,
                        format!("the body of {title} has no closing brace"),
                    )
                    .into());
                }
                "{" => depth += 1,
                "}" if depth > 0 => depth -= 1,
                "}" => {
                    self.tokens.push(Token {
                        symbol: END,
                        ..token
                    });
                    return Ok(start..self.tokens.len() as u32 - 1);
                }
                "`" => {
                    let name = scanner.next(self)?;
                    if name.kind != TokenKind::Name {
                        return Err(Diagnostic::error(
                            token.span,
                            format!("in {title}: a backping must stand before an identifier"),
                        )
                        .into());
                    }
                    token = Token {
                        symbol: name.symbol,
                        kind: name.kind,
                        span: Span {
                            end: name.span.end,
                            ..token.span
                        },
                        is_backpinged: true,
                        ..token
                    };
                }
                text => token.slot = slot_at(text).map(|slot| slot as u16),
            }
            self.tokens.push(token);
        }
    }
}
