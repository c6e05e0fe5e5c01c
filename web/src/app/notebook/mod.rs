//! The notebook: the main file as a list of cells.
//!
//! It outlives its view, so that a look at the text loses no definitions.

mod cell;
mod cells;
mod keys;
mod process;
mod runner;
mod view;

use std::rc::Rc;

use macrolens_api::notebook::{ParseNotebook, PrintNotebook};
use macrolens_core::metac::notebook::Cell as SavedCell;
use macrolens_core::project::{Project, View};

use crate::files::Files;
use crate::page::Page;
use crate::service::Service;
use crate::{app, browser, run};
use cell::CellId;
use cells::{Cells, Edit};
use runner::Runner;
pub use view::view;

#[derive(Clone)]
pub enum Message {
    /// The main file is another now.
    Reset,
    /// The main file's text has been read as these cells.
    Parsed(Rc<str>, Vec<SavedCell>),
    /// The cells that were read from the first text now make the second.
    Printed(Rc<str>, Rc<str>),
    /// The engine could not print them.
    NotPrinted,
    Edit(Edit),
    /// A key that loses something, and so must be pressed twice; and the time of the press.
    DoubledKey(keys::Doubled, f64),
    Run(Which),
    /// Runs the chosen cell, and goes to the next.
    RunAndAdvance,
    Runner(runner::Message),
    ServiceConnected,
    ShowSteps,
    Download,
}

/// The cells to run.
#[derive(Clone, Copy)]
pub enum Which {
    Chosen,
    UpToChosen,
    All,
}

pub struct Notebook {
    cells: Cells,
    runner: Runner,
    /// The text of the main file that the cells stand for.
    text: Option<Rc<str>>,
    /// A text that the engine has been asked to read.
    parsing: Option<Rc<str>>,
    is_printing: bool,
    doubler: keys::Doubler,
}

impl Notebook {
    pub fn new(page: &Page) -> Notebook {
        Notebook {
            cells: Cells::default(),
            runner: Runner::new(page),
            text: None,
            parsing: None,
            is_printing: false,
            doubler: keys::Doubler::default(),
        }
    }

    pub fn reset(&mut self, page: &Page) {
        self.runner.restart(&mut self.cells, page);
        self.cells.replace(Vec::new(), page);
        self.text = None;
        self.parsing = None;
    }

    /// Whether the cells are those of the main file as it is now.
    fn is_current(&self, project: &Project) -> bool {
        is_same(self.text.as_ref(), &project.files[0].text)
    }

    pub fn update(&mut self, message: Message, project: &Project, service: &Service, page: &Page) {
        match message {
            Message::Reset => self.reset(page),
            Message::Parsed(text, cells) if is_same(self.parsing.as_ref(), &text) => {
                self.cells.replace(cells, page);
                self.text = self.parsing.take();
            }
            Message::Parsed(..) => {}
            Message::Printed(old, new) => {
                self.is_printing = false;
                // Meanwhile the user may have opened another document, or typed in the text.
                if self.is_current(project) && is_same(self.text.as_ref(), &old) && old != new {
                    self.text = Some(new.clone());
                    page.send(app::Message::WriteNotebook(new));
                }
            }
            Message::NotPrinted => self.is_printing = false,
            Message::Edit(edit) => self.cells.edit(edit, page),
            Message::DoubledKey(key, time) => {
                if let Some(message) = self.doubler.press(key, time) {
                    self.update(message, project, service, page);
                }
            }
            Message::Run(which) => self.run(which),
            Message::RunAndAdvance => {
                self.run(Which::Chosen);
                self.cells.advance(page);
            }
            Message::Runner(message) => self.runner.update(message, &mut self.cells, page),
            Message::ServiceConnected => self.runner.move_to_service(),
            Message::ShowSteps => match self.cells.chosen().and_then(|cell| cell.steps.clone()) {
                Some(task) => page.send(run::Message::ShowCell(task)),
                None => page.tell("Run this cell first."),
            },
            Message::Download => self.download(&project.files[0].name, page),
        }
        self.runner.proceed(&mut self.cells, project, service, page);
        self.write_changes(page);
    }

    /// After the page has been drawn: reads the main file if it is new, and moves the focus.
    pub fn sync(&mut self, files: &Files, page: &Page) {
        self.cells.move_focus();
        let text = files.main().text.clone();
        let is_known = self.is_current(&files.project) || is_same(self.parsing.as_ref(), &text);
        if files.metac_view() != Some(View::Notebook) || is_known {
            return;
        }
        self.parsing = Some(text.clone());
        let parsed = page.engine.ask(&ParseNotebook { text: text.clone() });
        let sender = page.clone();
        page.attempt(async move {
            sender.send(Message::Parsed(text, parsed.await?));
            Ok(())
        });
    }

    fn run(&mut self, which: Which) {
        let ids: Vec<CellId> = self.cells.prepare_to_run(which);
        self.runner.enqueue(ids);
    }

    /// Changes come in bursts. Those that come while one is being written are written together.
    fn write_changes(&mut self, page: &Page) {
        let Some(old) = self.text.clone().filter(|_| !self.is_printing) else {
            return;
        };
        if !std::mem::take(&mut self.cells.have_changed) {
            return;
        }
        self.is_printing = true;
        let printed = page.engine.ask(&PrintNotebook {
            cells: self.cells.saved(),
        });
        let sender = page.clone();
        page.attempt(async move {
            let new = printed
                .await
                .inspect_err(|_| sender.send(Message::NotPrinted))?;
            sender.send(Message::Printed(old, new.into()));
            Ok(())
        });
    }

    fn download(&self, name: &str, page: &Page) {
        let name = format!(
            "{}.mc",
            name.rsplit_once('.').map_or(name, |(stem, _)| stem)
        );
        let printed = page.engine.ask(&PrintNotebook {
            cells: self.cells.saved(),
        });
        page.attempt(async move {
            browser::download(&name, &printed.await?);
            Ok(())
        });
    }
}

/// Texts are compared by identity, which takes no time however long they are.
fn is_same(known: Option<&Rc<str>>, text: &Rc<str>) -> bool {
    known.is_some_and(|known| Rc::ptr_eq(known, text))
}
