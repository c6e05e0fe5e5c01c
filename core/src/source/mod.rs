//! Source text and positions in it.
//!
//! All files share one address space, so a position is a single [`Loc`]. Library files live in its
//! upper half, which makes "did the user write this?" a test of one bit.

mod decode;
mod files;
mod paths;

use std::cell::OnceCell;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

pub use decode::{decode, encode};
pub(crate) use decode::{decode_exactly, decode_owned, describe_lookalike, kept_byte};
pub use files::{Files, MemoryFiles};
pub use paths::{folder_of, is_absolute_path, join_path, normalize_path};

const LIBRARY_BIT: u32 = 1 << 31;
/// A user's file that is spaced starts at a multiple of this, so that an edit to one seldom moves the next.
const ALIGNMENT: u32 = 1 << 16;
/// That is so only below this address, or many short files would use all addresses up.
const END_OF_ALIGNED: u32 = 1 << 26;

/// A byte position in some file of a [`Sources`].
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Loc(pub(crate) u32);

impl Loc {
    /// The position of what no file contains. It counts as library code.
    pub const NOWHERE: Loc = Loc(LIBRARY_BIT);

    /// Whether this lies outside the user's own files.
    pub fn is_library(self) -> bool {
        self.0 & LIBRARY_BIT != 0
    }

    /// The position `bytes` further on.
    pub fn plus(self, bytes: usize) -> Loc {
        Loc(self.0 + bytes as u32)
    }
}

/// The bytes from `start` up to `end`, in one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Span {
    /// The position of the first byte inside it.
    pub start: Loc,
    /// One past the last byte.
    pub end: Loc,
}

impl Span {
    /// The span of what no file contains.
    pub const NOWHERE: Span = Span {
        start: Loc::NOWHERE,
        end: Loc::NOWHERE,
    };

    /// Whether `loc` lies inside.
    pub fn contains(self, loc: Loc) -> bool {
        self.start <= loc && loc < self.end
    }
}

/// A span as people count: lines and characters, both from 1, the end exclusive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Place {
    /// The path by which the file was opened.
    pub file: String,
    /// The line on which it starts.
    pub line: u32,
    /// The first character on that line.
    pub column: u32,
    /// The line on which it ends.
    pub end_line: u32,
    /// The character after the last one.
    pub end_column: u32,
}

/// One decoded file. Its lines end in `\n` whatever they were saved with.
#[derive(Debug)]
pub struct SourceFile {
    /// The path by which it was opened.
    pub name: String,
    /// The whole text, with its splices and trigraphs as they are written.
    pub text: String,
    /// The position of its first byte.
    pub start: Loc,
    line_starts: OnceCell<Vec<u32>>,
}

impl SourceFile {
    /// The whole file, and the position just past its end.
    pub fn span(&self) -> Span {
        Span {
            start: self.start,
            end: self.start.plus(self.text.len() + 1),
        }
    }

    /// The byte offset of `loc` in [`Self::text`].
    pub fn offset(&self, loc: Loc) -> usize {
        let mut offset = (loc.0.saturating_sub(self.start.0) as usize).min(self.text.len());
        while !self.text.is_char_boundary(offset) {
            offset -= 1;
        }
        offset
    }

    /// The line of `loc`, from 1.
    pub fn line(&self, loc: Loc) -> u32 {
        let offset = self.offset(loc) as u32;
        self.line_starts().partition_point(|&start| start <= offset) as u32
    }

    /// The given line without its line end, or `None` if the file has no such line.
    pub fn line_span(&self, line: u32) -> Option<Span> {
        let start = *self.line_starts().get(line.checked_sub(1)? as usize)? as usize;
        let end = self
            .line_starts()
            .get(line as usize)
            .map_or(self.text.len(), |&next| next as usize - 1);
        Some(Span {
            start: self.start.plus(start),
            end: self.start.plus(end),
        })
    }

    /// The position of a line and character, both from 1.
    pub fn loc(&self, line: u32, column: u32) -> Option<Loc> {
        let span = self.line_span(line)?;
        let character = self
            .slice(span)
            .char_indices()
            .nth(column.saturating_sub(1) as usize);
        Some(character.map_or(span.end, |(offset, _)| span.start.plus(offset)))
    }

    /// The text of `span`.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.offset(span.start)..self.offset(span.end.max(span.start))]
    }

    /// The same file with another text.
    pub(crate) fn with_text(&self, text: String) -> SourceFile {
        SourceFile {
            name: self.name.clone(),
            text,
            start: self.start,
            line_starts: OnceCell::new(),
        }
    }

    /// Where the file after it starts, if that is [spaced](Sources::add_spaced).
    fn end_of_room(&self) -> Loc {
        match self.span().end {
            Loc(end @ ..END_OF_ALIGNED) => Loc(end.next_multiple_of(ALIGNMENT)),
            end => end,
        }
    }

    fn half(&self) -> usize {
        usize::from(self.start.is_library())
    }

    fn line_and_column(&self, loc: Loc) -> (u32, u32) {
        let line = self.line(loc);
        let line_start = self.line_starts()[line as usize - 1] as usize;
        (
            line,
            self.text[line_start..self.offset(loc)].chars().count() as u32 + 1,
        )
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let line_ends = memchr::memchr_iter(b'\n', self.text.as_bytes());
            std::iter::once(0)
                .chain(line_ends.map(|at| at as u32 + 1))
                .collect()
        })
    }
}

/// Every file that a run has opened.
#[derive(Debug, Default)]
pub struct Sources {
    /// The user's files, then the libraries', each in order of position.
    halves: [Vec<Rc<SourceFile>>; 2],
}

/// Where the last file of each half of a [`Sources`] started, if it had any.
#[derive(Clone, Copy)]
pub(crate) struct SourcesExtent([Option<Loc>; 2]);

impl SourcesExtent {
    /// Whether `file` had been added.
    pub fn has(&self, file: &SourceFile) -> bool {
        Some(file.start) <= self.0[file.half()]
    }
}

impl Sources {
    /// Adds text from [`decode`]. Gives `None` once the 2 GiB of addresses are used up.
    pub fn add(&mut self, name: &str, text: String, library: bool) -> Option<Rc<SourceFile>> {
        self.add_after(|last| last.span().end, name, text, library)
    }

    /// The same, but the file before it keeps some [room](Self::has_room) to grow.
    pub(crate) fn add_spaced(
        &mut self,
        name: &str,
        text: String,
        library: bool,
    ) -> Option<Rc<SourceFile>> {
        self.add_after(SourceFile::end_of_room, name, text, library)
    }

    fn add_after(
        &mut self,
        end_of: fn(&SourceFile) -> Loc,
        name: &str,
        text: String,
        library: bool,
    ) -> Option<Rc<SourceFile>> {
        let half = &mut self.halves[usize::from(library)];
        let first = Loc(1 | if library { LIBRARY_BIT } else { 0 });
        let start = half.last().map_or(first, |last| end_of(last));
        if !fits_addresses(start, &text) {
            return None;
        }
        let file = Rc::new(SourceFile {
            name: name.to_owned(),
            text,
            start,
            line_starts: OnceCell::new(),
        });
        half.push(file.clone());
        Some(file)
    }

    pub(crate) fn extent(&self) -> SourcesExtent {
        let last_start = |half: &Vec<Rc<SourceFile>>| half.last().map(|file| file.start);
        SourcesExtent(self.halves.each_ref().map(last_start))
    }

    /// Forgets the files that were added since `extent`, and frees their addresses.
    pub(crate) fn rewind(&mut self, extent: SourcesExtent) {
        for half in &mut self.halves {
            half.truncate(half.partition_point(|file| extent.has(file)));
        }
    }

    /// Whether `edited` can take the place of the file that starts where it does, with the other
    /// files of `extent` staying where they are.
    pub(crate) fn has_room(&self, edited: &SourceFile, extent: SourcesExtent) -> bool {
        let fits = fits_addresses(edited.start, &edited.text);
        let is_last = extent.0[edited.half()] == Some(edited.start);
        let old = self.file(edited.start);
        fits && (is_last || old.is_some_and(|old| old.end_of_room() == edited.end_of_room()))
    }

    /// Puts `edited` in the place of the file that starts where it does.
    pub(crate) fn replace(&mut self, edited: Rc<SourceFile>) {
        let mut files = self.halves[edited.half()].iter_mut();
        if let Some(file) = files.find(|file| file.start == edited.start) {
            *file = edited;
        }
    }

    /// The file that holds `loc`.
    pub fn file(&self, loc: Loc) -> Option<&Rc<SourceFile>> {
        let half = &self.halves[usize::from(loc.is_library())];
        half[..half.partition_point(|file| file.start <= loc)].last()
    }

    /// All files, the user's first.
    pub fn files(&self) -> impl Iterator<Item = &Rc<SourceFile>> {
        self.halves.iter().flatten()
    }

    /// The file opened as `name`.
    pub fn named(&self, name: &str) -> Option<&Rc<SourceFile>> {
        self.files().find(|file| file.name == name)
    }

    /// Where `span` is, in lines and characters.
    pub fn place(&self, span: Span) -> Option<Place> {
        let file = self.file(span.start)?;
        let (line, column) = file.line_and_column(span.start);
        let (end_line, end_column) = file.line_and_column(span.end.max(span.start));
        Some(Place {
            file: file.name.clone(),
            line,
            column,
            end_line,
            end_column,
        })
    }
}

/// Whether `text` at `start` ends within its half of the addresses.
fn fits_addresses(start: Loc, text: &str) -> bool {
    (start.0 & !LIBRARY_BIT) as usize + text.len() + 2 < LIBRARY_BIT as usize
}
