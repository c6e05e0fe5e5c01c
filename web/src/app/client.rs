//! The page's side of the protocol: a worker that answers questions, and is replaced if it dies.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use futures_channel::oneshot;
use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use js_sys::{Array, Date, Uint8Array};
use macrolens_core::options::Language;
use macrolens_core::project::Project;
use macrolens_core::trace::Filter;
use macrolens_web::protocol::{News, Request, Run, decode, encode};
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};
use yew::Callback;

/// How long a new run, or Stop, waits for a worker that is in the middle of something long.
const PATIENCE_MILLISECONDS: u32 = 700;

pub enum Event {
    News(News),
    Lost(Loss),
}

/// Why the worker is gone. The next run gets a new one.
#[derive(Clone, Copy)]
pub enum Loss {
    /// It was too busy to take a new run; start that again.
    Replaced,
    /// It was too busy to stop.
    Abandoned,
    /// It crashed or could not load.
    Died,
}

#[derive(Clone)]
pub struct Client(Rc<RefCell<Inner>>);

struct Inner {
    connection: Option<Connection>,
    on_event: Callback<Event>,
    last_number: u32,
}

struct Connection {
    worker: Worker,
    has_every_language: bool,
    _listeners: [EventListener; 2],
    /// Messages held back until the worker has loaded; `None` once it has.
    outbox: Option<Vec<Array>>,
    waiting: BTreeMap<u32, oneshot::Sender<Vec<u8>>>,
    /// The files as the worker has them.
    files: BTreeMap<String, Rc<str>>,
    /// The number of a new run or a Stop that the worker has yet to take, and what its silence would mean.
    urgent: Option<(u32, Loss)>,
    watchdog: Option<Timeout>,
}

impl Connection {
    /// Gives a worker that has loaded a little more time to take what is urgent.
    fn watch(&mut self, client: &Rc<RefCell<Inner>>) {
        let (client, urgent) = (
            Rc::downgrade(client),
            self.urgent.filter(|_| self.outbox.is_none()),
        );
        self.watchdog = urgent
            .map(|(_, loss)| Timeout::new(PATIENCE_MILLISECONDS, move || lose(&client, loss)));
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

impl PartialEq for Client {
    fn eq(&self, other: &Client) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Client {
    pub fn new(on_event: Callback<Event>) -> Client {
        Client(Rc::new(RefCell::new(Inner {
            connection: None,
            on_event,
            last_number: 0,
        })))
    }

    /// Starts a run, which cancels any other.
    pub fn run(&self, number: u32, project: &Project, filter: &Filter, task: &str) {
        let mut inner = self.0.borrow_mut();
        let needs_more = !matches!(project.settings.language, Language::C | Language::Macrolop);
        let suitable = inner
            .connection
            .take()
            .filter(|connection| connection.has_every_language || !needs_more);
        let Some(connection) = suitable.or_else(|| self.connect(needs_more)) else {
            drop(inner);
            return lose(&Rc::downgrade(&self.0), Loss::Died);
        };
        let connection = inner.connection.insert(connection);
        let is_known = |name: &str, text| {
            connection
                .files
                .get(name)
                .is_some_and(|known| Rc::ptr_eq(known, text))
        };
        // Nothing can keep a new worker from its first run, however long the files take to arrive.
        let may_be_busy = !connection.files.is_empty();
        let changed = project
            .files
            .iter()
            .filter(|file| !is_known(&file.name, &file.text))
            .cloned()
            .collect();
        connection.files = project
            .files
            .iter()
            .map(|file| (file.name.clone(), file.text.clone()))
            .collect();
        let clock = Date::now() / 1000.0 - 60.0 * Date::new_0().get_timezone_offset();
        let (names, settings) = (
            project.files.iter().map(|file| file.name.clone()).collect(),
            project.settings.clone(),
        );
        let sent = inner.send(&Request::Run(Run {
            number,
            names,
            changed,
            settings,
            filter: filter.clone(),
            clock: clock as u64,
            task: task.to_owned(),
        }));
        if let Some(connection) = inner.connection.as_mut().filter(|_| may_be_busy) {
            connection.urgent = Some((sent, Loss::Replaced));
            connection.watch(&self.0);
        }
    }

    pub fn stop(&self) {
        let mut inner = self.0.borrow_mut();
        let sent = inner.send(&Request::Stop);
        if let Some(connection) = &mut inner.connection {
            connection.urgent = Some((sent, Loss::Abandoned));
            connection.watch(&self.0);
        }
    }

    /// Gives `None` if the worker goes away before it answers.
    pub fn ask<T: DeserializeOwned>(
        &self,
        request: &Request,
    ) -> impl Future<Output = Option<T>> + use<T> {
        let (sender, answer) = oneshot::channel();
        let mut inner = self.0.borrow_mut();
        let number = inner.send(request);
        if let Some(connection) = &mut inner.connection {
            connection.waiting.insert(number, sender);
        }
        async move { decode(&answer.await.ok()?) }
    }

    fn connect(&self, has_every_language: bool) -> Option<Connection> {
        let worker = Worker::new(&crate::bridge::asset_url(if has_every_language {
            "engine_loader.js"
        } else {
            "worker_loader.js"
        }))
        .ok()?;
        let (receiver, mourner) = (Rc::downgrade(&self.0), Rc::downgrade(&self.0));
        let _listeners = [
            EventListener::new(&worker, "message", move |event| {
                receive(&receiver, event.unchecked_ref())
            }),
            EventListener::new(&worker, "error", move |_| lose(&mourner, Loss::Died)),
        ];
        Some(Connection {
            worker,
            has_every_language,
            _listeners,
            outbox: Some(Vec::new()),
            waiting: BTreeMap::new(),
            files: BTreeMap::new(),
            urgent: None,
            watchdog: None,
        })
    }
}

impl Inner {
    fn send(&mut self, request: &Request) -> u32 {
        self.last_number += 1;
        let message = Array::of2(
            &self.last_number.into(),
            &Uint8Array::from(&encode(request)[..]),
        );
        match &mut self.connection {
            Some(Connection {
                outbox: Some(outbox),
                ..
            }) => outbox.push(message),
            Some(connection) => connection.worker.post_message(&message).unwrap_throw(),
            None => {}
        }
        self.last_number
    }
}

fn receive(client: &Weak<RefCell<Inner>>, event: &MessageEvent) {
    let Some(client) = client.upgrade() else {
        return;
    };
    let message: Array = event.data().unchecked_into();
    let (number, bytes) = (
        message.get(0).as_f64().unwrap_or_default() as u32,
        message.get(1).unchecked_into::<Uint8Array>().to_vec(),
    );
    let mut inner = client.borrow_mut();
    let Some(connection) = &mut inner.connection else {
        return;
    };
    connection.urgent.take_if(|(urgent, _)| *urgent == number);
    // The first message says that it has loaded.
    for message in connection.outbox.take().into_iter().flatten() {
        connection.worker.post_message(&message).unwrap_throw();
    }
    connection.watch(&client);
    if let Some(asker) = connection.waiting.remove(&number) {
        // The asker may have lost interest.
        let _ = asker.send(bytes);
    } else if let Some(news) = decode::<News>(&bytes).filter(|_| number == 0) {
        let on_event = inner.on_event.clone();
        drop(inner);
        on_event.emit(Event::News(news));
    }
}

fn lose(client: &Weak<RefCell<Inner>>, loss: Loss) {
    let Some(client) = client.upgrade() else {
        return;
    };
    let (connection, on_event) = {
        let mut inner = client.borrow_mut();
        (inner.connection.take(), inner.on_event.clone())
    };
    // This may be running inside one of the connection's own listeners, or inside the page's update.
    wasm_bindgen_futures::spawn_local(async move {
        drop(connection);
        on_event.emit(Event::Lost(loss));
    });
}
