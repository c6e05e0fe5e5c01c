//! Compiling the statements of the offline subset.

use super::code::{Body, Compiled, Global, Op, Place, Type, Value, compile_error, needs_c};
use crate::diagnostic::grouped;
use crate::metac::Failure;
use crate::metac::classify::{Word, words};
use crate::trace::TokenKind;

/// The compiler recurses, so deeper code is left to a real one.
const DEEPEST: usize = 150;
/// It looks names up in a list.
const MOST_LOCALS: usize = 2000;

pub(super) struct Compiler<'a> {
    pub globals: &'a [Global],
    words: Vec<Word<'a>>,
    position: usize,
    pub code: Vec<Op>,
    /// The locals in scope; each one's index is its slot.
    pub locals: Vec<(&'a str, Type)>,
    /// Where the innermost block's locals start.
    block_start: usize,
    most_locals: usize,
    /// For each open loop, the jumps of its `break`s and `continue`s.
    loops: Vec<[Vec<usize>; 2]>,
    result: Type,
    depth: usize,
}

pub(super) fn compile<'a>(
    globals: &'a [Global],
    code: &'a str,
    parameters: &'a [(String, Type)],
    result: Type,
) -> Compiled<Body> {
    let locals: Vec<(&str, Type)> = parameters
        .iter()
        .map(|(name, kind)| (name.as_str(), *kind))
        .collect();
    let most_locals = locals.len();
    let mut compiler = Compiler {
        globals,
        words: words(code),
        position: 0,
        code: Vec::new(),
        locals,
        block_start: 0,
        most_locals,
        loops: Vec::new(),
        result,
        depth: 0,
    };
    while !compiler.peek().is_empty() {
        compiler.statement()?;
    }
    compiler.code.extend([Op::Push(Value::Unset), Op::Return]);
    Ok(Body {
        code: compiler.code,
        locals: compiler.most_locals,
        parameters: parameters.iter().map(|(name, _)| name.clone()).collect(),
        result,
    })
}

impl<'a> Compiler<'a> {
    pub fn peek(&self) -> &'a str {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> &'a str {
        self.words
            .get(self.position + distance)
            .map_or("", |word| word.text)
    }

    pub fn next(&mut self) -> Compiled<Word<'a>> {
        self.position += 1;
        self.words
            .get(self.position - 1)
            .copied()
            .ok_or_else(|| compile_error("the code ends too early".into()))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.peek() == text;
        self.position += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, text: &str) -> Compiled<()> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.unsupported())
        }
    }

    /// Only a real compiler can tell C that is beyond the subset from C that is wrong.
    pub fn unsupported(&self) -> Failure {
        let near: Vec<&str> = self.words[self.position.saturating_sub(2).min(self.words.len())..]
            .iter()
            .take(5)
            .map(|word| word.text)
            .collect();
        needs_c(&format!(
            "syntax that only a C compiler can judge, near `{}`",
            near.join(" ").replace('`', "ˋ")
        ))
    }

    pub fn nested<T>(&mut self, compile: impl FnOnce(&mut Self) -> Compiled<T>) -> Compiled<T> {
        self.depth += 1;
        let compiled = if self.depth > DEEPEST {
            Err(needs_c(&format!("more than {DEEPEST} levels of nesting")))
        } else {
            compile(self)
        };
        self.depth -= 1;
        compiled
    }

    /// Adds a jump whose distance [`Self::land`] fills in.
    pub fn jump(&mut self, op: fn(isize) -> Op) -> usize {
        self.code.push(op(0));
        self.code.len() - 1
    }

    pub fn land(&mut self, jump: usize) {
        self.aim(jump, self.code.len());
    }

    fn aim(&mut self, jump: usize, target: usize) {
        if let Op::Jump(distance) | Op::JumpUnless(distance) = &mut self.code[jump] {
            *distance = target as isize - jump as isize - 1;
        }
    }

    fn scoped(&mut self, compile: impl FnOnce(&mut Self) -> Compiled<()>) -> Compiled<()> {
        let outer = std::mem::replace(&mut self.block_start, self.locals.len());
        self.nested(compile)?;
        self.locals
            .truncate(std::mem::replace(&mut self.block_start, outer));
        Ok(())
    }

    fn statement(&mut self) -> Compiled<()> {
        if Type::named(self.peek()).is_some() {
            return self.declaration();
        }
        self.position += 1;
        match self
            .words
            .get(self.position - 1)
            .map_or("", |word| word.text)
        {
            ";" => Ok(()),
            "{" => self.scoped(|this| {
                while !this.eat("}") {
                    this.statement()?;
                }
                Ok(())
            }),
            "if" => self.conditional(),
            keyword @ ("while" | "for" | "do") => self.scoped(|this| this.repetition(keyword)),
            keyword @ ("break" | "continue") => {
                let jump = self.jump(Op::Jump);
                let exits = self
                    .loops
                    .last_mut()
                    .ok_or_else(|| compile_error(format!("`{keyword}` is not inside a loop")))?;
                exits[usize::from(keyword == "continue")].push(jump);
                self.expect(";")
            }
            "return" => {
                if self.result == Type::Void && self.peek() == ";" {
                    self.code.push(Op::Push(Value::Unset));
                } else {
                    let kind = self.expression()?;
                    self.convert(kind, self.result)?;
                }
                self.code.push(Op::Return);
                self.expect(";")
            }
            _ => {
                self.position -= 1;
                self.effect(";")
            }
        }
    }

    /// The body of an `if` or a loop, where C allows no declaration.
    fn inner_statement(&mut self) -> Compiled<()> {
        if Type::named(self.peek()).is_some() {
            Err(self.unsupported())
        } else {
            self.nested(Self::statement)
        }
    }

    /// An optional expression whose value is dropped, and the token after it.
    fn effect(&mut self, end: &str) -> Compiled<()> {
        if self.peek() != end {
            self.expression()?;
            self.code.push(Op::Drop);
        }
        self.expect(end)
    }

    fn declaration(&mut self) -> Compiled<()> {
        let base = self.next()?.text;
        loop {
            let kind = Type::of_variable(&if self.eat("*") {
                format!("{base}*")
            } else {
                base.to_owned()
            })?;
            let is_parenthesized = self.eat("(");
            let name = self.next()?;
            if name.kind != TokenKind::Name || is_parenthesized && !self.eat(")") {
                return Err(self.unsupported());
            } else if self.locals[self.block_start..]
                .iter()
                .any(|(known, _)| *known == name.text)
            {
                return Err(compile_error(format!("`{}` is declared twice", name.text)));
            }
            let slot = self.locals.len();
            if slot == MOST_LOCALS {
                return Err(needs_c(&format!(
                    "more than {} variables at once",
                    grouped(MOST_LOCALS as u64)
                )));
            }
            self.locals.push((name.text, kind));
            self.most_locals = self.most_locals.max(slot + 1);
            self.code.push(Op::Clear(slot));
            if self.eat("=") {
                let value = self.assignment()?;
                self.convert(value, kind)?;
                self.code.extend([Op::Store(Place::Local(slot)), Op::Drop]);
            }
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }

    /// A condition, the token after it, and the jump that is taken if it is false.
    fn test(&mut self, end: &str) -> Compiled<usize> {
        let kind = self.expression()?;
        self.require_scalar(kind)?;
        self.expect(end)?;
        Ok(self.jump(Op::JumpUnless))
    }

    /// A chain of `else if` is a loop here, so that its length is no depth.
    fn conditional(&mut self) -> Compiled<()> {
        let mut exits = Vec::new();
        loop {
            self.expect("(")?;
            let skip = self.test(")")?;
            self.inner_statement()?;
            let has_else = self.eat("else");
            exits.push(self.jump(Op::Jump));
            self.land(skip);
            if !(has_else && self.eat("if")) {
                if has_else {
                    self.inner_statement()?;
                }
                exits.into_iter().for_each(|exit| self.land(exit));
                return Ok(());
            }
        }
    }

    fn repetition(&mut self, keyword: &str) -> Compiled<()> {
        let mut exit = None;
        let mut advance = Vec::new();
        if keyword != "do" {
            self.expect("(")?;
        }
        if keyword == "for" {
            if Type::named(self.peek()).is_some() {
                self.declaration()
            } else {
                self.effect(";")
            }?;
        }
        let top = self.code.len();
        if keyword == "while" {
            exit = Some(self.test(")")?);
        } else if keyword == "for" {
            exit = if self.eat(";") {
                None
            } else {
                Some(self.test(";")?)
            };
            let start = self.code.len();
            self.effect(")")?;
            advance = self.code.split_off(start);
        }
        self.loops.push(Default::default());
        self.inner_statement()?;
        let [breaks, continues] = self.loops.pop().unwrap_or_default();
        continues.into_iter().for_each(|jump| self.land(jump));
        self.code.extend(advance);
        if keyword == "do" {
            self.expect("while")?;
            self.expect("(")?;
            exit = Some(self.test(")")?);
            self.expect(";")?;
        }
        let back = self.jump(Op::Jump);
        self.aim(back, top);
        breaks
            .into_iter()
            .chain(exit)
            .for_each(|jump| self.land(jump));
        Ok(())
    }
}
