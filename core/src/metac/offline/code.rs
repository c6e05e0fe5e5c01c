//! The types, values and instructions of the offline subset.

use std::rc::Rc;

use crate::metac::{Failure, FailureKind, Tree, Trees};
use crate::source::Span;

pub(super) type Compiled<T> = Result<T, Failure>;

pub(super) fn compile_error(message: String) -> Failure {
    FailureKind::Compilation.because(message)
}

/// `what` continues "it uses".
pub(super) fn needs_c(what: &str) -> Failure {
    FailureKind::NeedsC.because(format!("it uses {what}"))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Void,
    Int,
    Char,
    Tree,
    Text,
    /// `NULL`, or the constant 0: an `int` or any pointer.
    Null {
        is_int: bool,
    },
    /// What `strcmp` gives. Only its sign is defined.
    Sign,
    /// `exp_to_exp`, or `exp_to_void`.
    Function {
        returns_tree: bool,
    },
    /// The type of `stdout`.
    Stream,
}

impl Type {
    pub fn named(name: &str) -> Option<Type> {
        match name {
            "int" => Some(Type::Int),
            "char" => Some(Type::Char),
            "expptr" => Some(Type::Tree),
            "charptr" | "char*" => Some(Type::Text),
            "expptr(*)(expptr)" => Some(Type::Function { returns_tree: true }),
            "void(*)(expptr)" => Some(Type::Function {
                returns_tree: false,
            }),
            _ => None,
        }
    }

    pub fn of_variable(name: &str) -> Result<Type, Failure> {
        Type::named(name).ok_or_else(|| needs_c(&format!("the type `{name}`")))
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Type::Int | Type::Char | Type::Null { is_int: true })
    }

    pub fn is_pointer(self) -> bool {
        matches!(self, Type::Tree | Type::Text | Type::Function { .. })
    }
}

/// A null pointer is `Int(0)`.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    /// A local that was never assigned.
    Unset,
    Int(i32),
    Tree(Tree),
    Text(Rc<str>),
    Procedure(usize),
}

const TREE_TAG: u64 = 1 << 40;
const PROCEDURE_TAG: u64 = 2 << 40;
const INT_TAG: u64 = 3 << 40;

impl Value {
    pub fn tree(&self) -> Option<Tree> {
        if let Value::Tree(tree) = *self {
            Some(tree)
        } else {
            None
        }
    }

    pub fn int(&self) -> i32 {
        if let Value::Int(number) = *self {
            number
        } else {
            1
        }
    }

    pub fn to_property(&self) -> Option<u64> {
        match *self {
            Value::Int(number) => Some(INT_TAG | u64::from(number as u32)),
            Value::Tree(tree) => Some(TREE_TAG | u64::from(tree.index())),
            Value::Procedure(index) => Some(PROCEDURE_TAG | index as u64),
            Value::Unset | Value::Text(_) => None,
        }
    }

    pub fn from_property(property: u64, trees: &Trees) -> Value {
        let tag = property >> 40 << 40;
        let payload = property as u32;
        match tag {
            INT_TAG => Value::Int(payload as i32),
            TREE_TAG => trees.at(payload.into()).map_or(Value::Unset, Value::Tree),
            PROCEDURE_TAG => Value::Procedure(payload as usize),
            _ => Value::Unset,
        }
    }
}

impl From<Option<Tree>> for Value {
    fn from(tree: Option<Tree>) -> Value {
        tree.map_or(Value::Int(0), Value::Tree)
    }
}

/// Where a value can be stored. An element's index is on the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    Local(usize),
    Element(usize),
}

/// Jumps are relative to the next instruction, so that code can be moved.
#[derive(Clone, Debug)]
pub(super) enum Op {
    Push(Value),
    Drop,
    Duplicate,
    Load(Place),
    /// Leaves the value on the stack.
    Store(Place),
    /// Forgets a local's value, as entering its block does.
    Clear(usize),
    /// A character of a string.
    Index,
    ToChar,
    Unary(u8),
    Binary(&'static str),
    Jump(isize),
    JumpUnless(isize),
    /// Calls a function of the library. The first argument is on top, since gcc evaluates them from
    /// the last.
    Native {
        index: usize,
        arguments: usize,
    },
    Call(usize),
    /// Calls the procedure on top with the argument below it.
    CallValue,
    Return,
}

/// Statements as operations for the machine, with the locals that they need.
#[derive(Debug)]
pub(super) struct Body {
    pub code: Vec<Op>,
    pub locals: usize,
    pub parameters: Vec<String>,
    pub result: Type,
}

pub(super) struct Global {
    pub name: String,
    pub kind: GlobalKind,
    /// The cell that defined it.
    pub span: Span,
}

pub(super) enum GlobalKind {
    Array(Type, Vec<Value>),
    Procedure {
        parameters: Vec<Type>,
        result: Type,
        body: Option<Rc<Body>>,
    },
}

impl GlobalKind {
    pub fn has_type_of(&self, other: &GlobalKind) -> bool {
        match (self, other) {
            (GlobalKind::Array(element, values), GlobalKind::Array(other, others)) => {
                element == other && values.len() == others.len()
            }
            (
                GlobalKind::Procedure {
                    parameters, result, ..
                },
                GlobalKind::Procedure {
                    parameters: others,
                    result: other,
                    ..
                },
            ) => parameters == others && result == other,
            _ => false,
        }
    }
}
