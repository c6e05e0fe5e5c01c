//! Asking the engines: the worker's client, with the types that `api` declares.

mod answers;
mod run_handle;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use futures_util::future::LocalBoxFuture;
use js_sys::{JSON, Uint8Array};
use macrolens_api::documents::{Contents, Open};
use macrolens_api::encoding::{Encoding, Postcard};
use macrolens_api::{DocumentId, Error, ErrorKind, Request, Result, Workspace};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use yew::Callback;

use crate::bridge::{self, Client};
pub use answers::{Answers, use_answer, use_reply};
pub use run_handle::{News, RunHandle, document};

/// How often a document is sent, when the worker keeps turning out not to have it.
const MOST_OPENINGS: usize = 4;

/// Requests that are cancelled together.
#[derive(Clone, Copy)]
pub enum Group {
    /// Those that are never cancelled.
    None,
    /// Those about the current run.
    Run,
    /// The running of a notebook's cell.
    Cell,
}

impl Group {
    fn name(self) -> &'static str {
        match self {
            Group::None => "",
            Group::Run => "run",
            Group::Cell => "cell",
        }
    }
}

/// A request whose type has done its part. What handles these is compiled once, not for each type.
#[derive(Clone, PartialEq)]
struct Encoded {
    name: &'static str,
    fields: Vec<u8>,
}

impl Encoded {
    fn new<R: Request>(request: &R) -> Encoded {
        // Only a sequence of unknown length could fail, and no request has one.
        let fields = Postcard::encode(request).unwrap_or_default();
        Encoded {
            name: R::NAME,
            fields,
        }
    }
}

type EncodedReply = LocalBoxFuture<'static, Result<Vec<u8>>>;

/// A document's texts as they were last sent, by name, each with its version.
type SentTexts = BTreeMap<String, (Rc<str>, u32)>;

#[derive(Clone)]
pub struct Engine(Rc<Connection>);

struct Connection {
    client: Client,
    sent: RefCell<BTreeMap<DocumentId, SentTexts>>,
    last_version: Cell<u32>,
}

impl Engine {
    pub fn new(on_idle_crash: Callback<()>, on_downloading: Callback<bool>) -> Engine {
        let on_downloading = Closure::<dyn Fn(bool)>::new(move |is_on| on_downloading.emit(is_on));
        let on_idle_crash = Closure::<dyn Fn()>::new(move || on_idle_crash.emit(()));
        Engine(Rc::new(Connection {
            client: Client::new(
                "small",
                &on_idle_crash.into_js_value(),
                &on_downloading.into_js_value(),
            ),
            sent: RefCell::default(),
            last_version: Cell::new(0),
        }))
    }

    pub fn ask<R: Request>(&self, request: &R) -> impl Future<Output = Result<R::Reply>> + use<R> {
        self.ask_in(Group::None, request)
    }

    /// The request is sent at once, before the future is awaited.
    pub fn ask_in<R: Request>(
        &self,
        group: Group,
        request: &R,
    ) -> impl Future<Output = Result<R::Reply>> + use<R> {
        let reply = self.send(group, &Encoded::new(request));
        async { Postcard::decode(&reply.await?) }
    }

    fn send(&self, group: Group, request: &Encoded) -> EncodedReply {
        let fields = Uint8Array::from(&request.fields[..]);
        let reply = JsFuture::from(self.0.client.send(request.name, &fields, group.name()));
        let engine = self.clone();
        Box::pin(async move {
            let reply = match reply.await.unwrap_throw().dyn_into::<Uint8Array>() {
                Ok(bytes) => Ok(bytes.to_vec()),
                Err(error) => Err(read_error(&error)),
            };
            if is_forgotten(&reply) {
                engine.0.sent.borrow_mut().clear();
            }
            reply
        })
    }

    pub fn cancel(&self, group: Group) {
        self.0.client.cancel(group.name());
    }

    pub fn use_full_build(&self) {
        self.0.client.use_full_build();
    }

    /// Loads the full build while other requests go on, and tells whether it can be had.
    /// It starts at once, before the future is awaited.
    pub fn load_full_build(&self) -> impl Future<Output = bool> + use<> {
        let has_loaded = JsFuture::from(self.0.client.load_full_build());
        async { has_loaded.await.is_ok_and(|answer| answer.is_truthy()) }
    }

    /// Opens a document, leaving out the texts that the worker should have. If it has not, the
    /// error says that the document is unknown, and the next opening sends them all.
    pub fn open(&self, group: Group, open: &Open) -> impl Future<Output = Result<()>> + use<> {
        if !Workspace::small_has_language(open.settings.language) {
            self.use_full_build();
        }
        let mut open = open.clone();
        let mut sent = self.0.sent.borrow_mut();
        let sent = sent.entry(open.document.clone()).or_default();
        let known = std::mem::take(sent);
        for file in &mut open.files {
            let Contents::Text { text, .. } = file.contents.clone() else {
                continue;
            };
            let same = known
                .get(&file.name)
                .filter(|(known, _)| Rc::ptr_eq(known, &text));
            let version = same.map_or_else(|| self.new_version(), |&(_, version)| version);
            sent.insert(file.name.clone(), (text.clone(), version));
            file.contents = match same {
                Some(_) => Contents::Unchanged { version },
                None => Contents::Text { text, version },
            };
        }
        self.ask_in(group, &open)
    }

    fn new_version(&self) -> u32 {
        self.0.last_version.update(|version| version + 1);
        self.0.last_version.get()
    }

    /// Opens a document, and asks one thing about it.
    pub async fn ask_about<R: Request>(
        &self,
        group: Group,
        open: &Open,
        request: &R,
    ) -> Result<R::Reply> {
        let mut openings = 0;
        loop {
            // Both are sent before either is awaited, so that cancelling reaches both.
            let opened = self.open(group, open);
            let asked = self.ask_in(group, request);
            let reply = match (opened.await, asked.await) {
                (_, Err(error)) if error.kind == ErrorKind::Cancelled => Err(error),
                (opened, reply) => opened.and(reply),
            };
            openings += 1;
            if !is_forgotten(&reply) || openings == MOST_OPENINGS {
                return reply;
            }
        }
    }

    /// Makes the `<macrolens-example>` elements of lessons live.
    pub async fn define_examples(&self) -> Result<(), JsValue> {
        bridge::define_examples(&self.0.client).await
    }
}

fn read_error(object: &JsValue) -> Error {
    let json = JSON::stringify(object)
        .map(String::from)
        .unwrap_or_default();
    serde_json::from_str(&json).unwrap_or_else(|_| Error::new(ErrorKind::Malformed, json))
}

/// Whether the worker has been replaced since the document was opened.
fn is_forgotten<T>(reply: &Result<T>) -> bool {
    matches!(reply, Err(error) if error.kind == ErrorKind::UnknownDocument)
}
