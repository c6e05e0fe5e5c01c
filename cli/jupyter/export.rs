//! `macrolens jupyter export`: the notebook that the page would export.

use std::io::{self, Write};
use std::path::Path;

use macrolens_api::notebook::ExportIpynb;
use macrolens_api::{Host, Workspace};
use macrolens_core::source::decode;

use crate::Failure;

pub fn run(file: &Path) -> Result<(), Failure> {
    let bytes = std::fs::read(file)
        .map_err(|error| Failure::Usage(format!("cannot read `{}`: {error}", file.display())))?;
    let text = decode(&bytes).into();
    let notebook = Workspace::full(Host::timeless()).ask(ExportIpynb { text })?;
    Ok(writeln!(io::stdout(), "{notebook}")?)
}
