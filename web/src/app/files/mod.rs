//! The project: its files, their tabs, and its settings.

pub mod examples;
pub mod import;
pub mod settings;
mod view;

use std::cell::Cell;
use std::rc::Rc;

use macrolens_api::Workspace;
use macrolens_api::fixes::{PlacedEdit, PlacedFix};
use macrolens_api::inspect::GetFile;
use macrolens_core::diagnostic::counted;
use macrolens_core::limits::Limit;
use macrolens_core::options::{Language, Standard};
use macrolens_core::project::{File, Project, Settings, View};
use macrolens_core::source::{Place, normalize_path};

use crate::engine::document;
use crate::page::Page;
use crate::run::RunState;
use crate::{app, browser, editor, notebook, stepper};
use settings::Setting;
pub use view::view;

/// More files than this at once are a library, whose files are opened from the list when wanted.
const MOST_NEW_TABS: usize = 4;

#[derive(Clone)]
pub enum Message {
    OpenTab(String),
    CloseTab(String),
    /// The text of a file that is not the project's has arrived, if there is such a file.
    Visit(String, Option<String>),
    /// Narrows the list of files.
    Find(String),
    /// Gives a file a new text.
    Put(File),
    /// Mends what a finding is about.
    Fix(PlacedFix),
    Create(String),
    /// Adds files that were dropped or picked.
    Add(Vec<File>),
    /// Asks for a new name.
    Rename(String),
    Remove(String),
    RemoveAllButMain,
    /// Makes a file the one that is run.
    MakeMain(String),
    /// With whether it is to be C++ rather than C.
    ChooseLanguage(Language, bool),
    Set(Setting),
}

pub struct Files {
    /// It always has a main file.
    pub project: Project,
    /// The project's files that have a tab. The main file always has one.
    tabs: Vec<String>,
    current: String,
    query: String,
    /// A file that is not the project's, such as a built-in header. It has one read-only tab.
    visitor: Option<File>,
    /// The visitors of one run, whose steps go to and fro among them.
    visited: Vec<File>,
    /// Whether the project is one on disk, which the page cannot change.
    pub is_on_disk: bool,
    /// The `bytes` limit, for a listener that must start reading a drop before it returns.
    most_bytes: Rc<Cell<f64>>,
}

impl Default for Files {
    fn default() -> Files {
        let mut files = Files {
            project: Project::default(),
            tabs: Vec::new(),
            current: String::new(),
            query: String::new(),
            visitor: None,
            visited: Vec::new(),
            is_on_disk: false,
            most_bytes: Rc::default(),
        };
        files.replace(Project::default(), Vec::new());
        files
    }
}

impl Files {
    pub fn main(&self) -> &File {
        &self.project.files[0]
    }

    /// The file that the editor shows.
    pub fn current(&self) -> &File {
        let visitor = self
            .visitor
            .as_ref()
            .filter(|visitor| visitor.name == self.current);
        self.project
            .file(&self.current)
            .or(visitor)
            .unwrap_or(self.main())
    }

    /// Whether the file that the editor shows cannot be changed here.
    pub fn is_read_only(&self) -> bool {
        self.is_on_disk || self.project.file(&self.current().name).is_none()
    }

    /// The view of MetaC that is showing, if any is.
    pub fn metac_view(&self) -> Option<View> {
        let settings = &self.project.settings;
        (settings.language == Language::Metac).then_some(settings.view)
    }

    /// Findings need the engine's full build. The example that the page opens on has none, so the
    /// first load can do without that.
    pub fn may_have_findings(&self) -> bool {
        Workspace::small_has_language(self.project.settings.language)
            && self.project != examples::EXAMPLES[0].project()
    }

    /// The project's name for a path by which the engine opened a file.
    pub fn project_name(&self, path: &str) -> String {
        let name = normalize_path(path);
        if self.project.file(&name).is_some() {
            name
        } else {
            path.to_owned()
        }
    }

    pub fn headers_missing_from(&self, other: &Project) -> Vec<File> {
        let headers = self.project.files[1..].iter();
        headers
            .filter(|file| other.file(&file.name).is_none())
            .cloned()
            .collect()
    }

    /// Puts `project` and `headers` in place of all files. In the editor, undo brings a text back.
    pub fn replace(&mut self, mut project: Project, headers: Vec<File>) {
        if project.files.is_empty() {
            project.files = Project::new(project.settings.language, "").files;
        }
        let with_tabs = project.files.iter().take(MOST_NEW_TABS);
        self.tabs = with_tabs.map(|file| file.name.clone()).collect();
        self.current.clone_from(&project.files[0].name);
        self.query.clear();
        self.visitor = None;
        self.is_on_disk = false;
        project.files.extend(headers);
        self.project = project;
        self.note_limits();
    }

    /// Takes a project's files as they are on disk now, and keeps the tabs of those that are left.
    pub fn follow_disk(&mut self, project: Project) {
        if !std::mem::replace(&mut self.is_on_disk, true) {
            self.tabs.truncate(1);
        }
        self.tabs.retain(|tab| project.file(tab).is_some());
        self.visitor = None;
        self.project = project;
    }

    pub fn update(&mut self, message: Message, run: &RunState, page: &Page) {
        match message {
            Message::OpenTab(path) => self.open_path(&path, run, page),
            Message::CloseTab(name) => self.close_tab(&name),
            Message::Visit(name, text) => self.receive_visitor(name, text),
            Message::Find(query) => self.query = query,
            _ if self.is_on_disk => {
                page.tell("This project is shown as it is on disk. Change it there.")
            }
            Message::Put(file) => {
                self.project.put(file);
                page.send(app::Message::Edited);
            }
            Message::Fix(fix) if run.has_current_problems => self.apply(&fix, page),
            Message::Fix(_) => {}
            Message::Create(name) => self.create(&name, page),
            Message::Add(files) => self.add(files, page),
            Message::Rename(old) => {
                if let Some(new) = browser::ask_new_name(&old) {
                    self.rename(&old, &new, page);
                }
            }
            Message::Remove(name) => self.remove(vec![name], page),
            Message::RemoveAllButMain => {
                let headers = self.project.files[1..].iter();
                self.remove(headers.map(|file| file.name.clone()).collect(), page);
            }
            Message::MakeMain(name) => self.make_main(&name, page),
            Message::ChooseLanguage(language, is_cplusplus) => {
                self.choose_language(language, is_cplusplus, page)
            }
            Message::Set(setting) => {
                setting.apply(&mut self.project.settings);
                self.note_limits();
                page.send(app::Message::Edited);
            }
        }
    }

    fn apply(&mut self, fix: &PlacedFix, page: &Page) {
        let name = self.project_name(fix.file());
        let Some(file) = self.project.file(&name) else {
            return page.tell(format!("“{name}” is not one of your files."));
        };
        let text = fix.apply(&file.text).into();
        self.project.put(File { name, text });
        page.send(app::Message::Edited);
        if let Some(PlacedEdit { place, .. }) = fix.edits.first() {
            page.send(editor::Message::Reveal(Place {
                end_line: place.line,
                end_column: place.column,
                ..place.clone()
            }));
        }
    }

    fn note_limits(&self) {
        self.most_bytes
            .set(self.project.settings.limits().get(Limit::Bytes) as f64);
    }

    fn open_path(&mut self, path: &str, run: &RunState, page: &Page) {
        let name = self.project_name(path);
        if self.project.file(&name).is_some() {
            // Stepping goes through many headers, so they take turns in one tab.
            if self.is_on_disk {
                self.tabs.truncate(1);
            }
            self.add_tab(&name);
        } else if let Some(file) = self.visited.iter().find(|file| file.name == name) {
            self.visitor = Some(file.clone());
        } else if self
            .visitor
            .as_ref()
            .is_none_or(|visitor| visitor.name != name)
        {
            let request = GetFile {
                document: document(),
                name: name.clone(),
            };
            let name = name.clone();
            page.ask(&run.handle, request, |text| Message::Visit(name, text));
        }
        self.current = name;
    }

    fn receive_visitor(&mut self, name: String, text: Option<String>) {
        // A later step may have gone back to a known visitor, which then keeps the tab.
        let is_tab_taken = self
            .visitor
            .as_ref()
            .is_some_and(|visitor| visitor.name == self.current);
        let file = text.map(|text| File {
            name,
            text: text.into(),
        });
        self.visited.extend(file.clone());
        if !is_tab_taken {
            self.visitor = file;
        }
    }

    /// A new run may find other files under the same names.
    pub fn forget_visited(&mut self) {
        self.visited.clear();
    }

    fn add_tab(&mut self, name: &str) {
        if !self.tabs.iter().any(|tab| tab == name) {
            self.tabs.push(name.to_owned());
        }
    }

    fn close_tab(&mut self, name: &str) {
        self.tabs.retain(|tab| tab != name);
        self.visitor.take_if(|visitor| visitor.name == name);
        if self.current == name {
            self.current = self.main().name.clone();
        }
    }

    fn create(&mut self, name: &str, page: &Page) {
        let name = normalize_path(if name.is_empty() { "header.h" } else { name });
        let name = self.project.unused_name(&name);
        self.add_tab(&name);
        self.current.clone_from(&name);
        self.project.put(File {
            name,
            text: "".into(),
        });
        page.send(app::Message::Edited);
    }

    fn add(&mut self, mut files: Vec<File>, page: &Page) {
        // What the user typed is not overwritten, but a header that is dropped again is updated.
        if let Some(rival) = files.iter_mut().find(|file| file.name == self.main().name) {
            rival.name = self.project.unused_name(&rival.name);
        }
        let is_library = files.len() > MOST_NEW_TABS;
        let mut programs = Vec::new();
        for file in files {
            if !is_library {
                self.add_tab(&file.name);
                programs.extend(is_program(&file.name).then(|| file.name.clone()));
            }
            self.project.put(file);
        }
        match &programs[..] {
            [program] => self.make_main(program, page),
            _ => page.send(app::Message::Edited),
        }
    }

    fn rename(&mut self, old: &str, new: &str, page: &Page) {
        let new = relative_path(new.trim());
        if new.is_empty() {
            return page.tell("A file needs a name.");
        } else if self.project.file(&new).is_some() {
            return page.tell(format!("There already is a file “{new}”."));
        }
        let names = self.project.files.iter_mut().map(|file| &mut file.name);
        for name in names.chain(&mut self.tabs).chain([&mut self.current]) {
            if name == old {
                name.clone_from(&new);
            }
        }
        page.send(stepper::Message::Renamed {
            old: old.to_owned(),
            new,
        });
        page.send(app::Message::Edited);
    }

    fn remove(&mut self, names: Vec<String>, page: &Page) {
        let what = match &names[..] {
            [only] => format!("“{only}”"),
            _ => counted(names.len() as u64, "file"),
        };
        if !browser::confirm(&format!("Remove {what}?")) {
            return;
        }
        let doomed = std::collections::BTreeSet::from_iter(&names);
        self.project
            .files
            .retain(|file| !doomed.contains(&file.name));
        for name in names {
            self.close_tab(&name);
            page.send(editor::Message::Forget(name));
        }
        page.send(app::Message::Edited);
    }

    fn make_main(&mut self, name: &str, page: &Page) {
        if let Some(index) = self.project.files.iter().position(|file| file.name == name) {
            self.project.files[..=index].rotate_right(1);
        }
        let settings = &mut self.project.settings;
        let language = Language::of_file(name);
        // A name that ends in `.c` does not say which of its two languages it is.
        if language.extension() != settings.language.extension() {
            settings.language = language;
            settings.view = View::Notebook;
        }
        // Nor does one that ends in `.h` say whether it is C or C++.
        let standard = Standard::of_file(name);
        if is_program(name) && standard.is_cplusplus() != settings.standard.is_cplusplus() {
            settings.standard = standard;
        }
        self.add_tab(name);
        self.current = name.to_owned();
        page.send(notebook::Message::Reset);
        page.send(app::Message::Edited);
    }

    fn choose_language(&mut self, language: Language, is_cplusplus: bool, page: &Page) {
        let settings = &self.project.settings;
        let old = usual_name(settings);
        let example = examples::counterpart(&self.main().text, language);
        if let Some(example) = example.filter(|_| !is_cplusplus && language != settings.language) {
            return page.send(app::Message::OpenBesideHeaders(example.into()));
        }
        let settings = &mut self.project.settings;
        settings.language = language;
        if settings.standard.is_cplusplus() != is_cplusplus {
            settings.standard = if is_cplusplus {
                Standard::CPLUSPLUS
            } else {
                Standard::default()
            };
        }
        let new = usual_name(settings);
        if self.main().name == old && self.project.file(&new).is_none() {
            self.rename(&old, &new, page);
        } else {
            page.send(app::Message::Edited);
        }
    }
}

fn relative_path(path: &str) -> String {
    normalize_path(path).trim_start_matches('/').to_owned()
}

/// What the main file is called unless the user has named it.
fn usual_name(settings: &Settings) -> String {
    match settings.language {
        Language::C if settings.standard.is_cplusplus() => "main.cpp".to_owned(),
        language => language.main_file(),
    }
}

fn is_program(name: &str) -> bool {
    let ending = name
        .rsplit_once('.')
        .map_or("", |(_, ending)| ending)
        .to_ascii_lowercase();
    ending == Language::of_file(name).extension() || matches!(&*ending, "cc" | "cpp" | "cxx")
}
