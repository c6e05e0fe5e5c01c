//! From a header's name to its file.

use std::rc::Rc;

use super::Preprocessor;
use super::builtins::PREDEFINED_FILE;
use super::token::Token;
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits::Limit;
use crate::source::{Span, decode, folder_of, join_path};
use crate::splices::SplicedFile;
use crate::trace::TokenKind;

/// The folder of the host's headers, which is searched last.
pub(crate) const BUILT_IN_FOLDER: &str = "<built-in>";

pub(super) struct HeaderName {
    pub path: String,
    pub is_angled: bool,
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
            TokenKind::String if text.starts_with('"') => text[1..text.len() - 1].to_owned(),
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
        let own_folder = (!header.is_angled && !next).then(|| folder_of(&includer.name));
        self.search(
            header,
            own_folder,
            if next { open.next_folder } else { 0 },
            span,
        )
    }

    pub(super) fn search(
        &mut self,
        header: &HeaderName,
        own_folder: Option<&str>,
        first_folder: usize,
        span: Span,
    ) -> Checked<Option<(Rc<SplicedFile>, usize)>> {
        let by_library = span.start.is_library() && span != Span::NOWHERE;
        for (path, next_folder) in self.candidates(header, own_folder, first_folder) {
            let is_system = next_folder > self.setup.options.include_folders.len();
            if let Some(file) =
                self.load(&path, by_library || header.is_angled || is_system, span)?
            {
                return Ok(Some((file, next_folder)));
            }
        }
        Ok(None)
    }

    /// The paths to try, each with the index of the folder after its own.
    pub(super) fn candidates(
        &self,
        header: &HeaderName,
        own_folder: Option<&str>,
        first: usize,
    ) -> Vec<(String, usize)> {
        let options = &self.setup.options;
        let folders = options
            .include_folders
            .iter()
            .chain(&options.system_folders)
            .map(String::as_str);
        let folders = folders
            .chain((!options.plain).then_some(BUILT_IN_FOLDER))
            .zip(1..)
            .skip(first);
        let folders = own_folder
            .map(|folder| (folder, 0))
            .into_iter()
            .chain(folders);
        folders
            .map(|(folder, next)| (join_path(folder, &header.path), next))
            .collect()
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
                Some(bytes) => Some(self.add_file(
                    path,
                    decode(&bytes),
                    self.setup.files.identity(path),
                    is_library,
                    span,
                )?),
                None => None,
            },
        };
        self.tables.loaded.insert(path.to_owned(), file.clone());
        Ok(file)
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
        if !(is_library && is_built_in(path)) {
            self.tables.bytes_read += text.len() as u64;
        }
        let fits = self.tables.bytes_read <= self.setup.options.limits.get(Limit::Bytes);
        let source = if fits {
            self.tables.sources.add(path, text, is_library)
        } else {
            None
        };
        let source = source.ok_or_else(|| self.setup.options.limits.too_long(path, span))?;
        Ok(Rc::new(SplicedFile::new(
            source,
            identity,
            self.setup.options.standard,
        )))
    }
}

/// Whether a library file's text is the engine's own, which the `bytes` limit does not count.
pub(super) fn is_built_in(path: &str) -> bool {
    path == PREDEFINED_FILE || path.starts_with(BUILT_IN_FOLDER)
}
