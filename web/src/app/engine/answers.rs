//! Hooks for a component that asks for its own data.

use std::cell::Cell;
use std::rc::Rc;

use gloo_timers::future::TimeoutFuture;
use macrolens_api::encoding::{Encoding, Postcard};
use macrolens_api::{ErrorKind, Request};
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::{Encoded, RunHandle};
use crate::page::Page;

type CleanUp = Box<dyn FnOnce()>;

/// What such a component asks. It is equal for as long as earlier answers hold.
#[derive(Clone)]
pub struct Answers {
    pub page: Page,
    pub run: RunHandle,
    pub revision: u32,
    /// Whether its questions let the user's moves go first.
    pub is_unhurried: bool,
}

impl PartialEq for Answers {
    fn eq(&self, other: &Answers) -> bool {
        self.revision == other.revision
    }
}

/// The latest answer to a request about the run. An older one stays until the new one is there.
#[hook]
pub fn use_answer<R>(answers: &Answers, request: R) -> Option<Rc<R::Reply>>
where
    R: Request + PartialEq,
{
    let answer = use_state(|| None);
    let setter = answer.setter();
    use_effect_with((answers.clone(), request), move |(answers, request)| {
        let request = Encoded::new(request);
        let deliver = move |reply: Option<Vec<u8>>| {
            let reply = reply.and_then(|bytes| Postcard::decode(&bytes).ok());
            setter.set(reply.map(Rc::new));
        };
        ask_while_wanted(answers.clone(), request, Box::new(deliver))
    });
    (*answer).clone()
}

fn ask_while_wanted(
    answers: Answers,
    request: Encoded,
    deliver: Box<dyn FnOnce(Option<Vec<u8>>)>,
) -> CleanUp {
    while_wanted(move |is_wanted| async move {
        let _turn = match answers.is_unhurried {
            true => {
                // What else this drawing asks for, such as the result, goes first.
                TimeoutFuture::new(0).await;
                Some(answers.run.take_turn().await)
            }
            false => None,
        };
        if !is_wanted.get() {
            return;
        }
        match answers.run.send(request).await {
            // The run that took this one's place will bring a new revision.
            Err(error) if error.kind == ErrorKind::Cancelled => {}
            reply if is_wanted.get() => deliver(reply.ok()),
            _ => {}
        }
    })
}

/// The latest reply to a request that is about no document.
#[hook]
pub fn use_reply<R>(page: &Page, request: R) -> Option<Rc<R::Reply>>
where
    R: Request + PartialEq,
{
    let reply = use_state(|| None);
    let setter = reply.setter();
    let page = page.clone();
    use_effect_with(request, move |request| {
        let asked = page.engine.ask(request);
        while_wanted(move |is_wanted| async move {
            match asked.await {
                Ok(reply) if is_wanted.get() => setter.set(Some(Rc::new(reply))),
                Ok(_) => {}
                Err(error) => page.complain(error.message),
            }
        })
    });
    (*reply).clone()
}

/// Starts `work` with a flag, and gives the effect's clean-up, which lowers that flag.
fn while_wanted<Work, F>(work: Work) -> CleanUp
where
    Work: FnOnce(Rc<Cell<bool>>) -> F,
    F: Future<Output = ()> + 'static,
{
    let is_wanted = Rc::new(Cell::new(true));
    spawn_local(work(is_wanted.clone()));
    Box::new(move || is_wanted.set(false))
}
