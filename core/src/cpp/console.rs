//! Leaving a run at some step, to expand another text with the macros that are in force there.

use super::macros::Binding;
use super::outcome::Outcome;
use super::state::{Reading, State};
use super::{Preprocessor, Scratch};
use crate::limits::Limit;

impl Preprocessor {
    /// Has the run end once it has taken `step`.
    pub fn end_after(&mut self, step: u64) {
        self.setup.last_step = Some(step);
        self.scratch.check_at = 0;
    }

    /// Drops the result and all that was unfinished, and goes on with `text` as the file `name`.
    /// What the directives so far have set stays.
    pub fn turn_to(&mut self, name: &str, text: &str) {
        let expansions = self.setup.options.limits.get(Limit::Expansions);
        let old = std::mem::replace(&mut self.state, State::new(expansions));
        let enabled = |binding: &Binding| Binding {
            is_disabled: false,
            name_bit: 0,
            ..*binding
        };
        self.state.bindings = old.bindings.iter().map(enabled).collect();
        self.state.status.counter = old.status.counter;
        self.state.status.withheld_headers = old.status.withheld_headers;
        self.state.reading = Reading {
            open_files: Vec::new(),
            conditionals: Vec::new(),
            directive: None,
            pragma_operator: None,
            watched: Vec::new(),
            ..old.reading
        };
        self.outcome = Outcome::default();
        self.scratch = Scratch::default();
        self.setup.last_step = None;
        self.setup.target = None;
        if let Err(error) = self.begin_text(name, text.to_owned()) {
            self.stop(*error);
        }
    }
}
