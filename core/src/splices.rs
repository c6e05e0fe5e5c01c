//! Translation phases 1 and 2: trigraphs and backslash-newline.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use memchr::{memchr, memchr2};

use crate::dialect::{Dialect, Feature};
use crate::lexer::Lexer;
use crate::source::{Loc, SourceFile};

/// A file as the lexer reads it, with a way back to positions in the original.
pub(crate) struct SplicedFile {
    pub source: Rc<SourceFile>,
    /// The same for every path to this file, for `#pragma once`.
    pub identity: String,
    pub dialect: Dialect,
    /// Whether its text is the engine's own, which no limit counts.
    pub is_built_in: bool,
    /// `None` if nothing had to change.
    spliced: Option<String>,
    /// From each offset in the spliced text on, how many bytes the original is ahead.
    shifts: Vec<(u32, u32)>,
    /// Where the latest look into those led. The next one mostly leads there too.
    latest: Cell<Stretch>,
}

/// The offsets between two splices, and the position that offset 0 would have if it were one.
#[derive(Clone, Copy, Default)]
struct Stretch {
    start: u32,
    end: u32,
    origin: Loc,
}

impl SplicedFile {
    pub fn new(source: Rc<SourceFile>, identity: String, dialect: Dialect) -> SplicedFile {
        let (spliced, shifts) = splice(&source.text, dialect);
        SplicedFile {
            source,
            identity,
            dialect,
            is_built_in: false,
            spliced,
            shifts,
            latest: Cell::default(),
        }
    }

    pub fn text(&self) -> &str {
        self.spliced.as_deref().unwrap_or(&self.source.text)
    }

    /// A lexer that stands at `offset` in [`Self::text`].
    pub fn lexer(&self, offset: usize) -> Lexer<'_> {
        Lexer::new(self.text(), offset, self.dialect)
    }

    /// The position in the original of an offset in [`Self::text`].
    #[inline(always)]
    pub fn loc(&self, offset: usize) -> Loc {
        self.stretch_at(offset).origin.plus(offset)
    }

    /// [`Self::text`] as far as the first splice after `offset`, and what to add an offset in
    /// between to for its position.
    #[inline(always)]
    pub fn text_before_next_splice(&self, offset: usize) -> (&[u8], Loc) {
        let stretch = self.stretch_at(offset);
        let text = self.text().as_bytes();
        let end = text.len().min(stretch.end as usize);
        (&text[..end], stretch.origin)
    }

    #[inline(always)]
    fn stretch_at(&self, offset: usize) -> Stretch {
        let latest = self.latest.get();
        match (latest.start..latest.end).contains(&(offset as u32)) {
            true => latest,
            false => self.find_stretch(offset as u32),
        }
    }

    #[inline(never)]
    fn find_stretch(&self, offset: u32) -> Stretch {
        let passed = self.shifts.partition_point(|&(from, _)| from <= offset);
        let (start, shift) = self.shifts[..passed].last().copied().unwrap_or_default();
        let stretch = Stretch {
            start,
            end: self.shifts.get(passed).map_or(u32::MAX, |&(from, _)| from),
            origin: self.source.start.plus(shift as usize),
        };
        self.latest.set(stretch);
        stretch
    }

    /// The offset in [`Self::text`] of a token's position in the original.
    pub fn offset(&self, loc: Loc) -> usize {
        let original = self.source.offset(loc);
        let passed = self
            .shifts
            .partition_point(|&(from, shift)| (from + shift) as usize <= original);
        original
            - self.shifts[..passed]
                .last()
                .map_or(0, |&(_, shift)| shift as usize)
    }
}

/// `text` as the lexer reads it.
pub(crate) fn without_splices(text: &str, dialect: Dialect) -> Cow<'_, str> {
    let (spliced, _) = splice(text, dialect);
    spliced.map_or(Cow::Borrowed(text), Cow::Owned)
}

/// The `spliced` and `shifts` of a [`SplicedFile`].
fn splice(text: &str, dialect: Dialect) -> (Option<String>, Vec<(u32, u32)>) {
    let trigraphs = dialect.has(Feature::Trigraphs) && text.contains("??");
    let mut spliced = String::new();
    let mut shifts = Vec::new();
    let mut copied = 0;
    let mut searched = 0;
    let next = |rest: &str| {
        if trigraphs {
            memchr2(b'\\', b'?', rest.as_bytes())
        } else {
            memchr(b'\\', rest.as_bytes())
        }
    };
    while let Some(found) = next(&text[searched..]) {
        let at = searched + found;
        searched = at + 1;
        let (character, mut end) = match text.as_bytes()[at..] {
            [b'\\', ..] => ('\\', at + 1),
            [b'?', b'?', last, ..] => match trigraph(last) {
                Some(character) => (character, at + 3),
                None => continue,
            },
            _ => continue,
        };
        // Like gcc, allow blanks between the backslash and the line end.
        let after_blanks = text[end..].trim_start_matches([' ', '\t', '\x0b', '\x0c']);
        let is_splice = character == '\\' && after_blanks.starts_with('\n');
        if !is_splice && end == at + 1 {
            continue;
        }
        spliced.reserve(text.len() - copied);
        spliced.push_str(&text[copied..at]);
        if is_splice {
            end = text.len() - after_blanks.len() + 1;
        } else {
            spliced.push(character);
        }
        shifts.push((spliced.len() as u32, (end - spliced.len()) as u32));
        copied = end;
        searched = end;
    }
    let spliced = (!shifts.is_empty()).then(|| spliced + &text[copied..]);
    (spliced, shifts)
}

fn trigraph(last: u8) -> Option<char> {
    let index = b"=/'()!<>-".iter().position(|&known| known == last)?;
    Some(char::from(b"#\\^[]|{}~"[index]))
}
