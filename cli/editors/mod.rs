//! The two servers that editors start: `macrolens lsp` and `macrolens dap`.

pub mod dap;
mod lines;
pub mod lsp;
mod wire;

use std::path::{Path, PathBuf};

use macrolens_core::source::normalize_path;
use macrolens_toolchain::disk::real_path;

/// The path by which an editor is to open a file, if that is on disk. Links are left unresolved
/// where they can be, since the editor may have its project open through one.
fn path_for_editor(path: &Path) -> Option<PathBuf> {
    let whole = std::path::absolute(path).ok().filter(|it| it.is_file())?;
    let plain = PathBuf::from(normalize_path(&whole.to_string_lossy()));
    let real = real_path(&whole);
    Some(if real_path(&plain) == real {
        plain
    } else {
        real
    })
}
