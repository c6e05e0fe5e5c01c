//! One cell of the notebook: its text, its editor, and what its last run gave.

use std::rc::Rc;

use macrolens_api::documents::Task;
use macrolens_api::notebook::CellOutcome;
use macrolens_core::diagnostic::Report;
use macrolens_core::metac::notebook::{Cell as SavedCell, CellResult};
use wasm_bindgen::closure::Closure;
use yew::NodeRef;

use super::Message;
use super::cells::Edit;
use crate::bridge::CellEditor;
use crate::page::Page;

/// A longer result is cut on the screen; the file gets all of it. In bytes.
const LONGEST_SHOWN: usize = 100_000;

/// It stays with a cell wherever that moves.
pub type CellId = u32;

#[derive(Clone)]
pub struct Cell {
    pub id: CellId,
    pub saved: SavedCell,
    /// Its text when it last ran.
    ran_as: String,
    /// Whether it is Markdown that is drawn, rather than being edited.
    pub is_drawn: bool,
    /// Whether it runs, or waits to.
    pub is_waiting: bool,
    pub output: String,
    pub reports: Vec<Report>,
    /// Its stack, while it waits at a breakpoint.
    pub pause: Option<Vec<String>>,
    /// What shows the steps of its last run.
    pub steps: Option<Task>,
    pub editor: Rc<OwnedEditor>,
    pub root: NodeRef,
}

/// A cell keeps its editor, and so its undo history, while it is moved, deleted or out of view.
pub struct OwnedEditor {
    pub code_mirror: CellEditor,
    _on_edit: Closure<dyn Fn(String)>,
}

impl Drop for OwnedEditor {
    fn drop(&mut self) {
        self.code_mirror.destroy();
    }
}

impl Cell {
    pub fn new(id: CellId, saved: SavedCell, page: &Page) -> Cell {
        let page = page.clone();
        let on_edit = Closure::new(move |text| page.send(Message::Edit(Edit::Type(id, text))));
        let code_mirror = CellEditor::new(&saved.content.source, &on_edit);
        let result = saved.content.result.as_ref();
        let mut cell = Cell {
            id,
            ran_as: saved.content.source.clone(),
            is_drawn: false,
            is_waiting: false,
            output: result.map(|result| shown(&result.text)).unwrap_or_default(),
            reports: Vec::new(),
            pause: None,
            steps: None,
            editor: Rc::new(OwnedEditor {
                code_mirror,
                _on_edit: on_edit,
            }),
            root: NodeRef::default(),
            saved,
        };
        cell.draw_markdown();
        cell
    }

    pub fn source(&self) -> &str {
        &self.saved.content.source
    }

    pub fn is_markdown(&self) -> bool {
        self.saved.content.is_markdown
    }

    /// Whether its text is no longer the one that gave its result.
    pub fn is_edited(&self) -> bool {
        self.saved.content.result.is_some() && self.source() != self.ran_as
    }

    pub fn draw_markdown(&mut self) {
        self.is_drawn = self.is_markdown() && !self.source().trim().is_empty();
        self.editor.code_mirror.set_hidden(self.is_drawn);
    }

    pub fn clear(&mut self) {
        self.saved.content.result = None;
        self.steps = None;
        self.begin();
    }

    /// Makes room for what a run will give.
    pub fn begin(&mut self) {
        self.output.clear();
        self.reports.clear();
    }

    pub fn print(&mut self, text: &str) {
        if self.output.len() < LONGEST_SHOWN {
            self.output = shown(&(std::mem::take(&mut self.output) + text));
        }
    }

    pub fn finish(&mut self, source: &str, number: u32, outcome: CellOutcome, steps: Task) {
        self.ran_as = source.to_owned();
        self.output = shown(&outcome.text);
        self.reports = outcome.reports;
        self.steps = Some(steps);
        let text = outcome.label.unwrap_or(outcome.text);
        self.saved.content.result = Some(CellResult { number, text });
    }
}

fn shown(text: &str) -> String {
    match text
        .char_indices()
        .find(|&(offset, _)| offset >= LONGEST_SHOWN)
    {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}
