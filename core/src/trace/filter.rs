//! Which steps are shown.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Engine, Event, Role};
use crate::source::{Loc, Span};

/// The user's choice of steps. By default, what happens in their own code.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
pub struct Filter {
    /// Show the steps inside library macros.
    pub library: bool,
    /// Show the preprocessor steps that serve the machine.
    pub details: bool,
    /// Show `#define`, `#undef`, `#include` and `#line`.
    pub declarations: bool,
    /// Macros to treat as library code.
    pub hidden_macros: Vec<String>,
    /// Files to treat as library code.
    pub hidden_files: Vec<String>,
    /// Calls whose hidden steps are shown after all.
    pub opened: Vec<Opened>,
    /// Show only these steps.
    pub focus: Option<Range<u64>>,
}

/// Hidden steps that the user asked to see.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Opened {
    /// Their numbers, among all steps.
    pub steps: Range<u64>,
    /// Whether it shows the preprocessor's details there, rather than library code.
    pub details: bool,
}

/// A [`Filter`] with its names looked up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sieve {
    filter: Filter,
    hidden: Vec<Span>,
}

impl Sieve {
    /// The sieve for a filter that hides nothing by name, which needs no finished run.
    pub fn unnamed(filter: &Filter) -> Sieve {
        Sieve {
            filter: filter.clone(),
            hidden: Vec::new(),
        }
    }

    /// The sieve for `filter` on a finished run.
    pub fn new(filter: &Filter, engine: &dyn Engine) -> Sieve {
        let files = filter
            .hidden_files
            .iter()
            .filter_map(|name| engine.sources().named(name));
        let mut hidden: Vec<Span> = files.map(|file| file.span()).collect();
        if !filter.hidden_macros.is_empty() {
            let subjects = filter
                .hidden_macros
                .iter()
                .flat_map(|name| engine.subjects(name));
            let names: Vec<&str> = subjects.map(|subject| engine.name(subject)).collect();
            let definitions = engine
                .definitions()
                .into_iter()
                .filter(|definition| names.contains(&&*definition.name));
            hidden.extend(definitions.map(|definition| definition.span));
        }
        Sieve {
            filter: filter.clone(),
            hidden,
        }
    }

    /// The filter that it was made from.
    pub fn filter(&self) -> &Filter {
        &self.filter
    }

    /// Whether a step is shown. One that enters or leaves hidden code is, and stands for all of it.
    #[inline]
    pub fn shows(&self, step: u64, event: &Event) -> bool {
        let is_wanted = match event.rule.role {
            Role::Fails => return self.in_focus(step),
            Role::Declares => self.filter.declarations,
            _ => !event.is_detail || self.shows_details(step),
        };
        is_wanted
            && !(self.hides(event.scope, step) && self.hides(event.target, step))
            && self.in_focus(step)
    }

    /// Whether the code at `loc` is hidden at `step`.
    #[inline]
    pub fn hides(&self, loc: Loc, step: u64) -> bool {
        let is_hidden = loc.is_library() && !self.filter.library
            || self.hidden.iter().any(|span| span.contains(loc));
        is_hidden && !self.is_opened(step, false)
    }

    /// Whether the preprocessor steps that serve the machine are shown at `step`.
    #[inline]
    pub fn shows_details(&self, step: u64) -> bool {
        self.filter.details || self.is_opened(step, true)
    }

    /// Whether `step` lies in the part of the run that is shown.
    #[inline]
    pub fn in_focus(&self, step: u64) -> bool {
        self.filter
            .focus
            .as_ref()
            .is_none_or(|focus| focus.contains(&step))
    }

    fn is_opened(&self, step: u64, details: bool) -> bool {
        self.filter
            .opened
            .iter()
            .any(|opened| opened.details == details && opened.steps.contains(&step))
    }

    /// Whether `other` may judge any of `steps` otherwise.
    pub(super) fn differs_within(&self, other: &Sieve, steps: &Range<u64>) -> bool {
        let overlaps = |range: &Range<u64>| range.start < steps.end && steps.start < range.end;
        let local = |sieve: &Sieve| {
            let mut local = sieve.clone();
            local.filter.opened.retain(|opened| overlaps(&opened.steps));
            local
                .filter
                .focus
                .take_if(|focus| focus.start <= steps.start && steps.end <= focus.end);
            local
        };
        local(self) != local(other)
    }
}
