//! Definitions and directives as the source has them.

use super::Preprocessor;
use super::macros::Macro;
use super::symbols::Symbol;
use crate::source::Span;
use crate::trace::{Definition, Detail};

impl Preprocessor {
    /// Every macro that was ever defined, in order. It is the same whichever step was drawn last.
    pub fn definitions(&self) -> Vec<Definition> {
        let describe =
            |definition: &std::rc::Rc<Macro>| self.describe(definition, Detail::default().tokens);
        self.tables.macros.iter().map(describe).collect()
    }

    /// The macros that are defined at this step.
    pub(super) fn definitions_in_force(&self) -> Vec<Definition> {
        let describe = |name| {
            let definition = self.describe(self.lookup(name)?, self.probe.detail.tokens);
            Some(Definition {
                is_disabled: self.binding(name).is_disabled,
                ..definition
            })
        };
        (0..self.state.bindings.len())
            .map(Symbol::from_index)
            .filter_map(describe)
            .collect()
    }

    fn describe(&self, definition: &Macro, most_words: usize) -> Definition {
        Definition {
            name: self.text(definition.name).to_owned(),
            parameters: self.parameter_list(definition),
            // The host may have rewritten the tokens, so this reads the source.
            body: self.written_body(definition, most_words),
            span: Span {
                start: definition.name.at,
                end: definition.span.end,
            },
            is_disabled: false,
        }
    }

    fn parameter_list(&self, definition: &Macro) -> String {
        if !definition.is_function {
            return String::new();
        }
        let mut names: Vec<&str> = definition
            .parameters
            .iter()
            .map(|&name| self.tables.symbols.text(name))
            .collect();
        if let Some(last @ &mut "__VA_ARGS__") = names.last_mut() {
            *last = "";
        }
        let ellipsis = if definition.is_variadic { "..." } else { "" };
        format!("({}{ellipsis})", names.join(", "))
    }

    fn written_body(&self, definition: &Macro, most_words: usize) -> String {
        let body = definition.body_span();
        self.tables
            .sources
            .file(body.start)
            .map_or(String::new(), |file| {
                self.on_one_line(file.slice(body), most_words)
            })
    }

    pub(super) fn on_one_line(&self, text: &str, most_words: usize) -> String {
        text.split_whitespace()
            .filter(|word| *word != "\\")
            .take(most_words)
            .collect::<Vec<_>>()
            .join(" ")
    }
}
