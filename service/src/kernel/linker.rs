//! Compiling each part of a cell into a shared object, and linking it with those before it.
//!
//! A global lives in the object that first declares it, under a symbol of its own. A procedure's
//! symbol is a stub that jumps through a slot, so a new body reaches earlier callers and saved
//! pointers alike. A part is given only the declarations that it names, so its cost does not grow
//! with the number of cells.

use std::collections::{BTreeSet, HashMap};
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_LOCAL, RTLD_NOW};
use macrolens_core::diagnostic::Report;
use macrolens_core::metac::{CellKind, Failure, FailureKind, classify, is_base_function, words};

use super::compiler::{DIALECT, SHARED_OBJECT, compile};
use super::globals::{Global, Shape};
use super::lines::Source;
use super::symbols::{BODY_PREFIX, ENTRY};
use crate::library::Link;

const DONE: &str = "return string_atom(\"done\");";
/// Gives a breakpoint an instruction of its own to stop at, while its block's variables still exist.
const STOPPING_POINTS: &str = "\
#define breakpt(...) ({ breakpt(__VA_ARGS__); __asm__ volatile(\"nop\"); })
#define cbreak() ({ cbreak(); __asm__ volatile(\"nop\"); })
";

#[derive(Default)]
pub struct Linker {
    folder: PathBuf,
    is_for_gdb: bool,
    /// The `typedef`s and `#include`s, which every later part sees.
    preludes: Vec<String>,
    globals: HashMap<String, Global>,
    objects: usize,
    /// Where the code that is being linked was written.
    pub source: Source,
    /// The compiler's reports, if it refused the latest part.
    pub refusal: Option<Vec<Report>>,
}

impl Link for Linker {
    fn link(&mut self, code: &str) -> Result<*const c_void, Failure> {
        self.link_part(code)
    }

    fn enter_file_cell(&mut self, path: &str, line: usize, cell: &str) {
        self.source = Source::new(path, line, cell);
    }
}

impl Linker {
    pub fn new(folder: PathBuf, is_for_gdb: bool) -> Linker {
        Linker {
            folder,
            is_for_gdb,
            ..Linker::default()
        }
    }

    /// The `typedef`s, `#include`s and globals so far, as C.
    pub fn declarations(&self) -> impl Iterator<Item = &str> {
        let globals = self.globals.values().map(|global| &global.description);
        self.preludes.iter().chain(globals).map(String::as_str)
    }

    fn link_part(&mut self, code: &str) -> Result<*const c_void, Failure> {
        self.refusal = None;
        let located = |range: std::ops::Range<usize>| self.source.locate(&code[range]);
        match classify(code)? {
            CellKind::Prelude if self.preludes.iter().any(|known| known == code) => {
                self.load("", "", DONE, false)
            }
            CellKind::Prelude => {
                let prelude = if code.trim_start().starts_with('#') {
                    format!("\n{code}\n")
                } else {
                    located(0..code.len())
                };
                self.load(code, &prelude, DONE, false)
                    .inspect(|_| self.preludes.push(code.to_owned()))
            }
            CellKind::Array {
                element,
                name,
                size,
                value,
            } => {
                let initialiser = value
                    .map(|value| format!("{name}[0] = {};", located(value)))
                    .unwrap_or_default();
                let description = format!("{element} {name}[{size}];");
                self.define(
                    code,
                    name,
                    Shape::Array { element, size },
                    description,
                    |_| (String::new(), initialiser),
                )
            }
            CellKind::Procedure {
                name,
                signature,
                names,
                body,
            } => {
                let function = format!("{BODY_PREFIX}{name}");
                let body = body.map(|body| {
                    format!(
                        "static {}{}",
                        signature.header(&function, &names),
                        located(body)
                    )
                });
                let install = |number| {
                    format!(
                        "extern __typeof__({function}) *_mc_slot_{number}; _mc_slot_{number} = \
                         {function};"
                    )
                };
                let description = signature.header(&name, &names) + ";";
                self.define(
                    code,
                    name,
                    Shape::Procedure(signature),
                    description,
                    |number| body.map(|body| (body, install(number))).unwrap_or_default(),
                )
            }
            CellKind::Statement => self.load(
                code,
                "",
                &format!("{{{}\n}} {DONE}", located(0..code.len())),
                false,
            ),
            CellKind::Expression if code.is_empty() => self.load("", "", "return NULL;", false),
            CellKind::Expression => self.load(
                code,
                "",
                &format!("return({});", located(0..code.len())),
                false,
            ),
        }
    }

    /// `parts` gives the definitions and the statements for the global's number.
    fn define(
        &mut self,
        code: &str,
        name: String,
        shape: Shape,
        description: String,
        parts: impl FnOnce(usize) -> (String, String),
    ) -> Result<*const c_void, Failure> {
        let global = self.globals.get(&name).cloned();
        let mut first = String::new();
        if is_base_function(&name) {
            return Err(
                FailureKind::Expansion.because(format!("attempt to change base function `{name}`"))
            );
        } else if global.as_ref().is_some_and(|global| global.shape != shape) {
            return Err(FailureKind::Expansion.because(format!(
                "attempt to change signature of `{name}`; only a restart allows that"
            )));
        }
        let is_new = global.is_none();
        let global = Global {
            shape,
            number: global.map_or(self.objects, |global| global.number),
            description,
        };
        if is_new {
            first = global.definition(&name);
        }
        let (definitions, statements) = parts(global.number);
        let entry = self.load(code, &(first + &definitions), &(statements + DONE), is_new)?;
        self.globals.insert(name, global);
        Ok(entry)
    }

    fn load(
        &mut self,
        code: &str,
        definitions: &str,
        statements: &str,
        exports: bool,
    ) -> Result<*const c_void, Failure> {
        let mut source = format!("#include \"metac.h\"\n{}\n", self.preludes.join("\n"));
        if self.is_for_gdb {
            source += STOPPING_POINTS;
        }
        for name in words(code)
            .iter()
            .map(|word| word.text)
            .collect::<BTreeSet<_>>()
        {
            source.extend(
                self.globals
                    .get(name)
                    .map(|global| global.declaration(name)),
            );
        }
        let start = self.source.start();
        source += &format!(
            "{start}{definitions}{start}__attribute__((visibility(\"protected\"))) \
             expptr {ENTRY}(expptr _mc_unused){{ {statements} }}\n"
        );
        self.objects += 1;
        let object = format!("cell{}.so", self.objects);
        let refuse = |message: String| FailureKind::Compilation.because(message);
        // In version 5 of the line tables, addr2line misses the file names that `#line` gives.
        let debugging = ["-gdwarf-4", if self.is_for_gdb { "-g2" } else { "-g1" }];
        let flags = [&debugging[..], &DIALECT, &SHARED_OBJECT].concat();
        let (compiled, reports) = compile(&source, &flags, &self.folder, &object)
            .map_err(|problem| refuse(problem.to_string()))?;
        if !compiled {
            let failure = refuse(reports[0].message.clone());
            self.refusal = Some(reports);
            return Err(failure);
        }
        open_entry(&self.folder.join(object), exports).map_err(refuse)
    }
}

/// Loads a shared object, and gives its entry. Later objects see its symbols if it `exports` them.
fn open_entry(path: &Path, exports: bool) -> Result<*const c_void, String> {
    let visibility = if exports { RTLD_GLOBAL } else { RTLD_LOCAL };
    // SAFETY: running the user's code is the point, and the supervisor outlives it. The object is
    // never unloaded, since any pointer into it may have been kept.
    let open = || unsafe {
        let library = ManuallyDrop::new(Library::open(Some(path), RTLD_NOW | visibility)?);
        Ok(*library.get::<*const c_void>(ENTRY.as_bytes())?)
    };
    let prefix = format!("{}: ", path.display());
    open().map_err(|problem: libloading::Error| problem.to_string().replace(&prefix, ""))
}
