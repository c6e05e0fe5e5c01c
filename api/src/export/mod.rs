//! Steps as Markdown and LaTeX, and trees and flame graphs as SVG, for slides and notes.

mod latex;
mod markdown;
mod svg;

use macrolens_core::debugger::Profile;
use macrolens_core::metac::Figure;
use serde::{Deserialize, Serialize};

use crate::stepping::GetSteps;
use crate::trees::Explore;
use crate::{DocumentId, Error, Request, Result, Workspace};
pub use markdown::fenced;
pub use svg::escape_markup;

const MOST_STEPS: u64 = 500;

/// The steps from the position `first` to `last`, or to the end of the run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ExportSteps {
    pub document: DocumentId,
    pub first: u64,
    pub last: u64,
    pub notation: Notation,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Notation {
    Markdown,
    /// As in the specification of Metalang99.
    Latex,
}

impl Request for ExportSteps {
    const NAME: &str = "export_steps";
    type Reply = String;

    fn answer(self, workspace: &mut Workspace) -> Result<String> {
        let ExportSteps {
            document,
            first,
            last,
            notation,
        } = self;
        if first == 0 || last < first || last - first >= MOST_STEPS {
            return Err(Error::refused(format!(
                "Choose from 1 to {MOST_STEPS} steps."
            )));
        }
        let positions = first..last.saturating_add(1);
        let steps = workspace
            .ask(GetSteps {
                document,
                positions,
            })?
            .steps;
        if steps.is_empty() {
            return Err(Error::refused(format!("There is no step {first}.")));
        }
        Ok(match notation {
            Notation::Markdown => markdown::steps(&steps),
            Notation::Latex => latex::steps(&steps),
        })
    }
}

/// Who calls whom, as an SVG tree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ExportCalls {
    pub document: DocumentId,
}

impl Request for ExportCalls {
    const NAME: &str = "export_calls";
    type Reply = String;

    fn answer(self, workspace: &mut Workspace) -> Result<String> {
        let profile = Profile::of(workspace.recording(&self.document)?);
        Ok(svg::calls(&profile.flames))
    }
}

/// The flame graph, as SVG.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ExportFlames {
    pub document: DocumentId,
}

impl Request for ExportFlames {
    const NAME: &str = "export_flames";
    type Reply = String;

    fn answer(self, workspace: &mut Workspace) -> Result<String> {
        let profile = Profile::of(workspace.recording(&self.document)?);
        Ok(svg::flames(&profile.flames))
    }
}

/// The tree of the text in MetaC's explorer, as SVG.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ExportTree {
    pub document: DocumentId,
}

impl Request for ExportTree {
    const NAME: &str = "export_tree";
    type Reply = String;

    fn answer(self, workspace: &mut Workspace) -> Result<String> {
        match workspace
            .ask(Explore {
                document: self.document,
            })?
            .subject
        {
            None => Err(Error::refused("The text has an error, and so no tree.")),
            Some(tree) if tree.nodes.is_empty() => {
                Err(Error::refused("This tree is too large to draw."))
            }
            Some(tree) => Ok(figure_as_svg(&tree)),
        }
    }
}

/// The same drawing of any tree, such as the value of a cell in a C process.
pub fn figure_as_svg(figure: &Figure) -> String {
    svg::tree(&figure.nodes)
}
