//! Printing diagnostics.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use clap::ValueEnum;
use macrolens_api::fixes::PlacedEdit;
use macrolens_api::problems::{Problem, Quote};
use macrolens_core::diagnostic::{Report, ReportLink, Severity};
use macrolens_core::source::Place;
use serde_json::{Value, json};

const BRIEF_CHAIN: usize = 2;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Style {
    /// For people
    #[default]
    Text,
    /// One object a line
    Json,
}

/// Prints an error that has no place.
pub fn print_error(message: &str, style: Style) {
    print(&Report::new(Severity::Error, message).into(), style);
}

/// Prints a warning that has no place.
pub fn print_warning(message: &str, style: Style) {
    print(&Report::new(Severity::Warning, message).into(), style);
}

/// Tells a person something that is no problem. A program is not told.
pub fn print_note(message: &str, style: Style) {
    if style == Style::Text {
        let note = Group::with_title(Level::NOTE.primary_title(message));
        let _ = writeln!(
            anstream::stderr(),
            "{}\n",
            Renderer::styled().render(&[note])
        );
    }
}

pub fn print(problem: &Problem, style: Style) {
    let text = match style {
        Style::Text => render(problem),
        Style::Json => to_json(problem).to_string(),
    };
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Shows a person only the ends of a long chain, which in a library can have dozens of links.
pub fn print_briefly(problem: &Problem, style: Style) {
    match style {
        Style::Text => print(&shortened(problem), style),
        Style::Json => print(problem, style),
    }
}

/// The same text without colours, for an editor's console.
pub fn plain_text(problem: &Problem) -> String {
    anstream::adapter::strip_str(&render(&shortened(problem))).to_string()
}

fn shortened(problem: &Problem) -> Problem {
    let mut brief = problem.clone();
    if brief.report.chain.len() > BRIEF_CHAIN {
        let last = brief.report.chain.len() - 1;
        brief.report.chain.drain(BRIEF_CHAIN - 1..last);
        brief.chain_quotes.truncate(BRIEF_CHAIN - 1);
    }
    brief
}

/// Adds `file`, `line` and `column` to an object.
pub fn with_place(mut object: Value, place: Option<&Place>) -> Value {
    if let Some(place) = place {
        object["file"] = place.file.clone().into();
        object["line"] = place.line.into();
        object["column"] = place.column.into();
    }
    object
}

fn to_json(problem: &Problem) -> Value {
    let report = &problem.report;
    let link =
        |link: &ReportLink| with_place(json!({"message": link.message}), link.place.as_ref());
    // A compiler would have found the header that a note is about, so on a command line it is a
    // warning.
    let severity = match report.severity {
        Severity::Error => "error",
        Severity::Warning | Severity::Note => "warning",
    };
    let mut object = json!({
        "severity": severity,
        "message": report.message,
        "hints": report.hints,
        "chain": report.chain.iter().map(link).collect::<Vec<Value>>(),
    });
    if let Some(code) = problem.code {
        object["code"] = code.name().into();
    }
    if let Some(step) = report.step {
        object["step"] = step.into();
    }
    if problem.is_guess {
        object["likely"] = true.into();
    }
    if let Some(fix) = &problem.fix {
        let edits: Vec<Value> = fix.edits.iter().map(edit_to_json).collect();
        object["fix"] = json!({"title": fix.title, "edits": edits});
    }
    with_place(object, report.place.as_ref())
}

fn edit_to_json(PlacedEdit { place, text }: &PlacedEdit) -> Value {
    let object = json!({"text": text, "end_line": place.end_line, "end_column": place.end_column});
    with_place(object, Some(place))
}

pub fn render(problem: &Problem) -> String {
    let report = &problem.report;
    let level = match report.severity {
        Severity::Error => Level::ERROR,
        _ if problem.is_guess => Level::WARNING.with_name("likely"),
        Severity::Warning | Severity::Note => Level::WARNING,
    };
    let mut title = level.primary_title(&report.message);
    if let Some(code) = problem.code {
        title = title.id(code.name());
    }
    let main = locate(
        Group::with_title(title),
        report.place.as_ref(),
        problem.quote.as_ref(),
    );
    let hints = report.hints.iter().map(|hint| Level::HELP.message(hint));
    let mut groups = vec![main.elements(hints)];
    for (index, link) in report.chain.iter().enumerate() {
        let title = Group::with_title(Level::NOTE.primary_title(&link.message));
        let quote = problem.chain_quotes.get(index).and_then(Option::as_ref);
        groups.push(locate(title, link.place.as_ref(), quote));
    }
    Renderer::styled().render(&groups) + "\n"
}

/// Adds a place to a group, with its line if that is quoted.
fn locate<'a>(group: Group<'a>, place: Option<&'a Place>, quote: Option<&'a Quote>) -> Group<'a> {
    let Some(place) = place else { return group };
    let line = place.line as usize;
    match quote {
        Some(quote) => {
            let snippet = Snippet::source(&quote.line)
                .path(&place.file)
                .line_start(line);
            group.element(snippet.annotation(AnnotationKind::Primary.span(quote.bytes.clone())))
        }
        None => group.element(
            Origin::path(&place.file)
                .line(line)
                .char_column(place.column as usize),
        ),
    }
}
