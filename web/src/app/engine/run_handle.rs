//! One run of the page's document: recording it, and asking about it afterwards.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use futures_channel::oneshot;
use futures_util::future::LocalBoxFuture;
use futures_util::lock::{Mutex, MutexGuard};
use macrolens_api::documents::Open;
use macrolens_api::encoding::{Encoding, Postcard};
use macrolens_api::recording::{Record, RunStatus, Stop, Summary};
use macrolens_api::{DocumentId, Error, ErrorKind, Request, Result};
use macrolens_core::trace::Filter;
use wasm_bindgen_futures::spawn_local;
use yew::Callback;

use super::{Encoded, EncodedReply, Engine, Group, MOST_OPENINGS, is_forgotten};

/// The name of the page's document in the worker.
pub fn document() -> DocumentId {
    "page".to_owned()
}

/// What becomes of a run.
#[derive(Clone)]
pub enum News {
    /// This many steps are shown so far.
    Progress(u64),
    Finished(Rc<Summary>),
    /// It could be stopped only by ending its worker, and so has no steps.
    Abandoned,
    Crashed,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Recording,
    /// The user has asked it to stop.
    Stopping,
    Finished,
    /// It has nothing to answer with.
    Abandoned,
    /// Another run has taken its place.
    Superseded,
}

#[derive(Clone)]
pub struct RunHandle(Rc<Shared>);

struct Shared {
    engine: Engine,
    /// What opens it, in this worker or in one that replaces this.
    open: RefCell<Open>,
    phase: Cell<Phase>,
    /// Dropping these wakes the questions that wait for the recording to end.
    waiting: RefCell<Vec<oneshot::Sender<()>>>,
    /// Held by one unhurried question at a time.
    turn: Mutex<()>,
    ahead: RefCell<Option<Ahead>>,
    /// What each run is asked as soon as it ends. All runs share it.
    first_question: Rc<RefCell<Option<Encoded>>>,
    on_news: Callback<(RunHandle, News)>,
}

/// A question that was asked before anyone wanted its reply.
struct Ahead {
    request: Encoded,
    /// Its sender is dropped if the question fails.
    reply: oneshot::Receiver<Vec<u8>>,
}

impl PartialEq for RunHandle {
    fn eq(&self, other: &RunHandle) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl RunHandle {
    /// What stands in before the first run. It answers nothing.
    pub fn none(engine: Engine, on_news: Callback<(RunHandle, News)>) -> RunHandle {
        RunHandle::new(engine, Rc::default(), on_news)
    }

    fn new(
        engine: Engine,
        first_question: Rc<RefCell<Option<Encoded>>>,
        on_news: Callback<(RunHandle, News)>,
    ) -> RunHandle {
        RunHandle(Rc::new(Shared {
            engine,
            open: RefCell::default(),
            phase: Cell::new(Phase::Abandoned),
            waiting: RefCell::default(),
            turn: Mutex::new(()),
            ahead: RefCell::default(),
            first_question,
            on_news,
        }))
    }

    /// Starts a run in place of this one.
    pub fn supersede(&self, open: Open) -> RunHandle {
        self.enter(Phase::Superseded);
        self.0.engine.cancel(Group::Run);
        let next = RunHandle::new(
            self.0.engine.clone(),
            self.0.first_question.clone(),
            self.0.on_news.clone(),
        );
        next.0.open.replace(open);
        next.enter(Phase::Recording);
        // The worker starts on it while the page draws the edit.
        let recording = next.record();
        spawn_local(next.clone().drive(recording));
        next
    }

    /// Starts the same run again, in place of this one.
    pub fn repeat(&self) -> RunHandle {
        self.supersede(self.0.open.borrow().clone())
    }

    pub fn stop(&self) {
        if self.phase() == Phase::Recording {
            self.0.phase.set(Phase::Stopping);
            // A worker that does not come up for air is ended.
            self.0.engine.cancel(Group::Run);
        }
    }

    pub fn abandon(&self) {
        self.enter(Phase::Abandoned);
    }

    /// Notes the filter that a new worker is to start with. What was asked ahead no longer holds.
    pub fn remember_filter(&self, filter: &Filter) {
        self.0.ahead.take();
        self.0.open.borrow_mut().filter = filter.clone();
    }

    /// Waits until no other question that is in no hurry is under way. A step that the user asks
    /// for then waits for at most one of them.
    pub(super) async fn take_turn(&self) -> MutexGuard<'_, ()> {
        self.0.turn.lock().await
    }

    /// Asks once the recording has ended. If the worker has been replaced since, the new one makes
    /// the run again.
    pub fn ask<R: Request>(&self, request: R) -> impl Future<Output = Result<R::Reply>> + use<R> {
        let reply = self.send(Encoded::new(&request));
        async { Postcard::decode(&reply.await?) }
    }

    /// The same for what the page can do without. If the worker cannot load, the run stands.
    pub fn ask_aside<R: Request>(
        &self,
        request: R,
    ) -> impl Future<Output = Result<R::Reply>> + use<R> {
        let reply = self.send_as(Encoded::new(&request), false);
        async { Postcard::decode(&reply.await?) }
    }

    /// Asks what is likely to be asked next, so that the reply is ready by then. Only the latest
    /// such reply is kept.
    pub fn ask_ahead<R: Request>(&self, request: &R) {
        self.send_ahead(Encoded::new(request));
    }

    /// Has each later run asked this ahead as soon as it ends, until the function that this gives
    /// is called. The worker then answers it while the page is being drawn, and before all else.
    pub fn ask_first_after_edits<R: Request>(&self, request: &R) -> impl FnOnce() + use<R> {
        let first_question = self.0.first_question.clone();
        first_question.replace(Some(Encoded::new(request)));
        move || drop(first_question.take())
    }

    fn send_ahead(&self, request: Encoded) {
        let asked = self.send_as(request.clone(), false);
        let (sender, reply) = oneshot::channel();
        self.0.ahead.replace(Some(Ahead { request, reply }));
        spawn_local(async move {
            if let Ok(reply) = asked.await {
                let _ = sender.send(reply);
            }
        });
    }

    pub(super) fn send(&self, request: Encoded) -> EncodedReply {
        let mut ahead = self.0.ahead.borrow_mut();
        let Some(ahead) = ahead.take_if(|ahead| ahead.request == request) else {
            return self.send_as(request, true);
        };
        let run = self.clone();
        Box::pin(async move {
            match ahead.reply.await {
                Ok(reply) => run.check_alive().map(|()| reply),
                Err(_) => run.send_as(request, true).await,
            }
        })
    }

    fn send_as(&self, request: Encoded, is_needed: bool) -> EncodedReply {
        let run = self.clone();
        Box::pin(async move {
            let mut openings = 0;
            loop {
                run.wait_for_end().await?;
                let reply = run.0.engine.send(Group::Run, &request).await;
                run.check_alive()?;
                match &reply {
                    Err(error) if error.kind == ErrorKind::Crashed && !is_needed => return reply,
                    Err(error) if run.recover(error, &mut openings).await => {}
                    _ => return reply,
                }
            }
        })
    }

    async fn wait_for_end(&self) -> Result<()> {
        if matches!(self.phase(), Phase::Recording | Phase::Stopping) {
            let (sender, ended) = oneshot::channel();
            self.0.waiting.borrow_mut().push(sender);
            let _ = ended.await;
        }
        self.check_alive()
    }

    /// Tells whether a question that failed with `error` is worth asking again.
    async fn recover(&self, error: &Error, openings: &mut usize) -> bool {
        match error.kind {
            ErrorKind::Crashed => self.end(Phase::Abandoned, News::Crashed),
            ErrorKind::UnknownDocument if *openings < MOST_OPENINGS => {
                *openings += 1;
                // If this fails, so will the question.
                let _ = self.open().await;
                return true;
            }
            _ => {}
        }
        false
    }

    async fn drive(self, recording: LocalBoxFuture<'static, Result<Summary>>) {
        let mut outcome = recording.await;
        for _ in 1..MOST_OPENINGS {
            if is_forgotten(&outcome) && self.phase() == Phase::Recording {
                outcome = self.record().await;
            }
        }
        match (self.phase(), outcome) {
            (Phase::Superseded | Phase::Abandoned, _) => {}
            (_, Ok(summary)) => {
                self.0.open.borrow_mut().stop_after =
                    summary.was_stopped.then_some(summary.last_step);
                if let Some(request) = self.0.first_question.borrow().clone() {
                    self.send_ahead(request);
                }
                self.end(Phase::Finished, News::Finished(Rc::new(summary)));
            }
            (Phase::Stopping, Err(_)) => self.end(Phase::Abandoned, News::Abandoned),
            (_, Err(_)) => self.end(Phase::Abandoned, News::Crashed),
        }
    }

    /// Opens the document and records its run. That starts at once, before the future is awaited.
    fn record(&self) -> LocalBoxFuture<'static, Result<Summary>> {
        let opened = self.open();
        let first_slice = self.record_slice();
        let run = self.clone();
        Box::pin(async move {
            opened.await?;
            run.record_to_end(first_slice.await?).await
        })
    }

    fn record_slice(&self) -> impl Future<Output = Result<RunStatus>> + use<> {
        let record = Record {
            document: document(),
        };
        self.0.engine.ask_in(Group::Run, &record)
    }

    async fn record_to_end(&self, mut status: RunStatus) -> Result<Summary> {
        let engine = &self.0.engine;
        loop {
            let shown = match status {
                RunStatus::Finished(summary) => return Ok(summary),
                RunStatus::Running(shown) => shown,
            };
            self.check_alive()?;
            if self.phase() == Phase::Stopping {
                return engine
                    .ask_in(
                        Group::Run,
                        &Stop {
                            document: document(),
                        },
                    )
                    .await;
            }
            // The worker goes on while the page draws.
            let slice = self.record_slice();
            self.tell(News::Progress(shown));
            status = slice.await?;
        }
    }

    fn open(&self) -> impl Future<Output = Result<()>> + use<> {
        self.0.engine.open(Group::Run, &self.0.open.borrow())
    }

    fn check_alive(&self) -> Result<()> {
        match self.phase() {
            Phase::Superseded => Err(Error::new(ErrorKind::Cancelled, "Another run has started.")),
            Phase::Abandoned => Err(Error::new(ErrorKind::Refused, "The run did not finish.")),
            _ => Ok(()),
        }
    }

    fn phase(&self) -> Phase {
        self.0.phase.get()
    }

    fn enter(&self, phase: Phase) {
        self.0.phase.set(phase);
        self.0.waiting.take();
    }

    fn end(&self, phase: Phase, news: News) {
        self.enter(phase);
        self.tell(news);
    }

    fn tell(&self, news: News) {
        self.0.on_news.emit((self.clone(), news));
    }
}
