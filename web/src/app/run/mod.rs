//! The current run: starting it, hearing how it goes, and showing what it gives.

mod outline;
pub mod problems;
pub mod result;

use std::rc::Rc;

use gloo_timers::callback::Timeout;
use macrolens_api::documents::{Open, Task};
use macrolens_api::findings::GetFindings;
use macrolens_api::problems::Problem;
use macrolens_api::recording::Summary;
use macrolens_api::result::{GetText, TextLayout};
use macrolens_core::diagnostic::Severity;
use macrolens_core::options::Language;
use macrolens_core::project::View;
use wasm_bindgen_futures::spawn_local;

use crate::engine::{Answers, News, RunHandle, document};
use crate::page::{Failure, Page};
use crate::{app, bridge, browser, stepper};
use result::ResultLayout;

/// A quicker run shows no progress, so that typing does not flicker.
const QUIET_MILLISECONDS: u32 = 150;
/// Findings wait this long, so that the result and the step are drawn first.
const FINDINGS_DELAY: u32 = 40;

#[derive(Clone)]
pub enum Message {
    Heard(News),
    /// The worker has died while it had nothing to do.
    Crashed,
    /// The run has gone on long enough to say so.
    ShowProgress,
    Stop,
    /// It is time to ask for the run's findings.
    Find,
    /// They are `None` if they cannot be had.
    Found(Option<Vec<Problem>>),
    /// Shows the steps of a notebook's cell.
    ShowCell(Task),
    /// Other steps are shown now.
    Filtered,
    ChooseLayout(ResultLayout),
    CopyResult,
    DownloadResult,
}

pub struct RunState {
    pub handle: RunHandle,
    pub is_running: bool,
    /// The steps so far, once the run has gone on long enough to say so.
    pub progress: Option<u64>,
    /// That of the latest run to have ended.
    pub summary: Rc<Summary>,
    /// Its diagnostics, and once they have come its findings too.
    pub problems: Rc<Vec<Problem>>,
    /// Whether those are about the text as it is now.
    pub has_current_problems: bool,
    /// Changes whenever they may have.
    pub problems_revision: u32,
    wants_findings: bool,
    /// Changes whenever the result may have. It is 0 until the first run has ended.
    pub result_revision: u32,
    /// Changes with that, and whenever other steps are shown.
    steps_revision: u32,
    layout: ResultLayout,
    /// What the run is, beside a notebook.
    cell: Option<Task>,
    /// Whether the worker has died once over this text. A second death is likely the text's fault.
    has_retried: bool,
    /// What shows progress while the run goes on, and what asks for findings afterwards.
    timer: Option<Timeout>,
}

impl RunState {
    pub fn new(page: &Page) -> RunState {
        let on_news = page.callback(|(run, news)| {
            app::Message::About(run, Box::new(Message::Heard(news).into()))
        });
        RunState {
            handle: RunHandle::none(page.engine.clone(), on_news),
            is_running: false,
            progress: None,
            summary: Rc::default(),
            problems: Rc::default(),
            has_current_problems: false,
            problems_revision: 0,
            wants_findings: false,
            result_revision: 0,
            steps_revision: 0,
            layout: ResultLayout::Outline,
            cell: None,
            has_retried: false,
            timer: None,
        }
    }

    /// For a component that shows something of the result.
    pub fn result_answers(&self, page: &Page) -> Answers {
        Answers {
            page: page.clone(),
            run: self.handle.clone(),
            revision: self.result_revision,
            is_unhurried: false,
        }
    }

    /// For a component that shows something of the steps.
    pub fn step_answers(&self, page: &Page) -> Answers {
        Answers {
            revision: self.steps_revision,
            ..self.result_answers(page)
        }
    }

    /// The step that shows the first error.
    pub fn first_error(&self) -> Option<u64> {
        let reports = self.summary.reports.iter();
        reports
            .filter(|report| report.severity == Severity::Error)
            .find_map(|report| report.step)
    }

    pub fn forget_cell(&mut self) {
        self.cell = None;
    }

    pub fn start(&mut self, mut open: Open, page: &Page) {
        if open.settings.language == Language::Metac && open.settings.view == View::Notebook {
            open.task = self.cell.clone().unwrap_or_else(no_cell);
        }
        self.wants_findings = open.keeps_journal;
        self.has_retried = false;
        self.follow(self.handle.supersede(open), page);
    }

    fn follow(&mut self, handle: RunHandle, page: &Page) {
        self.handle = handle;
        self.is_running = true;
        self.has_current_problems = false;
        self.timer = Some(page.after(QUIET_MILLISECONDS, Message::ShowProgress));
    }

    /// Tells whether the page must be drawn again.
    pub fn update(&mut self, message: Message, page: &Page) -> bool {
        match message {
            Message::Heard(News::Progress(steps)) => {
                self.progress = self.progress.map(|_| steps);
                return self.progress.is_some();
            }
            Message::Heard(News::Finished(summary)) => self.end(summary, page),
            Message::Heard(News::Abandoned) => self.abandon(page),
            Message::Heard(News::Crashed) | Message::Crashed => self.recover(page),
            Message::ShowProgress => self.progress = self.progress.or(self.is_running.then_some(0)),
            Message::Stop => self.handle.stop(),
            Message::Find => {
                self.ask_for_findings(page);
                return false;
            }
            Message::Found(problems) => self.show_problems(problems),
            Message::ShowCell(task) => {
                self.cell = Some(task);
                page.send(stepper::Message::Rewind);
                page.send(app::Message::Restart);
            }
            Message::Filtered => self.steps_revision += 1,
            Message::ChooseLayout(layout) => self.layout = layout,
            Message::CopyResult => {
                let text = self.text();
                let teller = page.clone();
                page.attempt(async move {
                    let refusal = "The browser did not allow copying. Download the result instead.";
                    bridge::copy_text(&text.await?)
                        .await
                        .map_err(|_| Failure(refusal.into()))?;
                    teller.tell("Copied the result.");
                    Ok(())
                });
            }
            Message::DownloadResult => {
                let text = self.text();
                page.attempt(async {
                    browser::download("expanded.c", &text.await?);
                    Ok(())
                });
            }
        }
        true
    }

    fn text(&self) -> impl Future<Output = macrolens_api::Result<String>> + use<> {
        let layout = TextLayout::formatted_if(self.layout != ResultLayout::Raw);
        self.handle.ask(GetText {
            document: document(),
            layout,
        })
    }

    fn recover(&mut self, page: &Page) {
        if std::mem::replace(&mut self.has_retried, true) {
            self.abandon(page);
            page.complain(
                "The engine could not finish, perhaps for lack of memory. \
                 Your text is safe, and the next edit tries again.",
            );
        } else {
            self.follow(self.handle.repeat(), page);
            page.tell("The engine stopped unexpectedly, and has been restarted.");
        }
    }

    fn abandon(&mut self, page: &Page) {
        self.handle.abandon();
        self.end(
            Rc::new(Summary {
                was_stopped: true,
                ..Summary::default()
            }),
            page,
        );
    }

    fn end(&mut self, summary: Rc<Summary>, page: &Page) {
        if self.result_revision == 0 {
            bridge::keep_offline();
        }
        page.send(stepper::Message::RunEnded {
            shown: summary.shown,
        });
        self.summary = summary;
        self.is_running = false;
        self.progress = None;
        self.result_revision += 1;
        self.steps_revision += 1;
        let wants_findings = self.wants_findings && self.summary.last_step > 0;
        self.timer = wants_findings.then(|| page.after(FINDINGS_DELAY, Message::Find));
        // The last findings stay until the new ones come, or they would flicker at each key.
        if !wants_findings || self.problems.iter().all(|problem| problem.code.is_none()) {
            self.show_problems(None);
        }
    }

    fn ask_for_findings(&self, page: &Page) {
        let (run, page) = (self.handle.clone(), page.clone());
        spawn_local(async move {
            let request = GetFindings {
                document: document(),
            };
            let found = match page.engine.load_full_build().await {
                true => run.ask_aside(request).await.ok(),
                false => None,
            };
            let found = Message::Found(found.map(|found| found.problems));
            page.send(app::Message::About(run, Box::new(found.into())));
        });
    }

    /// Without `found`, shows the run's own diagnostics.
    fn show_problems(&mut self, found: Option<Vec<Problem>>) {
        let own = || {
            self.summary
                .reports
                .iter()
                .cloned()
                .map(Problem::from)
                .collect()
        };
        self.problems = Rc::new(found.unwrap_or_else(own));
        self.has_current_problems = true;
        self.problems_revision += 1;
    }
}

/// What the stepper shows beside a notebook until a cell has run: no steps.
fn no_cell() -> Task {
    Task::RemoteCell {
        text: "".into(),
        steps: Rc::default(),
    }
}
