//! One document, and how far its run has got.

use std::collections::BTreeMap;
use std::rc::Rc;

use macrolens_core::options::Options;
use macrolens_core::source::Files;
use macrolens_core::syntax::Outline;
use macrolens_core::trace::{Engine, Event, Filter, Layout, Mark, Recording, Scene, Sieve};

use crate::documents::Task;
use crate::file_store::FileStore;
use crate::notebook::CellInput;
use crate::{Error, ErrorKind, Result};

/// About a millisecond of recording, after which the clock and the missing files are looked at.
const WORK_BETWEEN_LOOKS: u64 = 1 << 17;

/// What sets up an engine, from the main file's name, the files and the options.
pub(crate) type Start = fn(&str, Rc<dyn Files>, Options) -> Box<dyn Engine>;

/// All that a run depends on.
pub(crate) struct Inputs {
    pub main: String,
    pub files: Rc<FileStore>,
    /// The client's number for each listed text.
    pub versions: BTreeMap<String, u32>,
    pub options: Options,
    pub task: Task,
    /// The run is stopped once it has taken this many steps.
    pub stop_after: Option<u64>,
    pub start: Start,
}

impl Inputs {
    pub fn text(&self, path: &str, version: u32) -> Option<Rc<str>> {
        let text = self.files.listed.0.get(path)?;
        (self.versions.get(path) == Some(&version)).then(|| text.clone())
    }

    /// The main file, or a little more than `limit` bytes of it.
    pub fn main_bytes(&self, limit: u64) -> Result<Vec<u8>> {
        let bytes = self.files.read(&self.main, limit).map_err(Error::refused)?;
        bytes.ok_or_else(|| Error::refused(format!("There is no file “{}”.", self.main)))
    }

    fn new_engine(&self) -> Box<dyn Engine> {
        self.files.forget_questions();
        (self.start)(&self.main, self.files.clone(), self.options.clone())
    }
}

/// A run whose steps can be revisited.
pub(crate) struct Recorded {
    pub recording: Recording,
    /// By the host's stopwatch.
    pub began: f64,
    /// A checkpoint from before the run missed any of the files that it waits for.
    mark: Mark,
}

/// Where [`OpenDocument::record`] has left off.
pub(crate) enum Pause {
    OutOfTime,
    Waiting(Vec<String>),
    Ended,
}

/// What is worked out from a finished run, once it has been asked for.
#[derive(Default)]
pub(crate) struct Views {
    pub raw: Option<Layout>,
    pub formatted: Option<Layout>,
    pub outline: Option<Outline>,
}

pub(crate) struct OpenDocument {
    inputs: Inputs,
    filter: Filter,
    stopwatch: fn() -> f64,
    recorded: Option<Recorded>,
    /// A run that keeps no steps, which is quicker when only its result or one pass is wanted.
    unrecorded: Option<Box<dyn Engine>>,
    views: Views,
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
        }
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Takes a finished recording as its run.
    pub fn adopt(&mut self, mut recording: Recording) {
        recording.set_filter(&self.filter);
        self.recorded = Some(Recorded::new(recording, (self.stopwatch)()));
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
            let began = (self.stopwatch)();
            Recorded::new(
                Recording::new(self.inputs.new_engine(), &self.filter),
                began,
            )
        })
    }

    /// Records until the run ends, needs a file, or has had `milliseconds`.
    pub fn record(&mut self, milliseconds: f64) -> Pause {
        let deadline = (self.stopwatch)() + milliseconds;
        let files = self.inputs.files.clone();
        let stopwatch = self.stopwatch;
        let stop_after = self.inputs.stop_after;
        let recorded = self.recorded();
        let mut has_ended = false;
        loop {
            // A slice always does the same work, so this is where the run was first stopped.
            if stop_after.is_some_and(|last| recorded.recording.last_step() >= last) {
                recorded.recording.stop();
                return Pause::Ended;
            }
            let questions = files.questions();
            if !questions.is_empty() {
                return Pause::Waiting(questions);
            } else if has_ended {
                return Pause::Ended;
            }
            recorded.mark = recorded.recording.mark();
            has_ended = recorded.recording.record(WORK_BETWEEN_LOOKS);
            if !has_ended && stopwatch() >= deadline {
                return Pause::OutOfTime;
            }
        }
    }

    /// Takes back what the run has done since it missed a file; all of it, if the engine must.
    pub fn rewind(&mut self) {
        let mut recorded = self.recorded.take();
        self.restart();
        self.inputs.files.forget_questions();
        self.recorded = recorded.take_if(|recorded| recorded.recording.rewind(recorded.mark));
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
        if let Pause::Waiting(paths) = self.record(f64::INFINITY) {
            let message = format!("The run waits for the files {}.", paths.join(", "));
            return Err(Error::new(ErrorKind::NeedsFiles, message));
        }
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
        // Only a recording can stop at a step, or go back to where a file was missed.
        if self.recorded.is_some() || self.was_stopped() || self.inputs.files.answers().is_some() {
            self.recording()?;
        }
        let engine = match &self.recorded {
            Some(recorded) => recorded.recording.engine(),
            None => {
                let engine = self
                    .unrecorded
                    .get_or_insert_with(|| self.inputs.new_engine());
                engine.run_to_end();
                &**engine
            }
        };
        Ok((engine, &mut self.views))
    }

    pub fn outline(&mut self) -> Result<&mut Outline> {
        self.fetch_files()?;
        let Inputs {
            main,
            files,
            options,
            ..
        } = &self.inputs;
        let expand = || Outline::new(main, files.clone(), options.clone());
        Ok(self.views.outline.get_or_insert_with(expand))
    }

    /// Takes the next few steps of one pass that keeps none, and tells whether they were the last.
    pub fn trace(&mut self, mut visit: impl FnMut(&dyn Engine, Event, Scene)) -> Result<bool> {
        self.fetch_files()?;
        // One that ran for its result alone has passed its steps by.
        self.unrecorded.take_if(|engine| !engine.probe().is_active);
        let engine = self.unrecorded.get_or_insert_with(|| {
            let mut engine = self.inputs.new_engine();
            engine.observe(Sieve::unnamed(&self.filter));
            engine
        });
        let (scenes, has_ended) = engine.advance_observed();
        for (_, event, scene) in scenes {
            visit(&**engine, event, scene);
        }
        Ok(has_ended)
    }

    /// Makes sure that a run which cannot wait will miss no file.
    fn fetch_files(&mut self) -> Result<()> {
        if self.inputs.files.answers().is_some() {
            self.recording()?;
        }
        Ok(())
    }
}

impl Recorded {
    fn new(recording: Recording, began: f64) -> Recorded {
        Recorded {
            mark: recording.mark(),
            recording,
            began,
        }
    }
}
