//! What a debugger asks while it stands at a step.

use macrolens_core::diagnostic::Severity;
use macrolens_core::trace::{Detail, Direction, Event, Role, Row};
use serde::{Deserialize, Serialize};

use crate::problems::Problem;
use crate::{DocumentId, Error, Request, Result, Workspace};

/// What `__FILE__` and the diagnostics call the text.
const CONSOLE_FILE: &str = "<console>";

/// Expands a text with the macros that are in force after a step. It is a run of its own, so the
/// text may have directives, and they change nothing else.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ExpandAtStep {
    pub document: DocumentId,
    pub step: u64,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Expanded {
    pub text: String,
    pub problems: Vec<Problem>,
    pub has_failed: bool,
}

impl Request for ExpandAtStep {
    const NAME: &str = "expand_at_step";
    type Reply = Expanded;

    fn answer(self, workspace: &mut Workspace) -> Result<Expanded> {
        let inputs = workspace.document(&self.document)?.inputs();
        let refusal = || Error::refused("Only C, C++ and Macrolop can expand a text at a step.");
        if !Workspace::small_has_language(inputs.options.language) {
            return Err(refusal());
        }
        let mut engine = inputs.new_engine();
        if !engine.turn_to(self.step, CONSOLE_FILE, &self.text) {
            return Err(refusal());
        }
        inputs.finish(&mut *engine)?;
        inputs.check_downloads()?;
        let diagnostics = engine.diagnostics().iter();
        let faults = diagnostics.filter(|it| it.severity != Severity::Note);
        Ok(Expanded {
            text: engine.text().trim().to_owned(),
            problems: faults.map(|it| Problem::of(it, engine.sources())).collect(),
            has_failed: engine.has_failed(),
        })
    }
}

/// What each parameter of an unfinished call stands for at a step: the argument as it is written,
/// or once it has been put into the body, as it was then.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetArguments {
    pub document: DocumentId,
    /// The step that started the call.
    pub call: u64,
    pub step: u64,
    pub detail: Detail,
}

impl Request for GetArguments {
    const NAME: &str = "get_arguments";
    type Reply = Vec<Row>;

    fn answer(self, workspace: &mut Workspace) -> Result<Vec<Row>> {
        let recording = workspace.recording(&self.document)?;
        let Some(opening) = recording.event(self.call) else {
            return Ok(Vec::new());
        };
        let hands_over = |event: &Event| {
            event.depth == opening.inner_depth()
                && (event.rule.role == Role::Applies || event.rule.name == "substitute")
                && event.rule.language() == opening.rule.language()
        };
        let so_far = self.call + 1..self.step.saturating_add(1);
        let handover = recording.find(so_far, Direction::Forward, hands_over);
        let scene = recording.scene(handover.unwrap_or(self.call), self.detail);
        Ok(scene.map(|scene| scene.bindings).unwrap_or_default())
    }
}

/// The names of the files that the run has read, built-in ones too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetFileNames {
    pub document: DocumentId,
}

impl Request for GetFileNames {
    const NAME: &str = "get_file_names";
    type Reply = Vec<String>;

    fn answer(self, workspace: &mut Workspace) -> Result<Vec<String>> {
        let files = workspace.engine(&self.document)?.sources().files();
        Ok(files.map(|file| file.name.clone()).collect())
    }
}
