//! MetaC's notebook: its cells as a file, and the process that runs them without a C compiler.

pub(crate) mod ipynb;
mod process;

use std::rc::Rc;

use macrolens_core::diagnostic::Report;
use macrolens_core::metac;
use macrolens_core::metac::notebook::{self, Cell};
use serde::{Deserialize, Serialize};

use crate::{DocumentId, Request, Result, Workspace};
pub(crate) use process::Notebook;

/// The file that a place has when it is in the cell itself.
pub const CELL_FILE: &str = "cell";

/// The cells of a `.mc` file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ParseNotebook {
    pub text: Rc<str>,
}

impl Request for ParseNotebook {
    const NAME: &str = "parse_notebook";
    type Reply = Vec<Cell>;

    fn answer(self, _: &mut Workspace) -> Result<Vec<Cell>> {
        Ok(notebook::parse(&self.text))
    }
}

/// The `.mc` file of some cells.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PrintNotebook {
    pub cells: Vec<Cell>,
}

impl Request for PrintNotebook {
    const NAME: &str = "print_notebook";
    type Reply = String;

    fn answer(self, _: &mut Workspace) -> Result<String> {
        Ok(notebook::print(&self.cells))
    }
}

/// A `.mc` file in Jupyter's format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ExportIpynb {
    pub text: Rc<str>,
}

impl Request for ExportIpynb {
    const NAME: &str = "export_ipynb";
    type Reply = String;

    fn answer(self, _: &mut Workspace) -> Result<String> {
        Ok(ipynb::write(&notebook::parse(&self.text)))
    }
}

/// Whether what has been typed at a prompt is ready to run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CheckCell {
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Readiness {
    Ready,
    /// It needs more lines.
    Unfinished,
    /// It has only white space and comments.
    Empty,
}

impl Request for CheckCell {
    const NAME: &str = "check_cell";
    type Reply = Readiness;

    fn answer(self, _: &mut Workspace) -> Result<Readiness> {
        Ok(if !metac::is_complete(&self.text) {
            Readiness::Unfinished
        } else if metac::file_cells(&self.text).is_empty() {
            Readiness::Empty
        } else {
            Readiness::Ready
        })
    }
}

/// A cell, and the cells that made the state in which it runs.
///
/// The process is kept between cells. But it is lost when its worker is, and that is how a cell is
/// interrupted; so the client holds the list from which it can be made again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CellInput {
    pub earlier: Vec<Rc<str>>,
    pub text: Rc<str>,
}

/// Runs a cell. A document that is then opened on the same cell shows the steps that it took.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RunCell {
    /// The document whose limits hold, and whose listed files `load` reads.
    pub document: DocumentId,
    pub cell: CellInput,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CellOutcome {
    /// What it printed, and then its value.
    pub text: String,
    /// If it failed, what a notebook keeps in place of its value.
    pub label: Option<String>,
    pub reports: Vec<Report>,
    /// Whether the process is as it was before. Otherwise the cell is one of the earlier ones now.
    pub is_undone: bool,
}

impl Request for RunCell {
    const NAME: &str = "run_cell";
    type Reply = CellOutcome;

    fn answer(self, workspace: &mut Workspace) -> Result<CellOutcome> {
        let inputs = workspace.document(&self.document)?.inputs();
        let files = Rc::new(inputs.files.listed.clone());
        let limits = inputs.options.limits;
        Ok(workspace.notebook.run(self.cell, files, limits))
    }
}
