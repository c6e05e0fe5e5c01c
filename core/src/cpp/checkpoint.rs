//! Saving and restoring the preprocessor, and freeing its packs.

use super::macros::Binding;
use super::packs::SavedPacks;
use super::token::Token;
use super::{Argument, Expansion, Frame, Preprocessor, State};
use crate::trace::Frozen;

pub(crate) struct SavedPreprocessor {
    input: Frozen<Token>,
    work: Frozen<Token>,
    arguments: Frozen<Argument>,
    frames: Frozen<Frame>,
    expansions: Frozen<Expansion>,
    bindings: Frozen<Binding>,
    packs: SavedPacks,
    state: State,
    steps: u64,
}

impl Preprocessor {
    pub fn save(&self, previous: Option<&SavedPreprocessor>) -> SavedPreprocessor {
        SavedPreprocessor {
            input: Frozen::new(&self.input, previous.map(|saved| &saved.input)),
            work: Frozen::new(&self.work, previous.map(|saved| &saved.work)),
            arguments: Frozen::new(&self.arguments, previous.map(|saved| &saved.arguments)),
            frames: Frozen::new(&self.frames, previous.map(|saved| &saved.frames)),
            expansions: Frozen::new(&self.expansions, previous.map(|saved| &saved.expansions)),
            bindings: Frozen::new(&self.bindings, previous.map(|saved| &saved.bindings)),
            packs: self.packs.save(previous.map(|saved| &saved.packs)),
            state: self.state.clone(),
            steps: self.probe.steps,
        }
    }

    /// Goes back to a checkpoint. From here on the result and the diagnostics stay as they are.
    pub fn restore(&mut self, saved: &SavedPreprocessor) {
        saved.input.thaw_into(&mut self.input);
        saved.work.thaw_into(&mut self.work);
        saved.arguments.thaw_into(&mut self.arguments);
        saved.frames.thaw_into(&mut self.frames);
        saved.expansions.thaw_into(&mut self.expansions);
        saved.bindings.thaw_into(&mut self.bindings);
        self.bindings
            .resize(self.symbols.count(), Binding::default());
        self.packs.restore(&saved.packs);
        self.state = saved.state.clone();
        self.probe.steps = saved.steps;
        self.is_replaying = true;
        self.check_at = 0;
        self.pause = None;
    }

    /// About how many tokens' worth a checkpoint has to look at.
    pub fn size(&self) -> usize {
        let stacks =
            self.input.len() + self.work.len() + 4 * (self.frames.len() + self.expansions.len());
        stacks + self.bindings.len() + self.packs.item_count()
    }

    pub(super) fn wants_collection(&self) -> bool {
        self.packs.young_items() > self.young_items_allowed
    }

    /// Frees the packs that neither the preprocessor nor the host's `roots` hold, if that is due.
    pub fn collect_garbage(&mut self, roots: [&mut Vec<Token>; 2], is_forced: bool) {
        if is_forced || self.wants_collection() {
            let [first, second] = roots;
            let mut roots = [&mut self.input, &mut self.work, first, second];
            self.packs.collect(&mut roots);
            // Looking through the roots must not cost more than making the garbage did.
            self.young_items_allowed = 30_000 + roots.iter().map(|root| root.len()).sum::<usize>();
        }
    }
}
