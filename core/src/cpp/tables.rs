//! What a run has met so far: spellings, files and definitions.

use std::rc::Rc;

use super::definitions::Definitions;
use super::editing::EditedFile;
use super::symbols::{Symbol, Symbols};
use super::undo::UndoMap;
use crate::source::{Loc, SourceFile, Sources, SourcesExtent};
use crate::splices::SplicedFile;

/// These only grow, and a replay finds in them what it would add, so a checkpoint keeps only
/// their [`TablesExtent`].
pub(crate) struct Tables {
    pub symbols: Symbols,
    pub sources: Sources,
    pub macros: Definitions,
    /// What each path that was tried as a header gave.
    pub(super) loaded: UndoMap<String, Option<Rc<SplicedFile>>>,
    /// For each file's identity: how many `#include` lines had run when it was first opened, and
    /// by which path.
    pub(super) first_includes: UndoMap<String, (u64, String)>,
    /// Where each file starts that was read to its end, each time that it was.
    pub(super) closed: Vec<Loc>,
    /// The file that holds the watched line, once for each path by which it was opened.
    pub(super) watched_files: Vec<Rc<SourceFile>>,
    /// The paths that `#embed` tried in vain. A replay must miss them too, though the file has come
    /// since.
    pub(super) missing_resources: UndoMap<String, ()>,
    /// From the start of a conditional group to the directive that ends it.
    pub(super) group_ends: UndoMap<Loc, usize>,
    /// What `##` made of each pair of spellings.
    pub(super) pasted: UndoMap<(Symbol, Symbol), Symbol>,
    /// The length of the files so far, without the [built-in](SplicedFile::is_built_in) ones.
    pub(super) bytes_read: u64,
    /// How many bytes of `symbols` are there from the start, or were first met in a built-in file.
    pub(super) built_in_spellings: usize,
}

/// How far each of the [`Tables`] had grown.
#[derive(Clone, Copy)]
pub(super) struct TablesExtent {
    symbols: usize,
    pub sources: SourcesExtent,
    macros: usize,
    loaded: usize,
    first_includes: usize,
    pub closed: usize,
    watched_files: usize,
    missing_resources: usize,
    group_ends: usize,
    pasted: usize,
    pub bytes_read: u64,
    built_in_spellings: usize,
}

impl TablesExtent {
    /// Whether `file` had been loaded.
    pub fn has(&self, file: &SplicedFile) -> bool {
        self.sources.has(&file.source)
    }
}

impl Tables {
    pub(super) fn new(host_numbers: &[&str]) -> Tables {
        Tables {
            symbols: Symbols::new(host_numbers),
            sources: Sources::default(),
            macros: Definitions::default(),
            loaded: UndoMap::default(),
            first_includes: UndoMap::default(),
            closed: Vec::new(),
            watched_files: Vec::new(),
            missing_resources: UndoMap::default(),
            group_ends: UndoMap::default(),
            pasted: UndoMap::default(),
            bytes_read: 0,
            built_in_spellings: 0,
        }
    }

    /// The bytes of the spellings that count against the `bytes` limit.
    pub(super) fn spelled_bytes(&self) -> usize {
        self.symbols.bytes() - self.built_in_spellings
    }

    pub(super) fn extent(&self) -> TablesExtent {
        TablesExtent {
            symbols: self.symbols.count(),
            sources: self.sources.extent(),
            macros: self.macros.len(),
            loaded: self.loaded.extent(),
            first_includes: self.first_includes.extent(),
            closed: self.closed.len(),
            watched_files: self.watched_files.len(),
            missing_resources: self.missing_resources.extent(),
            group_ends: self.group_ends.extent(),
            pasted: self.pasted.extent(),
            bytes_read: self.bytes_read,
            built_in_spellings: self.built_in_spellings,
        }
    }

    /// Puts the new text of an edited `file` in the place of the old.
    pub(super) fn replace(&mut self, file: &EditedFile) {
        let source = &file.new.source;
        self.sources.replace(source.clone());
        self.loaded.replace(&source.name, Some(file.new.clone()));
        for watched in &mut self.watched_files {
            if watched.start == source.start {
                *watched = source.clone();
            }
        }
        self.bytes_read = file.recount(self.bytes_read);
    }

    /// Forgets all that was met since `extent`.
    pub(super) fn rewind(&mut self, extent: TablesExtent) {
        let Tables {
            symbols,
            sources,
            macros,
            loaded,
            first_includes,
            closed,
            watched_files,
            missing_resources,
            group_ends,
            pasted,
            bytes_read,
            built_in_spellings,
        } = self;
        symbols.truncate(extent.symbols);
        sources.rewind(extent.sources);
        macros.truncate(extent.macros);
        loaded.rewind(extent.loaded);
        first_includes.rewind(extent.first_includes);
        closed.truncate(extent.closed);
        watched_files.truncate(extent.watched_files);
        missing_resources.rewind(extent.missing_resources);
        group_ends.rewind(extent.group_ends);
        pasted.rewind(extent.pasted);
        *bytes_read = extent.bytes_read;
        *built_in_spellings = extent.built_in_spellings;
    }
}
