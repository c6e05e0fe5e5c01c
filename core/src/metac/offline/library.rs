//! The library functions that run offline.

use super::code::{Type, Value, needs_c};
use super::{Interpreter, format};
use crate::metac::{Failure, FailureKind, Form, MACRO_KEY, Tree, macroexpand, macroexpand1};

type Outcome = Result<Value, Failure>;

pub(super) struct Native {
    name: &'static str,
    pub parameters: &'static [Type],
    pub is_variadic: bool,
    pub result: Type,
    pub run: fn(&mut Interpreter, &[Value]) -> Outcome,
}

const E: Type = Type::Tree;
const INT: Type = Type::Int;
const TEXT: Type = Type::Text;
const VOID: Type = Type::Void;
const MAPPER: Type = Type::Function { returns_tree: true };

const fn fixed(
    name: &'static str,
    parameters: &'static [Type],
    result: Type,
    run: fn(&mut Interpreter, &[Value]) -> Outcome,
) -> Native {
    Native {
        name,
        parameters,
        is_variadic: false,
        result,
        run,
    }
}

const fn variadic(
    name: &'static str,
    parameters: &'static [Type],
    result: Type,
    run: fn(&mut Interpreter, &[Value]) -> Outcome,
) -> Native {
    Native {
        name,
        parameters,
        is_variadic: true,
        result,
        run,
    }
}

/// Each function gets the interpreter as `it`, and as `a` its arguments, whose types the compiler
/// has checked.
pub(super) static NATIVES: &[Native] = &[
    fixed("string_atom", &[TEXT], E, |it, a| {
        Ok(Value::Tree(it.runtime.trees.atom(text(&a[0])?)))
    }),
    fixed("atom_string", &[E], TEXT, |it, a| {
        Ok(Value::Text(it.runtime.atom_string(a[0].tree())?.into()))
    }),
    fixed("cons", &[E, E], E, |it, a| {
        it.runtime.cons(a[0].tree(), a[1].tree()).map(Value::Tree)
    }),
    fixed("car", &[E], E, |it, a| {
        it.runtime.car(a[0].tree()).map(Value::Tree)
    }),
    fixed("cdr", &[E], E, |it, a| {
        it.runtime.cdr(a[0].tree()).map(Value::Tree)
    }),
    fixed("intern_paren", &[Type::Char, E], E, |it, a| {
        it.runtime
            .intern_paren(a[0].int() as u8, a[1].tree())
            .map(Value::Tree)
    }),
    fixed("paren_inside", &[E], E, |it, a| {
        it.runtime.paren_inside(a[0].tree()).map(Value::Tree)
    }),
    fixed("atomp", &[E], INT, |it, a| {
        Ok(it.is(&a[0], |form| matches!(form, Form::Atom(_))))
    }),
    fixed("cellp", &[E], INT, |it, a| {
        Ok(it.is(&a[0], |form| matches!(form, Form::Pair(..))))
    }),
    fixed("parenp", &[E], INT, |it, a| {
        Ok(it.is(&a[0], |form| matches!(form, Form::Group(..))))
    }),
    fixed("constructor", &[E], Type::Char, |it, a| {
        Ok(Value::Int(
            it.runtime.trees.constructor(tree(&a[0])?).into(),
        ))
    }),
    fixed("nil", &[], E, |_, _| Ok(Value::Tree(Tree::EMPTY))),
    fixed("int_exp", &[INT], E, |it, a| {
        it.runtime.int_exp(a[0].int()).map(Value::Tree)
    }),
    fixed("exp_int", &[E], INT, |it, a| {
        atoi(it.runtime.atom_string(a[0].tree())?)
    }),
    fixed("length", &[E], INT, |it, a| {
        Ok(Value::Int(it.elements(&a[0])?.len() as i32))
    }),
    fixed("append", &[E, E], E, |it, a| {
        let elements = it.elements(&a[0])?;
        Ok(Value::Tree(it.runtime.trees.list(&elements, tree(&a[1])?)))
    }),
    fixed("reverse", &[E], E, |it, a| {
        let elements: Vec<Tree> = it.elements(&a[0])?.into_iter().rev().collect();
        Ok(Value::Tree(it.runtime.trees.list(&elements, Tree::EMPTY)))
    }),
    fixed("mapcar", &[MAPPER, E], E, |it, a| {
        let results = it.map(&a[0], &a[1])?;
        results
            .iter()
            .rev()
            .try_fold(Tree::EMPTY, |rest, result| {
                it.runtime.cons(result.tree(), Some(rest))
            })
            .map(Value::Tree)
    }),
    fixed(
        "mapc",
        &[
            Type::Function {
                returns_tree: false,
            },
            E,
        ],
        VOID,
        |it, a| it.map(&a[0], &a[1]).map(|_| Value::Unset),
    ),
    fixed("getprop", &[E, E, E], E, |it, a| {
        it.property(a, |value| matches!(value, Value::Tree(_) | Value::Int(0)))
    }),
    fixed("getprop_int", &[E, E, INT], INT, |it, a| {
        it.property(a, |value| matches!(value, Value::Int(_)))
    }),
    fixed("setprop", &[E, E, E], VOID, |it, a| {
        it.set_property(tree(&a[0])?, tree(&a[1])?, &a[2])
    }),
    fixed("setprop_int", &[E, E, INT], VOID, |it, a| {
        it.set_property(tree(&a[0])?, tree(&a[1])?, &a[2])
    }),
    fixed("gensym", &[TEXT], E, |it, a| {
        Ok(Value::Tree(it.runtime.gensym(text(&a[0])?)))
    }),
    fixed("macroexpand", &[E], E, |it, a| {
        macroexpand(it, tree(&a[0])?).map(Value::Tree)
    }),
    fixed("macroexpand1", &[E], E, |it, a| {
        macroexpand1(it, tree(&a[0])?).map(Value::Tree)
    }),
    fixed("set_macro", &[E, MAPPER], VOID, |it, a| {
        let key = it.runtime.trees.atom(MACRO_KEY);
        it.set_property(tree(&a[0])?, key, &a[1])
    }),
    fixed("add_preamble", &[E], VOID, |it, a| {
        macroexpand(it, tree(&a[0])?)
            .map(|form| it.runtime.preambles.push(form))
            .map(nothing)
    }),
    fixed("add_init_form", &[E], VOID, |it, a| {
        macroexpand(it, tree(&a[0])?)
            .map(|form| it.runtime.init_forms.push(form))
            .map(nothing)
    }),
    fixed("match_failure", &[E, E], VOID, |it, a| {
        Err(it.runtime.match_failure(a[0].tree(), a[1].tree()))
    }),
    fixed("berror", &[TEXT], VOID, |_, a| {
        Err(FailureKind::Dynamic.because(text(&a[0])?))
    }),
    fixed("mcpprint", &[E], VOID, |it, a| it.print_tree(&a[0], 0)),
    fixed("pprint", &[E, Type::Stream, INT], VOID, |it, a| {
        it.print_tree(&a[0], a[2].int())
    }),
    fixed("push_undo_frame", &[], VOID, |it, _| {
        it.runtime.trees.push_frame();
        Ok(Value::Unset)
    }),
    fixed("pop_undo_frame", &[], VOID, |it, _| {
        it.runtime.pop_frame(Tree::EMPTY).map(|_| Value::Unset)
    }),
    fixed("return_from_undo", &[E], E, |it, a| {
        it.runtime.pop_frame(tree(&a[0])?).map(Value::Tree)
    }),
    fixed("clean_undo_frame", &[E], E, |it, a| {
        it.runtime
            .pop_frame(tree(&a[0])?)
            .inspect(|_| it.runtime.trees.push_frame())
            .map(Value::Tree)
    }),
    variadic("printf", &[TEXT], INT, Interpreter::print_formatted),
    fixed("atoi", &[TEXT], INT, |_, a| atoi(text(&a[0])?)),
    fixed("strcmp", &[TEXT, TEXT], Type::Sign, |_, a| {
        Ok(Value::Int(text(&a[0])?.cmp(text(&a[1])?) as i32))
    }),
    variadic("_mc_print", &[TEXT], VOID, Interpreter::print_formatted),
    variadic("_mc_format", &[TEXT], TEXT, |_, a| {
        format::render(a).map(|text| Value::Text(text.into()))
    }),
    fixed("_mc_tree", &[E], E, |_, a| Ok(a[0].clone())),
    fixed("_mc_quoted", &[TEXT], E, |it, a| {
        it.runtime.unquote(text(&a[0])?).map(Value::Tree)
    }),
    variadic("_mc_fill", &[TEXT, INT], E, |it, a| {
        let template = it.runtime.unquote(text(&a[0])?)?;
        it.runtime
            .fill(
                template,
                &a[2..].iter().map(Value::tree).collect::<Vec<_>>(),
            )
            .map(Value::Tree)
    }),
    fixed("_mc_match", &[TEXT, E], INT, |it, a| {
        let pattern = it.runtime.unquote(text(&a[0])?)?;
        Ok(Value::Int(
            it.runtime.try_match(pattern, a[1].tree()).into(),
        ))
    }),
    fixed("_mc_binding", &[INT], E, |it, a| {
        Ok(it.runtime.binding(a[0].int() as usize).into())
    }),
    fixed("_mc_enter_frame", &[], VOID, |it, _| {
        it.guarded_frames.push(it.runtime.trees.frame_depth());
        it.runtime.trees.push_frame();
        Ok(Value::Unset)
    }),
    fixed("_mc_leave_frame", &[E], E, |it, a| {
        let kept = it.runtime.pop_frame(tree(&a[0])?)?;
        it.guarded_frames.pop();
        Ok(Value::Tree(kept))
    }),
];

/// A function's index in [`NATIVES`].
pub(super) fn find(name: &str) -> Option<usize> {
    NATIVES.iter().position(|native| native.name == name)
}

fn nothing((): ()) -> Value {
    Value::Unset
}

fn tree(value: &Value) -> Result<Tree, Failure> {
    value
        .tree()
        .ok_or_else(|| needs_c("a null pointer as a tree"))
}

fn text(value: &Value) -> Result<&str, Failure> {
    if let Value::Text(text) = value {
        Ok(text)
    } else {
        Err(needs_c("a null pointer as a string"))
    }
}

fn atoi(text: &str) -> Outcome {
    let text = text.trim_start_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c']);
    let sign = usize::from(text.starts_with(['+', '-']));
    let digits = text[sign..].bytes().take_while(u8::is_ascii_digit).count();
    if digits == 0 {
        Ok(Value::Int(0))
    } else {
        text[..sign + digits]
            .parse()
            .map(Value::Int)
            .map_err(|_| needs_c("a number too large for an `int`"))
    }
}

impl Interpreter {
    fn is(&self, value: &Value, test: fn(Form) -> bool) -> Value {
        Value::Int(
            value
                .tree()
                .is_some_and(|tree| test(self.runtime.trees.form(tree)))
                .into(),
        )
    }

    fn elements(&mut self, list: &Value) -> Result<Vec<Tree>, Failure> {
        let elements = list
            .tree()
            .map_or(Vec::new(), |list| self.runtime.trees.elements(list));
        self.runtime
            .spend(elements.len() as u64 / 8)
            .map(|()| elements)
    }

    fn map(&mut self, function: &Value, list: &Value) -> Result<Vec<Value>, Failure> {
        let Value::Procedure(index) = *function else {
            return Err(needs_c("a null pointer as a procedure"));
        };
        self.elements(list)?
            .into_iter()
            .map(|element| self.call_procedure(index, element))
            .collect()
    }

    /// `arguments` are the tree, the key and the default.
    fn property(&self, arguments: &[Value], has_type: fn(&Value) -> bool) -> Outcome {
        let trees = &self.runtime.trees;
        let Some(property) = trees.property(tree(&arguments[0])?, tree(&arguments[1])?) else {
            return Ok(arguments[2].clone());
        };
        Some(Value::from_property(property, trees))
            .filter(has_type)
            .ok_or_else(|| needs_c("a property as another type than it was set with"))
    }

    fn set_property(&mut self, tree: Tree, key: Tree, value: &Value) -> Outcome {
        let value = value
            .to_property()
            .ok_or_else(|| needs_c("a property that is not a tree"))?;
        self.runtime.trees.set_property(tree, key, value);
        Ok(Value::Unset)
    }

    fn print_tree(&mut self, tree: &Value, indent: i32) -> Outcome {
        let text = self
            .runtime
            .laid_out(tree.tree().unwrap_or(Tree::EMPTY), indent.max(0) as usize)?;
        self.print(&(text + "\n")).map(nothing)
    }

    fn print_formatted(&mut self, arguments: &[Value]) -> Outcome {
        let text = format::render(arguments)?;
        self.print(&text).map(|()| Value::Int(text.len() as i32))
    }
}
