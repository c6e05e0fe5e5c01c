//! A run that can be revisited at any step.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde::{Deserialize, Serialize};

use super::{Detail, Engine, Event, Filter, Revision, Scene, Sieve};

/// The work between two looks at the probe.
const SLICE: u64 = 4096;
/// The least work between two checkpoints. Running that much again takes about a millisecond.
const SHORTEST_SEGMENT: u64 = 1 << 18;
/// A large state is saved less often, so that saving takes a bounded share of the time.
const WORK_PER_SAVED_UNIT: u64 = 2;
const CACHED_SEGMENTS: usize = 4;

/// Which way to move or search from a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Direction {
    /// To later steps.
    Forward,
    /// To earlier steps.
    Backward,
}

/// A checkpoint of a [`Recording`], to which it can be [rewound](Recording::rewind). Of two marks
/// that are both still good, the lesser is the earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark(u64);

impl Mark {
    const BEFORE_ALL: Mark = Mark(0);

    /// No two checkpoints share a mark, so that of a forgotten one or of another recording fits
    /// none.
    fn fresh() -> Mark {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Mark(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The steps between two checkpoints.
#[derive(Clone)]
struct Segment {
    /// The checkpoint at its start.
    mark: Mark,
    /// The work after which the next checkpoint is due.
    work: u64,
    steps: Range<u64>,
    shown: u64,
    least_depth: u32,
}

/// A run with its checkpoints. Steps are numbered from 1, hidden ones included; a *position* counts
/// only those that the filter shows.
pub struct Recording {
    engine: Box<dyn Engine>,
    segments: Vec<Segment>,
    sieve: Sieve,
    /// The filter to change to at the end. Changing replays, which a run under way cannot.
    next_filter: Option<Filter>,
    work_until_checkpoint: u64,
    has_ended: bool,
    /// The events of the segments last looked at, latest last.
    cache: Vec<(usize, Rc<[Event]>)>,
}

impl Recording {
    /// Takes an engine that has not been advanced.
    pub fn new(mut engine: Box<dyn Engine>, filter: &Filter) -> Recording {
        engine.probe().is_active = true;
        let sieve = Sieve::unnamed(filter);
        Recording {
            engine,
            segments: Vec::new(),
            sieve,
            next_filter: None,
            work_until_checkpoint: 0,
            has_ended: false,
            cache: Vec::new(),
        }
    }

    /// Records about `work` more units, and tells whether the run has ended. Until it has, only
    /// [`Self::last_step`], [`Self::shown`] and [`Self::mark`] may be asked.
    pub fn record(&mut self, work: u64) -> bool {
        for _ in 0..work.div_ceil(SLICE) {
            if self.has_ended {
                break;
            }
            if self.work_until_checkpoint == 0 {
                let work = WORK_PER_SAVED_UNIT * self.engine.save();
                // A caller's slices then end at the same steps, whether or not it has rewound.
                let work = work.max(1).next_multiple_of(SHORTEST_SEGMENT);
                self.begin_segment(Mark::fresh(), work);
            }
            self.work_until_checkpoint = self.work_until_checkpoint.saturating_sub(SLICE);
            let has_ended = self.engine.advance(SLICE);
            if let Some(segment) = self.segments.last_mut() {
                for event in self.engine.probe().events.drain(..) {
                    segment.shown += u64::from(self.sieve.shows(segment.steps.end, &event));
                    segment.least_depth = segment.least_depth.min(event.depth);
                    segment.steps.end += 1;
                }
            }
            if has_ended {
                self.stop();
            }
        }
        self.has_ended
    }

    fn begin_segment(&mut self, mark: Mark, work: u64) {
        let first = self.engine.probe().steps + 1;
        self.segments.push(Segment {
            mark,
            work,
            steps: first..first,
            shown: 0,
            least_depth: u32::MAX,
        });
        self.work_until_checkpoint = work;
    }

    /// The latest checkpoint. The first is made by the first [`Self::record`].
    pub fn mark(&self) -> Mark {
        self.segments
            .last()
            .map_or(Mark::BEFORE_ALL, |segment| segment.mark)
    }

    /// Forgets all that happened after `mark`, the end of the run too, so that it can be recorded
    /// anew.
    ///
    /// This is how a run goes on with a file that was missing: take a mark before each
    /// [`Self::record`], and once a file that it asked for in vain is there, rewind to that mark.
    /// The mark stays good, and so do earlier ones; later ones do not.
    ///
    /// Gives `false`, changing nothing, if the engine cannot rewind, or if the mark is from before
    /// the first checkpoint or no longer good. The caller must then start a new recording.
    pub fn rewind(&mut self, mark: Mark) -> bool {
        let Ok(index) = self
            .segments
            .binary_search_by_key(&mark, |segment| segment.mark)
        else {
            return false;
        };
        let is_rewound = self.engine.rewind(index);
        if is_rewound {
            self.reopen_segment(index);
        }
        is_rewound
    }

    /// Goes back to the last checkpoint before the first change in `revision`, so that recording on
    /// gives what a new recording of it with `filter` would.
    ///
    /// Gives `false`, changing nothing, if there is none. The caller must then start a new one.
    pub fn revise(&mut self, revision: &Revision, filter: &Filter) -> bool {
        let Some(index) = self.engine.revise(revision) else {
            return false;
        };
        self.reopen_segment(index);
        self.next_filter = Some(filter.clone());
        true
    }

    /// Forgets the steps from the checkpoint at `index` on, to which the engine has gone back.
    fn reopen_segment(&mut self, index: usize) {
        let Segment { mark, work, .. } = self.segments[index];
        self.segments.truncate(index);
        self.cache.retain(|&(cached, _)| cached < index);
        self.engine.probe().events.clear();
        self.has_ended = false;
        self.begin_segment(mark, work);
    }

    /// Ends the run where it stands. The steps so far can be looked at.
    pub fn stop(&mut self) {
        if !std::mem::replace(&mut self.has_ended, true) {
            self.engine.halt();
            let filter = self.next_filter.take();
            self.set_filter(&filter.unwrap_or_else(|| self.sieve.filter().clone()));
        }
    }

    /// The engine, for its result, diagnostics and sources.
    pub fn engine(&self) -> &(dyn Engine + 'static) {
        &*self.engine
    }

    /// What decides which steps are shown.
    pub fn sieve(&self) -> &Sieve {
        &self.sieve
    }

    /// Changes which steps are shown. It runs again the stretches that this can affect.
    pub fn set_filter(&mut self, filter: &Filter) {
        let sieve = Sieve::new(filter, &*self.engine);
        for index in 0..self.segments.len() {
            let steps = self.segments[index].steps.clone();
            if filter
                .focus
                .as_ref()
                .is_some_and(|focus| focus.end <= steps.start || steps.end <= focus.start)
            {
                self.segments[index].shown = 0;
            } else if sieve.differs_within(&self.sieve, &steps) {
                let events = self.events(index);
                self.segments[index].shown = steps
                    .zip(&*events)
                    .filter(|(step, event)| sieve.shows(*step, event))
                    .count() as u64;
            }
        }
        self.sieve = sieve;
    }

    /// The number of the last step, or 0.
    pub fn last_step(&self) -> u64 {
        self.segments
            .last()
            .map_or(0, |segment| segment.steps.end - 1)
    }

    /// How many steps are shown.
    pub fn shown(&self) -> u64 {
        self.segments.iter().map(|segment| segment.shown).sum()
    }

    /// The step at a position, counted from 1.
    pub fn step_at(&mut self, position: u64) -> Option<u64> {
        let mut skip = position.checked_sub(1)?;
        for index in 0..self.segments.len() {
            let shown = self.segments[index].shown;
            if skip < shown {
                return self.shown_steps(index).get(skip as usize).copied();
            }
            skip -= shown;
        }
        None
    }

    /// How many of the steps up to `step` are shown.
    pub fn position_of(&mut self, step: u64) -> u64 {
        let Some(index) = self.segment_of(step.min(self.last_step())) else {
            return 0;
        };
        let earlier: u64 = self.segments[..index]
            .iter()
            .map(|segment| segment.shown)
            .sum();
        earlier
            + self
                .shown_steps(index)
                .partition_point(|&shown| shown <= step) as u64
    }

    fn shown_steps(&mut self, index: usize) -> Vec<u64> {
        let events = self.events(index);
        let steps = self.segments[index].steps.clone().zip(&*events);
        steps
            .filter(|(step, event)| self.sieve.shows(*step, event))
            .map(|(step, _)| step)
            .collect()
    }

    /// A step's event, or `None` if there is no such step. It may run that stretch again.
    pub fn event(&mut self, step: u64) -> Option<Event> {
        let index = self.segment_of(step)?;
        self.events(index)
            .get((step - self.segments[index].steps.start) as usize)
            .copied()
    }

    /// Shows `visit` the events of `steps` in the given direction, until it breaks.
    pub fn walk<T>(
        &mut self,
        steps: Range<u64>,
        direction: Direction,
        visit: impl FnMut(&Recording, u64, &Event) -> ControlFlow<T>,
    ) -> Option<T> {
        self.walk_segments(steps, direction, |_| true, visit)
    }

    /// The nearest of `steps` that is `wanted`, shown or not.
    pub fn find(
        &mut self,
        steps: Range<u64>,
        direction: Direction,
        wanted: impl Fn(&Event) -> bool,
    ) -> Option<u64> {
        self.walk(steps, direction, |_, step, event| {
            if wanted(event) {
                ControlFlow::Break(step)
            } else {
                ControlFlow::Continue(())
            }
        })
    }

    /// The nearest of `steps` that is shown, is less than `depth` deep, and is `wanted`.
    pub fn find_shown(
        &mut self,
        steps: Range<u64>,
        direction: Direction,
        depth: u32,
        wanted: impl Fn(&Event) -> bool,
    ) -> Option<u64> {
        let may_hold = |segment: &Segment| segment.shown > 0 && segment.least_depth < depth;
        self.walk_segments(steps, direction, may_hold, |recording, step, event| {
            let is_found =
                event.depth < depth && recording.sieve.shows(step, event) && wanted(event);
            if is_found {
                ControlFlow::Break(step)
            } else {
                ControlFlow::Continue(())
            }
        })
    }

    /// The steps of the call that `step` starts, itself included.
    pub fn extent(&mut self, step: u64) -> Range<u64> {
        let depth = self.event(step).map_or(0, |event| event.inner_depth());
        let end = self.last_step() + 1;
        let outside = |_: &Recording, step, event: &Event| {
            if event.depth < depth {
                ControlFlow::Break(step)
            } else {
                ControlFlow::Continue(())
            }
        };
        let may_hold = |segment: &Segment| segment.least_depth < depth;
        let after = self.walk_segments(step + 1..end, Direction::Forward, may_hold, outside);
        step..after.unwrap_or(end)
    }

    fn walk_segments<T>(
        &mut self,
        steps: Range<u64>,
        direction: Direction,
        may_hold: impl Fn(&Segment) -> bool,
        mut visit: impl FnMut(&Recording, u64, &Event) -> ControlFlow<T>,
    ) -> Option<T> {
        let first = self
            .segments
            .partition_point(|segment| segment.steps.end <= steps.start);
        let mut indexes = first
            ..self
                .segments
                .partition_point(|segment| segment.steps.start < steps.end);
        while let Some(index) = next(&mut indexes, direction) {
            let segment = self.segments[index].clone();
            if !may_hold(&segment) {
                continue;
            }
            let events = self.events(index);
            let mut inside = steps.start.max(segment.steps.start)
                ..steps.end.min(segment.steps.start + events.len() as u64);
            while let Some(step) = next(&mut inside, direction) {
                if let ControlFlow::Break(found) =
                    visit(self, step, &events[(step - segment.steps.start) as usize])
                {
                    return Some(found);
                }
            }
        }
        None
    }

    /// Draws a step by running its stretch again; [`Self::scenes`] does so once for many.
    pub fn scene(&mut self, step: u64, detail: Detail) -> Option<Scene> {
        self.scenes(&[step], detail).pop()
    }

    /// The scenes of some steps, which must be in order.
    pub fn scenes(&mut self, mut steps: &[u64], detail: Detail) -> Vec<Scene> {
        let mut scenes = Vec::new();
        while let Some(index) = steps.first().and_then(|&first| self.segment_of(first)) {
            let (inside, later) = steps
                .split_at(steps.partition_point(|step| self.segments[index].steps.contains(step)));
            let probe = self.engine.probe();
            probe.wanted = inside.iter().rev().map(|&step| step..step + 1).collect();
            probe.detail = detail;
            self.replay(index, inside[inside.len() - 1]);
            scenes.extend(
                self.engine
                    .probe()
                    .scenes
                    .drain(..)
                    .map(|(_, _, scene)| scene),
            );
            steps = later;
        }
        scenes
    }

    fn segment_of(&self, step: u64) -> Option<usize> {
        let index = self
            .segments
            .partition_point(|segment| segment.steps.end <= step);
        self.segments
            .get(index)
            .is_some_and(|segment| segment.steps.contains(&step))
            .then_some(index)
    }

    fn events(&mut self, index: usize) -> Rc<[Event]> {
        let cached = self
            .cache
            .iter()
            .position(|(cached, _)| *cached == index)
            .map(|slot| self.cache.remove(slot).1);
        let events = cached.unwrap_or_else(|| {
            let steps = self.segments[index].steps.clone();
            self.replay(index, steps.end - 1);
            let events = &self.engine.probe().events;
            Rc::from(&events[..events.len().min((steps.end - steps.start) as usize)])
        });
        if self.cache.len() == CACHED_SEGMENTS {
            self.cache.remove(0);
        }
        self.cache.push((index, events.clone()));
        events
    }

    fn replay(&mut self, checkpoint: usize, last_step: u64) {
        self.engine.restore(checkpoint);
        self.engine.probe().events.clear();
        while self.engine.probe().steps < last_step && !self.engine.advance(SLICE) {}
        self.engine.probe().wanted.clear();
    }
}

fn next<I: DoubleEndedIterator>(items: &mut I, direction: Direction) -> Option<I::Item> {
    match direction {
        Direction::Forward => items.next(),
        Direction::Backward => items.next_back(),
    }
}
