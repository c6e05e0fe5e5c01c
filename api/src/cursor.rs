//! The macro call under an editor's cursor.

use macrolens_core::analysis::Rung;
use macrolens_core::environment::At;
use macrolens_core::source::Place;
use macrolens_core::trace::{CallAt, Engine};
use serde::{Deserialize, Serialize};

use crate::findings::{MOST_RUNGS, analysis_of};
use crate::{DocumentId, Request, Result, Workspace};

/// The innermost call whose text holds a place. The reply is `None` if there is none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetCallAt {
    pub document: DocumentId,
    /// Its column counts characters.
    pub at: At,
    /// The most tokens of a rung.
    pub most_tokens: usize,
}

/// The first time that the call ran.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CallAtCursor {
    pub name: String,
    pub place: Place,
    /// The call as it is written, and then after each level.
    pub rungs: Vec<Rung>,
    /// Laid out as readable C.
    pub result: String,
    /// How many times it ran.
    pub runs: usize,
    /// Whether it is written in a `#define`, where each run may give something else.
    pub is_in_definition: bool,
}

impl Request for GetCallAt {
    const NAME: &str = "get_call_at";
    type Reply = Option<CallAtCursor>;

    fn answer(self, workspace: &mut Workspace) -> Result<Option<CallAtCursor>> {
        let document = workspace.document(&self.document)?;
        if !Workspace::small_has_language(document.inputs().options.language) {
            return Ok(None);
        }
        let engine = document.journaled_at(self.at.clone())?;
        let calls = calls_around(engine, &self.at);
        let Some((call, place)) = calls.first() else {
            return Ok(None);
        };
        let analysis = analysis_of(engine)?;
        Ok(Some(CallAtCursor {
            name: call.name.clone(),
            place: place.clone(),
            rungs: analysis.ladder(call).rungs(MOST_RUNGS, self.most_tokens),
            result: analysis.account(call, &[], 0).result,
            runs: calls.len(),
            is_in_definition: is_in_definition(engine, call),
        }))
    }
}

/// Each run of the call whose text holds `at`. Where there is none, a run that watches `at` gives
/// the line's other calls, which is what a compiler's error needs but not a cursor.
pub(crate) fn calls_around(engine: &dyn Engine, at: &At) -> Vec<(CallAt, Place)> {
    let cursor = (at.line, at.column.unwrap_or(1));
    let placed = |call: CallAt| {
        let place = engine.sources().place(call.span)?;
        let text = (place.line, place.column)..(place.end_line, place.end_column);
        text.contains(&cursor).then_some((call, place))
    };
    engine.calls_at().into_iter().filter_map(placed).collect()
}

pub(crate) fn is_in_definition(engine: &dyn Engine, call: &CallAt) -> bool {
    let mut definitions = engine.definitions().into_iter();
    definitions.any(|definition| definition.span.contains(call.span.start))
}
