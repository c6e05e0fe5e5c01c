//! Core's trees, reader, matcher and macro expander behind a C interface. The other side is `service/c`.

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicPtr, Ordering};

use macrolens_core::limits::Limits;
use macrolens_core::metac::{
    Failure, FailureKind, MACRO_KEY, Macros, Process, Runtime, Tree, macroexpand, macroexpand1,
};

use super::lines::Source;
use super::linker::Linker;
use super::pipes::WorkerPipes;
use super::support::Support;
use crate::protocol::Submission;

/// An `expptr` is a tree's index plus this, which no address and no small number is.
const TREE_BASE: isize = 1 << (isize::BITS - 2);

static STATE: AtomicPtr<State> = AtomicPtr::new(std::ptr::null_mut());

pub struct State {
    pub runtime: Runtime,
    pub linker: Linker,
    support: Support,
    /// The texts that `atom_string` has handed out, by index.
    strings: BTreeMap<u32, CString>,
    /// For each undo frame, how many trees are older than it.
    frames: Vec<u32>,
    laid_out: CString,
    /// Why C is jumping out of a call.
    failure: Option<Failure>,
    /// Whether that failure came from an inner call of C, which has given its backtrace.
    is_failure_reported: bool,
    is_in_notebook: bool,
}

/// Access to the one [`State`]. C calls back in while an outer `Host` waits for it, so the state is borrowed
/// afresh each time, and the signatures keep any borrow from lasting across a call of C.
pub struct Host(());

impl State {
    pub fn start(folder: &Path, pipes: &WorkerPipes) -> io::Result<Host> {
        let state = State {
            runtime: Runtime::new(Limits::default()),
            linker: Linker::new(folder.into()),
            support: Support::load(folder, answer, pipes)?,
            strings: BTreeMap::new(),
            frames: Vec::new(),
            laid_out: CString::default(),
            failure: None,
            is_failure_reported: false,
            is_in_notebook: false,
        };
        STATE.store(Box::leak(Box::new(state)), Ordering::Relaxed);
        Ok(Host(()))
    }
}

fn error(message: impl Into<String>) -> Failure {
    FailureKind::Dynamic.because(message)
}

fn pointer(tree: Tree) -> isize {
    TREE_BASE + tree.index() as isize
}

fn c_string(text: &str) -> CString {
    CString::new(text.split('\0').next().unwrap_or_default()).unwrap_or_default()
}

/// # Safety
/// `word` is null or points to a C string. If a cell lies about that, the fault ends the cell.
unsafe fn text(word: isize) -> Result<String, Failure> {
    let text = (word != 0).then(|| {
        unsafe { CStr::from_ptr(word as *const c_char) }
            .to_string_lossy()
            .into_owned()
    });
    text.ok_or_else(|| error("a null pointer was given as a string"))
}

unsafe extern "C" fn answer(
    operation: *const c_char,
    arguments: *const [isize; 3],
    result: *mut isize,
) -> c_int {
    let mut host = Host(());
    // SAFETY: `_mc_ask` passes a literal, and pointers to its own locals.
    match unsafe {
        host.perform(CStr::from_ptr(operation).to_bytes(), *arguments)
            .map(|value| *result = value)
    } {
        Ok(()) => 0,
        Err(failure) => {
            host.state().failure = Some(failure);
            1 + c_int::from(std::mem::replace(
                &mut host.state().is_failure_reported,
                true,
            ))
        }
    }
}

impl Host {
    pub fn state(&mut self) -> &mut State {
        // SAFETY: a `Host` exists only once the state does; see its comment.
        unsafe { &mut *STATE.load(Ordering::Relaxed) }
    }

    pub fn begin_cell(&mut self, source: Source, run: &Submission) {
        let state = self.state();
        state.linker.source = source;
        state.is_in_notebook = run.steps;
        state.is_failure_reported = false;
        // SAFETY: it only stores the number.
        unsafe { (state.support.begin_cell)(run.pauses.into()) };
    }

    pub fn end_cell(&mut self) {
        let end_cell = self.state().support.end_cell;
        // It pops only frames that it knows to be there.
        let _ = self.call(end_cell, 0);
    }

    fn call(&mut self, function: *const c_void, argument: isize) -> Result<Option<Tree>, Failure> {
        let call = self.state().support.call;
        let mut result = 0;
        // SAFETY: `_mc_call` catches every jump, and no borrow of the state is alive.
        match unsafe { call(function, argument, &mut result) } {
            0 => Err(self
                .state()
                .failure
                .take()
                .unwrap_or_else(|| error("the cell was abandoned"))),
            _ => self.maybe_tree(result),
        }
    }

    fn maybe_tree(&mut self, word: isize) -> Result<Option<Tree>, Failure> {
        let tree = self.runtime().trees.at(word.wrapping_sub(TREE_BASE) as u64);
        if word == 0 || tree.is_some() {
            Ok(tree)
        } else {
            Err(error(
                "this pointer is not a tree, or its undo frame has been popped",
            ))
        }
    }

    fn tree(&mut self, word: isize) -> Result<Tree, Failure> {
        self.maybe_tree(word)?
            .ok_or_else(|| error("a null pointer was given as a tree"))
    }

    fn elements(&mut self, list: isize) -> Result<Vec<Tree>, Failure> {
        Ok(self
            .maybe_tree(list)?
            .map_or(Vec::new(), |list| self.runtime().trees.elements(list)))
    }

    /// # Safety
    /// The arguments have the types that `service/c` gives this operation.
    unsafe fn perform(
        &mut self,
        operation: &[u8],
        [first, second, third]: [isize; 3],
    ) -> Result<isize, Failure> {
        match operation {
            b"string_atom" | b"gensym" | b"berror" | b"unquote" | b"match"
            | b"file_expressions" => self.with_text(operation, &unsafe { text(first) }?, second),
            b"fill" => {
                let values =
                    unsafe { std::slice::from_raw_parts(second as *const isize, third as usize) };
                let values = values
                    .iter()
                    .map(|&value| self.maybe_tree(value))
                    .collect::<Result<Vec<_>, _>>()?;
                let template = self.runtime().unquote(&unsafe { text(first) }?)?;
                self.runtime().fill(template, &values).map(pointer)
            }
            b"mcexpand" => {
                let (source, target) = unsafe { (text(first)?, text(second)?) };
                let code = self
                    .file_text(&source)
                    .and_then(|text| self.translate_file(&source, &text))?;
                std::fs::write(&target, code)
                    .map(|()| 0)
                    .map_err(|problem| error(format!("cannot write {target}: {problem}")))
            }
            b"int_exp" => self.runtime().int_exp(first as i32).map(pointer),
            b"intern_paren" => self
                .maybe_tree(second)
                .and_then(|inside| self.runtime().intern_paren(first as u8, inside))
                .map(pointer),
            b"binding" => Ok(self.runtime().binding(first as usize).map_or(0, pointer)),
            b"in_ide_proc" => Ok(self.state().is_in_notebook.into()),
            b"length" => Ok(self.elements(first)?.len() as isize),
            b"append" => {
                let elements = self.elements(first)?;
                let tail = self.tree(second)?;
                Ok(pointer(self.runtime().trees.list(&elements, tail)))
            }
            b"reverse" => {
                let elements: Vec<Tree> = self.elements(first)?.into_iter().rev().collect();
                Ok(pointer(self.runtime().trees.list(&elements, Tree::EMPTY)))
            }
            b"constructor" | b"getprop" | b"setprop" | b"set_macro" | b"macroexpand"
            | b"macroexpand1" | b"add_preamble" | b"add_init_form" => self
                .tree(first)
                .and_then(|tree| self.with_tree(operation, tree, second, third)),
            _ => self
                .maybe_tree(first)
                .and_then(|tree| self.with_tree_or_null(operation, tree, second)),
        }
    }

    fn with_text(&mut self, operation: &[u8], text: &str, second: isize) -> Result<isize, Failure> {
        match operation {
            b"string_atom" => Ok(pointer(self.runtime().trees.atom(text))),
            b"gensym" => Ok(pointer(self.runtime().gensym(text))),
            b"unquote" => self.runtime().unquote(text).map(pointer),
            b"match" => {
                let pattern = self.runtime().unquote(text)?;
                let subject = self.maybe_tree(second)?;
                Ok(self.runtime().try_match(pattern, subject).into())
            }
            b"file_expressions" => self.file_expressions(text).map(pointer),
            _ => Err(error(text)),
        }
    }

    fn with_tree(
        &mut self,
        operation: &[u8],
        tree: Tree,
        second: isize,
        third: isize,
    ) -> Result<isize, Failure> {
        match operation {
            b"constructor" => return Ok(self.runtime().trees.constructor(tree).into()),
            b"getprop" => {
                return self.tree(second).map(|key| {
                    self.runtime()
                        .trees
                        .property(tree, key)
                        .map_or(third, |value| value as isize)
                });
            }
            b"macroexpand" => return macroexpand(self, tree).map(pointer),
            b"macroexpand1" => return macroexpand1(self, tree).map(pointer),
            b"setprop" => self
                .tree(second)
                .map(|key| self.runtime().trees.set_property(tree, key, third as u64))?,
            b"set_macro" => {
                let trees = &mut self.runtime().trees;
                let key = trees.atom(MACRO_KEY);
                trees.set_property(tree, key, second as u64);
            }
            b"add_preamble" => {
                macroexpand(self, tree).map(|form| self.runtime().preambles.push(form))?
            }
            _ => macroexpand(self, tree).map(|form| self.runtime().init_forms.push(form))?,
        }
        Ok(0)
    }

    fn with_tree_or_null(
        &mut self,
        operation: &[u8],
        tree: Option<Tree>,
        second: isize,
    ) -> Result<isize, Failure> {
        let other = self.maybe_tree(second);
        let State {
            runtime,
            strings,
            frames,
            laid_out,
            ..
        } = self.state();
        match operation {
            b"cons" => runtime.cons(tree, other?).map(pointer),
            b"car" => runtime.car(tree).map(pointer),
            b"cdr" => runtime.cdr(tree).map(pointer),
            b"paren_inside" => runtime.paren_inside(tree).map(pointer),
            b"match_failure" => Err(runtime.match_failure(tree, other?)),
            b"atom_string" => {
                let text = runtime.atom_string(tree)?;
                Ok(strings
                    .entry(tree.map_or(0, Tree::index))
                    .or_insert_with(|| c_string(text))
                    .as_ptr() as isize)
            }
            b"lay_out" => {
                *laid_out = c_string(
                    &runtime.laid_out(tree.unwrap_or(Tree::EMPTY), second.max(0) as usize)?,
                );
                Ok(laid_out.as_ptr() as isize)
            }
            b"push_frame" => {
                frames.push(runtime.trees.count() as u32);
                runtime.trees.push_frame();
                Ok(0)
            }
            b"pop_frame" => {
                let kept = runtime.pop_frame(tree.unwrap_or(Tree::EMPTY))?;
                strings.split_off(&frames.pop().unwrap_or(u32::MAX));
                Ok(tree.map_or(0, |_| pointer(kept)))
            }
            _ => Err(error("the library has no such operation")),
        }
    }
}

impl Macros for Host {
    fn runtime(&mut self) -> &mut Runtime {
        &mut self.state().runtime
    }

    fn apply(&mut self, function: u64, form: Tree) -> Result<Option<Tree>, Failure> {
        self.call(function as *const c_void, pointer(form))
    }
}

impl Process for Host {
    fn run_code(&mut self, code: &str) -> Result<Option<Tree>, Failure> {
        let entry = self.state().linker.link(code)?;
        self.call(entry, 0)
    }

    fn read_file(&mut self, path: &str) -> Option<Vec<u8>> {
        std::fs::read(path).ok()
    }

    fn enter_file_cell(&mut self, path: &str, line: usize, cell: &str) {
        self.state().linker.source = Source::new(path, line, cell);
    }
}
