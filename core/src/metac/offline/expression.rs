//! Compiling and type-checking the expressions of the offline subset.

use super::code::{Compiled, Global, GlobalKind, Op, Place, Type, Value, compile_error, needs_c};
use super::compiler::Compiler;
use super::{format, library};
use crate::literal;
use crate::trace::TokenKind;

/// The binary operators by precedence, loosest first.
const OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

fn operator(text: &str) -> Option<(usize, &'static str)> {
    OPERATORS.iter().enumerate().find_map(|(level, operators)| {
        Some((level, *operators.iter().find(|known| **known == text)?))
    })
}

fn name_of(kind: Type) -> &'static str {
    match kind {
        Type::Void => "no value",
        Type::Tree => "an `expptr`",
        Type::Text => "a string",
        Type::Null { is_int: false } => "`NULL`",
        Type::Function { .. } => "a procedure",
        Type::Stream => "a stream",
        Type::Int | Type::Char | Type::Sign | Type::Null { .. } => "an `int`",
    }
}

impl Compiler<'_> {
    /// Converts the value on top, as an assignment would.
    pub fn convert(&mut self, from: Type, to: Type) -> Compiled<()> {
        if from == Type::Sign {
            return Err(needs_c(
                "the size of what `strcmp` gives, of which C defines only the sign",
            ));
        } else if to == Type::Char && from.is_integer() {
            self.code.push(Op::ToChar);
        } else if !(from == to && to != Type::Void
            || to == Type::Int && from.is_integer()
            || to.is_pointer() && matches!(from, Type::Null { .. }))
        {
            return Err(compile_error(format!(
                "expected {}, but this is {}",
                name_of(to),
                name_of(from)
            )));
        }
        Ok(())
    }

    pub fn require_scalar(&self, kind: Type) -> Compiled<()> {
        if matches!(kind, Type::Void | Type::Stream) {
            Err(self.unsupported())
        } else {
            Ok(())
        }
    }

    fn require_integer(&mut self, kind: Type) -> Compiled<()> {
        if kind.is_pointer() {
            Err(needs_c("arithmetic on a pointer"))
        } else {
            self.convert(kind, Type::Int)
        }
    }

    pub fn expression(&mut self) -> Compiled<Type> {
        let mut kind = self.assignment()?;
        while self.eat(",") {
            self.code.push(Op::Drop);
            kind = self.assignment()?;
        }
        Ok(kind)
    }

    pub fn assignment(&mut self) -> Compiled<Type> {
        self.nested(|this| {
            let (kind, place) = this.unary()?;
            let compound = this
                .peek()
                .strip_suffix('=')
                .and_then(operator)
                .filter(|&(level, _)| !matches!(level, 0 | 1 | 5 | 6));
            if this.peek() != "=" && compound.is_none() {
                let kind = this.binary(kind, 0)?;
                return this.choice(kind);
            }
            this.next()?;
            let place = this.reopen(place, compound.is_some())?;
            let mut value = this.assignment()?;
            if let Some((_, operator)) = compound {
                value = this.apply(operator, kind, value)?;
            }
            this.convert(value, kind)?;
            this.code.push(Op::Store(place));
            Ok(kind)
        })
    }

    /// Takes back the load of a place that turns out to be assigned to. Its old value stays if it is `needed`.
    fn reopen(&mut self, place: Option<Place>, is_needed: bool) -> Compiled<Place> {
        let place = place.ok_or_else(|| {
            compile_error("only a local variable or an array's element can be assigned to".into())
        })?;
        self.code.pop();
        if is_needed {
            self.code
                .extend(matches!(place, Place::Element(_)).then_some(Op::Duplicate));
            self.code.push(Op::Load(place));
        }
        Ok(place)
    }

    fn choice(&mut self, condition: Type) -> Compiled<Type> {
        if !self.eat("?") {
            return Ok(condition);
        }
        self.require_scalar(condition)?;
        let skip = self.jump(Op::JumpUnless);
        let first = self.expression()?;
        self.expect(":")?;
        let exit = self.jump(Op::Jump);
        self.land(skip);
        let second = self.nested(|this| {
            this.unary()
                .and_then(|(kind, _)| this.binary(kind, 0))
                .and_then(|kind| this.choice(kind))
        })?;
        self.land(exit);
        match (first, second) {
            _ if first.is_integer() && second.is_integer() => Ok(Type::Int),
            (Type::Null { .. }, other) | (other, Type::Null { .. }) if other.is_pointer() => {
                Ok(other)
            }
            _ if first == second => Ok(first),
            _ => Err(self.unsupported()),
        }
    }

    /// The operators of level `loosest` and tighter after a left operand.
    fn binary(&mut self, mut left: Type, loosest: usize) -> Compiled<Type> {
        while let Some((level, operator)) =
            operator(self.peek()).filter(|&(level, _)| level >= loosest)
        {
            self.next()?;
            // `a || b` is `!(!a && !b)`, which leaves the 0 or 1 that C wants.
            let is_lazy = level < 2;
            let skip = is_lazy.then(|| {
                self.code
                    .extend((operator == "||").then_some(Op::Unary(b'!')));
                self.jump(Op::JumpUnless)
            });
            let (right, _) = self.unary()?;
            let right = self.binary(right, level + 1)?;
            let Some(skip) = skip else {
                left = self.apply(operator, left, right)?;
                continue;
            };
            self.require_scalar(left).and(self.require_scalar(right))?;
            self.code
                .extend([Op::Unary(b'!'), Op::Unary(b'!'), Op::Jump(1)]);
            self.land(skip);
            self.code
                .push(Op::Push(Value::Int((operator == "||").into())));
            left = Type::Int;
        }
        Ok(left)
    }

    fn apply(&mut self, operator: &'static str, left: Type, right: Type) -> Compiled<Type> {
        let is_null = |kind| matches!(kind, Type::Null { .. });
        let is_equality = matches!(operator, "==" | "!=");
        let compares_pointers = left == Type::Tree && right == Type::Tree
            || left.is_pointer() && is_null(right)
            || is_null(left) && right.is_pointer();
        let compares_sign = left == Type::Sign
            && right == Type::Null { is_int: true }
            && (is_equality || matches!(operator, "<" | ">" | "<=" | ">="));
        if !(is_equality && compares_pointers || compares_sign) {
            self.require_integer(left)?;
            self.require_integer(right)?;
        }
        self.code.push(Op::Binary(operator));
        Ok(Type::Int)
    }

    /// An operand, and its place if it has one; then its last instruction loads from there.
    fn unary(&mut self) -> Compiled<(Type, Option<Place>)> {
        let prefix = self.peek();
        if prefix == "(" && self.ahead(1) == "void" && self.ahead(2) == ")" {
            (0..3).try_for_each(|_| self.next().map(drop))?;
            return self.nested(Self::unary).map(|_| (Type::Void, None));
        } else if !matches!(prefix, "!" | "-" | "+" | "~" | "++" | "--") {
            return self.postfix();
        }
        self.next()?;
        let (kind, place) = self.nested(Self::unary)?;
        match prefix {
            "++" | "--" => return self.increment(kind, place, prefix).map(|()| (kind, None)),
            "!" => self.require_scalar(kind)?,
            _ => self.require_integer(kind)?,
        }
        self.code.push(Op::Unary(prefix.as_bytes()[0]));
        Ok((Type::Int, None))
    }

    fn increment(&mut self, kind: Type, place: Option<Place>, operator: &str) -> Compiled<()> {
        if kind != Type::Int {
            return Err(needs_c(&format!(
                "`{operator}` on something other than an `int`"
            )));
        }
        let place = self.reopen(place, true)?;
        self.code.extend([
            Op::Push(Value::Int(1)),
            Op::Binary(if operator == "++" { "+" } else { "-" }),
            Op::Store(place),
        ]);
        Ok(())
    }

    fn postfix(&mut self) -> Compiled<(Type, Option<Place>)> {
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
                (
                    if number == 0 {
                        Type::Null { is_int: true }
                    } else {
                        Type::Int
                    },
                    Value::Int(number),
                )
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
                crate::diagnostic::counted(parameters.len() as u64, "argument"),
                kinds.len()
            )));
        }
        self.code.extend(chunks.into_iter().rev().flatten());
        Ok(kinds)
    }
}
