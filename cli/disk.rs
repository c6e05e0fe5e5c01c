//! The real file system, for the engines.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use macrolens_api::gather::STANDARD_INPUT;
use macrolens_core::limits::{Limit, Limits};
use macrolens_core::source::{Files, normalize_path};

use crate::Failure;

/// The disk, and the main file, which is read first because it may be standard input.
pub struct Disk {
    pub main_name: String,
    main_bytes: Vec<u8>,
}

impl Disk {
    /// Reads the main file, or standard input for `-`, up to just past the limit.
    pub fn with_main(path: &Path, limits: &Limits) -> Result<Disk, Failure> {
        let limit = limits.get(Limit::Bytes);
        let (main_name, bytes) = match path.to_string_lossy() {
            name if name == "-" => (
                STANDARD_INPUT.to_owned(),
                read_up_to(std::io::stdin(), limit),
            ),
            name => (
                name.into_owned(),
                File::open(path).and_then(|file| read_up_to(file, limit)),
            ),
        };
        match bytes {
            Ok(main_bytes) => Ok(Disk {
                main_name,
                main_bytes,
            }),
            Err(error) => Err(Failure::Usage(format!(
                "cannot read `{main_name}`: {error}"
            ))),
        }
    }
}

impl Files for Disk {
    fn read(&self, path: &str, limit: u64) -> Result<Option<Vec<u8>>, String> {
        if path == self.main_name {
            return Ok(Some(self.main_bytes.clone()));
        }
        match File::open(path).and_then(|file| read_up_to(file, limit)) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(error) => match error.kind() {
                ErrorKind::NotFound
                | ErrorKind::IsADirectory
                | ErrorKind::NotADirectory
                | ErrorKind::InvalidInput => Ok(None),
                _ => Err(error.to_string()),
            },
        }
    }

    fn identity(&self, path: &str) -> String {
        std::fs::canonicalize(path).map_or_else(
            |_| normalize_path(path),
            |path| path.to_string_lossy().into_owned(),
        )
    }
}

/// Stops just past `limit`, so that `/dev/zero` is refused rather than read.
fn read_up_to(source: impl Read, limit: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(16 << 10);
    source
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
