//! Everything that a front end can ask of the engines.
//!
//! A [`Workspace`] answers [`Request`]s, each of which declares the type of its reply. A native
//! program hands them to [`Workspace::ask`]; a worker's client sends them to [`Workspace::call`].
//!
//! ```
//! use macrolens_api::{Host, Workspace, documents::Open, result::GetText};
//! use macrolens_core::{options::Language, project::Project};
//!
//! let mut workspace = Workspace::full(Host::timeless());
//! let project = Project::new(Language::C, "#define TWICE(x) x + x\nTWICE(2)");
//! workspace.ask(Open::new("example", &project))?;
//! let text = workspace.ask(GetText { document: "example".into(), layout: Default::default() })?;
//! assert_eq!(text, "2 + 2\n");
//! # Ok::<(), macrolens_api::Error>(())
//! ```
//!
//! Its clients are built and released with it, so unlike `macrolens-core` it promises outside
//! programs nothing.

#![forbid(unsafe_code)]

pub mod console;
pub mod cursor;
pub mod disk_project;
pub mod documents;
pub mod encoding;
mod error;
pub mod export;
pub mod figure;
mod file_store;
pub mod findings;
pub mod fixes;
pub mod gather;
pub mod inline;
mod inputs;
pub mod inspect;
pub mod kernel;
pub mod lessons;
pub mod notebook;
mod oldest_version;
mod open_document;
pub mod problems;
pub mod prose;
mod protocol;
pub mod recording;
pub mod reduce;
pub mod remote;
pub mod result;
pub mod sharing;
pub mod step;
pub mod stepping;
mod traced_call;
pub mod trees;
#[cfg(test)]
mod typescript;
pub mod work;
mod workspace;

pub use error::{Error, ErrorKind, Result};
pub use protocol::Request;
pub use workspace::{DocumentId, Host, Workspace};
