//! The project's files and their tabs.

use js_sys::{Array, Promise};
use macrolens_core::debugger::Breakpoint;
use macrolens_core::diagnostic::counted;
use macrolens_core::options::Language;
use macrolens_core::project::{Document, File, Project, View};
use macrolens_core::source::{Place, decode, normalize_path};
use macrolens_web::protocol::Request;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;

use crate::bridge::{self, ImportedFile};
use crate::view::Pane;
use crate::{App, examples};

/// A larger drop is a library, whose files are opened from the list when they are wanted.
const MOST_NEW_TABS: usize = 4;

#[derive(Default)]
pub struct Tabs {
    /// The project's files that have a tab. The main file always has one.
    pub open: Vec<String>,
    pub current: String,
    /// What narrows the list of files.
    pub query: String,
    /// A file that is not the project's, such as a built-in header. It has one read-only tab.
    pub visitor: Option<File>,
}

fn is_program(name: &str) -> bool {
    name.to_ascii_lowercase()
        .strip_suffix(Language::of_file(name).extension())
        .is_some_and(|stem| stem.ends_with('.'))
}

impl App {
    /// Opens an example or a link. Its files replace those of the same name, which undo brings back.
    /// Headers stay, so that it can use a library that the user has dropped on the page.
    pub fn load(&mut self, mut document: Document) {
        let tabs = document
            .project
            .files
            .iter()
            .map(|file| file.name.clone())
            .collect();
        let others = self.project.files[1..]
            .iter()
            .filter(|file| document.project.file(&file.name).is_none());
        let others: Vec<File> = others.cloned().collect();
        document.project.files.extend(others);
        self.open(document);
        self.tabs.open = tabs;
    }

    /// Puts `document` in place of everything.
    pub fn open(
        &mut self,
        Document {
            mut project,
            breakpoints,
            filter,
            step,
        }: Document,
    ) {
        if project.files.is_empty() {
            project.files = Project::new(project.settings.language, "").files;
        }
        self.tabs = Tabs::default();
        self.tabs.open = project
            .files
            .iter()
            .take(MOST_NEW_TABS)
            .map(|file| file.name.clone())
            .collect();
        self.tabs.current.clone_from(&project.files[0].name);
        self.stepper.forget_steps();
        (
            self.stepper.position,
            self.stepper.filter,
            self.stepper.breakpoints,
        ) = (step.max(1), filter, breakpoints);
        (self.project, self.run.cell) = (project, Default::default());
        bridge::announce("opened");
        self.run.has_retried = false;
        self.send_run();
    }

    /// Makes `name` the file that is run.
    pub fn make_main(&mut self, name: &str) {
        if let Some(index) = self.project.files.iter().position(|file| file.name == name) {
            self.project.files[..=index].rotate_right(1);
        }
        // A name that ends in `.c` does not say which of its two languages it is.
        let (language, settings) = (Language::of_file(name), &mut self.project.settings);
        if language.extension() != settings.language.extension() {
            (settings.language, settings.view) = (language, View::Notebook);
        }
        bridge::announce("replaced");
        self.open_file(name);
        self.start_run();
    }

    pub fn choose_language(&mut self, language: Language) {
        if let Some(example) = examples::counterpart(&self.project.files[0].text, language) {
            return self.load(example.into());
        }
        let [old, new] = [self.project.settings.language, language].map(Language::main_file);
        self.change_settings(|settings| settings.language = language);
        if self.project.files[0].name == old && self.project.file(&new).is_none() {
            self.rename_file(&old, &new);
        }
    }

    pub fn current_file(&self) -> &File {
        let visitor = self
            .tabs
            .visitor
            .as_ref()
            .filter(|visitor| visitor.name == self.tabs.current);
        self.project
            .file(&self.tabs.current)
            .or(visitor)
            .unwrap_or(&self.project.files[0])
    }

    pub fn open_file(&mut self, name: &str) {
        let name = self.project_name(name);
        if self.project.file(&name).is_some() {
            if !self.tabs.open.contains(&name) {
                self.tabs.open.push(name.clone());
            }
        } else if self
            .tabs
            .visitor
            .as_ref()
            .is_none_or(|visitor| visitor.name != name)
        {
            self.ask(Request::File(name.clone()), {
                let name = name.clone();
                |app, text: Option<String>| {
                    app.tabs.visitor = text.map(|text| File {
                        name,
                        text: text.into(),
                    })
                }
            });
        }
        self.tabs.current = name;
    }

    /// The project's name for a path by which the engine opened a file.
    pub fn project_name(&self, path: &str) -> String {
        Some(normalize_path(path))
            .filter(|name| self.project.file(name).is_some())
            .unwrap_or_else(|| path.to_owned())
    }

    /// Opens the file of `place` with the cursor there.
    pub fn reveal(&mut self, place: Place) {
        self.open_file(&place.file);
        (self.pane, self.editor.selection) = (Pane::Source, Some(place));
    }

    pub fn close_tab(&mut self, name: &str) {
        self.tabs.open.retain(|open| open != name);
        self.tabs.visitor.take_if(|visitor| visitor.name == name);
        if self.tabs.current == name {
            self.open_file(&self.project.files[0].name.clone());
        }
    }

    pub fn add_file(&mut self, name: &str) {
        let name = self
            .project
            .unused_name(&normalize_path(if name.is_empty() {
                "header.h"
            } else {
                name
            }));
        self.project.put(File {
            name: name.clone(),
            text: "".into(),
        });
        self.open_file(&name);
        self.start_run();
    }

    pub fn rename_file(&mut self, old: &str, new: &str) {
        let new = normalize_path(new.trim())
            .trim_start_matches('/')
            .to_owned();
        if new.is_empty() || self.project.file(&new).is_some() {
            return self.tell(if new.is_empty() {
                "A file needs a name.".to_owned()
            } else {
                format!("There already is a file “{new}”.")
            });
        }
        let lines = self
            .stepper
            .breakpoints
            .iter_mut()
            .filter_map(|breakpoint| match breakpoint {
                Breakpoint::Line { file, .. } => Some(file),
                Breakpoint::Macro(_) => None,
            });
        let names = self
            .project
            .files
            .iter_mut()
            .map(|file| &mut file.name)
            .chain(&mut self.tabs.open)
            .chain(lines);
        names
            .chain([&mut self.tabs.current])
            .filter(|name| *name == old)
            .for_each(|name| name.clone_from(&new));
        self.start_run();
    }

    /// Removes the files other than the main one that `is_doomed` picks, after asking.
    pub fn remove_files(&mut self, is_doomed: impl Fn(&str) -> bool) {
        let doomed: Vec<String> = self.project.files[1..]
            .iter()
            .map(|file| file.name.clone())
            .filter(|name| is_doomed(name))
            .collect();
        let what = if let [only] = &doomed[..] {
            format!("“{only}”")
        } else {
            counted(doomed.len() as u64, "file")
        };
        if web_sys::window().is_some_and(|window| {
            window.confirm_with_message(&format!("Remove {what}?")) == Ok(true)
        }) {
            let main = self.project.files[0].name.clone();
            self.project
                .files
                .retain(|file| file.name == main || !is_doomed(&file.name));
            for name in doomed {
                self.close_tab(&name);
                self.editor.forget(&name);
            }
            self.start_run();
        }
    }

    /// Adds dropped or picked files once they have been read.
    pub fn import(&mut self, reading: Promise) {
        self.when(JsFuture::from(reading), |app, files| match files {
            Ok(files) => app.add_imported(
                files
                    .unchecked_into::<Array>()
                    .iter()
                    .map(JsCast::unchecked_into)
                    .collect(),
            ),
            Err(problem) => app.complain(
                problem
                    .unchecked_into::<js_sys::Error>()
                    .message()
                    .as_string()
                    .unwrap_or_default(),
            ),
        });
    }

    fn add_imported(&mut self, imported: Vec<ImportedFile>) {
        if imported.is_empty() {
            return;
        }
        let decoded = |file: &ImportedFile| File {
            name: normalize_path(&file.name()).trim_start_matches('/').into(),
            text: decode(&file.bytes().to_vec()).into(),
        };
        let mut files: Vec<File> = imported
            .iter()
            .map(decoded)
            .filter(|file| !file.text.contains('\0'))
            .collect();
        let left_out = imported.len() - files.len();
        let note = if left_out > 0 {
            format!(", and left out {}", counted(left_out as u64, "binary file"))
        } else {
            String::new()
        };
        self.tell(format!(
            "Added {}{note}.",
            counted(files.len() as u64, "file")
        ));
        // What the user typed is not overwritten, but a header that is dropped again is updated.
        if let Some(rival) = files
            .iter_mut()
            .find(|file| file.name == self.project.files[0].name)
        {
            rival.name = self.project.unused_name(&rival.name);
        }
        let names: Vec<String> = files.iter().map(|file| file.name.clone()).collect();
        files.into_iter().for_each(|file| self.project.put(file));
        if names.len() <= MOST_NEW_TABS {
            let new_tabs: Vec<String> = names
                .iter()
                .filter(|name| !self.tabs.open.contains(name))
                .cloned()
                .collect();
            self.tabs.open.extend(new_tabs);
        }
        match &names
            .iter()
            .filter(|name| is_program(name))
            .collect::<Vec<_>>()[..]
        {
            [program] if names.len() <= MOST_NEW_TABS => self.make_main(program),
            _ => self.start_run(),
        }
    }
}
