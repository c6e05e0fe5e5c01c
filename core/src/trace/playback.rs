//! Stepping for an engine that does all its work at once, and keeps a list of its steps.

use super::{Detail, Event, Probe, Scene};

/// About what a step costs to walk past, in the preprocessor's units.
const STEP_COST: u64 = 16;

/// A position in such a list. A checkpoint is only an earlier position.
#[derive(Default)]
pub(crate) struct Playback {
    pub probe: Probe,
    checkpoints: Vec<u64>,
}

impl Playback {
    /// [`Engine::advance`](super::Engine::advance) for a list of `count` steps, which the closures
    /// get by index.
    pub fn advance(
        &mut self,
        work: u64,
        count: usize,
        event: impl Fn(usize) -> Event,
        scene: impl Fn(usize, Detail) -> Scene,
    ) -> bool {
        let probe = &mut self.probe;
        for index in (probe.steps as usize..count).take(work.div_ceil(STEP_COST) as usize) {
            probe.steps += 1;
            if probe.is_active && probe.note(event(index)) {
                probe.show(event(index), scene(index, probe.detail));
            }
        }
        probe.steps == count as u64
    }

    pub fn save(&mut self) -> u64 {
        self.checkpoints.push(self.probe.steps);
        0
    }

    pub fn restore(&mut self, checkpoint: usize) {
        self.probe.steps = self.checkpoints[checkpoint];
    }
}
