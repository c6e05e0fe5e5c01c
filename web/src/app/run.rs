//! Starting runs, and hearing how they go.

use std::rc::Rc;

use gloo_timers::callback::Timeout;
use macrolens_web::project::Settings;
use macrolens_web::protocol::{News, Request, Summary, Target};
use serde::de::DeserializeOwned;

use crate::App;
use crate::client::Event;

/// A quicker run shows no progress, so that typing does not flicker.
const QUIET_MILLISECONDS: u32 = 150;

#[derive(Default)]
pub struct RunState {
    /// The number of the latest run asked for.
    pub number: u32,
    pub is_running: bool,
    /// The steps so far, once the run has gone on long enough to say so.
    pub progress: Option<u64>,
    /// The latest finished run.
    pub summary: Rc<Summary>,
    /// Changes whenever earlier answers about the steps no longer hold.
    pub revision: u32,
    /// Changes whenever the result may have.
    pub result_revision: u32,
    quiet_timer: Option<Timeout>,
}

impl App {
    /// Runs the project as it is now.
    pub fn start_run(&mut self) {
        self.stepper.forget_steps();
        self.inspected = None;
        (self.run.number, self.run.is_running) = (self.run.number + 1, true);
        self.run.quiet_timer = Some(self.after(QUIET_MILLISECONDS, |app| _ = app.run.progress.get_or_insert(0)));
        self.client.run(self.run.number, &self.project, &self.stepper.filter);
    }

    pub fn change_settings(&mut self, change: impl FnOnce(&mut Settings)) {
        change(&mut self.project.settings);
        self.start_run();
    }

    pub fn hear(&mut self, event: Event) {
        match event {
            Event::News(News::Progress(run, steps)) if run == self.run.number => {
                self.run.progress = self.run.progress.map(|_| steps);
            }
            Event::News(News::Finished(run, summary)) if run == self.run.number => {
                self.end_run(summary);
                self.go_quietly(Target::Position(self.stepper.position));
            }
            Event::News(_) => {}
            Event::Replaced => self.start_run(),
            Event::Died => {
                self.end_run(Summary { was_stopped: true, ..Summary::default() });
                self.stepper.view = None;
                self.complain("The engine stopped unexpectedly, perhaps for lack of memory. Your text is safe, and the next edit restarts it.");
            }
        }
    }

    fn end_run(&mut self, summary: Summary) {
        self.stepper.shown = summary.shown;
        let (revision, result_revision) = (self.run.revision + 1, self.run.result_revision + 1);
        self.run = RunState {
            number: self.run.number,
            summary: Rc::new(summary),
            revision,
            result_revision,
            ..RunState::default()
        };
    }

    /// Asks about the current run, and uses the answer unless another run has started by then.
    pub fn ask<T: DeserializeOwned + 'static>(&self, request: Request, then: impl FnOnce(&mut App, T) + 'static) {
        let run = self.run.number;
        self.when(self.client.ask(&request), move |app, answer| {
            if let Some(answer) = answer.filter(|_| app.run.number == run) {
                then(app, answer);
            }
        });
    }
}
