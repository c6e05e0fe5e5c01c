//! A call's ladder, for the name under the pointer.

use gen_lsp_types::{Hover, HoverParams, MarkupContent, MarkupKind, Position, Uri};
use macrolens_api::Workspace;
use macrolens_api::cursor::{CallAtCursor, GetCallAt};
use macrolens_api::export::fenced;
use macrolens_core::diagnostic::counted;

use super::buffers::range_of;
use super::project::{Project, Purpose};
use crate::Failure;
use crate::editors::wire::Inbox;
use crate::session::document;

const MOST_LEVELS: usize = 8;
const MOST_TOKENS: usize = 60;
const MOST_RESULT_LINES: usize = 40;
const LONGEST_RESULT_LINE: usize = 400;

pub fn at(project: &mut Project, parameters: HoverParams) -> Result<Option<Hover>, Failure> {
    let pointer = parameters.text_document_position_params;
    let uri = &pointer.text_document.uri;
    let Some(call) = call_at(project, uri, pointer.position)? else {
        return Ok(None);
    };
    let lines = &project.buffer(uri)?.lines;
    let mut name = range_of(&call.place, lines);
    name.end = name.start;
    name.end.character += call.name.encode_utf16().count() as u32;
    // Over an argument, the editor is to show what its other server says.
    if !(name.start..=name.end).contains(&pointer.position) {
        return Ok(None);
    }
    let contents = MarkupContent::new(MarkupKind::Markdown, describe(&call));
    Ok(Some(Hover::new(contents.into(), Some(name))))
}

/// The innermost call whose text holds `position`.
pub fn call_at(
    project: &mut Project,
    uri: &Uri,
    position: Position,
) -> Result<Option<CallAtCursor>, Failure> {
    if !Workspace::small_has_language(project.language(uri)?) {
        return Ok(None);
    }
    let at = project.buffer(uri)?.at(position);
    let call = project.run(uri, Purpose::Calls).and_then(|run| {
        run.session.ask(GetCallAt {
            document: document(),
            at,
            most_tokens: MOST_TOKENS,
        })
    });
    // Why a file cannot be run is among its diagnostics, and need not be said at each move.
    call.or_else(|failure| {
        if Inbox::has_mail() {
            Err(failure)
        } else {
            Ok(None)
        }
    })
}

fn describe(call: &CallAtCursor) -> String {
    let mut text = format!("`{}`, level by level", call.name);
    if call.runs > 1 {
        text += &format!(", in the first of its {} runs", call.runs);
    }
    // The last rung is the result, which has a part of its own.
    let has_result =
        call.rungs.len() > 1 && call.rungs.last().is_some_and(|it| it.calls.is_empty());
    let rungs = &call.rungs[..call.rungs.len() - usize::from(has_result)];
    let levels = rungs.iter().take(MOST_LEVELS).map(|rung| rung.row.text());
    text += "\n\n";
    text += &fenced(&levels.collect::<Vec<_>>().join("\n"), "c");
    if rungs.len() > MOST_LEVELS {
        text += "\nand more levels\n";
    }
    if call.result.is_empty() {
        return text + "\nIt gives nothing.";
    }
    let lines = call.result.lines().take(MOST_RESULT_LINES).map(shortened);
    text += "\nIt gives\n\n";
    text += &fenced(&lines.collect::<Vec<_>>().join("\n"), "c");
    if let Some(more @ 1..) = call.result.lines().count().checked_sub(MOST_RESULT_LINES) {
        text += &format!("\nand {}", counted(more as u64, "more line"));
    }
    text
}

fn shortened(line: &str) -> String {
    match line.char_indices().nth(LONGEST_RESULT_LINE) {
        Some((end, _)) => format!("{} …", &line[..end]),
        None => line.to_owned(),
    }
}
