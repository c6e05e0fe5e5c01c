//! Core's trees, reader, matcher and macro expander behind a C interface. The other side is
//! `service/c`.

mod operations;

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicPtr, Ordering};

use macrolens_core::limits::Limits;
use macrolens_core::metac::{Failure, FailureKind, Macros, Process, Runtime, Tree};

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

/// Access to the one [`State`]. C calls back in while an outer `Host` waits for it, so the state is
/// borrowed afresh each time, and the signatures keep any borrow from lasting across a call of C.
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

/// The one function that C calls. It gives 0 and a `result`, or 1 for a failure, or 2 for a failure
/// whose backtrace has been given already.
unsafe extern "C" fn answer(
    operation: *const c_char,
    arguments: *const [isize; 3],
    result: *mut isize,
) -> c_int {
    let mut host = Host(());
    // SAFETY: `_mc_ask` passes a literal, and pointers to its own locals.
    let outcome = unsafe { host.perform(CStr::from_ptr(operation).to_bytes(), *arguments) };
    match outcome {
        Ok(value) => {
            // SAFETY: as above.
            unsafe { *result = value };
            0
        }
        Err(failure) => {
            let state = host.state();
            state.failure = Some(failure);
            let was_reported = std::mem::replace(&mut state.is_failure_reported, true);
            1 + c_int::from(was_reported)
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
