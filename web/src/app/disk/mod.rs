//! A project on disk, which `macrolens open` serves. The page shows it, and changes nothing.

mod browser;

use std::cell::Cell;
use std::rc::Rc;

use gloo_timers::future::TimeoutFuture;
use macrolens_api::disk_project::{DiskProject, ROUTE};
use macrolens_core::diagnostic::counted;
use macrolens_core::trace::Filter;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use yew::prelude::*;

use crate::bridge::{self, HttpReply};
use crate::page::Page;
use crate::stepper::{self, FilterChange};
use crate::widgets::{banner, value};
use crate::{app, editor, work};
pub use browser::Browser;

const RETRY_MILLISECONDS: u32 = 2000;
/// A line in a definition can be run a great many times.
const MOST_LISTED_CALLS: usize = 200;

#[derive(Clone)]
pub enum Message {
    /// Starts to follow the project that this token opens.
    Connect(String),
    /// Whether the server answers.
    Connected(bool),
    /// Shows the steps of one of the calls on the line.
    ChooseCall(usize),
}

#[derive(Default)]
pub struct Disk {
    pub project: Option<Rc<DiskProject>>,
    chosen_call: usize,
    is_cut_off: bool,
    /// Lowered to end the following.
    is_followed: Rc<Cell<bool>>,
}

impl Disk {
    pub fn update(&mut self, message: Message, page: &Page) {
        match message {
            Message::Connect(token) => {
                self.leave();
                // Findings need it, and from loopback it comes sooner than a second run would end.
                page.engine.use_full_build();
                self.is_followed = Rc::new(Cell::new(true));
                spawn_local(follow(token, self.is_followed.clone(), page.clone()));
            }
            Message::Connected(is_connected) => self.is_cut_off = !is_connected,
            Message::ChooseCall(index) => {
                self.chosen_call = index;
                if let Some(call) = self
                    .project
                    .as_ref()
                    .and_then(|project| project.calls.get(index))
                {
                    page.send(stepper::Message::ChangeFilter(FilterChange::Focus(
                        call.steps.clone(),
                    )));
                }
            }
        }
    }

    pub fn leave(&mut self) {
        self.is_followed.set(false);
        *self = Disk::default();
    }

    /// Takes the project as it is now, and has `filter` show its call.
    pub fn adopt(&mut self, project: Rc<DiskProject>, filter: &mut Filter, page: &Page) {
        self.chosen_call = self.chosen_call.min(project.calls.len().saturating_sub(1));
        let call = project.calls.get(self.chosen_call);
        filter.focus = call.map(|call| call.steps.clone());
        if self.project.is_none()
            && let Some(place) = call.and_then(|call| call.place.clone())
        {
            // The macros of a real project are in its headers, and those are what is asked about.
            filter.library = true;
            page.send(editor::Message::FollowStep(place.file));
        }
        self.project = Some(project);
    }

    pub fn banner(&self, page: &Page) -> Html {
        let Some(project) = &self.project else {
            return Html::default();
        };
        let compiler = project.work.surroundings.compiler.as_ref();
        let mut text = match compiler {
            _ if self.is_cut_off => {
                "Macrolens has stopped, so edits on disk no longer show.".to_owned()
            }
            Some(compiler) => format!("As {} reads it. Edits on disk show here.", compiler.name),
            None => "Edits on disk show here.".to_owned(),
        };
        text.extend(project.warnings.iter().flat_map(|warning| [" ", warning]));
        banner(text, self.call_menu(project, page))
    }

    fn call_menu(&self, project: &DiskProject, page: &Page) -> Html {
        if project.calls.len() < 2 {
            return Html::default();
        }
        let count = project.calls.len();
        let options = project
            .calls
            .iter()
            .take(MOST_LISTED_CALLS)
            .enumerate()
            .map(|(index, call)| {
                let steps = counted(call.steps.end - call.steps.start, "step");
                html! {
                    <option value={index.to_string()} selected={index == self.chosen_call}>
                        {format!("Call {} of {count}: {}, {steps}", index + 1, call.name)}
                    </option>
                }
            });
        let onchange =
            page.callback(|event: Event| Message::ChooseCall(value(&event).parse().unwrap_or(0)));
        html! { <select aria-label="Call" {onchange}>{for options}</select> }
    }
}

/// Asks for the project, and then for each later revision.
async fn follow(token: String, is_followed: Rc<Cell<bool>>, page: Page) {
    let mut latest: Option<Rc<DiskProject>> = None;
    loop {
        let after = latest
            .as_ref()
            .map(|project| format!("?after={}&only_changes=true", project.revision));
        let url = format!("{}{ROUTE}{}", bridge::site_url(), after.unwrap_or_default());
        let reply = JsFuture::from(bridge::send_http("GET", &url, &token, None)).await;
        let reply = reply.ok().map(JsCast::unchecked_into::<HttpReply>);
        if !is_followed.get() {
            return;
        }
        let is_unchanged = reply.as_ref().is_some_and(|reply| reply.status() == 204);
        let project: Option<DiskProject> =
            reply.and_then(|reply| serde_json::from_str(&reply.text()).ok());
        page.send(Message::Connected(project.is_some() || is_unchanged));
        match (project, &latest) {
            (Some(mut project), earlier) => {
                if let Some(earlier) = earlier {
                    project.take_unchanged_texts(earlier);
                }
                let project = Rc::new(project);
                page.send(app::Message::ShowDisk(project.clone()));
                latest = Some(project);
            }
            _ if is_unchanged => {}
            (None, Some(_)) => TimeoutFuture::new(RETRY_MILLISECONDS).await,
            (None, None) => {
                page.complain("This address no longer opens a project. Run “macrolens open” again, and use the \
                     one that it prints.");
                return page.send(work::Message::OpenLast);
            }
        }
    }
}
