//! The run's files, as the editor names them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use dapts::Source;
use macrolens_api::console::GetFileNames;
use macrolens_api::inspect::GetFile;
use macrolens_core::source::{Files, Place};
use macrolens_toolchain::disk::Disk;
use url::Url;

use super::client::Client;
use crate::Failure;
use crate::editors::lines::Lines;
use crate::editors::path_for_editor;
use crate::plan::Plan;
use crate::session::{Session, document};

pub struct Sources {
    /// The folder that the names start from.
    folder: PathBuf,
    /// A file that is not on disk has its place here, from 1, as its reference.
    names: Vec<String>,
    texts: HashMap<String, Lines>,
}

impl Sources {
    pub fn of(session: &mut Session, plan: &Plan) -> Result<Sources, Failure> {
        Ok(Sources {
            folder: plan.folder().to_owned(),
            names: session.ask(GetFileNames {
                document: document(),
            })?,
            texts: HashMap::new(),
        })
    }

    /// Each name by which the run has read `source`.
    pub fn names_of(&self, source: &Source, client: &Client) -> Vec<String> {
        if let Some(name) = source.source_reference.and_then(|it| self.named_by(it)) {
            return vec![name.to_owned()];
        }
        let path = client.path(source.path.as_deref().unwrap_or_default());
        let wanted = Disk::at(Path::new("")).identity(&path.to_string_lossy());
        let disk = Disk::at(&self.folder);
        let names = self.names.iter();
        names
            .filter(|name| disk.identity(name) == wanted)
            .cloned()
            .collect()
    }

    pub fn named_by(&self, reference: u32) -> Option<&str> {
        let name = self.names.get((reference as usize).checked_sub(1)?);
        name.map(String::as_str)
    }

    pub fn source(&self, name: &str, client: &Client) -> Source {
        let path = path_for_editor(&self.folder.join(name));
        let path = path.and_then(|path| match client.uses_uris {
            true => Url::from_file_path(path).ok().map(String::from),
            false => Some(path.to_string_lossy().into_owned()),
        });
        let index = self.names.iter().position(|known| known == name);
        let reference = index.map(|index| index as u32 + 1);
        Source {
            name: name.rsplit(['/', '\\']).next().map(str::to_owned),
            source_reference: reference.filter(|_| path.is_none()),
            path,
            ..Source::default()
        }
    }

    /// The text of a file as the run has read it.
    pub fn lines(&mut self, session: &mut Session, name: &str) -> Result<&Lines, Failure> {
        if !self.texts.contains_key(name) {
            let text = session.ask(GetFile {
                document: document(),
                name: name.to_owned(),
            })?;
            let lines = Lines::new(text.unwrap_or_default());
            self.texts.insert(name.to_owned(), lines);
        }
        Ok(&self.texts[name])
    }

    /// The line and the column at which `place` starts, and at which it ends, as `client` counts.
    pub fn ends(
        &mut self,
        session: &mut Session,
        place: &Place,
        client: &Client,
    ) -> Result<[(u32, u32); 2], Failure> {
        let lines = self.lines(session, &place.file)?;
        let ends = [
            (place.line, place.column),
            (place.end_line, place.end_column),
        ];
        Ok(ends.map(|(line, column)| {
            let index = line.saturating_sub(1);
            (
                index + client.first_line,
                lines.units(index, column) + client.first_column,
            )
        }))
    }
}
