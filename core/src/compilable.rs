//! A result as input for a C compiler, and that compiler's reports back on the unexpanded source.

use std::fmt::Write;

use crate::diagnostic::{Diagnostic, Report};
use crate::output::Layout;
use crate::trace::{Engine, TokenKind};

/// What a compiler must call the [`text`] in its reports.
const NAME: &str = "result";

/// The result, laid out.
pub fn text(engine: &dyn Engine) -> String {
    Layout::formatted(engine.output()).text(engine.output())
}

/// The result with `#line` directives, so that a compiler itself reports places in the unexpanded source.
pub fn with_line_directives(engine: &dyn Engine) -> String {
    let (output, mut text, mut expected) = (engine.output(), String::new(), None);
    let layout = Layout::formatted(output);
    for (number, line) in layout.lines().iter().enumerate() {
        let mut place = None;
        for token in layout.tokens_of(number) {
            let at = output.source_of(token);
            let here = engine.sources().file(at).map(|file| (&file.name, file.line(at)));
            let is_first = token == line.first_token as usize;
            // A directive before a `(` would part a preprocessor macro from its arguments.
            if is_first || here != place && output.spelling(token).0 != "(" {
                text.push_str(if is_first { "" } else { "\n" });
                if let Some((file, line)) = here.filter(|_| here != expected) {
                    let _ = writeln!(
                        text,
                        "#line {line} \"{}\"",
                        file.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
                    );
                }
                text.extend(std::iter::repeat_n(' ', line.indent as usize));
                (place, expected) = (here, here.map(|(file, line)| (file, line + 1)));
            } else if layout.has_space(token) {
                text.push(' ');
            }
            text.push_str(output.spelling(token).0);
            // A `#line` in a skipped branch has no effect.
            expected.take_if(|_| output.spelling(token).1 == TokenKind::Directive);
        }
        text.push('\n');
    }
    text
}

/// Moves reports about [`text`] to the source, each with the trail of its token.
pub fn trace_reports(engine: &dyn Engine, reports: Vec<Report>) -> Vec<Report> {
    let (output, layout) = (engine.output(), Layout::formatted(engine.output()));
    let token_at = |place: &crate::source::Place| {
        let line =
            (place.line as usize).checked_sub(1).filter(|&line| place.file == NAME && line < layout.lines().len())?;
        let mut end = layout.lines()[line].indent as usize;
        let tokens = layout.tokens_of(line);
        tokens
            .clone()
            .find(|&token| {
                end += usize::from(layout.has_space(token)) + output.spelling(token).0.chars().count();
                end >= place.column as usize
            })
            .or(tokens.last())
    };
    let trace = |mut report: Report| {
        for link in &mut report.chain {
            if let Some(token) = link.place.as_ref().and_then(token_at) {
                link.place = engine.sources().place(engine.token_span(output.source_of(token)));
            }
        }
        let Some(token) = report.place.as_ref().and_then(token_at) else { return report };
        let mut traced = Diagnostic::error(engine.token_span(output.source_of(token)), "");
        traced.chain = output.trail(token);
        let traced = traced.resolve(engine.sources());
        Report { place: traced.place, chain: [traced.chain, report.chain].concat(), ..report }
    };
    reports.into_iter().map(trace).collect()
}
