//! The C half of what cells call. It is compiled when a kernel gets its first cell.

use std::ffi::{c_char, c_int, c_void};
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;

use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_NOW};

use super::compiler::{SHARED_OBJECT, compile};
use super::pipes::WorkerPipes;

const FILES: [(&str, &str); 5] = [
    ("metac.h", include_str!("../../c/metac.h")),
    ("support.h", include_str!("../../c/support.h")),
    ("control.c", include_str!("../../c/control.c")),
    ("frames.c", include_str!("../../c/frames.c")),
    ("trees.c", include_str!("../../c/trees.c")),
];

pub type Answerer = unsafe extern "C" fn(*const c_char, *const [isize; 3], *mut isize) -> c_int;

#[derive(Clone, Copy)]
pub struct Support {
    /// Calls a function of one tree, and tells whether it returned.
    pub call: unsafe extern "C" fn(*const c_void, isize, *mut isize) -> c_int,
    pub begin_cell: unsafe extern "C" fn(c_int),
    /// To be called through `call`.
    pub end_cell: *const c_void,
}

impl Support {
    pub fn load(folder: &Path, answer: Answerer, pipes: &WorkerPipes) -> io::Result<Support> {
        FILES
            .iter()
            .try_for_each(|(name, text)| std::fs::write(folder.join(name), text))?;
        let source = "#include \"control.c\"\n#include \"frames.c\"\n#include \"trees.c\"\n";
        if let (false, reports) = compile(source, &SHARED_OBJECT, folder, "support.so")? {
            return Err(io::Error::other(format!(
                "gcc cannot build MetaC's library: {}",
                reports[0].message
            )));
        }
        // SAFETY: the types are those in service/c, and neither library is ever unloaded.
        let load = || unsafe {
            Library::open(Some("libm.so.6"), RTLD_NOW | RTLD_GLOBAL)?.into_raw();
            let library = std::mem::ManuallyDrop::new(Library::open(
                Some(folder.join("support.so")),
                RTLD_NOW | RTLD_GLOBAL,
            )?);
            library.get::<unsafe extern "C" fn(Answerer, c_int, c_int)>(b"_mc_start")?(
                answer,
                pipes.reports.as_raw_fd(),
                pipes.orders.as_raw_fd(),
            );
            Ok(Support {
                call: *library.get(b"_mc_call")?,
                begin_cell: *library.get(b"_mc_begin_cell")?,
                end_cell: *library.get(b"_mc_end_cell")?,
            })
        };
        load().map_err(|problem: libloading::Error| io::Error::other(problem))
    }
}
