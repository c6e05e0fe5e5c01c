//! A file that is open in the editor, and places in it.

use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;

use gen_lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextDocumentItem, TextEdit};
use macrolens_api::fixes::PlacedEdit;
use macrolens_core::environment::At;
use macrolens_core::source::Place;
use url::Url;

use super::diagnostics::Checked;
use crate::editors::lines::Lines;
use crate::plan::Plan;

pub struct Buffer {
    pub path: PathBuf,
    pub version: i32,
    pub lines: Rc<Lines>,
    /// How it is run for its findings, and for its calls, once that has been worked out.
    pub plans: [Option<Rc<Plan>>; 2],
    /// `None` until the text as it is now has been checked.
    pub checked: Option<Checked>,
    /// The identities of the files that its last check has read.
    pub reads: HashSet<String>,
}

impl Buffer {
    pub fn new(item: TextDocumentItem) -> Buffer {
        let path = Url::parse(&item.uri.0).ok();
        let path = path.filter(|url| url.scheme() == "file");
        let path = path.and_then(|url| url.to_file_path().ok());
        // A text that has never been saved has only its language to go by.
        let made_up = || {
            let ending = match item.language_id.as_str() {
                "cpp" => "cpp",
                _ => "c",
            };
            let name = item.uri.0.replace(|it: char| !it.is_alphanumeric(), "-");
            std::path::absolute(format!("{name}.{ending}")).unwrap_or_default()
        };
        Buffer {
            path: path.unwrap_or_else(made_up),
            version: item.version,
            lines: Rc::new(Lines::new(item.text)),
            plans: [None, None],
            checked: None,
            reads: HashSet::new(),
        }
    }

    pub fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        use TextDocumentContentChangeEvent as Change;
        let text = match change {
            Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
            Change::TextDocumentContentChangePartial(part) => {
                let offset = |at: Position| self.lines.offset(at.line, at.character);
                let start = offset(part.range.start);
                let end = offset(part.range.end).max(start);
                let old = self.lines.text();
                [&old[..start], &part.text, &old[end..]].concat()
            }
        };
        self.lines = Rc::new(Lines::new(text));
    }

    /// The place of `position`, or of the start of the name that it is in or right after.
    pub fn at(&self, position: Position) -> At {
        let column = self.lines.column(position.line, position.character);
        let line = self
            .lines
            .line(position.line)
            .trim_start_matches('\u{feff}');
        let before: Vec<char> = line.chars().take(column as usize - 1).collect();
        let is_in_name = |letter: &&char| letter.is_alphanumeric() || matches!(letter, '_' | '$');
        let name_so_far = before.iter().rev().take_while(is_in_name).count() as u32;
        At::new(
            &self.path.to_string_lossy(),
            position.line.saturating_add(1),
            Some(column - name_so_far),
        )
    }
}

pub fn range_of(place: &Place, lines: &Lines) -> Range {
    let position = |line: u32, column| {
        let line = line.saturating_sub(1);
        Position::new(line, lines.units(line, column))
    };
    Range::new(
        position(place.line, place.column),
        position(place.end_line, place.end_column),
    )
}

/// Its line ends are those of the file.
pub fn edit_of(edit: &PlacedEdit, lines: &Lines) -> TextEdit {
    let text = match lines.text().contains("\r\n") {
        true => edit.text.replace('\n', "\r\n"),
        false => edit.text.clone(),
    };
    TextEdit::new(range_of(&edit.place, lines), text)
}
