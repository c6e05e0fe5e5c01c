//! Writing what a call gives in its place.
//!
//! That can change a program: a name that was painted would expand again, and an argument of `#`
//! would be quoted otherwise. So the edited file is run, and its tokens are compared with the old.

use std::rc::Rc;

use macrolens_core::diagnostic::Severity;
use macrolens_core::environment::At;
use macrolens_core::source::{Files, SourceFile, encode};
use macrolens_core::trace::{CallAt, Engine};
use serde::{Deserialize, Serialize};

use crate::cursor::{calls_around, is_in_definition};
use crate::file_store::FileStore;
use crate::findings::analysis_of;
use crate::fixes::PlacedEdit;
use crate::inputs::Inputs;
use crate::{DocumentId, Error, Request, Result, Workspace};

/// The edit that puts the expansion of the call at a place in the call's stead.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct InlineCall {
    pub document: DocumentId,
    /// Its column counts characters.
    pub at: At,
    pub depth: Depth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Depth {
    /// The macro's body, with the expanded arguments in it.
    OneLevel,
    Fully,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Inlined {
    pub edit: PlacedEdit,
    /// How the edit changes the result, in sentences, if it does.
    pub warning: Option<String>,
}

impl Request for InlineCall {
    const NAME: &str = "inline_call";
    type Reply = Inlined;

    fn answer(self, workspace: &mut Workspace) -> Result<Inlined> {
        let document = workspace.document(&self.document)?;
        let engine = document.journaled_at(self.at.clone())?;
        let no_call = || Error::refused("No macro is called here.");
        let calls = calls_around(engine, &self.at);
        let (call, place) = calls.into_iter().next().ok_or_else(no_call)?;
        let file = engine.sources().file(call.span.start);
        let file = file.ok_or_else(no_call)?.clone();
        if let Some(reason) = obstacle(engine, &call, &file) {
            let name = &call.name;
            return Err(Error::refused(format!(
                "`{name}` stays as it is: {reason}."
            )));
        }
        let lines = expansion(engine, &call, self.depth)?;
        let old_tokens = tokens_of(engine);
        let change_with = |margin: &str| {
            let flat = [margin, &on_one_line(&lines), margin].concat();
            let edited = run_edited(document.inputs(), &self.at, &file, &call, &flat)?;
            Ok(first_change(&old_tokens, &tokens_of(&*edited)))
        };
        let (mut margin, mut change) = ("", change_with("")?);
        // Spaces keep it from joining its neighbours, as `-` and `-1` would.
        if change.is_some() {
            let spaced = change_with(" ")?;
            if spaced != change {
                (margin, change) = (" ", spaced);
            }
        }
        let text = match indent_of(&file, place.line) {
            Some(indent) => lines.join(&format!("\n{indent}")),
            None => on_one_line(&lines),
        };
        let text = [margin, &text, margin].concat();
        Ok(Inlined {
            edit: PlacedEdit { place, text },
            warning: change.map(|[old, new]| {
                format!(
                    "Expanding `{}` here changes the program: the compiler gets {new} where it got \
                     {old}. A macro that names itself, `#`, `##` and `__COUNTER__` can each cause that.",
                    call.name
                )
            }),
        })
    }
}

/// The first few tokens of each from where they differ, in quotes.
fn first_change(old: &[String], new: &[String]) -> Option<[String; 2]> {
    let same = old.iter().zip(new).take_while(|(old, new)| old == new);
    let same = same.count();
    let quoted = |tokens: &[String]| match &tokens[same..tokens.len().min(same + 3)] {
        [] => "nothing".to_owned(),
        some => format!("`{}`", some.join(" ")),
    };
    (old != new).then(|| [quoted(old), quoted(new)])
}

/// Why the call cannot be replaced, whatever a run says.
fn obstacle(engine: &dyn Engine, call: &CallAt, file: &SourceFile) -> Option<&'static str> {
    let mut errors = engine.diagnostics().iter();
    let has_failed = errors.any(|it| {
        it.severity == Severity::Error && it.step.is_some_and(|step| call.steps.contains(&step))
    });
    let mut later_lines = file.slice(call.span).lines().skip(1);
    if has_failed {
        Some("expanding it gives an error")
    } else if is_in_definition(engine, call) {
        Some("it is in a `#define`, where each use may give something else")
    } else if later_lines.any(|line| line.trim_start().starts_with('#')) {
        Some("the directives among its arguments would be lost")
    } else {
        None
    }
}

/// The lines to write. Each can stand anywhere on a line of the source.
fn expansion(engine: &dyn Engine, call: &CallAt, depth: Depth) -> Result<Vec<String>> {
    let analysis = analysis_of(engine)?;
    if depth == Depth::OneLevel {
        let rungs = analysis.ladder(call).rungs(2, usize::MAX);
        // A call that is done after one level is laid out as any result is.
        if let Some(rung) = rungs.get(1).filter(|rung| !rung.calls.is_empty()) {
            return Ok(vec![rung.row.text()]);
        }
    }
    let as_operator = |line: &str| match line.trim_start().strip_prefix("#pragma") {
        Some(words) => {
            let quoted = words.trim().replace('\\', "\\\\").replace('"', "\\\"");
            format!("_Pragma(\"{quoted}\")")
        }
        None => line.to_owned(),
    };
    let result = analysis.account(call, &[], 0).result;
    Ok(result.lines().map(as_operator).collect())
}

fn on_one_line(lines: &[String]) -> String {
    let trimmed: Vec<&str> = lines.iter().map(|line| line.trim()).collect();
    trimmed.join(" ")
}

/// The blanks at the start of a line, or `None` if it is part of a directive, which a line break
/// would end.
fn indent_of(file: &SourceFile, number: u32) -> Option<&str> {
    let line = |number| file.line_span(number).map_or("", |span| file.slice(span));
    let mut first = number;
    while first > 1 && line(first - 1).trim_end().ends_with('\\') {
        first -= 1;
    }
    let own = line(number);
    let indent = &own[..own.len() - own.trim_start_matches([' ', '\t']).len()];
    (!line(first).trim_start().starts_with('#')).then_some(indent)
}

fn tokens_of(engine: &dyn Engine) -> Vec<String> {
    let output = engine.output();
    let spelling = |index| output.spelling(index).0.to_owned();
    (0..output.token_count()).map(spelling).collect()
}

/// Runs the document with `replacement` for the call. All later lines keep their numbers.
fn run_edited(
    inputs: &Inputs,
    at: &At,
    file: &SourceFile,
    call: &CallAt,
    replacement: &str,
) -> Result<Box<dyn Engine>> {
    let splices = "\\\n".repeat(file.slice(call.span).matches('\n').count());
    let before = &file.text[..file.offset(call.span.start)];
    let after = &file.text[file.offset(call.span.end)..];
    let files = EditedFiles {
        others: inputs.files.clone(),
        identity: inputs.files.identity(&file.name),
        text: [before, replacement, &splices, after].concat(),
    };
    let mut environment = inputs.environment_of_run();
    // The file then counts as the user's own in this run too.
    environment.at = Some(at.clone());
    let options = inputs.options.clone();
    let mut engine = (inputs.start)(&inputs.main, Rc::new(files), options, environment);
    inputs.finish(&mut *engine)?;
    inputs.check_downloads().map(|()| engine)
}

/// The document's files, one of them with another text.
struct EditedFiles {
    others: Rc<FileStore>,
    identity: String,
    text: String,
}

impl Files for EditedFiles {
    fn read(&self, path: &str, limit: u64) -> Result<Option<Vec<u8>>, String> {
        let bytes = self.others.read(path, limit)?;
        let is_edited = bytes.is_some() && self.identity(path) == self.identity;
        Ok(match is_edited {
            true => Some(encode(&self.text).into_owned()),
            false => bytes,
        })
    }

    fn identity(&self, path: &str) -> String {
        self.others.identity(path)
    }

    fn modified(&self, path: &str) -> Option<u64> {
        self.others.modified(path)
    }
}
