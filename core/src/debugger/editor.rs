//! What an editor asks about the source: definitions, hovers and skipped branches.

use std::ops::{ControlFlow, Range};

use serde::{Deserialize, Serialize};

use super::view::closing_scene;
use crate::source::{Loc, Place, SourceFile, Sources};
use crate::trace::{Definition, Detail, Direction, Engine, Event, Recording, Role, StepLanguage};

/// The steps that are looked through for an invocation that is written inside a definition.
const REACH: u64 = 3_000_000;

/// A macro, ready to show.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct MacroView {
    /// The name that invokes it, without the parameters.
    pub name: String,
    /// Its parameter list with the parentheses; empty for an object-like macro.
    pub parameters: String,
    /// What it is replaced with.
    pub body: String,
    /// The comment above its definition.
    pub documentation: String,
    /// Where it is defined; `None` if it is built in.
    pub place: Option<Place>,
    /// Whether that is in a library.
    pub is_library: bool,
    /// Whether it is being expanded, so that its name would be painted.
    pub is_disabled: bool,
}

/// What is known about the name under the pointer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Hover {
    /// The macro that it names.
    pub definition: MacroView,
    /// What the invocation here gave, the first time that it ran.
    pub expansion: Option<String>,
}

/// How one branch of an `#if` went.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct BranchView {
    /// The directive that starts it.
    pub directive: Place,
    /// Its text, if it was never taken.
    pub skipped: Option<Place>,
    /// How its condition came out, or which earlier branch decided it.
    pub sentence: String,
}

impl MacroView {
    fn new(definition: Definition, sources: &Sources) -> MacroView {
        let file = sources.file(definition.span.start);
        MacroView {
            documentation: file
                .map(|file| comment_above(file, file.line(definition.span.start)))
                .unwrap_or_default(),
            place: sources.place(definition.span),
            is_library: definition.span.start.is_library(),
            is_disabled: definition.is_disabled,
            name: definition.name,
            parameters: definition.parameters,
            body: definition.body,
        }
    }
}

/// The comment that ends on the line above `line`, without its markers.
fn comment_above(file: &SourceFile, line: u32) -> String {
    let mut lines = Vec::new();
    let mut in_block = false;
    for above in (1..line).rev().take(60) {
        let text = file
            .line_span(above)
            .map_or("", |span| file.slice(span))
            .trim();
        let starts_block = text.starts_with("/*");
        in_block |= text.ends_with("*/") && (starts_block || !text.contains("/*"));
        if !in_block && !text.starts_with("//") {
            break;
        }
        let text = text
            .trim_end_matches("*/")
            .trim_start_matches(['/', '*', '!'])
            .trim_end();
        lines.push(text.strip_prefix(' ').unwrap_or(text));
        in_block &= !starts_block;
    }
    lines.reverse();
    lines.join("\n").trim().to_owned()
}

/// The macros whose names hold `text`: the user's first, then those that start with it. At most
/// `most`.
fn select(
    mut definitions: Vec<Definition>,
    sources: &Sources,
    text: &str,
    most: usize,
) -> Vec<MacroView> {
    let text = text.to_lowercase();
    definitions.retain(|definition| definition.name.to_lowercase().contains(&text));
    definitions.reverse();
    definitions.sort_by_cached_key(|Definition { name, span, .. }| {
        let is_internal = name.starts_with("__")
            || name.contains("_PRIV_")
            || name.ends_with("_IMPL")
            || name.ends_with("_ARITY");
        let is_library = span.start.is_library();
        (
            is_library,
            is_library && is_internal,
            !name.to_lowercase().starts_with(&text),
            name.clone(),
        )
    });
    definitions.dedup_by(|later, first| later.name == first.name);
    definitions
        .into_iter()
        .take(most)
        .map(|definition| MacroView::new(definition, sources))
        .collect()
}

/// The macros that were ever defined and whose names hold `text`, best first.
pub fn macros(engine: &dyn Engine, text: &str, most: usize) -> Vec<MacroView> {
    select(engine.definitions(), engine.sources(), text, most)
}

/// The same for the macros in force at `step`.
pub fn macros_at(recording: &mut Recording, step: u64, text: &str, most: usize) -> Vec<MacroView> {
    let scene = recording.scene(
        step,
        Detail {
            definitions: true,
            ..Detail::default()
        },
    );
    select(
        scene.map(|scene| scene.definitions).unwrap_or_default(),
        recording.engine().sources(),
        text,
        most,
    )
}

/// The conditional branches in the user's files.
pub fn branches(engine: &dyn Engine) -> Vec<BranchView> {
    let view = |branch: &crate::trace::Branch| {
        let skipped = branch.skipped.and_then(|span| engine.sources().place(span));
        Some(BranchView {
            directive: engine.sources().place(branch.directive)?,
            skipped,
            sentence: branch.sentence.clone(),
        })
    };
    engine.branches().iter().filter_map(view).collect()
}

/// The macro `name`, which starts at a line and column of `file`.
pub fn hover(
    recording: &mut Recording,
    file: &str,
    line: u32,
    column: u32,
    name: &str,
) -> Option<Hover> {
    let mut definitions = recording.engine().definitions();
    let twin = format!("{name}_IMPL");
    definitions.retain(|definition| definition.name == name || definition.name == twin);
    definitions.first()?;
    let at = recording
        .engine()
        .sources()
        .named(file)
        .and_then(|file| file.loc(line, column));
    let is_invocation = |event: &Event| {
        Some(event.at) == at
            && event.rule.role == Role::Opens
            && event.rule.language() == StepLanguage::Preprocessor
    };
    let steps = at.map_or(0..0, |at| steps_near(recording, at));
    let invocation = recording
        .find(steps, Direction::Forward, is_invocation)
        .and_then(|step| Some((step, recording.event(step)?)));
    let expansion = invocation.and_then(|(step, event)| {
        let last = recording.extent(step).end - 1;
        Some(
            closing_scene(recording, &event, last, Detail::default())?
                .after?
                .first()?
                .marked_part()
                .text(),
        )
    });
    let is_meant = |definition: &&Definition| {
        [invocation.map(|(_, event)| event.target), at].contains(&Some(definition.span.start))
    };
    let by_name = || {
        definitions
            .iter()
            .rfind(|definition| definition.name == name)
            .or(definitions.last())
    };
    let definition = definitions.iter().find(is_meant).or_else(by_name)?.clone();
    Some(Hover {
        definition: MacroView::new(definition, recording.engine().sources()),
        expansion,
    })
}

/// The steps of the innermost invocation around a line and column of `file`, the first time it ran.
pub fn invocation_at(
    recording: &mut Recording,
    file: &str,
    line: u32,
    column: u32,
) -> Option<Range<u64>> {
    let file = recording.engine().sources().named(file)?.clone();
    let cursor = file.loc(line, column)?;
    let mut best = None::<(Loc, bool, u64)>;
    let mut rejected = rustc_hash::FxHashSet::default();
    recording.walk(
        steps_near(recording, cursor),
        Direction::Forward,
        |recording, step, event| {
            // A term is first built by the preprocessor and then run by the machine, which matters
            // more.
            let is_better =
                best.is_none_or(|(at, is_shown, _)| (event.at, !event.is_detail) > (at, is_shown));
            if event.rule.role == Role::Opens
                && (file.start..=cursor).contains(&event.at)
                && is_better
                && !rejected.contains(&event.at)
            {
                if cursor <= recording.engine().call_span(event.at).end {
                    best = Some((event.at, !event.is_detail, step));
                } else {
                    rejected.insert(event.at);
                }
            }
            ControlFlow::<()>::Continue(())
        },
    );
    let (at, is_shown, step) = best?;
    // `v(...)` makes a term that calls nothing, so the call around it is what the user means.
    let outer = recording
        .engine()
        .sources()
        .place(crate::source::Span { start: at, end: at })
        .filter(|_| !is_shown);
    let outer = outer
        .filter(|place| place.column > 1)
        .and_then(|place| invocation_at(recording, &file.name, place.line, place.column - 1));
    outer.or_else(|| Some(recording.extent(step)))
}

/// The steps of the source line that holds `at`, or the first of all steps if it is in a
/// definition.
fn steps_near(recording: &Recording, at: Loc) -> Range<u64> {
    let engine = recording.engine();
    let end = recording.last_step() + 1;
    if engine
        .definitions()
        .iter()
        .any(|definition| definition.span.contains(at))
    {
        return 1..end.min(REACH);
    }
    let lines = engine.output().source_lines();
    let file = engine.sources().file(at).map(|file| file.start);
    let earlier = lines
        .iter()
        .enumerate()
        .filter(|(_, line)| Some(line.at) >= file && line.at <= at);
    let index = earlier
        .rev()
        .max_by_key(|(_, line)| line.at)
        .map(|(index, _)| index);
    let start = index.map_or(0, |index| lines[index].steps_before) + 1;
    start
        ..lines
            .get(index.map_or(0, |index| index + 1))
            .map_or(end, |next| next.steps_before + 1)
}
