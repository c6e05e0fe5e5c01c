//! Going on from a checkpoint with files that have been edited since.
//!
//! A checkpoint serves if a fresh run of the new text would come to the very same state there. The
//! new text then takes the old one's place, at the same addresses.

use std::rc::Rc;

use super::Preprocessor;
use super::checkpoint::SavedPreprocessor;
use super::reader::OpenFile;
use crate::limits::Limit;
use crate::source::{Loc, Span, normalize_path};
use crate::splices::SplicedFile;
use crate::trace::Revision;

/// A file that the run has loaded, and what it has become.
pub(crate) struct EditedFile {
    pub(super) old: Rc<SplicedFile>,
    pub(super) new: Rc<SplicedFile>,
    first_change: Loc,
    /// How many files had been read to their end before it first was.
    first_closed: usize,
}

impl EditedFile {
    /// `bytes` of all files, with its new length in place of the old.
    pub(super) fn recount(&self, bytes: u64) -> u64 {
        bytes + self.new.source.text.len() as u64 - self.old.source.text.len() as u64
    }

    /// Whether the reader of `open` may have looked at what has changed. It looks no further than
    /// the end of the line on which it stands.
    fn is_reached_by(&self, open: &OpenFile) -> bool {
        if !Rc::ptr_eq(&open.file, &self.old) || open.offset == 0 {
            return false;
        }
        let mut lexer = self.old.lexer(open.offset);
        lexer.skip_line();
        self.first_change <= self.old.loc(lexer.offset)
    }
}

impl Preprocessor {
    /// The loaded files whose text differs in `revision`. Gives `None` if one cannot be read.
    pub fn edited_files(&self, revision: &Revision) -> Option<Vec<EditedFile>> {
        let mut edited = Vec::new();
        let limits = &self.setup.options.limits;
        for old in self.tables.loaded.values().flatten() {
            let path = &old.source.name;
            if old.is_built_in || !revision.changed.contains(&normalize_path(path)) {
                continue;
            }
            let bytes = limits.read(&*revision.files, path, Span::NOWHERE).ok()??;
            let source = old.source.with_text(self.decode_file(bytes));
            let pairs = old.source.text.bytes().zip(source.text.bytes());
            let same_start = pairs.take_while(|(old, new)| old == new).count();
            let mut closed = self.tables.closed.iter();
            let first_closed = closed.position(|&start| start == source.start);
            edited.push(EditedFile {
                old: old.clone(),
                first_change: source.start.plus(same_start),
                first_closed: first_closed.unwrap_or(usize::MAX),
                new: Rc::new(SplicedFile::new(
                    Rc::new(source),
                    old.identity.clone(),
                    old.dialect,
                )),
            });
        }
        Some(edited)
    }

    /// Whether a run of the `edited` files would come to `saved` too.
    pub fn is_unaffected(&self, saved: &SavedPreprocessor, edited: &[EditedFile]) -> bool {
        let (state, tables) = (&saved.state, &saved.tables);
        let mut bytes = tables.bytes_read;
        for file in edited.iter().filter(|file| tables.has(&file.old)) {
            bytes = file.recount(bytes);
            let mut open_files = state.reading.open_files.iter();
            if file.first_closed < tables.closed
                || open_files.any(|open| file.is_reached_by(open))
                || !self
                    .tables
                    .sources
                    .has_room(&file.new.source, tables.sources)
            {
                return false;
            }
        }
        !(state.status.has_looked_around || state.status.is_finished)
            && bytes <= self.setup.options.limits.get(Limit::Bytes)
    }

    /// Takes the `edited` files and the rest of `revision`, once it has been rewound to a
    /// checkpoint that [is unaffected](Self::is_unaffected).
    pub fn take_edits(&mut self, edited: &[EditedFile], revision: &Revision) {
        self.setup.files = revision.files.clone();
        self.setup.options.clock = revision.clock;
        for file in edited {
            if self.tables.extent().has(&file.old) {
                self.tables.replace(file);
                replace_open_file(&mut self.state.reading.open_files, file);
            }
        }
    }
}

impl SavedPreprocessor {
    /// Makes a checkpoint that [is unaffected](Preprocessor::is_unaffected) go on in the new text.
    pub fn take_edits(&mut self, edited: &[EditedFile]) {
        for file in edited {
            if self.tables.has(&file.old) {
                self.tables.bytes_read = file.recount(self.tables.bytes_read);
                replace_open_file(&mut self.state.reading.open_files, file);
            }
        }
    }
}

fn replace_open_file(open_files: &mut [OpenFile], file: &EditedFile) {
    for open in open_files {
        if Rc::ptr_eq(&open.file, &file.old) {
            open.file = file.new.clone();
        }
    }
}
