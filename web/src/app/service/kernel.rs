//! A kernel of the compile service, over a WebSocket that resumes where it dropped.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use futures_channel::oneshot;
use gloo_events::EventListener;
use gloo_timers::future::TimeoutFuture;
use js_sys::Array;
use macrolens_api::kernel::{
    Event, LONGEST_REQUEST, NumberedEvent, Outcome, Request, Submission, TOO_LONG,
};
use serde::Deserialize;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{MessageEvent, WebSocket};
use yew::Callback;

use super::{Endpoint, event};
use crate::bridge;
use crate::page::Failure;

const RETRY_MILLISECONDS: [u32; 5] = [200, 500, 1000, 2000, 4000];
/// A connection that drops sooner than this counts as a failed try.
const STEADY_MILLISECONDS: f64 = 10_000.0;
/// The WebSocket close code for a message that is too long.
const MESSAGE_TOO_BIG: f64 = 1009.0;
const NOT_FOUND: u16 = 404;

/// What a cell does before it ends.
#[derive(Clone)]
pub enum Activity {
    Output(String),
    /// It waits at a breakpoint, with this stack.
    Paused(Vec<String>),
}

#[derive(Clone)]
pub struct Kernel(Rc<Shared>);

struct Shared {
    endpoint: Endpoint,
    /// Its route.
    path: String,
    /// Hears that it has ended, unless the page ended it.
    on_loss: Callback<()>,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    socket: Option<Socket>,
    last_event: u64,
    last_cell: u64,
    /// The tries to connect that have failed in a row.
    failures: usize,
    /// When the connection opened, if it has.
    opened: Option<f64>,
    running: Option<Running>,
    /// Signals that came while there was no connection.
    unsent: Vec<Request>,
    /// It is `None` once the kernel is closed.
    page_hide: Option<EventListener>,
}

struct Socket {
    socket: WebSocket,
    _listeners: [EventListener; 3],
}

struct Running {
    request: Request,
    on_activity: Callback<Activity>,
    outcome: oneshot::Sender<Outcome>,
}

#[derive(Deserialize)]
struct Started {
    id: String,
}

impl Kernel {
    pub async fn start(endpoint: Endpoint, on_loss: Callback<()>) -> Result<Kernel, Failure> {
        let no_fields = BTreeMap::<String, ()>::new();
        let started: Started = endpoint.post("kernels", &no_fields).await?;
        let path = format!("kernels/{}", started.id);
        let kernel = Kernel(Rc::new(Shared {
            endpoint,
            path,
            on_loss,
            state: RefCell::default(),
        }));
        let page_hide = kernel.listen(&gloo_utils::window(), "pagehide", |kernel, _| kernel.lose());
        kernel.0.state.borrow_mut().page_hide = Some(page_hide);
        kernel.connect();
        Ok(kernel)
    }

    pub fn endpoint(&self) -> &Endpoint {
        &self.0.endpoint
    }

    pub fn is_closed(&self) -> bool {
        self.0.state.borrow().page_hide.is_none()
    }

    /// Gives `None` if the kernel ends before the cell does.
    pub async fn run(
        &self,
        submission: Submission,
        on_activity: Callback<Activity>,
    ) -> Option<Outcome> {
        let (outcome, ended) = oneshot::channel();
        if !self.is_closed() {
            let mut state = self.0.state.borrow_mut();
            state.last_cell += 1;
            let request = Request::Run(Submission {
                cell: state.last_cell,
                ..submission
            });
            if bridge::json(&request).len() > LONGEST_REQUEST {
                return Some(too_long());
            }
            state.send(&request);
            state.running = Some(Running {
                request,
                on_activity,
                outcome,
            });
        } else {
            drop(outcome);
        }
        ended.await.ok()
    }

    /// Interrupts the running cell, or lets it go on from a breakpoint.
    pub fn signal(&self, signal: Request) {
        let mut state = self.0.state.borrow_mut();
        if !state.send(&signal) {
            state.unsent.push(signal);
        }
    }

    pub fn close(&self) {
        if self.is_closed() {
            return;
        }
        if let Some(Socket { socket, .. }) = self.0.state.take().socket {
            let _ = socket.close();
        }
        // If this does not arrive, the kernel expires.
        let deleted = self.0.endpoint.send("DELETE", &self.0.path);
        spawn_local(async { _ = deleted.await });
    }

    fn lose(&self) {
        if !self.is_closed() {
            self.0.on_loss.emit(());
            self.close();
        }
    }

    /// The listener keeps the kernel alive until [`Self::close`] drops it.
    fn listen(
        &self,
        target: &web_sys::EventTarget,
        event: &'static str,
        hear: fn(&Kernel, &web_sys::Event),
    ) -> EventListener {
        let kernel = self.clone();
        EventListener::new(target, event, move |event| hear(&kernel.clone(), event))
    }

    fn connect(&self) {
        let Shared {
            endpoint,
            path,
            state,
            ..
        } = &*self.0;
        let url = endpoint
            .url(&format!("{path}/channel"))
            .replacen("http", "ws", 1);
        let url = format!("{url}&after={}", state.borrow().last_event);
        let protocols = Array::of1(&"macrolens.v1".into());
        if !endpoint.choice.token.is_empty() {
            protocols.push(&format!("token.{}", endpoint.choice.token).into());
        }
        let Ok(socket) = WebSocket::new_with_str_sequence(&url, &protocols) else {
            return self.lose();
        };
        let _listeners = [
            self.listen(&socket, "open", |kernel, _| {
                kernel.0.state.borrow_mut().catch_up()
            }),
            self.listen(&socket, "message", |kernel, event| {
                kernel.hear(event.unchecked_ref())
            }),
            self.listen(&socket, "close", |kernel, event| {
                kernel.0.state.borrow_mut().hear_close(event);
                spawn_local(kernel.clone().reconnect())
            }),
        ];
        state.borrow_mut().socket = Some(Socket { socket, _listeners });
    }

    async fn reconnect(self) {
        loop {
            let delay = self.0.state.borrow_mut().next_delay();
            TimeoutFuture::new(delay).await;
            if self.is_closed() {
                return;
            }
            match self.0.endpoint.send("GET", &self.0.path).await {
                _ if self.is_closed() => return,
                Ok(()) => return self.connect(),
                Err(failure) if failure.status == Some(NOT_FOUND) => return self.lose(),
                Err(_) => {}
            }
        }
    }

    fn hear(&self, message: &MessageEvent) {
        let json = message.data().as_string().unwrap_or_default();
        let Some(NumberedEvent { seq, event, .. }) = event::read(&json) else {
            return;
        };
        let on_activity = {
            let mut state = self.0.state.borrow_mut();
            state.last_event = seq;
            state
                .running
                .as_ref()
                .map(|running| running.on_activity.clone())
                .unwrap_or_default()
        };
        match event {
            Event::Output { text } => on_activity.emit(Activity::Output(text)),
            Event::Paused { stack, .. } => on_activity.emit(Activity::Paused(stack)),
            Event::Ended { .. } => self.lose(),
            Event::Result(outcome) => {
                let running = self.0.state.borrow_mut().running.take();
                let _ = running.map(|running| running.outcome.send(outcome));
            }
        }
    }
}

impl State {
    /// Tells whether there was a connection to send it on.
    fn send(&self, request: &Request) -> bool {
        let socket = self.socket.as_ref().map(|open| &open.socket);
        let socket = socket.filter(|socket| socket.ready_state() == WebSocket::OPEN);
        socket.is_some_and(|socket| socket.send_with_str(&bridge::json(request)).is_ok())
    }

    /// Sends what a new connection has missed. The service ignores a cell that it has seen.
    fn catch_up(&mut self) {
        self.opened = Some(js_sys::Date::now());
        let signals = std::mem::take(&mut self.unsent);
        for request in self
            .running
            .iter()
            .map(|running| &running.request)
            .chain(&signals)
        {
            self.send(request);
        }
    }

    fn hear_close(&mut self, event: &web_sys::Event) {
        let opened = self.opened.take();
        if opened.is_some_and(|opened| js_sys::Date::now() - opened > STEADY_MILLISECONDS) {
            self.failures = 0;
        }
        // Sending it again would only be refused again.
        let code = js_sys::Reflect::get(event, &"code".into()).ok();
        if code.and_then(|code| code.as_f64()) == Some(MESSAGE_TOO_BIG) {
            let _ = self
                .running
                .take()
                .map(|running| running.outcome.send(too_long()));
        }
    }

    fn next_delay(&mut self) -> u32 {
        self.failures += 1;
        RETRY_MILLISECONDS[self.failures.min(RETRY_MILLISECONDS.len()) - 1]
    }
}

/// The outcome of a cell that the service does not take.
fn too_long() -> Outcome {
    Outcome {
        is_undone: true,
        ..Outcome::failed(
            "the cell, with the files that it may read, is too long",
            TOO_LONG,
        )
    }
}
