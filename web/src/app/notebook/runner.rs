//! Running cells, one at a time and in the order asked.

use std::collections::VecDeque;

use macrolens_api::kernel::Request;
use macrolens_core::project::Project;
use wasm_bindgen_futures::spawn_local;

use super::cell::{Cell, CellId};
use super::cells::Cells;
use super::process::{Process, RanCell};
use crate::page::{Failure, Page};
use crate::service::Service;
use crate::service::kernel::Activity;
use crate::{app, run};

#[derive(Clone)]
pub enum Message {
    Interrupt,
    Restart,
    /// Lets the cell that is at a breakpoint go on, or ends it.
    Resume(Request),
    /// Gives a new kernel the cells that ran so far.
    Replay,
    /// News from a process, which counts only if there has been no restart since.
    Heard(Process, News),
}

#[derive(Clone)]
pub enum News {
    Activity(Activity),
    Ran(Box<Result<RanCell, Failure>>),
    Replayed(Result<(), Failure>),
    KernelLost,
}

impl From<Message> for app::Message {
    fn from(message: Message) -> app::Message {
        super::Message::Runner(message).into()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Job {
    Cell(CellId),
    Replay,
}

pub struct Runner {
    process: Process,
    queue: VecDeque<Job>,
    current: Option<Job>,
    /// Whether a kernel was lost, and the user has yet to choose between replaying and restarting.
    pub is_lost: bool,
}

impl Runner {
    pub fn new(page: &Page) -> Runner {
        let on_loss = page.callback(|process| Message::Heard(process, News::KernelLost));
        Runner {
            process: Process::new(page.engine.clone(), on_loss),
            queue: VecDeque::new(),
            current: None,
            is_lost: false,
        }
    }

    pub fn enqueue(&mut self, cells: Vec<CellId>) {
        self.queue.extend(cells.into_iter().map(Job::Cell));
    }

    /// A service has been connected, which is to have what has been defined so far.
    pub fn move_to_service(&mut self) {
        if self.process.has_history() && !self.is_lost {
            self.queue.push_front(Job::Replay);
        }
    }

    pub fn restart(&mut self, cells: &mut Cells, page: &Page) {
        self.process.end();
        self.drop_queue(cells);
        self.end_job(cells);
        *self = Runner::new(page);
    }

    pub fn update(&mut self, message: Message, cells: &mut Cells, page: &Page) {
        match message {
            Message::Interrupt => {
                self.drop_queue(cells);
                self.process.signal(Request::Interrupt);
            }
            Message::Restart => {
                self.restart(cells, page);
                page.tell("Restarted: all definitions are gone.");
            }
            Message::Resume(signal) => {
                self.running_cell(cells)
                    .into_iter()
                    .for_each(|cell| cell.pause = None);
                self.process.signal(signal);
            }
            Message::Replay => {
                self.is_lost = false;
                self.queue.push_front(Job::Replay);
            }
            Message::Heard(process, news) if process == self.process => {
                self.hear(news, cells, page)
            }
            Message::Heard(..) => {}
        }
    }

    fn hear(&mut self, news: News, cells: &mut Cells, page: &Page) {
        match news {
            News::Activity(activity) => match (self.running_cell(cells), activity) {
                (Some(cell), Activity::Output(text)) => cell.print(&text),
                (Some(cell), Activity::Paused(stack)) => cell.pause = Some(stack),
                (None, _) => {}
            },
            News::Ran(ran) => {
                match *ran {
                    Ok(ran) => self.finish(ran, cells, page),
                    Err(failure) => self.fail(failure, cells, page),
                }
                self.end_job(cells);
            }
            News::Replayed(replayed) => {
                match replayed {
                    Ok(()) => page.tell("The service now has the cells that ran so far."),
                    Err(failure) => {
                        self.fail(failure, cells, page);
                        self.is_lost = true;
                    }
                }
                self.end_job(cells);
            }
            News::KernelLost => self.is_lost = self.process.has_history(),
        }
    }

    /// Starts the next job, unless one is under way.
    pub fn proceed(
        &mut self,
        cells: &mut Cells,
        project: &Project,
        service: &Service,
        page: &Page,
    ) {
        if self.is_lost {
            return self.drop_queue(cells);
        }
        while self.current.is_none()
            && let Some(job) = self.queue.pop_front()
        {
            let process = self.process.clone();
            let tell = page.callback(move |news| Message::Heard(process.clone(), news));
            let process = self.process.clone();
            let project = project.clone();
            match (job, service.chosen().cloned()) {
                (Job::Cell(id), endpoint) => {
                    let Some(cell) = cells.get_mut(id) else {
                        continue;
                    };
                    cell.begin();
                    let source = cell.source().into();
                    spawn_local(async move {
                        let ran = process
                            .run(source, &project, endpoint, tell.reform(News::Activity))
                            .await;
                        tell.emit(News::Ran(Box::new(ran)));
                    });
                }
                (Job::Replay, Some(endpoint)) => spawn_local(async move {
                    tell.emit(News::Replayed(
                        process.prepare(endpoint, &project).await.map(drop),
                    ));
                }),
                // With no service, the worker replays them before the next cell.
                (Job::Replay, None) => continue,
            }
            self.current = Some(job);
        }
    }

    fn running_cell<'a>(&self, cells: &'a mut Cells) -> Option<&'a mut Cell> {
        match self.current? {
            Job::Cell(id) => cells.get_mut(id),
            Job::Replay => None,
        }
    }

    fn finish(&mut self, ran: RanCell, cells: &mut Cells, page: &Page) {
        if ran.outcome.label.is_some() {
            self.drop_queue(cells);
        }
        if self.queue.is_empty() {
            page.send(run::Message::ShowCell(ran.steps.clone()));
        }
        if let Some(cell) = self.running_cell(cells) {
            cell.finish(&ran.source, ran.number, ran.outcome, ran.steps);
            cells.have_changed = true;
        }
    }

    fn fail(&mut self, Failure(message): Failure, cells: &mut Cells, page: &Page) {
        self.drop_queue(cells);
        // The banner says that much.
        if !self.is_lost {
            page.complain(message);
        }
    }

    fn end_job(&mut self, cells: &mut Cells) {
        let runs_again = self.current.is_some_and(|job| self.queue.contains(&job));
        if let Some(cell) = self.running_cell(cells) {
            cell.pause = None;
            cell.is_waiting = runs_again;
        }
        self.current = None;
    }

    fn drop_queue(&mut self, cells: &mut Cells) {
        for job in self
            .queue
            .drain(..)
            .filter(|&job| Some(job) != self.current)
        {
            if let Job::Cell(id) = job {
                cells
                    .get_mut(id)
                    .into_iter()
                    .for_each(|cell| cell.is_waiting = false);
            }
        }
    }
}
