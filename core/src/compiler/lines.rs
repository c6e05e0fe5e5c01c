//! A result whose `#line` directives lead back to the source.

use std::fmt::Write;

use crate::trace::{Engine, Layout, TokenKind};

/// The result with `#line` directives, so that a compiler itself reports places in the unexpanded
/// source.
pub fn with_line_directives(engine: &dyn Engine) -> String {
    let output = engine.output();
    let mut text = String::new();
    let mut expected = None;
    let layout = Layout::formatted(output);
    for (number, line) in layout.lines().iter().enumerate() {
        let mut place = None;
        for token in layout.tokens_of(number) {
            let at = output.source_of(token);
            let here = engine
                .sources()
                .file(at)
                .map(|file| (&file.name, file.line(at)));
            let is_first = token == line.first_token as usize;
            // A directive before a `(` would part a preprocessor macro from its arguments.
            if is_first || here != place && output.spelling(token).0 != "(" {
                text.push_str(if is_first { "" } else { "\n" });
                if let Some((file, line)) = here.filter(|_| here != expected) {
                    let _ = writeln!(text, "#line {line} \"{}\"", escaped(file));
                }
                text.extend(std::iter::repeat_n(' ', line.indent as usize));
                place = here;
                expected = here.map(|(file, line)| (file, line + 1));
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

/// `name` as the inside of a string literal.
fn escaped(name: &str) -> String {
    name.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
}
