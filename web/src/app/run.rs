//! Starting runs, and hearing how they go.

use std::rc::Rc;

use gloo_timers::callback::Timeout;
use macrolens_core::limits::Limit;
use macrolens_core::options::Language;
use macrolens_core::project::{File, Settings, View};
use macrolens_web::protocol::{News, Request, Summary, Target};
use serde::de::DeserializeOwned;

use crate::client::{Event, Loss};
use crate::{App, bridge};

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
    /// The text and the task of the notebook's cell that is being stepped through.
    pub cell: (Rc<str>, String),
    /// Whether the worker has died once over this text. A second death is likely to be its fault.
    pub has_retried: bool,
    quiet_timer: Option<Timeout>,
}

impl App {
    /// Runs the project after the user has changed it.
    pub fn start_run(&mut self) {
        self.note_edit();
        self.restart();
    }

    /// The view of MetaC that is showing, if any is.
    pub fn metac_view(&self) -> Option<View> {
        Some(self.project.settings.view)
            .filter(|_| self.project.settings.language == Language::Metac)
    }

    pub fn restart(&mut self) {
        self.stepper.forget_steps();
        self.run.has_retried = false;
        self.send_run();
    }

    /// Starts a run in which the steps that the filter names stay as they are.
    pub fn send_run(&mut self) {
        self.inspected = None;
        self.most_bytes
            .set(self.project.settings.limits().get(Limit::Bytes) as f64);
        (self.run.number, self.run.is_running) = (self.run.number + 1, true);
        self.run.quiet_timer = Some(self.after(QUIET_MILLISECONDS, |app| {
            _ = app.run.progress.get_or_insert(0)
        }));
        let (mut project, mut task) = (self.project.clone(), "");
        if self.metac_view() == Some(View::Notebook) {
            project.files.insert(
                0,
                File {
                    name: "cell".into(),
                    text: self.run.cell.0.clone(),
                },
            );
            task = &self.run.cell.1;
        }
        self.client
            .run(self.run.number, &project, &self.stepper.filter, task);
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
            Event::Lost(Loss::Replaced) => self.send_run(),
            Event::Lost(Loss::Abandoned) => self.abandon_run(),
            Event::Lost(Loss::Died) if !self.run.has_retried => {
                self.tell("The engine stopped unexpectedly, and has been restarted.");
                self.restart();
                self.run.has_retried = true;
            }
            Event::Lost(Loss::Died) => {
                self.abandon_run();
                self.complain("The engine could not finish, perhaps for lack of memory. Your text is safe, and the next edit tries again.");
            }
        }
    }

    fn abandon_run(&mut self) {
        self.end_run(Summary {
            was_stopped: true,
            ..Summary::default()
        });
        self.stepper.view = None;
    }

    fn end_run(&mut self, summary: Summary) {
        bridge::announce("ran");
        self.stepper.shown = summary.shown;
        let (revision, result_revision) = (self.run.revision + 1, self.run.result_revision + 1);
        self.run = RunState {
            number: self.run.number,
            summary: Rc::new(summary),
            cell: std::mem::take(&mut self.run.cell),
            has_retried: self.run.has_retried,
            revision,
            result_revision,
            ..RunState::default()
        };
    }

    /// Asks about the current run, and uses the answer unless another run has started by then.
    pub fn ask<T: DeserializeOwned + 'static>(
        &self,
        request: Request,
        then: impl FnOnce(&mut App, T) + 'static,
    ) {
        let run = self.run.number;
        self.when(self.client.ask(&request), move |app, answer| {
            if let Some(answer) = answer.filter(|_| app.run.number == run) {
                then(app, answer);
            }
        });
    }
}
