//! The stack machine. Calls between procedures live on the heap.

use std::rc::Rc;

use super::Interpreter;
use super::code::{Body, GlobalKind, Op, Place, Type, Value, needs_c};
use super::library::NATIVES;
use crate::diagnostic::grouped;
use crate::limits::Limit;
use crate::metac::scenes::{bracketed, scene};
use crate::metac::{Failure, FailureKind, Tree, Trees, is_macro_procedure, journal};
use crate::trace::{Detail, Piece, Row, Scene};

/// A macro that calls `macroexpand`, or a `mapcar`, starts a machine on the real stack.
const MOST_NESTED_RUNS: usize = 100;
/// Deeper recursion might overflow a real process's stack, or might not.
const DEEPEST_CALLS: usize = 50_000;

struct Frame {
    body: Rc<Body>,
    next: usize,
    /// Where its locals start on the stack.
    base: usize,
    /// The procedure's name, if its call is a step.
    name: Option<Tree>,
}

/// What a call or a turn of a loop counts as, by the length of its code.
fn steps_for(instructions: usize) -> u64 {
    1 + instructions as u64 / 32
}

fn value_row(trees: &Trees, label: &str, value: &Value, detail: Detail) -> Row {
    let plain = |text: String| Row {
        pieces: vec![Piece::notation(text, false).cut_to(200)],
        ..Row::default()
    };
    let row = match value {
        Value::Tree(tree) => bracketed(trees, *tree, detail),
        Value::Int(number) => plain(number.to_string()),
        Value::Text(text) => plain(format!("{text:?}")),
        Value::Procedure(_) => plain("a procedure".into()),
        Value::Unset => Row::default(),
    };
    Row {
        label: label.to_owned(),
        ..row
    }
}

impl Interpreter {
    /// Runs statements whose parameters have these values.
    pub(super) fn run_body(
        &mut self,
        body: Rc<Body>,
        mut arguments: Vec<Value>,
    ) -> Result<Value, Failure> {
        arguments.resize(body.locals, Value::Unset);
        self.run(
            Frame {
                body,
                next: 0,
                base: 0,
                name: None,
            },
            arguments,
        )
    }

    /// Calls a procedure of one tree from outside the machine.
    pub(super) fn call_procedure(
        &mut self,
        index: usize,
        argument: Tree,
    ) -> Result<Value, Failure> {
        let mut stack = vec![Value::Tree(argument)];
        let frame = self.enter(index, &mut stack)?;
        self.run(frame, stack)
    }

    /// Turns the arguments on top of `stack` into a frame.
    fn enter(&mut self, index: usize, stack: &mut Vec<Value>) -> Result<Frame, Failure> {
        let global = &self.globals[index];
        let GlobalKind::Procedure {
            body: Some(body), ..
        } = &global.kind
        else {
            return Err(FailureKind::Dynamic
                .because(format!("call to undefined procedure `{}`", global.name)));
        };
        self.runtime.spend(steps_for(body.code.len()))?;
        let base = stack.len() - body.parameters.len();
        stack[base..].reverse();
        // A macro's procedure has a step already, under the macro's own name.
        let name = (self.runtime.journal.is_kept() && !is_macro_procedure(&global.name))
            .then(|| self.runtime.trees.atom(&global.name));
        if let Some(name) = name {
            let body = body.clone();
            let arguments = stack[base..].to_vec();
            let sentence = format!("`{}` is called.", global.name);
            let caller = self.runtime.journal.scope();
            self.runtime.journal.open(
                &journal::CALL,
                name,
                caller,
                global.span,
                move |trees, detail| {
                    let bindings = body
                        .parameters
                        .iter()
                        .zip(&arguments)
                        .map(|(name, value)| value_row(trees, name, value, detail))
                        .collect();
                    Scene {
                        bindings,
                        ..scene(sentence.clone(), None, None)
                    }
                },
            );
        }
        stack.resize(base + body.locals, Value::Unset);
        Ok(Frame {
            body: body.clone(),
            next: 0,
            base,
            name,
        })
    }

    fn run(&mut self, frame: Frame, stack: Vec<Value>) -> Result<Value, Failure> {
        if self.nested_runs == MOST_NESTED_RUNS {
            return Err(needs_c(&format!(
                "more than {MOST_NESTED_RUNS} calls of `macroexpand` or `mapcar` inside one another"
            )));
        }
        self.nested_runs += 1;
        let outcome = self.execute(frame, stack);
        self.nested_runs -= 1;
        outcome
    }

    fn execute(&mut self, mut frame: Frame, mut stack: Vec<Value>) -> Result<Value, Failure> {
        let mut callers: Vec<Frame> = Vec::new();
        loop {
            let op = frame.body.code[frame.next].clone();
            frame.next += 1;
            match op {
                Op::Jump(distance) => {
                    if distance < 0 {
                        self.runtime.spend(steps_for(distance.unsigned_abs()))?;
                    }
                    frame.next = frame.next.wrapping_add_signed(distance);
                }
                Op::JumpUnless(distance) => {
                    if pop(&mut stack).int() == 0 {
                        frame.next = frame.next.wrapping_add_signed(distance);
                    }
                }
                Op::Call(_) | Op::CallValue => {
                    let callee = if let Op::Call(index) = op {
                        Value::Procedure(index)
                    } else {
                        pop(&mut stack)
                    };
                    let Value::Procedure(index) = callee else {
                        return Err(needs_c("a null pointer as a procedure"));
                    };
                    if callers.len() as u64 >= self.runtime.limits.get(Limit::Nesting) {
                        return Err(Failure::limit(&self.runtime.limits, Limit::Nesting));
                    } else if callers.len() >= DEEPEST_CALLS {
                        return Err(needs_c(&format!(
                            "recursion more than {} calls deep",
                            grouped(DEEPEST_CALLS as u64)
                        )));
                    }
                    callers.push(std::mem::replace(
                        &mut frame,
                        self.enter(index, &mut stack)?,
                    ));
                }
                Op::Return => {
                    let value = self.leave(&frame, pop(&mut stack))?;
                    stack.truncate(frame.base);
                    let Some(caller) = callers.pop() else {
                        return Ok(value);
                    };
                    stack.push(value);
                    frame = caller;
                }
                _ => self.operate(op, frame.base, &mut stack)?,
            }
        }
    }

    fn leave(&mut self, frame: &Frame, value: Value) -> Result<Value, Failure> {
        if value == Value::Unset && frame.body.result != Type::Void {
            return Err(needs_c(
                "the value of a procedure that ended without a `return`",
            ));
        }
        if let Some(name) = frame.name {
            let result = value.clone();
            self.runtime
                .journal
                .close(&journal::RETURN, name, move |trees, detail| {
                    let row = Some(value_row(trees, "", &result, detail).marked())
                        .filter(|_| result != Value::Unset);
                    scene(
                        format!("`{}` returns.", trees.text(name).unwrap_or_default()),
                        None,
                        row,
                    )
                });
        }
        Ok(value)
    }

    /// The instructions that stay within one frame.
    fn operate(&mut self, op: Op, base: usize, stack: &mut Vec<Value>) -> Result<(), Failure> {
        let overflow = || needs_c("arithmetic that overflows or is undefined");
        let value = match op {
            Op::Push(value) => value,
            Op::Duplicate => stack[stack.len() - 1].clone(),
            Op::Load(Place::Local(slot)) if stack[base + slot] == Value::Unset => {
                return Err(needs_c("a variable before it has a value"));
            }
            Op::Load(Place::Local(slot)) => stack[base + slot].clone(),
            Op::Load(Place::Element(array)) => self.element(array, pop(stack).int())?.clone(),
            Op::Store(place) => {
                let value = pop(stack);
                match place {
                    Place::Local(slot) => stack[base + slot] = value.clone(),
                    Place::Element(array) => {
                        *self.element(array, pop(stack).int())? = value.clone()
                    }
                }
                value
            }
            Op::Clear(slot) => {
                stack[base + slot] = Value::Unset;
                return Ok(());
            }
            Op::Index => {
                let index = pop(stack).int() as usize;
                let text = pop(stack);
                let Value::Text(text) = text else {
                    return Err(needs_c("a null pointer as a string"));
                };
                let byte = if index == text.len() {
                    Some(&0)
                } else {
                    text.as_bytes().get(index)
                };
                Value::Int(
                    (*byte.ok_or_else(|| needs_c("a character outside its string"))? as i8).into(),
                )
            }
            Op::ToChar => Value::Int((pop(stack).int() as i8).into()),
            Op::Unary(b'!') => Value::Int((pop(stack).int() == 0).into()),
            Op::Unary(b'-') => Value::Int(pop(stack).int().checked_neg().ok_or_else(overflow)?),
            Op::Unary(b'~') => Value::Int(!pop(stack).int()),
            Op::Binary(operator) => {
                let right = pop(stack);
                let left = pop(stack);
                Value::Int(binary(operator, &left, &right).ok_or_else(overflow)?)
            }
            Op::Native { index, arguments } => {
                let arguments: Vec<Value> = stack.drain(stack.len() - arguments..).rev().collect();
                let result = (NATIVES[index].run)(self, &arguments)?;
                for value in arguments.iter().chain([&result]) {
                    if let Value::Text(text) = value {
                        self.runtime.spend_on_text(text)?;
                    }
                }
                result
            }
            Op::Unary(_) => pop(stack),
            _ => {
                stack.pop();
                return Ok(());
            }
        };
        stack.push(value);
        Ok(())
    }

    fn element(&mut self, array: usize, index: i32) -> Result<&mut Value, Failure> {
        let global = &mut self.globals[array];
        let GlobalKind::Array(_, values) = &mut global.kind else {
            return Err(needs_c("a procedure as an array"));
        };
        values.get_mut(index as usize).ok_or_else(|| {
            needs_c(&format!(
                "`{}[{index}]`, which is outside the array",
                global.name
            ))
        })
    }
}

fn pop(stack: &mut Vec<Value>) -> Value {
    stack.pop().unwrap_or(Value::Unset)
}

fn binary(operator: &str, left: &Value, right: &Value) -> Option<i32> {
    let a = left.int();
    let b = right.int();
    match operator {
        "==" => Some((left == right).into()),
        "!=" => Some((left != right).into()),
        "<" => Some((a < b).into()),
        ">" => Some((a > b).into()),
        "<=" => Some((a <= b).into()),
        ">=" => Some((a >= b).into()),
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" => a.checked_div(b),
        "%" => a.checked_rem(b),
        "<<" => a.checked_shl(b.try_into().ok()?),
        ">>" => a.checked_shr(b.try_into().ok()?),
        "&" => Some(a & b),
        "|" => Some(a | b),
        _ => Some(a ^ b),
    }
}
