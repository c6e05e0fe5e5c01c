//! Saving and restoring the preprocessor, and freeing its packs.

use super::Preprocessor;
use super::macros::Binding;
use super::outcome::OutcomeExtent;
use super::state::SavedState;
use super::tables::TablesExtent;
use super::token::Token;

/// A copy of the state, and the extent of what only grows.
pub(crate) struct SavedPreprocessor {
    pub(super) state: SavedState,
    pub(super) tables: TablesExtent,
    outcome: OutcomeExtent,
    steps: u64,
}

impl Preprocessor {
    pub fn save(&self, previous: Option<&SavedPreprocessor>) -> SavedPreprocessor {
        SavedPreprocessor {
            state: self.state.save(previous.map(|saved| &saved.state)),
            tables: self.tables.extent(),
            outcome: self.outcome.extent(),
            steps: self.probe.steps,
        }
    }

    /// Goes back to a checkpoint for a replay. From here on the outcome stays as it is.
    pub fn restore(&mut self, saved: &SavedPreprocessor) {
        self.state.restore(&saved.state);
        self.state
            .bindings
            .resize(self.tables.symbols.count(), Binding::default());
        self.probe.steps = saved.steps;
        self.scratch.check_at = 0;
        self.scratch.pause = None;
        self.is_replaying = true;
    }

    /// Goes back to a checkpoint as if nothing had happened since, and so voids the later ones.
    pub fn rewind(&mut self, saved: &SavedPreprocessor) {
        self.tables.rewind(saved.tables);
        self.outcome.rewind(saved.outcome);
        self.restore(saved);
        self.is_replaying = false;
    }

    pub(super) fn wants_collection(&self) -> bool {
        self.state.packs.young_items() > self.state.status.young_items_allowed
    }

    /// Frees the packs that neither the preprocessor nor the host's `roots` hold, if that is due.
    pub fn collect_garbage(&mut self, roots: [&mut Vec<Token>; 2], is_forced: bool) {
        if is_forced || self.wants_collection() {
            let [first, second] = roots;
            let mut roots = [&mut self.state.input, &mut self.state.work, first, second];
            self.state.packs.collect(&mut roots);
            // Looking through the roots must not cost more than making the garbage did.
            self.state.status.young_items_allowed =
                30_000 + roots.iter().map(|root| root.len()).sum::<usize>();
        }
    }
}
