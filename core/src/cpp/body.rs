//! Cutting a macro's body into the parts that substitution puts together.

use super::Preprocessor;
use super::gap::Gap;
use super::macros::{Macro, Part, PartKind};
use super::symbols::Symbol;
use super::token::Token;
use crate::diagnostic::Checked;
use crate::dialect::Feature;

impl Preprocessor {
    pub(super) fn parse_parts(&self, definition: &mut Macro) -> Checked<()> {
        let Macro {
            body,
            parts,
            parameters,
            ..
        } = definition;
        // Most bodies use each parameter once, with text on either side.
        parts.reserve_exact(body.len().min(2 * parameters.len() + 1));
        let parameter = |token: Token| {
            parameters
                .iter()
                .position(|&name| token.is(name))
                .map(|index| index as u32)
        };
        let is_optional = |token: Token| token.is(Symbol::VA_OPT) && definition.is_variadic;
        // The open `__VA_OPT__`: its part, and the depth of parentheses inside it.
        let mut optional: Option<(usize, u32)> = None;
        let mut index = 0;
        while let Some(&token) = body.get(index) {
            let start = index as u32;
            index += 1;
            let is_first =
                parts.is_empty() || optional.is_some_and(|(part, _)| part + 1 == parts.len());
            if token.symbol().is_paste() {
                self.mark_paste(
                    parts,
                    token,
                    is_first || index == body.len(),
                    optional.is_some(),
                )?;
                continue;
            }
            let is_hash = definition.is_function && token.symbol().is_hash();
            let stringized = body
                .get(index)
                .filter(|&&next| is_hash && (parameter(next).is_some() || is_optional(next)));
            let stringizes = stringized.is_some();
            if is_hash && !stringizes && !self.setup.has(Feature::Assembly) {
                return Err(self.error_at(token, "`#` is not followed by a macro parameter"));
            }
            let operand = stringized.copied().unwrap_or(token);
            index += usize::from(stringizes);
            let is_pasted = parts.last().is_some_and(|last| last.pastes);
            let kind = match (parameter(operand), &mut optional) {
                (Some(parameter), _) if stringizes => PartKind::Stringized(parameter),
                (Some(parameter), _) if is_pasted => PartKind::Raw(parameter),
                (Some(parameter), _) => PartKind::Expanded(parameter),
                (None, Some(_)) if is_optional(operand) => {
                    return Err(
                        self.error_at(operand, "`__VA_OPT__` may not appear in a `__VA_OPT__`")
                    );
                }
                (None, None) if is_optional(operand) => {
                    if !body.get(index).is_some_and(|next| next.is(Symbol::OPEN)) {
                        return Err(self.error_at(
                            operand,
                            "`__VA_OPT__` must be followed by an open parenthesis",
                        ));
                    }
                    index += 1;
                    optional = Some((parts.len(), 0));
                    if stringizes {
                        PartKind::StringizedOptional(0)
                    } else {
                        PartKind::Optional(0)
                    }
                }
                (None, Some((open, 0))) if token.is(Symbol::CLOSE) => {
                    if is_pasted {
                        let paste = body[start as usize - 1];
                        return Err(self
                            .error_at(paste, "`##` cannot appear at either end of `__VA_OPT__`"));
                    }
                    let end = parts.len() as u32;
                    if let PartKind::Optional(slot) | PartKind::StringizedOptional(slot) =
                        &mut parts[*open].kind
                    {
                        *slot = end;
                    }
                    optional = None;
                    PartKind::OptionalEnd
                }
                (None, optional) => {
                    if let Some((_, depth)) = optional {
                        *depth = *depth + u32::from(token.is(Symbol::OPEN))
                            - u32::from(token.is(Symbol::CLOSE));
                    }
                    if let Some(Part {
                        kind: PartKind::Literal(end),
                        pastes: false,
                        ..
                    }) = parts.last_mut()
                    {
                        *end += 1;
                        continue;
                    }
                    PartKind::Literal(start + 1)
                }
            };
            let leaves_gap = !(is_first
                || is_pasted
                || matches!(kind, PartKind::Literal(_) | PartKind::OptionalEnd));
            let gap = if leaves_gap {
                Gap::left_by_name(token.is_white())
            } else {
                Gap::NONE
            };
            parts.push(Part {
                kind,
                gap,
                pastes: false,
                index: start,
            });
        }
        if let Some((open, _)) = optional {
            let Part { kind, index, .. } = parts[open];
            let follows_hash = matches!(kind, PartKind::StringizedOptional(_));
            return Err(self.error_at(
                body[index as usize + usize::from(follows_hash)],
                "unterminated `__VA_OPT__`",
            ));
        }
        definition.has_operators = parts.iter().any(|part| {
            part.pastes || !matches!(part.kind, PartKind::Literal(_) | PartKind::Expanded(_))
        });
        definition.expanded = expansion_order(definition, self.setup.is_clang);
        Ok(())
    }

    fn mark_paste(
        &self,
        parts: &mut [Part],
        paste: Token,
        is_at_edge: bool,
        in_optional: bool,
    ) -> Checked<()> {
        let Some(left) = parts.last_mut().filter(|_| !is_at_edge) else {
            let whole = if in_optional {
                "`__VA_OPT__`"
            } else {
                "a macro expansion"
            };
            return Err(self.error_at(
                paste,
                format!("`##` cannot appear at either end of {whole}"),
            ));
        };
        left.pastes = true;
        if let PartKind::Expanded(parameter) = left.kind {
            left.kind = PartKind::Raw(parameter);
        }
        Ok(())
    }
}

/// `__COUNTER__` can see this order: by first use, then the variable arguments if only a
/// `__VA_OPT__` needs them. For clang, a `__VA_OPT__` that is not empty is a use like any other.
fn expansion_order(definition: &Macro, is_clang: bool) -> Vec<u32> {
    let variable = definition.parameters.len().saturating_sub(1) as u32;
    let parts = definition.parts.iter().zip(1..);
    let used = parts.filter_map(|(part, next)| match part.kind {
        PartKind::Expanded(parameter) => Some(parameter),
        PartKind::Optional(end) | PartKind::StringizedOptional(end) => {
            (is_clang && end != next).then_some(variable)
        }
        _ => None,
    });
    let has_optional = definition
        .parts
        .iter()
        .any(|part| part.kind == PartKind::OptionalEnd);
    let mut order = Vec::new();
    for parameter in used.chain((has_optional && !is_clang).then_some(variable)) {
        if !order.contains(&parameter) {
            order.push(parameter);
        }
    }
    order
}
