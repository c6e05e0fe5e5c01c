//! Compiling the operands of the offline subset: constants, names, subscripts and calls.

use super::code::{Compiled, Global, GlobalKind, Op, Place, Type, Value, compile_error, needs_c};
use super::compiler::Compiler;
use super::{format, library};
use crate::diagnostic::counted;
use crate::literal;
use crate::trace::TokenKind;

impl Compiler<'_> {
    /// An operand with the operators after it, and its place if it has one.
    pub fn postfix(&mut self) -> Compiled<(Type, Option<Place>)> {
        let (mut kind, mut place) = self.primary()?;
        loop {
            match self.peek() {
                operator @ ("++" | "--") => {
                    self.next()?;
                    self.increment(kind, place, operator)?;
                    self.code.extend([
                        Op::Push(Value::Int(1)),
                        Op::Binary(if operator == "++" { "-" } else { "+" }),
                    ]);
                }
                "[" if kind == Type::Text => {
                    self.subscript()?;
                    if self.peek().ends_with('=')
                        && !matches!(self.peek(), "==" | "!=" | "<=" | ">=")
                    {
                        return Err(needs_c("an assignment to a string"));
                    }
                    self.code.push(Op::Index);
                    kind = Type::Char;
                }
                _ => return Ok((kind, place)),
            }
            place = None;
        }
    }

    fn subscript(&mut self) -> Compiled<()> {
        self.expect("[")?;
        let index = self.expression()?;
        self.require_integer(index)?;
        self.expect("]")
    }

    fn primary(&mut self) -> Compiled<(Type, Option<Place>)> {
        if self.peek() == "(" && Type::named(self.ahead(1)).is_some() {
            return Err(needs_c("a cast"));
        } else if self.eat("(") {
            let kind = self.expression()?;
            return self.expect(")").map(|()| (kind, None));
        }
        let word = self.next()?;
        let (kind, value) = match word.kind {
            TokenKind::Name => return self.name(word.text),
            TokenKind::Number if !word.text.ends_with(['l', 'L', 'u', 'U']) => {
                let number = literal::integer(word.text)
                    .ok()
                    .and_then(|(bits, _)| i32::try_from(bits).ok());
                let number = number.ok_or_else(|| {
                    needs_c(&format!(
                        "the number `{}`, which is not an `int`",
                        word.text
                    ))
                })?;
                let kind = match number {
                    0 => Type::Null { is_int: true },
                    _ => Type::Int,
                };
                (kind, Value::Int(number))
            }
            TokenKind::Character if word.text.starts_with('\'') => {
                let bytes =
                    literal::bytes(&word.text[1..word.text.len() - 1]).map_err(compile_error)?;
                let &[byte] = &bytes[..] else {
                    return Err(self.unsupported());
                };
                (Type::Int, Value::Int((byte as i8).into()))
            }
            TokenKind::String if word.text.starts_with('"') => {
                (Type::Text, self.string(word.text)?)
            }
            _ => return Err(self.unsupported()),
        };
        self.code.push(Op::Push(value));
        Ok((kind, None))
    }

    /// A string literal, with those that directly follow it.
    fn string(&mut self, first: &str) -> Compiled<Value> {
        let mut bytes = Vec::new();
        let mut literal = first;
        loop {
            bytes.extend(literal::bytes(&literal[1..literal.len() - 1]).map_err(compile_error)?);
            if !(self.peek().starts_with('"')
                && self.peek().len() > 1
                && self.peek().ends_with('"'))
            {
                break;
            }
            literal = self.next()?.text;
        }
        let text = String::from_utf8(bytes)
            .ok()
            .filter(|text| !text.contains('\0'));
        text.map(|text| Value::Text(text.into()))
            .ok_or_else(|| needs_c("a string that is not text"))
    }

    fn name(&mut self, name: &str) -> Compiled<(Type, Option<Place>)> {
        if let Some(slot) = self.locals.iter().rposition(|(known, _)| *known == name) {
            let kind = self.locals[slot].1;
            let load = Op::Load(Place::Local(slot));
            if let (Type::Function { returns_tree }, "(") = (kind, self.peek()) {
                self.arguments(name, &[Type::Tree], false)?;
                self.code.extend([load, Op::CallValue]);
                return Ok((if returns_tree { Type::Tree } else { Type::Void }, None));
            }
            self.code.push(load);
            return Ok((kind, Some(Place::Local(slot))));
        }
        let (kind, op) = match self.globals.iter().position(|global| global.name == name) {
            Some(index) => self.global(index)?,
            None => self.library_name(name)?,
        };
        let place = match op {
            Op::Load(place) => Some(place),
            _ => None,
        };
        self.code.push(op);
        Ok((kind, place))
    }

    /// A use of a cell's array or procedure: its type, and the instruction that completes it.
    fn global(&mut self, index: usize) -> Compiled<(Type, Op)> {
        let Global { name, kind, .. } = &self.globals[index];
        match (kind, self.peek()) {
            (GlobalKind::Array(element, _), "[") => {
                self.subscript()?;
                Ok((*element, Op::Load(Place::Element(index))))
            }
            (GlobalKind::Array(..), "=") => Err(compile_error(format!(
                "`{name}` is an array; only its elements can be assigned to"
            ))),
            (
                GlobalKind::Procedure {
                    parameters, result, ..
                },
                "(",
            ) => {
                self.arguments(name, parameters, false)?;
                Ok((*result, Op::Call(index)))
            }
            (
                GlobalKind::Procedure {
                    parameters, result, ..
                },
                _,
            ) if *parameters == [Type::Tree] && matches!(result, Type::Tree | Type::Void) => {
                let returns_tree = *result == Type::Tree;
                Ok((
                    Type::Function { returns_tree },
                    Op::Push(Value::Procedure(index)),
                ))
            }
            _ => Err(needs_c(&format!("the address of `{name}`"))),
        }
    }

    /// The same for a name that no cell defines.
    fn library_name(&mut self, name: &str) -> Compiled<(Type, Op)> {
        match (name, library::find(name)) {
            (_, Some(index)) if self.peek() == "(" => self.native_call(name, index),
            ("NULL", _) => Ok((Type::Null { is_int: false }, Op::Push(Value::Int(0)))),
            ("stdout", _) => Ok((Type::Stream, Op::Push(Value::Int(1)))),
            _ => Err(needs_c(&format!(
                "`{name}`, which neither the tree library nor a cell that ran here defines"
            ))),
        }
    }

    fn native_call(&mut self, name: &str, index: usize) -> Compiled<(Type, Op)> {
        let native = &library::NATIVES[index];
        let kinds = self.arguments(name, native.parameters, native.is_variadic)?;
        if native.is_variadic && name != "_mc_fill" {
            // The format is the first argument, and so the last to be pushed.
            let Some(Op::Push(Value::Text(template))) = self.code.last() else {
                return Err(needs_c("a format that is not a literal"));
            };
            format::check(template, &kinds[1..])?;
        }
        let arguments = kinds.len();
        Ok((native.result, Op::Native { index, arguments }))
    }

    /// Compiles a call's arguments so that they are evaluated from the last, and gives their types.
    fn arguments(
        &mut self,
        name: &str,
        parameters: &[Type],
        is_variadic: bool,
    ) -> Compiled<Vec<Type>> {
        let start = self.code.len();
        let mut kinds = Vec::new();
        let mut chunks = Vec::new();
        self.expect("(")?;
        while !self.eat(")") {
            if !kinds.is_empty() {
                self.expect(",")?;
            }
            let kind = self.assignment()?;
            if let Some(&wanted) = parameters.get(kinds.len()) {
                // `setprop` takes any pointer, which is beyond trees.
                if name == "setprop" && kinds.len() == 2 && kind.is_pointer() && kind != Type::Tree
                {
                    return Err(needs_c("a property that is not a tree"));
                }
                self.convert(kind, wanted)?;
            }
            kinds.push(kind);
            chunks.push(self.code.split_off(start));
        }
        if kinds.len() < parameters.len() || kinds.len() > parameters.len() && !is_variadic {
            return Err(compile_error(format!(
                "`{name}` takes {}, but was given {}",
                counted(parameters.len() as u64, "argument"),
                kinds.len()
            )));
        }
        self.code.extend(chunks.into_iter().rev().flatten());
        Ok(kinds)
    }
}
