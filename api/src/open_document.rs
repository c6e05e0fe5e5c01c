//! One document, and how far its run has got.

use std::ops::Range;

use macrolens_core::environment::{At, Shown};
use macrolens_core::interrupt::Interrupt;
use macrolens_core::source::Loc;
use macrolens_core::syntax::Outline;
use macrolens_core::trace::{Engine, Event, Filter, Layout, Recording, Scene, Sieve};

use crate::documents::Task;
use crate::inputs::{Inputs, WORK_BETWEEN_LOOKS};
use crate::notebook::CellInput;
use crate::remote::packs;
use crate::traced_call::TracedCall;
use crate::{Error, Result, Workspace};

/// The tokens that this makes, and their text, fit the processor's cache.
const WORK_FOR_A_PART: u64 = 1 << 15;

/// A run whose steps can be revisited.
pub(crate) struct Recorded {
    pub recording: Recording,
    /// When it was first asked to go on, by the host's stopwatch.
    pub began: Option<f64>,
}

/// What is worked out from a finished run, once it has been asked for.
#[derive(Default)]
pub(crate) struct Views {
    /// Both are only a start until they are finished.
    pub raw: Layout,
    pub formatted: Layout,
    pub outline: Option<Outline>,
    /// The run whose result a compiler can take, if that is another.
    program: Option<Box<dyn Engine>>,
    /// The latest run that was made for its journal, with the line that it watched.
    journaled: Option<(Option<At>, Box<dyn Engine>)>,
}

pub(crate) struct OpenDocument {
    inputs: Inputs,
    filter: Filter,
    stopwatch: fn() -> f64,
    recorded: Option<Recorded>,
    /// A run that keeps no steps, which is quicker when only its result or one pass is wanted.
    unrecorded: Option<Box<dyn Engine>>,
    views: Views,
    traced_call: TracedCall,
}

impl OpenDocument {
    pub fn new(inputs: Inputs, filter: Filter, stopwatch: fn() -> f64) -> OpenDocument {
        OpenDocument {
            inputs,
            filter,
            stopwatch,
            recorded: None,
            unrecorded: None,
            views: Views::default(),
            traced_call: TracedCall::default(),
        }
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Takes a finished recording as its run.
    pub fn adopt(&mut self, mut recording: Recording) {
        recording.set_filter(&self.filter);
        self.recorded = Some(Recorded {
            recording,
            began: None,
        });
    }

    /// Takes over the part of the `earlier` document's run that is this one's too.
    pub fn go_on_from(&mut self, earlier: &mut OpenDocument, changed_on_host: Option<&[String]>) {
        let Some(revision) = self.inputs.revision_of(&earlier.inputs, changed_on_host) else {
            return;
        };
        let revise = |recorded: &mut Recorded| recorded.recording.revise(&revision, &self.filter);
        let Some(Recorded { recording, .. }) = earlier.recorded.take_if(revise) else {
            return;
        };
        let same_tokens = recording.engine().output().token_count();
        self.views.raw = std::mem::take(&mut earlier.views.raw);
        self.views.raw.cut_back(same_tokens);
        self.views.formatted = std::mem::take(&mut earlier.views.formatted);
        self.views.formatted.cut_back(same_tokens);
        self.recorded = Some(Recorded {
            recording,
            began: None,
        });
    }

    /// The names of the files that its recorded run has read, if that has begun.
    pub fn files_read_so_far(&self) -> Vec<String> {
        let engines = self.recorded.iter().map(|it| it.recording.engine());
        let files = engines.flat_map(|engine| engine.sources().files());
        files.map(|file| file.name.clone()).collect()
    }

    /// The notebook's cell that it shows, if any, with its steps.
    pub fn into_cell_steps(self) -> Option<(CellInput, Recording)> {
        match (self.inputs.task, self.inputs.stop_after) {
            (Task::Cell(cell), None) => Some((cell, self.recorded?.recording)),
            _ => None,
        }
    }

    /// The recorded run, as far as it has got. It starts if it has not.
    pub fn recorded(&mut self) -> &mut Recorded {
        self.recorded.get_or_insert_with(|| {
            let began = Some((self.stopwatch)());
            let inputs = &mut self.inputs;
            let mut environment = inputs.environment_of_run();
            let is_cancelled = inputs.is_cancelled;
            let interrupt = Interrupt::when(move |_| is_cancelled());
            if inputs.stop_after.is_none() {
                environment.interrupt = interrupt.clone();
            }
            let mut recording = Recording::new(inputs.engine_with(environment), &self.filter);
            // An engine that works in one go has made its steps already, and only lists them now.
            if interrupt.has_come() {
                while !recording.record(WORK_BETWEEN_LOOKS) {}
                inputs.stop_after = Some(recording.last_step());
            }
            Recorded { recording, began }
        })
    }

    /// Records until the run ends or has had `milliseconds`, and tells whether it has ended. If it
    /// misses a download, it goes back to before that.
    pub fn record(&mut self, milliseconds: f64) -> Result<bool> {
        let now = (self.stopwatch)();
        let deadline = now + milliseconds;
        self.recorded().began.get_or_insert(now);
        let stop_after = self.inputs.stop_after;
        loop {
            let recording = &mut self.recorded().recording;
            // A slice always does the same work, so this is where the run was first stopped.
            if stop_after.is_some_and(|last| recording.last_step() >= last) {
                recording.stop();
                return Ok(true);
            }
            let mark = recording.mark();
            let has_ended = recording.record(WORK_BETWEEN_LOOKS);
            if let Err(waiting) = self.inputs.check_downloads() {
                // An engine that cannot go back starts over.
                self.recorded
                    .take_if(|recorded| !recorded.recording.rewind(mark));
                return Err(waiting);
            } else if has_ended || (self.stopwatch)() >= deadline {
                return Ok(has_ended);
            }
        }
    }

    /// Drops its run. The next question makes it again.
    pub fn restart(&mut self) {
        self.recorded = None;
        self.unrecorded = None;
        self.views = Views::default();
    }

    /// Ends the run where it stands, and there too whenever it is made again.
    pub fn stop(&mut self) {
        let recording = &mut self.recorded().recording;
        recording.stop();
        self.inputs.stop_after = Some(recording.last_step());
    }

    pub fn was_stopped(&self) -> bool {
        self.inputs.stop_after.is_some()
    }

    /// The run with its steps, at its end.
    pub fn recording(&mut self) -> Result<&mut Recording> {
        self.record(f64::INFINITY)?;
        Ok(&mut self.recorded().recording)
    }

    pub fn set_filter(&mut self, filter: Filter) -> Result<&mut Recording> {
        self.recording()?.set_filter(&filter);
        self.filter = filter;
        self.recording()
    }

    /// The run at its end.
    pub fn engine(&mut self) -> Result<&(dyn Engine + 'static)> {
        Ok(self.engine_and_views()?.0)
    }

    pub fn engine_and_views(&mut self) -> Result<(&(dyn Engine + 'static), &mut Views)> {
        if self.needs_recording() {
            self.recording()?;
        }
        let engine = match &self.recorded {
            Some(recorded) => recorded.recording.engine(),
            None => {
                let engine = self
                    .unrecorded
                    .get_or_insert_with(|| self.inputs.new_engine());
                self.inputs.finish(&mut **engine)?;
                &**engine
            }
        };
        Ok((engine, &mut self.views))
    }

    fn needs_recording(&self) -> bool {
        // Only a recording can stop at a step, or go back to where a file was missed.
        self.recorded.is_some() || self.was_stopped() || self.inputs.files.remote().is_some()
    }

    /// Runs on for a moment. Gives the text that this made, and whether the run has ended.
    pub fn take_text(&mut self) -> Result<(String, bool)> {
        if !self.needs_recording() {
            let engine = self
                .unrecorded
                .get_or_insert_with(|| self.inputs.new_engine());
            let has_ended = engine.advance(WORK_FOR_A_PART);
            if let Some(text) = engine.take_text() {
                return Ok((text, has_ended));
            }
        }
        Ok((self.engine()?.text(), true))
    }

    /// A run whose result needs no headers but those that any compiler has.
    pub fn program(&mut self) -> Result<&(dyn Engine + 'static)> {
        let shown = Shown::Outside(packs::standard_folders());
        if self.inputs.environment.shown == Shown::Everything {
            return self.engine();
        }
        let program = match self.views.program.take() {
            Some(program) => program,
            None => self
                .inputs
                .run_with(|_, environment| environment.shown = shown)?,
        };
        Ok(&**self.views.program.insert(program))
    }

    /// The run at its end, with a journal if its language keeps one.
    pub fn journaled(&mut self) -> Result<&(dyn Engine + 'static)> {
        let is_preprocessed = Workspace::small_has_language(self.inputs.options.language);
        // A run that was stopped might never end if it were made again.
        if self.inputs.environment.keeps_journal || !is_preprocessed || self.was_stopped() {
            return self.engine();
        }
        self.run_for_journal(self.inputs.environment.at.clone())
    }

    /// A run whose journal has all about the calls `at` one place.
    pub fn journaled_at(&mut self, at: At) -> Result<&(dyn Engine + 'static)> {
        if self.was_stopped() {
            return Err(Error::refused("The run was stopped before its end."));
        }
        self.run_for_journal(Some(at))
    }

    fn run_for_journal(&mut self, at: Option<At>) -> Result<&(dyn Engine + 'static)> {
        let kept = self
            .views
            .journaled
            .take()
            .filter(|(known, _)| *known == at);
        let engine = match kept {
            Some((_, engine)) => engine,
            None => self.inputs.run_with(|_, environment| {
                environment.keeps_journal = true;
                environment.at.clone_from(&at);
            })?,
        };
        Ok(&*self.views.journaled.insert((at, engine)).1)
    }

    /// The steps of the calls that it was opened at, if it was.
    pub fn steps_of_calls(&mut self) -> Result<Option<Vec<Range<u64>>>> {
        if self.inputs.environment.at.is_none() {
            return Ok(None);
        }
        let calls = self.engine()?.calls_at().into_iter();
        Ok(Some(calls.map(|call| call.steps).collect()))
    }

    pub fn outline(&mut self) -> Result<&mut Outline> {
        self.fetch_files()?;
        let inputs = &self.inputs;
        let expand = || {
            let (files, options) = (inputs.files.clone(), inputs.options.clone());
            Outline::new_in(&inputs.main, files, options, inputs.environment_of_run())
        };
        Ok(self.views.outline.get_or_insert_with(expand))
    }

    /// Takes the next few steps of one pass that keeps none, and tells whether they were the last.
    /// `visit` also gets the place of the call in the source that each is part of.
    pub fn trace(
        &mut self,
        mut visit: impl FnMut(&dyn Engine, Option<Loc>, Event, Scene),
    ) -> Result<bool> {
        self.fetch_files()?;
        // One that ran for its result alone has passed its steps by.
        let mut engine = match self.unrecorded.take_if(|engine| engine.probe().is_active) {
            Some(engine) => engine,
            None => self.observed_engine()?,
        };
        let (scenes, has_ended) = engine.advance_observed();
        for (step, event, scene) in scenes {
            visit(&*engine, self.traced_call.of(step, &event), event, scene);
        }
        self.unrecorded = Some(engine);
        Ok(has_ended)
    }

    fn observed_engine(&mut self) -> Result<Box<dyn Engine>> {
        let mut engine = self.inputs.new_engine();
        engine.observe(Sieve::unnamed(&self.filter));
        self.traced_call = TracedCall::default();
        if self.inputs.environment.at.is_some() {
            let calls = self.engine()?.calls_at();
            engine.probe().wanted = calls.iter().rev().map(|call| call.steps.clone()).collect();
            self.traced_call = TracedCall::among(&calls);
        }
        Ok(engine)
    }

    /// Makes sure that a run which cannot wait will miss no file.
    fn fetch_files(&mut self) -> Result<()> {
        if self.inputs.files.remote().is_some() {
            self.recording()?;
        }
        Ok(())
    }
}
