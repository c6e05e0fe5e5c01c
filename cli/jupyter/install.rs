//! Writing the file by which Jupyter finds the kernel.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::Failure;

/// What exported notebooks ask for.
const KERNEL_NAME: &str = "metac";

pub fn run(prefix: Option<PathBuf>, base: &str) -> Result<(), Failure> {
    let data_folder = match prefix {
        Some(prefix) => prefix.join("share/jupyter"),
        None => users_data_folder().ok_or_else(|| {
            Failure::Usage("there is no home folder; set JUPYTER_DATA_DIR or give --prefix".into())
        })?,
    };
    let folder = data_folder.join("kernels").join(KERNEL_NAME);
    write_specification(&folder, base).map_err(|error| {
        Failure::Usage(format!("cannot install in `{}`: {error}", folder.display()))
    })?;
    writeln!(
        io::stdout(),
        "Installed the MetaC kernel in {}\nIts links lead to {base}",
        folder.display()
    )?;
    Ok(())
}

/// The folder that `jupyter --data-dir` names.
fn users_data_folder() -> Option<PathBuf> {
    let variable = |name| {
        let value = std::env::var_os(name).filter(|value| !value.is_empty());
        value.map(PathBuf::from)
    };
    variable("JUPYTER_DATA_DIR")
        .or_else(|| Some(variable("XDG_DATA_HOME")?.join("jupyter")))
        .or_else(|| Some(std::env::home_dir()?.join(".local/share/jupyter")))
}

fn write_specification(folder: &Path, base: &str) -> io::Result<()> {
    // A whole path, since a hub starts kernels with a PATH of its own.
    let program = std::env::current_exe()?;
    let program = program
        .to_str()
        .ok_or_else(|| io::Error::other("the path of this program is not UTF-8"))?;
    let specification = json!({
        "argv": [program, "jupyter", "kernel", "--base", base, "{connection_file}"],
        "display_name": "MetaC",
        "language": "c",
        "interrupt_mode": "message",
    });
    std::fs::create_dir_all(folder)?;
    std::fs::write(folder.join("kernel.json"), format!("{specification:#}\n"))
}
