//! The list of cells: choosing, adding, moving and deleting them.

use std::rc::Rc;

use macrolens_core::metac::notebook::{Cell as SavedCell, Content};
use macrolens_core::trace::Direction;
use web_sys::HtmlElement;

use super::Which;
use super::cell::{Cell, CellId};
use crate::page::Page;

/// Those that name no cell are about the chosen one.
#[derive(Clone)]
pub enum Edit {
    Type(CellId, String),
    Choose(CellId),
    /// Chooses the cell below or above.
    ChooseNeighbour(Direction),
    /// Puts the cursor in the cell.
    Enter,
    /// Takes the cursor out, so that single keys are commands.
    Leave,
    /// Adds a code cell below or above, and chooses it.
    Insert(Direction),
    /// Adds a cell below, with the cursor in it.
    Append {
        is_markdown: bool,
    },
    SetMarkdown(bool),
    Move(Direction),
    Delete,
    Undelete,
    ClearResults,
}

/// Where in the chosen cell the keyboard is to go.
#[derive(Clone, Copy)]
enum Focus {
    Cell,
    Editor,
}

#[derive(Default)]
pub struct Cells {
    /// Shared with the view, which draws again only those that are new copies.
    pub list: Vec<Rc<Cell>>,
    /// The index of the chosen one.
    pub index: usize,
    /// Each with the index that it had.
    deleted: Vec<(Rc<Cell>, usize)>,
    /// Whether the file no longer says what the cells do.
    pub have_changed: bool,
    focus: Option<Focus>,
    last_id: CellId,
}

impl Cells {
    pub fn replace(&mut self, mut saved: Vec<SavedCell>, page: &Page) {
        if saved.is_empty() {
            saved.push(SavedCell::default());
        }
        *self = Cells {
            last_id: self.last_id,
            ..Cells::default()
        };
        self.list = saved
            .into_iter()
            .map(|cell| self.adopt(cell, page))
            .collect();
        self.index = self
            .list
            .iter()
            .position(|cell| !cell.is_markdown())
            .unwrap_or(0);
    }

    pub fn saved(&self) -> Vec<SavedCell> {
        self.list.iter().map(|cell| cell.saved.clone()).collect()
    }

    pub fn chosen(&self) -> Option<&Rc<Cell>> {
        self.list.get(self.index)
    }

    /// A deleted cell is found too, since it may be running, and may come back.
    pub fn get_mut(&mut self, id: CellId) -> Option<&mut Cell> {
        let deleted = self.deleted.iter_mut().map(|(cell, _)| cell);
        self.list
            .iter_mut()
            .chain(deleted)
            .find(|cell| cell.id == id)
            .map(Rc::make_mut)
    }

    pub fn edit(&mut self, edit: Edit, page: &Page) {
        match edit {
            Edit::Type(id, text) => {
                if let Some(cell) = self.get_mut(id) {
                    cell.saved.content.source = text;
                    self.have_changed = true;
                }
            }
            Edit::Choose(id) => {
                let index = self.list.iter().position(|cell| cell.id == id);
                self.index = index.unwrap_or(self.index);
            }
            Edit::ChooseNeighbour(direction) => {
                self.index = self.neighbour(direction).unwrap_or(self.index);
                self.focus(Focus::Cell);
            }
            Edit::Enter => self.focus(Focus::Editor),
            Edit::Leave => self.focus(Focus::Cell),
            Edit::Insert(Direction::Backward) => self.insert(self.index, false, page),
            Edit::Insert(Direction::Forward) => self.insert(self.index + 1, false, page),
            Edit::Append { is_markdown } => {
                self.insert(self.index + 1, is_markdown, page);
                self.focus(Focus::Editor);
            }
            Edit::SetMarkdown(is_markdown) => self.set_markdown(is_markdown),
            Edit::Move(direction) => {
                if let Some(index) = self.neighbour(direction) {
                    let cell = self.list.remove(self.index);
                    self.place(cell, index);
                }
            }
            Edit::Delete => self.delete(page),
            Edit::Undelete => {
                if let Some((cell, index)) = self.deleted.pop() {
                    self.place(cell, index);
                }
            }
            Edit::ClearResults => {
                self.list
                    .iter_mut()
                    .for_each(|cell| Rc::make_mut(cell).clear());
                self.have_changed = true;
            }
        }
    }

    /// Draws the Markdown among some cells, and gives those that have code to run.
    pub fn prepare_to_run(&mut self, which: Which) -> Vec<CellId> {
        let indexes = match which {
            Which::Chosen => self.index..self.index + 1,
            Which::UpToChosen => 0..self.index + 1,
            Which::All => 0..self.list.len(),
        };
        if matches!(which, Which::Chosen) && self.chosen().is_some_and(|cell| cell.is_markdown()) {
            // Its editor is about to be hidden.
            self.focus(Focus::Cell);
        }
        let mut ids = Vec::new();
        for cell in self
            .list
            .get_mut(indexes)
            .unwrap_or_default()
            .iter_mut()
            .map(Rc::make_mut)
        {
            cell.draw_markdown();
            if !cell.is_markdown() && !cell.source().trim().is_empty() {
                cell.is_waiting = true;
                ids.push(cell.id);
            }
        }
        ids
    }

    /// Goes to the next cell, or into a new one at the end.
    pub fn advance(&mut self, page: &Page) {
        match self.neighbour(Direction::Forward) {
            Some(_) => self.edit(Edit::ChooseNeighbour(Direction::Forward), page),
            None => self.edit(Edit::Append { is_markdown: false }, page),
        }
    }

    /// Gives the chosen cell the focus that it is due, now that it has been drawn in its place.
    pub fn move_focus(&mut self) {
        if let Some(focus) = self.focus.take() {
            self.apply_focus(focus);
        }
    }

    fn focus(&mut self, focus: Focus) {
        if let (Focus::Editor, Some(cell)) = (focus, self.list.get_mut(self.index)) {
            Rc::make_mut(cell).is_drawn = false;
        }
        // At once as well, since the next key may come before the next drawing.
        self.apply_focus(focus);
        self.focus = Some(focus);
    }

    fn apply_focus(&self, focus: Focus) {
        let Some(cell) = self.chosen() else { return };
        match focus {
            Focus::Cell => _ = cell.root.cast::<HtmlElement>().map(|root| root.focus()),
            Focus::Editor => cell.editor.code_mirror.focus(),
        }
    }

    fn neighbour(&self, direction: Direction) -> Option<usize> {
        match direction {
            Direction::Backward => self.index.checked_sub(1),
            Direction::Forward => Some(self.index + 1).filter(|&next| next < self.list.len()),
        }
    }

    fn adopt(&mut self, saved: SavedCell, page: &Page) -> Rc<Cell> {
        self.last_id += 1;
        Rc::new(Cell::new(self.last_id, saved, page))
    }

    fn insert(&mut self, index: usize, is_markdown: bool, page: &Page) {
        let cell = self.adopt(
            Content {
                is_markdown,
                ..Content::default()
            }
            .into(),
            page,
        );
        self.place(cell, index);
    }

    fn place(&mut self, cell: Rc<Cell>, index: usize) {
        self.index = index.min(self.list.len());
        self.list.insert(self.index, cell);
        self.have_changed = true;
        self.focus(Focus::Cell);
    }

    fn set_markdown(&mut self, is_markdown: bool) {
        if let Some(cell) = self.list.get_mut(self.index).map(Rc::make_mut) {
            cell.saved.content.is_markdown = is_markdown;
            cell.clear();
            cell.draw_markdown();
            self.have_changed = true;
        }
    }

    fn delete(&mut self, page: &Page) {
        if self.index < self.list.len() {
            self.deleted
                .push((self.list.remove(self.index), self.index));
        }
        if self.list.is_empty() {
            self.insert(0, false, page);
        }
        self.index = self.index.min(self.list.len() - 1);
        self.have_changed = true;
        self.focus(Focus::Cell);
    }
}
