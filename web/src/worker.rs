//! The Web Worker. It records in slices, so that an edit or Stop gets through between them.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageChannel, MessageEvent};

use crate::protocol::{News, Request, Run, decode, encode};
use crate::session::{Session, Start};

const SLICE_MILLISECONDS: f64 = 20.0;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

struct Worker {
    start: Start,
    scope: DedicatedWorkerGlobalScope,
    /// A message to oneself comes back sooner than a timer does.
    alarm: MessageChannel,
    is_alarm_set: bool,
    session: Option<Session>,
    /// The run that starts at the next alarm. Some engines do all their work as they start.
    upcoming: Option<Run>,
    /// The number of the run that is being recorded, and when it began.
    running: Option<(u32, f64)>,
    /// Questions that wait for that run to end.
    questions: Vec<(u32, Request)>,
}

impl Worker {
    fn send(&self, number: u32, bytes: &[u8]) {
        let message = Array::of2(&number.into(), &Uint8Array::from(bytes));
        self.scope.post_message(&message).unwrap_throw();
    }

    fn receive(&mut self, number: u32, request: Request) {
        match request {
            Request::Run(mut run) => {
                self.send(number, &[]);
                self.running = Some((run.number, now()));
                // The page sends a file only once.
                run.changed.splice(
                    ..0,
                    self.upcoming
                        .take()
                        .into_iter()
                        .flat_map(|skipped| skipped.changed),
                );
                self.upcoming = Some(run);
            }
            Request::Stop => {
                self.start_upcoming();
                self.send(number, &[]);
                self.session
                    .iter_mut()
                    .filter(|_| self.running.is_some())
                    .for_each(Session::stop);
            }
            question => self.questions.push((number, question)),
        }
        // Going by the alarm lets a burst of edits replace each other before any of them is run.
        if self.running.is_some() {
            self.set_alarm()
        } else {
            self.answer_questions()
        }
    }

    fn set_alarm(&mut self) {
        if !std::mem::replace(&mut self.is_alarm_set, true) {
            self.alarm
                .port2()
                .post_message(&JsValue::NULL)
                .unwrap_throw();
        }
    }

    fn start_upcoming(&mut self) {
        if let Some(run) = self.upcoming.take() {
            self.session = Some(Session::new(run, self.session.take(), self.start));
        }
    }

    fn work(&mut self) {
        self.is_alarm_set = false;
        self.start_upcoming();
        let (Some(session), Some((run, started))) = (&mut self.session, self.running) else {
            return;
        };
        let deadline = now() + SLICE_MILLISECONDS;
        while !session.work() {
            if now() >= deadline {
                let news = encode(&News::Progress(run, session.shown()));
                self.send(0, &news);
                return self.set_alarm();
            }
        }
        let news = encode(&News::Finished(run, session.summary(now() - started)));
        self.running = None;
        self.send(0, &news);
        self.answer_questions();
    }

    fn answer_questions(&mut self) {
        for (number, question) in std::mem::take(&mut self.questions) {
            let answer = self
                .session
                .as_mut()
                .map(|session| session.answer(question));
            self.send(number, &answer.unwrap_or_default());
        }
    }
}

/// Answers the messages to this worker, if it is one. A message that is a string is a request for `call`.
pub fn serve(start: Start, call: fn(&str) -> String) {
    console_error_panic_hook::set_once();
    let Ok(scope) = js_sys::global().dyn_into::<DedicatedWorkerGlobalScope>() else {
        return;
    };
    let alarm = MessageChannel::new().unwrap_throw();
    let (port, worker_scope) = (alarm.port1(), scope.clone());
    let worker = Worker {
        start,
        scope: worker_scope,
        alarm,
        is_alarm_set: false,
        session: None,
        upcoming: None,
        running: None,
        questions: Vec::new(),
    };
    worker.send(0, &encode(&News::Ready));
    let worker = Rc::new(RefCell::new(worker));

    let sleeper = worker.clone();
    let on_alarm = Closure::<dyn Fn()>::new(move || sleeper.borrow_mut().work());
    port.set_onmessage(Some(on_alarm.into_js_value().unchecked_ref()));
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        if let Some(request) = event.data().as_string() {
            return worker
                .borrow()
                .scope
                .post_message(&call(&request).into())
                .unwrap_throw();
        }
        let message: Array = event.data().unchecked_into();
        let request = decode(&message.get(1).unchecked_into::<Uint8Array>().to_vec());
        let request = request.expect_throw("the page and its worker are of different versions");
        worker
            .borrow_mut()
            .receive(message.get(0).as_f64().unwrap_or_default() as u32, request);
    });
    scope.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
}
