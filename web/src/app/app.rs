//! The features' states, and what happens to several of them at once.

use std::rc::Rc;

use gloo_events::EventListener;
use macrolens_api::disk_project::DiskProject;
use macrolens_api::documents::Open;
use macrolens_core::project::{Document, File, View};
use macrolens_core::work::Work;
use yew::prelude::*;

use crate::classroom::lessons::{self, Lessons};
use crate::disk::{self, Disk};
use crate::editor::{self, Editor};
use crate::engine::{RunHandle, document};
use crate::files::{self, Files};
use crate::headers::{self, Headers};
use crate::notebook::{self, Notebook};
use crate::page::Page;
use crate::run::{self, RunState};
use crate::service::{self, Service};
use crate::shell::commands::Command;
use crate::shell::notices::{self, Notices};
use crate::shell::{self, Shell};
use crate::stepper::{self, Stepper};
use crate::work::{self, Saved, Saver};

pub struct App {
    pub page: Page,
    pub files: Files,
    pub headers: Headers,
    pub disk: Disk,
    pub editor: Editor,
    pub run: RunState,
    pub stepper: Stepper,
    pub shell: Shell,
    pub notices: Notices,
    pub notebook: Notebook,
    pub service: Service,
    pub lessons: Lessons,
    pub saver: Saver,
    _listeners: Vec<EventListener>,
}

#[derive(Clone)]
pub enum Message {
    /// Puts a document in place of everything.
    Open(Work),
    /// The same, but the headers stay, so that an example can use a library that was dropped.
    OpenBesideHeaders(Work),
    /// Opens saved work, which later edits then change.
    OpenSaved(Work, Box<Saved>),
    /// Shows the project on disk as it is now.
    ShowDisk(Rc<DiskProject>),
    /// The user has changed the project: save it, and run it.
    Edited,
    /// The user has changed the project, but in no way that the run would show.
    Save,
    /// Runs the project again, from the same position.
    Restart,
    /// The same, from where this document stands.
    RestartAt(Document),
    /// The notebook's cells have become this text.
    WriteNotebook(Rc<str>),
    /// A message that holds only while a run is the current one.
    About(RunHandle, Box<Message>),
    Command(Command),
    Disk(disk::Message),
    Editor(editor::Message),
    Files(files::Message),
    Headers(headers::Message),
    Lessons(lessons::Message),
    Notebook(notebook::Message),
    Notices(notices::Message),
    Run(run::Message),
    Service(service::Message),
    Shell(shell::Message),
    Stepper(stepper::Message),
    Work(work::Message),
}

/// Lets a feature's message be sent as it is.
macro_rules! wrap_messages {
    ($($variant:ident($message:ty),)*) => {
        $(impl From<$message> for Message {
            fn from(message: $message) -> Message {
                Message::$variant(message)
            }
        })*
    };
}

wrap_messages! {
    Command(Command),
    Disk(disk::Message),
    Editor(editor::Message),
    Files(files::Message),
    Headers(headers::Message),
    Lessons(lessons::Message),
    Notebook(notebook::Message),
    Notices(notices::Message),
    Run(run::Message),
    Service(service::Message),
    Shell(shell::Message),
    Stepper(stepper::Message),
    Work(work::Message),
}

impl App {
    /// The project, and where the user stands in it.
    pub fn work(&self) -> Work {
        let document = Document {
            project: self.files.project.clone(),
            breakpoints: self.stepper.breakpoints.clone(),
            filter: self.stepper.filter.clone(),
            step: self.stepper.position,
        };
        Work::new(document, self.headers.surroundings.clone())
    }

    /// `headers` are added to the document's files, but get no tabs.
    fn open(&mut self, work: Work, headers: Vec<File>) {
        self.disk.leave();
        self.replace(work, headers);
        self.start_run();
    }

    fn open_beside_headers(&mut self, mut work: Work) {
        if self.disk.project.is_some() {
            return self.open(work, Vec::new());
        }
        work.surroundings.libraries = self.headers.for_run().libraries;
        let headers = self.files.headers_missing_from(&work.document.project);
        self.open(work, headers);
    }

    fn replace(&mut self, work: Work, headers: Vec<File>) {
        self.saver.leave_document();
        self.stepper.restore(&work.document);
        self.headers.open(work.surroundings, &work.document);
        self.files.replace(work.document.project, headers);
        self.notebook.reset(&self.page);
        self.run.forget_cell();
    }

    fn show_disk(&mut self, project: Rc<DiskProject>) {
        if self.disk.project.is_none() {
            self.replace(project.work.clone(), Vec::new());
        }
        self.headers.surroundings = project.work.surroundings.clone();
        self.files
            .follow_disk(project.work.document.project.clone());
        self.stepper.forget_steps();
        self.disk
            .adopt(project, &mut self.stepper.filter, &self.page);
        self.start_run();
    }

    fn start_run(&mut self) {
        self.shell.inspected = None;
        self.files.forget_visited();
        let mut open = Open {
            filter: self.stepper.filter.clone(),
            surroundings: self.headers.for_run(),
            keeps_journal: self.files.may_have_findings(),
            ..Open::new(&document(), &self.files.project)
        };
        if let Some(project) = &self.disk.project {
            project.configure(&mut open);
        }
        self.run.start(open, &self.page);
    }

    fn restart(&mut self) {
        self.stepper.forget_steps();
        self.start_run();
    }

    /// Tells whether the page may look different now.
    fn route(&mut self, message: Message) -> bool {
        let page = &self.page;
        match message {
            Message::Open(work) => self.open(work, Vec::new()),
            Message::OpenBesideHeaders(work) => self.open_beside_headers(work),
            Message::OpenSaved(work, saved) => {
                self.open(work, Vec::new());
                self.saver.adopt(*saved);
            }
            Message::ShowDisk(project) => self.show_disk(project),
            Message::Edited => {
                self.headers.note_edit();
                self.restart();
                self.saver.note_edit(self.work());
            }
            Message::Save => self.saver.note_edit(self.work()),
            Message::Restart => self.restart(),
            Message::RestartAt(document) => {
                self.stepper.restore(&document);
                self.start_run();
            }
            Message::WriteNotebook(text) => {
                self.files.project.files[0].text = text;
                let is_showing = self.files.metac_view() == Some(View::Notebook);
                return self.route(if is_showing {
                    Message::Save
                } else {
                    Message::Edited
                });
            }
            Message::About(run, message) => return run == self.run.handle && self.route(*message),
            Message::Command(command) => {
                command.perform(self);
                return false;
            }
            Message::Disk(message) => self.disk.update(message, page),
            Message::Editor(message) => return self.editor.update(message, &self.run, page),
            Message::Files(message) => self.files.update(message, &self.run, page),
            Message::Headers(message) => self.headers.update(message, page),
            Message::Lessons(message) => self.lessons.update(message, page),
            Message::Notebook(message) => {
                self.notebook
                    .update(message, &self.files.project, &self.service, page);
            }
            Message::Notices(message) => self.notices.update(message, page),
            Message::Run(message) => return self.run.update(message, page),
            Message::Service(message) => self.service.update(message, page),
            Message::Shell(message) => self.shell.update(message),
            Message::Stepper(message) => return self.stepper.update(message, &self.run, page),
            Message::Work(message) => {
                work::perform(message, self);
                return false;
            }
        }
        true
    }
}

impl Component for App {
    type Message = Message;
    type Properties = ();

    fn create(context: &Context<App>) -> App {
        let page = Page::new(context.link().clone());
        let files = Files::default();
        let saver = Saver::new(page.clone());
        let mut listeners = files::import::listen_for_drops(&files, &page);
        listeners.push(shell::commands::listen_for_keys(&page));
        listeners.extend(work::listen(&saver, &page));
        page.send(work::Message::OpenFirst);
        App {
            files,
            headers: Headers::default(),
            disk: Disk::default(),
            editor: Editor::default(),
            run: RunState::new(&page),
            stepper: Stepper::default(),
            shell: Shell::default(),
            notices: Notices::default(),
            notebook: Notebook::new(&page),
            service: Service::resume(&page),
            lessons: Lessons::default(),
            saver,
            page,
            _listeners: listeners,
        }
    }

    fn update(&mut self, _: &Context<App>, message: Message) -> bool {
        self.route(message)
    }

    fn view(&self, _: &Context<App>) -> Html {
        shell::view(self)
    }

    fn rendered(&mut self, _: &Context<App>, _: bool) {
        self.editor
            .sync(&self.files, &self.run, &self.stepper, &self.page);
        self.notebook.sync(&self.files, &self.page);
    }
}
