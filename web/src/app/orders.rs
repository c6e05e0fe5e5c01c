//! What the parts of the page that load on demand can ask of it. See `web/js/page.ts`.

use js_sys::{Function, Promise};
use macrolens_core::debugger::Profile;
use macrolens_core::project::{Document, File};
use macrolens_core::source::Place;
use macrolens_web::protocol::{Arrival, Request, Target};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

use crate::bridge::{self, to_js};
use crate::{App, action};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Order {
    /// The answer is the [`Document`].
    Snapshot,
    /// The answer is the [`Document`] as it was at the last edit.
    LastEdit,
    /// Counts as an edit, so that the document is saved.
    Edit,
    Open(Document),
    /// New text for the main file.
    Write(String),
    Explore(String, String),
    /// A notebook's cell to step through: its text, and its `MetacTask` as JSON.
    StepCell(String, String),
    /// The answer is the `StepView` at this position, if there is one.
    View(u64),
    /// The answer is the `Profile`.
    Profile,
    /// Goes to this position.
    Go(u64),
    Reveal(Place),
    Tell(String),
    Complain(String),
}

impl App {
    pub fn take_orders(&self) {
        let link = self.link.clone();
        let obey = Closure::<dyn Fn(JsValue) -> Promise>::new(move |order: JsValue| {
            Promise::new(&mut |resolve: Function, reject: Function| {
                match serde_wasm_bindgen::from_value(order.clone()) {
                    Ok(order) => link.send_message(action(move |app| app.obey(order, resolve))),
                    Err(error) => _ = reject.call1(&JsValue::NULL, &error.into()),
                }
            })
        });
        bridge::connect(&obey.into_js_value());
    }

    fn obey(&mut self, order: Order, resolve: Function) {
        let answer = move |value: JsValue| _ = resolve.call1(&JsValue::NULL, &value);
        match order {
            Order::Snapshot => return answer(to_js(&self.document())),
            Order::LastEdit => return answer(to_js(&self.last_edit)),
            Order::Edit => self.note_edit(),
            Order::View(position) => {
                let asked = self.client.ask(&Request::Go(
                    Target::Position(position),
                    self.stepper.detail,
                ));
                return self.when(asked, move |_, arrival| match arrival {
                    Some(Arrival::At(view)) if view.position == position => answer(to_js(&view)),
                    _ => answer(JsValue::NULL),
                });
            }
            Order::Profile => {
                return self.when(
                    self.client.ask::<Profile>(&Request::Profile),
                    move |_, profile| answer(to_js(&profile)),
                );
            }
            Order::Go(position) => self.go(Target::Position(position)),
            Order::Open(document) => self.open(document),
            Order::Write(text) => {
                self.project.put(File {
                    name: self.project.files[0].name.clone(),
                    text: text.into(),
                });
                self.note_edit();
            }
            Order::Explore(pattern, template) => {
                self.change_settings(|settings| {
                    (settings.pattern, settings.template) = (pattern, template)
                });
            }
            Order::StepCell(text, task) => {
                (self.run.cell, self.stepper.position) = ((text.into(), task), 1);
                self.restart();
            }
            Order::Reveal(place) => self.reveal(place),
            Order::Tell(message) => self.tell(message),
            Order::Complain(message) => self.complain(message),
        }
        answer(JsValue::NULL);
    }

    pub fn note_edit(&mut self) {
        self.last_edit = Some(self.document());
        bridge::announce("edited");
    }

    fn document(&self) -> Document {
        Document {
            project: self.project.clone(),
            breakpoints: self.stepper.breakpoints.clone(),
            filter: self.stepper.filter.clone(),
            step: self.stepper.position,
        }
    }
}
