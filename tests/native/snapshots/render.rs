//! Diagnostics and steps as text for people to read.

use macrolens_core::debugger::{Derivation, StepView};
use macrolens_core::diagnostic::Report;
use macrolens_core::source::{Place, Sources, Span};
use macrolens_core::trace::{Detail, Engine, Filter, Recording, Row};

const LONGEST_EXCERPT: usize = 48;

/// Where `place` is, and the text that it covers.
fn place(place: Option<&Place>, sources: &Sources) -> String {
    let Some(place) = place else {
        return "no place".into();
    };
    let file = sources.named(&place.file).unwrap();
    let text = file.slice(Span {
        start: file.loc(place.line, place.column).unwrap(),
        end: file.loc(place.end_line, place.end_column).unwrap(),
    });
    let mut excerpt: String = text.chars().take(LONGEST_EXCERPT).collect();
    if excerpt.len() < text.len() {
        excerpt.push('…');
    }
    format!(
        "{}:{}:{}-{}:{} «{}»",
        place.file,
        place.line,
        place.column,
        place.end_line,
        place.end_column,
        excerpt.replace('\n', "⏎")
    )
}

fn report(report: &Report, sources: &Sources) -> String {
    let severity = format!("{:?}", report.severity).to_lowercase();
    let mut text = format!("{severity}: {}\n", report.message.replace('\n', "⏎"));
    text += &format!("  at {}", place(report.place.as_ref(), sources));
    if let Some(step) = report.step {
        text += &format!(", step {step}");
    }
    text.push('\n');
    for hint in &report.hints {
        text += &format!("  hint: {hint}\n");
    }
    for link in &report.chain {
        let place = place(link.place.as_ref(), sources);
        text += &format!("  chain: {} — {place}\n", link.message);
    }
    text
}

/// Of a long run of reports with one message, only the ends are written.
pub fn reports(reports: &[Report], sources: &Sources) -> String {
    let mut text = String::new();
    for run in reports.chunk_by(|left, right| left.message == right.message) {
        if let [first, between @ .., last] = run
            && between.len() > 1
        {
            text += &report(first, sources);
            text += &format!("({} more with this message)\n", between.len());
            text += &report(last, sources);
        } else {
            text.extend(run.iter().map(|each| report(each, sources)));
        }
    }
    text
}

/// The marked tokens stand between `«` and `»`, and a painted one is followed by `°`.
fn row(row: &Row) -> String {
    let mut text = String::new();
    let mut is_marked = false;
    for (index, piece) in row.pieces.iter().enumerate() {
        if is_marked && !piece.marked {
            text.push('»');
        }
        if piece.space && index > 0 {
            text.push(' ');
        }
        if piece.marked && !is_marked {
            text.push('«');
        }
        is_marked = piece.marked;
        text += &piece.text;
        if piece.painted {
            text.push('°');
        }
    }
    if is_marked {
        text.push('»');
    }
    match &*row.label {
        "" => text,
        label => format!("[{label}] {text}"),
    }
}

fn derivation(node: &Derivation, depth: usize, lines: &mut Vec<String>) {
    let Derivation { rule, term, .. } = node;
    let result = node.result.as_deref().unwrap_or("?");
    let indent = "  ".repeat(depth);
    let progress = node.progress;
    lines.push(format!(
        "  derives {indent}{term} → {result} by {rule} ({progress:?})"
    ));
    for premise in &node.premises {
        derivation(premise, depth + 1, lines);
    }
}

fn step(view: &StepView, sources: &Sources) -> String {
    let subject = view.subject.as_deref().unwrap_or_default();
    let mut lines = vec![
        format!("step {}: {} {} {subject}", view.step, view.lang, view.rule),
        format!("  {}", view.sentence.replace('\n', "⏎")),
        format!("  at      {}", place(view.place.as_ref(), sources)),
    ];
    if view.user_place.is_some() {
        let place = place(view.user_place.as_ref(), sources);
        lines.push(format!("  from    {place}"));
    }
    for call in &view.stack {
        let place = place(call.place.as_ref(), sources);
        let call = format!("{} {}, since step {}", call.activity, call.name, call.step);
        lines.push(format!("  while   {call} — {place}"));
    }
    for (heading, rows) in [
        ("binds ", &view.bindings),
        ("before", &view.before),
        ("after ", &view.after),
    ] {
        lines.extend(
            rows.iter()
                .map(|each| format!("  {heading}  {}", row(each))),
        );
    }
    if let Some(root) = &view.derivation {
        derivation(root, 0, &mut lines);
    }
    let trimmed = lines.iter().map(|line| line.trim_end().to_owned() + "\n");
    trimmed.collect()
}

/// Every step that `filter` shows, then the result and the diagnostics.
pub fn trace(engine: Box<dyn Engine>, filter: &Filter) -> String {
    let mut recording = Recording::new(engine, filter);
    while !recording.record(1 << 20) {}
    let mut text = String::new();
    for position in 1..=recording.shown() {
        let number = recording.step_at(position).unwrap();
        let view = StepView::of(&mut recording, number, Detail::default()).unwrap();
        text += &step(&view, recording.engine().sources());
    }
    let engine = recording.engine();
    for line in engine.text().lines().filter(|line| !line.trim().is_empty()) {
        text += &format!("result: {line}\n");
    }
    text + &reports(&engine.reports(), engine.sources())
}
