//! The page. [`App`] holds the state; `run`, `stepping`, `files` and `editor` change it; `view` draws it.

mod bridge;
mod client;
mod commands;
mod editor;
mod examples;
mod files;
mod orders;
mod run;
mod stepping;
mod view;

use std::cell::Cell;
use std::rc::Rc;

use gloo_events::{EventListener, EventListenerOptions};
use gloo_timers::callback::Timeout;
use macrolens_core::link;
use macrolens_core::project::{Document, Project};
use macrolens_web::protocol::Subject;
use wasm_bindgen::JsCast;
use yew::prelude::*;

use client::Client;
use commands::Command;
use view::{InspectorTab, Pane, ResultLayout};

const NOTICE_MILLISECONDS: u32 = 5000;

pub struct App {
    link: yew::html::Scope<App>,
    client: Client,
    project: Project,
    /// The document as it was at the last edit, which saving asks for a moment later.
    last_edit: Option<Document>,
    run: run::RunState,
    stepper: stepping::Stepper,
    tabs: files::Tabs,
    editor: editor::EditorState,
    /// The pane that a narrow screen shows.
    pane: Pane,
    inspector: InspectorTab,
    layout: ResultLayout,
    /// The token whose origin is shown.
    inspected: Option<Subject>,
    /// A message, and the timer that removes it unless it is a problem.
    notice: Option<(String, Option<Timeout>)>,
    /// The `bytes` limit, for a listener that must start reading a drop before it returns.
    most_bytes: Rc<Cell<f64>>,
    _listeners: Vec<EventListener>,
}

/// A change to the state. Most are a method call, so they travel as one.
pub struct Action(Box<dyn FnOnce(&mut App)>);

pub fn action(change: impl FnOnce(&mut App) + 'static) -> Action {
    Action(Box::new(change))
}

impl App {
    /// A callback that changes the state.
    fn on<E: 'static>(&self, change: impl Fn(&mut App, E) + Clone + 'static) -> Callback<E> {
        self.link.callback(move |event| {
            let change = change.clone();
            action(move |app| change(app, event))
        })
    }

    /// Changes the state once `future` has a value.
    fn when<T: 'static>(
        &self,
        future: impl Future<Output = T> + 'static,
        change: impl FnOnce(&mut App, T) + 'static,
    ) {
        self.link.send_future(async move {
            let value = future.await;
            action(move |app| change(app, value))
        });
    }

    /// Changes the state after a delay, unless the timer is dropped.
    fn after(&self, milliseconds: u32, change: fn(&mut App)) -> Timeout {
        let link = self.link.clone();
        Timeout::new(milliseconds, move || link.send_message(action(change)))
    }

    fn tell(&mut self, message: impl Into<String>) {
        self.notice = Some((
            message.into(),
            Some(self.after(NOTICE_MILLISECONDS, |app| app.notice = None)),
        ));
    }

    /// Shows a message until it is dismissed.
    fn complain(&mut self, message: impl Into<String>) {
        self.notice = Some((message.into(), None));
    }

    /// Opens the link in the address bar, and tells whether there was one.
    fn open_link(&mut self) -> bool {
        match web_sys::window()
            .and_then(|window| window.location().hash().ok())
            .and_then(|hash| link::parse_handwritten(&hash))
        {
            Some(Ok(document)) => {
                self.load(document);
                return true;
            }
            Some(Err(problem)) => self.complain(problem),
            None => {}
        }
        false
    }

    fn listen(&mut self) {
        let Some(window) = web_sys::window() else {
            return;
        };
        let on_link = self.on(|app, ()| _ = app.open_link());
        let on_command = self.on(App::perform);
        let on_drop = self.on(App::import);
        let most_bytes = self.most_bytes.clone();
        let active = EventListenerOptions::enable_prevent_default();
        let has_files = |event: &Event| {
            event
                .unchecked_ref::<DragEvent>()
                .data_transfer()
                .filter(|data| data.types().includes(&"Files".into(), 0))
        };
        // Capturing keeps the editor from pasting a dropped file into the text.
        let capturing = EventListenerOptions {
            phase: gloo_events::EventListenerPhase::Capture,
            ..active
        };
        self._listeners = vec![
            EventListener::new(&window, "hashchange", move |_| on_link.emit(())),
            EventListener::new_with_options(&window, "keydown", active, move |event| {
                if let Some(command) = event.dyn_ref().and_then(Command::for_key) {
                    event.prevent_default();
                    on_command.emit(command);
                }
            }),
            EventListener::new_with_options(&window, "dragover", capturing, move |event| {
                if has_files(event).is_some() {
                    event.prevent_default();
                }
            }),
            EventListener::new_with_options(&window, "drop", capturing, move |event| {
                if let Some(data) = has_files(event) {
                    event.prevent_default();
                    event.stop_propagation();
                    on_drop.emit(bridge::read_dropped(&data, most_bytes.get()));
                }
            }),
        ];
    }
}

impl Component for App {
    type Message = Action;
    type Properties = ();

    fn create(context: &Context<Self>) -> App {
        let link = context.link().clone();
        let mut app = App {
            client: Client::new(link.callback(|event| action(move |app| app.hear(event)))),
            link,
            project: examples::EXAMPLES[0].project(),
            last_edit: None,
            run: Default::default(),
            stepper: Default::default(),
            tabs: Default::default(),
            editor: Default::default(),
            pane: Pane::Source,
            inspector: InspectorTab::Stack,
            layout: ResultLayout::Outline,
            inspected: None,
            notice: None,
            most_bytes: Rc::default(),
            _listeners: Vec::new(),
        };
        app.listen();
        app.take_orders();
        if !app.open_link() {
            let first = if bridge::opens_own_document() {
                Project::new(Default::default(), "")
            } else {
                app.project.clone()
            };
            app.load(first.into());
        }
        app
    }

    fn update(&mut self, _: &Context<Self>, action: Action) -> bool {
        (action.0)(self);
        !std::mem::take(&mut self.stepper.looks_the_same)
    }

    fn view(&self, _: &Context<Self>) -> Html {
        self.page()
    }

    fn rendered(&mut self, _: &Context<Self>, _: bool) {
        self.sync_editor();
        bridge::load_parts();
    }
}

fn element(id: &str) -> Option<web_sys::HtmlElement> {
    web_sys::window()?
        .document()?
        .get_element_by_id(id)?
        .dyn_into()
        .ok()
}

fn main() {
    console_error_panic_hook::set_once();
    if let Some(root) = element("app") {
        root.set_inner_text("");
        yew::Renderer::<App>::with_root(root.into()).render();
    }
}
