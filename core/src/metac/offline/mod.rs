//! Running the cells that only handle trees, with no C compiler.
//!
//! A cell is expanded to the same C that a compiler would get, and that C is compiled for a small stack
//! machine. The subset is `int`, `char`, `expptr` and constant strings; global arrays of those;
//! procedures; the usual statements and operators; and the tree library. Everything else, and everything
//! that C leaves undefined, fails with [`FailureKind::NeedsC`]. It never guesses.

mod code;
mod compiler;
mod expression;
mod format;
mod library;
mod machine;

use std::rc::Rc;

use super::scenes::{flat, scene, text_row};
use super::{
    Bindings, CellKind, ExpandedCell, Failure, FailureKind, Macros, Runtime, Signature, Tree, classify, expand_cell,
    file_cells, journal, macroexpand,
};
use crate::limits::{Limit, Limits};
use crate::source::{Files, Span, decode};
use code::{Body, Global, GlobalKind, Type, Value, needs_c};
use compiler::compile;

/// A MetaC process without C.
pub struct Interpreter {
    pub(super) runtime: Runtime,
    /// What the current cell has printed, and then its value.
    pub printed: String,
    /// What `load` reads.
    pub files: Option<Rc<dyn Files>>,
    globals: Vec<Global>,
    /// How many runs of the machine are inside one another, through `macroexpand` and the like.
    nested_runs: usize,
    /// For each unfinished `exp_from_undo_frame`, the undo frames that were open before it.
    guarded_frames: Vec<usize>,
}

impl Interpreter {
    /// A fresh process.
    pub fn new(limits: Limits) -> Interpreter {
        let mut runtime = Runtime::new(limits);
        // Then a pointer that outlives its undo frame is harmless.
        runtime.trees.keeps_trees = true;
        Interpreter {
            runtime,
            printed: String::new(),
            files: None,
            globals: Vec::new(),
            nested_runs: 0,
            guarded_frames: Vec::new(),
        }
    }

    /// Its bounds.
    pub fn limits(&self) -> Limits {
        self.runtime.limits
    }

    /// Runs a cell that is written at `span`. Its output and value are left in [`Self::printed`].
    pub fn run_cell(&mut self, text: &str, span: Span) -> Result<(), Failure> {
        self.printed.clear();
        self.runtime.journal.unwind_to(0);
        let (name, start) = (self.runtime.trees.atom("cell"), text.chars().take(4000).collect::<String>());
        self.runtime.journal.open(&journal::CELL, name, span, span, move |_, detail| {
            scene(
                "The cell is read, its macros are expanded, and then it is run.".into(),
                Some(text_row(&start, detail.tokens).marked()),
                None,
            )
        });
        self.runtime.journal.is_detail = true;
        let cell = self.runtime.read(text, span);
        self.runtime.journal.is_detail = false;
        let value = match self.loaded_name(cell.clone()?) {
            Some(name) => self.load(&name),
            None => self.run_tree(cell?),
        };
        let value = value.inspect_err(|_| self.leave_guarded_frames())?.unwrap_or(Tree::EMPTY);
        self.runtime.journal.close(&journal::VALUE, name, move |trees, detail| {
            scene("This is the cell's value.".into(), None, Some(flat(trees, value, detail).marked()))
        });
        let value = self.runtime.laid_out(value, 0)?;
        self.print(&value)
    }

    /// A cell of a file as C. Its definitions take effect as far as they can, for the macros after it.
    pub fn translate_cell(&mut self, text: &str, span: Span) -> Result<String, Failure> {
        let cell = self.runtime.read(text, span)?;
        let ExpandedCell { preambles, init_forms, expansion } = expand_cell(self, cell)?;
        let mut code = Vec::new();
        for &part in preambles.iter().chain(&init_forms).chain([&expansion]) {
            let (text, is_init_form) = (self.runtime.flat(part)?, init_forms.contains(&part));
            if is_init_form || matches!(classify(&text), Ok(CellKind::Array { .. } | CellKind::Procedure { .. })) {
                // A later macro that needs a definition which failed here will say so.
                let _ = self.run_code(&text);
            }
            if !is_init_form {
                code.push(if text.starts_with('#') { text } else { self.runtime.laid_out(part, 0)? });
            }
        }
        self.runtime.file_init_forms.extend(init_forms);
        Ok(code.join("\n"))
    }

    /// The value of a C expression in which `bindings` are variables.
    pub(super) fn evaluate(&mut self, expression: Tree, bindings: &Bindings) -> Result<Option<Tree>, Failure> {
        let expression = macroexpand(self, expression)?;
        let names: Vec<(String, Type)> =
            bindings.iter().map(|&(name, _)| (self.runtime.trees.excerpt(name, 1000), Type::Tree)).collect();
        let body = compile(&self.globals, &format!("return({});", self.runtime.flat(expression)?), &names, Type::Tree)?;
        self.run_body(Rc::new(body), bindings.iter().map(|&(_, value)| Value::Tree(value)).collect())
            .map(|value| value.tree())
    }

    /// The name in a cell that is exactly `load("name")`.
    fn loaded_name(&self, cell: Tree) -> Option<String> {
        let trees = &self.runtime.trees;
        let (_, operand) = trees.split(cell).filter(|&(head, _)| trees.text(head) == Some("load"))?;
        Some(trees.text(trees.inside(operand)?)?.strip_prefix('"')?.strip_suffix('"')?.to_owned())
    }

    fn load(&mut self, name: &str) -> Result<Option<Tree>, Failure> {
        let path = format!("{name}.mc");
        let bytes = self
            .files
            .as_ref()
            .and_then(|files| files.read(&path, self.runtime.limits.get(Limit::Bytes)).ok().flatten());
        let text = decode(&bytes.ok_or_else(|| FailureKind::Dynamic.because(format!("cannot read the file {path}")))?);
        for cell in file_cells(&text) {
            let line = text[..cell.start].matches('\n').count() + 1;
            let outcome =
                super::read(&mut self.runtime.trees, &text[cell]).and_then(|cell| match self.loaded_name(cell) {
                    Some(_) => Err(FailureKind::Expansion.because("a loaded file cannot load another")),
                    None => self.run_tree(cell),
                });
            outcome.map_err(|failure| Failure {
                message: format!("{path}:{line}: {}", failure.message),
                range: None,
                ..failure
            })?;
        }
        Ok(Some(self.runtime.trees.atom(&format!("{path} Provided"))))
    }

    fn run_tree(&mut self, cell: Tree) -> Result<Option<Tree>, Failure> {
        let ExpandedCell { preambles, init_forms, expansion } = expand_cell(self, cell)?;
        let mut value = None;
        for part in preambles.into_iter().chain(init_forms).chain([expansion]) {
            value = self.run_code(&self.runtime.flat(part)?)?;
        }
        Ok(value)
    }

    fn run_code(&mut self, code: &str) -> Result<Option<Tree>, Failure> {
        let done = Some(self.runtime.trees.atom("done"));
        let statements = match classify(code)? {
            CellKind::Prelude => return Err(needs_c(if code.starts_with('#') { "an #include" } else { "a typedef" })),
            CellKind::Array { element, name, size, value } => {
                let initialiser = value.map_or(String::new(), |value| format!("{name}[0] = {};", &code[value]));
                let size = size.parse().ok().filter(|&size| size as u64 <= self.runtime.limits.get(Limit::Tokens));
                let (element, size) =
                    (Type::of_variable(&element)?, size.ok_or_else(|| needs_c("an array of that size"))?);
                let body = self
                    .declare(
                        &name,
                        GlobalKind::Array(element, vec![Value::Int(0); size]),
                        &initialiser,
                        &[],
                        Type::Void,
                    )?
                    .1;
                return self.run_body(body, Vec::new()).map(|_| done);
            }
            CellKind::Procedure { name, signature, names, body } => {
                return self.define(&name, &signature, names, body.map(|body| &code[body])).map(|()| done);
            }
            CellKind::Statement => format!("{code} return _mc_quoted(\"4:done\");"),
            CellKind::Expression if code.is_empty() => return Ok(None),
            CellKind::Expression => format!("return({code});"),
        };
        let body = compile(&self.globals, &statements, &[], Type::Tree)?;
        self.run_body(Rc::new(body), Vec::new()).map(|value| value.tree())
    }

    fn define(
        &mut self,
        name: &str,
        signature: &Signature,
        names: Vec<String>,
        body: Option<&str>,
    ) -> Result<(), Failure> {
        let parameters =
            signature.parameters.iter().map(|name| Type::of_variable(name)).collect::<Result<Vec<Type>, _>>()?;
        let result = if signature.result == "void" { Type::Void } else { Type::of_variable(&signature.result)? };
        let variables: Vec<(String, Type)> = names.into_iter().zip(parameters.iter().copied()).collect();
        let kind = GlobalKind::Procedure { parameters, result, body: None };
        let (index, compiled) = self.declare(name, kind, body.unwrap_or_default(), &variables, result)?;
        if let (GlobalKind::Procedure { body: slot, .. }, Some(_)) = (&mut self.globals[index].kind, body) {
            *slot = Some(compiled);
            self.globals[index].span = self.runtime.journal.cell();
        }
        Ok(())
    }

    /// Declares a global, and compiles `code` with it in scope. If that fails, a new name stays free.
    fn declare(
        &mut self,
        name: &str,
        kind: GlobalKind,
        code: &str,
        variables: &[(String, Type)],
        result: Type,
    ) -> Result<(usize, Rc<Body>), Failure> {
        if library::is_base_function(name) {
            return Err(FailureKind::Expansion.because(format!("attempt to change base function `{name}`")));
        }
        let count = self.globals.len();
        let index = self.globals.iter().position(|global| global.name == name).unwrap_or(count);
        if index == count {
            self.globals.push(Global { name: name.to_owned(), kind, span: self.runtime.journal.cell() });
        } else if !self.globals[index].kind.has_type_of(&kind) {
            return Err(FailureKind::Expansion
                .because(format!("attempt to change signature of `{name}`; only a restart allows that")));
        }
        let body = compile(&self.globals, code, variables, result).inspect_err(|_| self.globals.truncate(count))?;
        Ok((index, Rc::new(body)))
    }

    fn leave_guarded_frames(&mut self) {
        if let Some(depth) = self.guarded_frames.drain(..).next() {
            while self.runtime.trees.frame_depth() > depth {
                self.runtime.trees.pop_frame(Tree::EMPTY);
            }
        }
    }

    fn print(&mut self, text: &str) -> Result<(), Failure> {
        if self.printed.len() + text.len() > self.runtime.most_bytes() {
            return Err(Failure::limit(&self.runtime.limits, Limit::Bytes));
        }
        self.printed.push_str(text);
        Ok(())
    }
}

impl Macros for Interpreter {
    fn runtime(&mut self) -> &mut Runtime {
        &mut self.runtime
    }

    fn apply(&mut self, function: u64, form: Tree) -> Result<Option<Tree>, Failure> {
        match Value::from_property(function, &self.runtime.trees) {
            Value::Procedure(index) => Ok(self.call_procedure(index, form)?.tree()),
            _ => Err(needs_c("a `macro` property that is not a procedure")),
        }
    }
}
