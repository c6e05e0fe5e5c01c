//! The observer that an engine reports its steps to.

use std::ops::Range;

use super::{Detail, Event, Scene, Sieve};

/// Counts steps, which are numbered from 1, and keeps what it is asked to keep of them.
#[derive(Debug, Default)]
pub struct Probe {
    /// The number of the latest step.
    pub steps: u64,
    /// Whether to keep events. While this is off, a step costs an addition and a branch.
    pub is_active: bool,
    /// The events since they were last taken.
    pub events: Vec<Event>,
    /// The steps whose scenes are wanted, latest first.
    pub wanted: Vec<Range<u64>>,
    /// Narrows `wanted` to the steps that pass.
    pub sieve: Option<Sieve>,
    /// How much those scenes show.
    pub detail: Detail,
    /// The scenes since they were last taken.
    pub scenes: Vec<(u64, Event, Scene)>,
}

impl Probe {
    /// Keeps the latest step's event, and tells whether its scene is wanted.
    #[inline]
    pub fn note(&mut self, event: Event) -> bool {
        self.events.push(event);
        while self.wanted.pop_if(|next| next.end <= self.steps).is_some() {}
        self.wanted
            .last()
            .is_some_and(|next| next.start <= self.steps)
            && self
                .sieve
                .as_ref()
                .is_none_or(|sieve| sieve.shows(self.steps, &event))
    }

    /// Keeps the scene that [`Self::note`] asked for.
    pub fn show(&mut self, event: Event, scene: Scene) {
        self.scenes.push((self.steps, event, scene));
    }
}
