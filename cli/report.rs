//! Printing diagnostics.

use std::io::Write;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use clap::ValueEnum;
use macrolens_core::diagnostic::{Diagnostic, Severity};
use macrolens_core::source::{Place, Sources, Span};
use macrolens_core::trace::Engine;
use serde_json::{Value, json};

/// The links of a chain that are shown with their source line; the rest get a line each.
const QUOTED_LINKS: usize = 3;
/// Rendering takes time by the length of the whole line, for each diagnostic on it.
const LONGEST_QUOTED_LINE: usize = 4000;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Style {
    /// For people
    #[default]
    Text,
    /// One object a line
    Json,
}

/// Prints a finished run's diagnostics, and gives the exit status that they call for.
pub fn print_all(engine: &(dyn Engine + 'static), style: Style) -> ExitCode {
    for diagnostic in engine.diagnostics() {
        print(diagnostic, engine.sources(), style);
    }
    ExitCode::from(u8::from(engine.has_failed()))
}

/// Prints an error that has no place.
pub fn print_message(message: &str, style: Style) {
    print(
        &Diagnostic::error(Span::NOWHERE, message),
        &Sources::default(),
        style,
    );
}

pub fn print(diagnostic: &Diagnostic, sources: &Sources, style: Style) {
    let text = match style {
        Style::Text => render(diagnostic, sources),
        Style::Json => to_json(diagnostic, sources).to_string(),
    };
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Adds `file`, `line` and `column` to an object.
pub fn with_place(mut object: Value, place: Option<Place>) -> Value {
    if let Some(place) = place {
        (object["file"], object["line"], object["column"]) =
            (place.file.into(), place.line.into(), place.column.into());
    }
    object
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let report = diagnostic.resolve(sources);
    let chain: Vec<Value> = report
        .chain
        .into_iter()
        .map(|link| with_place(json!({"message": link.message}), link.place))
        .collect();
    // A compiler would have found the header that a note is about, so on a command line it is a warning.
    let severity = if report.severity == Severity::Error {
        "error"
    } else {
        "warning"
    };
    with_place(
        json!({"severity": severity, "message": report.message, "hints": report.hints, "chain": chain}),
        report.place,
    )
}

fn render(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let level = if diagnostic.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut main = quote(
        Group::with_title(level.primary_title(&diagnostic.message)),
        diagnostic.span,
        sources,
    );
    for hint in &diagnostic.hints {
        main = main.element(Level::HELP.message(hint));
    }
    let mut groups = vec![main];
    for (index, link) in diagnostic.chain.iter().enumerate() {
        let group = Group::with_title(Level::NOTE.primary_title(&link.message));
        groups.push(match sources.place(link.span) {
            Some(_) if index < QUOTED_LINKS && link.span != diagnostic.span => {
                quote(group, link.span, sources)
            }
            Some(place) => point(group, place),
            None => group,
        });
    }
    Renderer::styled().render(&groups) + "\n"
}

fn point(group: Group<'_>, place: Place) -> Group<'_> {
    group.element(
        Origin::path(place.file)
            .line(place.line as usize)
            .char_column(place.column as usize),
    )
}

/// Adds the first line of `span` to a group.
fn quote<'a>(group: Group<'a>, span: Span, sources: &'a Sources) -> Group<'a> {
    let Some(file) = sources.file(span.start) else {
        return group;
    };
    let number = file.line(span.start);
    let Some(line) = file.line_span(number) else {
        return group;
    };
    if let Some(place) = sources
        .place(span)
        .filter(|_| file.slice(line).len() > LONGEST_QUOTED_LINE)
    {
        return point(group, place);
    }
    let offset = |loc| file.offset(line.end.min(loc)) - file.offset(line.start);
    let annotation =
        AnnotationKind::Primary.span(offset(span.start)..offset(span.end.max(span.start)));
    group.element(
        Snippet::source(file.slice(line))
            .path(&file.name)
            .line_start(number as usize)
            .annotation(annotation),
    )
}
