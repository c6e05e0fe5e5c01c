//! Compiling and type-checking the operators of the offline subset.

use super::code::{Compiled, Op, Place, Type, Value, compile_error, needs_c};
use super::compiler::Compiler;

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

    pub fn require_integer(&mut self, kind: Type) -> Compiled<()> {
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
            let compound =
                this.peek()
                    .strip_suffix('=')
                    .and_then(operator)
                    .filter(|&(_, operator)| {
                        !matches!(
                            operator,
                            "||" | "&&" | "==" | "!=" | "<" | ">" | "<=" | ">="
                        )
                    });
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

    /// Takes back the load of a place that turns out to be assigned to. Its old value stays if it
    /// is `needed`.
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
            let is_lazy = matches!(operator, "||" | "&&");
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

    pub fn increment(&mut self, kind: Type, place: Option<Place>, operator: &str) -> Compiled<()> {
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
}
