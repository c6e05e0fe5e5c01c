//! From a header's name to its file.

use std::rc::Rc;

use super::Preprocessor;
use super::features::is_header_of;
use super::folding::is_under;
use super::predefined::is_predefined_file;
use super::token::Token;
use crate::diagnostic::{Checked, Diagnostic};
use crate::dialect::Feature;
use crate::limits::Limit;
use crate::source::{Span, decode_exactly, decode_owned, folder_of, join_path};
use crate::splices::SplicedFile;
use crate::trace::TokenKind;

/// The folder of the host's headers, which is searched last.
pub(crate) const BUILT_IN_FOLDER: &str = "<built-in>";

pub(super) struct HeaderName {
    pub path: String,
    pub is_angled: bool,
}

impl HeaderName {
    /// The line that includes it.
    pub fn directive(&self) -> String {
        match self.is_angled {
            true => format!("#include <{}>", self.path),
            false => format!("#include \"{}\"", self.path),
        }
    }
}

impl Preprocessor {
    /// Reads `"name"` or `<name>` from the start of `tokens`, and gives the tokens after it too.
    pub(super) fn header_name<'t>(
        &self,
        span: Span,
        tokens: &'t [Token],
    ) -> Checked<(HeaderName, &'t [Token])> {
        let malformed = || Diagnostic::error(span, "expected a file name, as \"FILE\" or <FILE>");
        let (&first, mut rest) = tokens.split_first().ok_or_else(malformed)?;
        let text = self.text(first);
        let path = match self.kind(first) {
            TokenKind::String if self.is_plain_string(first) => text[1..text.len() - 1].to_owned(),
            TokenKind::Other if text.starts_with('<') && text.ends_with('>') => {
                text[1..text.len() - 1].to_owned()
            }
            TokenKind::Punctuator if text == "<" => {
                let length = rest
                    .iter()
                    .position(|&token| self.text(token) == ">")
                    .ok_or_else(malformed)?;
                let spelled =
                    |&token: &Token| [if token.is_white() { " " } else { "" }, self.text(token)];
                let path = rest[..length].iter().flat_map(spelled).collect();
                rest = &rest[length + 1..];
                path
            }
            _ => return Err(malformed().into()),
        };
        if path.is_empty() {
            return Err(Diagnostic::error(span, "the file name is empty").into());
        }
        Ok((
            HeaderName {
                path,
                is_angled: text.starts_with('<'),
            },
            rest,
        ))
    }

    /// The header that an `#include` or `#include_next` here would open, and the next folder.
    pub(super) fn find_header(
        &mut self,
        header: &HeaderName,
        next: bool,
        span: Span,
    ) -> Checked<Option<(Rc<SplicedFile>, usize)>> {
        let Some(open) = self.state.reading.open_files.last() else {
            return Ok(None);
        };
        let includer = open.file.source.clone();
        let next = next && open.level > 0;
        let first = if next {
            open.next_folder
        } else {
            self.first_folder(header)
        };
        let own_folder = match folder_of(&includer.name) {
            "" if self.setup.is_clang => ".",
            folder => folder,
        };
        let skips_own = self
            .setup
            .compiler()
            .is_some_and(|compiler| compiler.skips_own_folder);
        let own_folder = (!header.is_angled && !next && !skips_own).then_some(own_folder);
        // The site's headers look for each other first. Each look elsewhere may be a download.
        let last_folders = &self.setup.environment.last_folders;
        if header.is_angled && !next && is_under(last_folders, &includer.name) {
            let built_in = usize::from(!self.setup.options.plain);
            let first = self.setup.folders.len() - last_folders.len() - built_in;
            if let Some(found) = self.search(header, None, first, span)? {
                return Ok(Some(found));
            }
        }
        self.search(header, own_folder, first, span)
    }

    pub(super) fn first_folder(&self, header: &HeaderName) -> usize {
        if header.is_angled {
            self.setup.first_angled_folder
        } else {
            0
        }
    }

    /// Whether `header`, which was not found, is a standard one that a compiler would have.
    pub(super) fn is_left_to_compiler(&mut self, header: &HeaderName, span: Span) -> bool {
        if self.setup.compiler().is_some()
            || !is_header_of(self.setup.options.standard, &header.path)
        {
            return false;
        }
        // Where the standard headers are at hand, one that is not among them is missing for good.
        let mut folders = self.setup.environment.last_folders.clone().into_iter();
        !folders.any(|folder| {
            matches!(
                self.read_bytes(&join_path(&folder, "stddef.h"), span),
                Ok(Some(_))
            )
        })
    }

    /// Whether the file that is being read is a system header, whose warnings a compiler keeps to
    /// itself.
    pub(super) fn is_in_system_header(&self) -> bool {
        let is_real =
            self.setup.compiler().is_some() || !self.setup.environment.last_folders.is_empty();
        let open = self.state.reading.open_files.last().filter(|_| is_real);
        let mut folders = self.setup.folders.iter().filter(|folder| folder.is_system);
        open.is_some_and(|open| {
            folders.any(|folder| open.file.source.name.starts_with(&folder.path))
        })
    }

    pub(super) fn search(
        &mut self,
        header: &HeaderName,
        own_folder: Option<&str>,
        first_folder: usize,
        span: Span,
    ) -> Checked<Option<(Rc<SplicedFile>, usize)>> {
        let by_library = span.start.is_library() && span != Span::NOWHERE;
        for next_folder in self.places_to_try(own_folder, first_folder) {
            let path = self.path_to_try(header, own_folder, next_folder);
            let is_system = next_folder > 0 && self.setup.folders[next_folder - 1].is_system;
            if let Some(file) =
                self.load(&path, by_library || header.is_angled || is_system, span)?
            {
                return Ok(Some((file, next_folder)));
            }
        }
        Ok(None)
    }

    /// The places in which to look. Each is the index of the folder after it, so the includer's own
    /// is 0.
    pub(super) fn places_to_try(
        &self,
        own_folder: Option<&str>,
        first: usize,
    ) -> impl Iterator<Item = usize> + use<> {
        let own = own_folder.map(|_| 0);
        own.into_iter().chain(first + 1..=self.setup.folders.len())
    }

    pub(super) fn path_to_try(
        &self,
        header: &HeaderName,
        own_folder: Option<&str>,
        place: usize,
    ) -> String {
        let folder = match place.checked_sub(1) {
            Some(index) => &self.setup.folders[index].path,
            None => own_folder.unwrap_or_default(),
        };
        join_path(folder, &header.path)
    }

    pub(super) fn load(
        &mut self,
        path: &str,
        is_library: bool,
        span: Span,
    ) -> Checked<Option<Rc<SplicedFile>>> {
        if let Some(known) = self.tables.loaded.get(path) {
            return Ok(known.clone());
        }
        let file = match path.strip_prefix(BUILT_IN_FOLDER) {
            Some(name) => match (self.setup.host.header)(name.trim_start_matches('/')) {
                Some(text) => {
                    Some(self.add_file(path, text.to_owned(), path.to_owned(), true, span)?)
                }
                None => None,
            },
            None => match self.read_bytes(path, span)? {
                Some(bytes) => {
                    let text = self.decode_file(bytes);
                    let identity = self.setup.files.identity(path);
                    Some(self.add_file(path, text, identity, is_library, span)?)
                }
                None => None,
            },
        };
        self.tables.loaded.insert(path.to_owned(), file.clone());
        Ok(file)
    }

    pub(super) fn decode_file(&self, bytes: Vec<u8>) -> String {
        match self.setup.compiler() {
            Some(compiler) if !compiler.converts_input => decode_exactly(bytes),
            _ => decode_owned(bytes),
        }
    }

    pub(super) fn read_bytes(&self, path: &str, span: Span) -> Checked<Option<Vec<u8>>> {
        self.setup
            .options
            .limits
            .read(&*self.setup.files, path, span)
    }

    pub(super) fn add_file(
        &mut self,
        path: &str,
        text: String,
        identity: String,
        is_library: bool,
        span: Span,
    ) -> Checked<Rc<SplicedFile>> {
        let is_built_in = is_library && is_built_in(path);
        if !is_built_in {
            self.tables.bytes_read += text.len() as u64;
        }
        let target = self.setup.target.as_ref();
        let is_watched = target.is_some_and(|target| target.is_in(path, &identity));
        let is_library = is_library && !is_watched;
        let fits = self.tables.bytes_read <= self.setup.options.limits.get(Limit::Bytes);
        let source = if fits {
            self.tables.sources.add_spaced(path, text, is_library)
        } else {
            None
        };
        let source = source.ok_or_else(|| self.setup.options.limits.too_long(path, span))?;
        if is_watched {
            self.tables.watched_files.push(source.clone());
        }
        // gcc lets system headers have `//` comments under any standard.
        let dialect = match is_library && !self.setup.is_clang {
            true => self.setup.dialect.with(Feature::LineComments),
            false => self.setup.dialect,
        };
        let mut file = SplicedFile::new(source, identity, dialect);
        file.is_built_in = is_built_in && is_library;
        Ok(Rc::new(file))
    }
}

/// Whether a library file's text is the engine's own, which the `bytes` limit does not count.
fn is_built_in(path: &str) -> bool {
    is_predefined_file(path) || path.starts_with(BUILT_IN_FOLDER)
}
