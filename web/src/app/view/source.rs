//! The file tabs, the list of files, and the editor's frame.

use macrolens_core::diagnostic::counted;
use macrolens_core::project::View;
use yew::prelude::*;

use super::widgets::{
    button, entry, icon, icon_button, popover, segments, short_name, tab_button, value,
};
use crate::{App, bridge};

/// A longer list of files is narrowed by typing.
const MOST_LISTED: usize = 40;

const VIEWS: [(View, &str); 3] = [
    (View::Text, "Text"),
    (View::Notebook, "Notebook"),
    (View::Explorer, "Explorer"),
];

fn view_class(view: View) -> &'static str {
    match view {
        View::Text => "",
        View::Notebook => "beside-notebook",
        View::Explorer => "beside-explorer",
    }
}

impl App {
    pub(super) fn source(&self) -> Html {
        let (current, main) = (
            self.current_file().name.clone(),
            &self.project.files[0].name,
        );
        let names = self
            .tabs
            .open
            .iter()
            .chain(self.tabs.visitor.as_ref().map(|visitor| &visitor.name));
        let tab = |name: &String| {
            let chosen = name.clone();
            tab_button(
                short_name(name).to_owned().into(),
                *name == current,
                self.on(move |app, _| app.open_file(&chosen)),
            )
        };
        let (closed, promoted) = (current.clone(), current.clone());
        let trace = self.on(|app, _| {
            app.editor
                .editor
                .iter()
                .for_each(bridge::Editor::trace_at_cursor)
        });
        html! {
            <div class={classes!("source", self.metac_view().map(view_class))}>
                <div class="bar pane-bar">
                    <div class="tabs file-tabs" role="tablist" aria-label="Open files">{for names.map(tab)}</div>
                    if current != *main {
                        {icon_button("close", format!("Close {}", short_name(&current)), self.on(move |app, _| app.close_tab(&closed)))}
                    }
                    <span class="spacer" />
                    if self.project.file(&current).is_none() {
                        <span class="muted">{"read-only"}</span>
                    } else if current != *main {
                        {button("quiet", "Run this file", self.on(move |app, _| app.make_main(&promoted)))}
                    }
                    if let Some(chosen) = self.metac_view() {
                        {segments("View", &VIEWS, chosen, self.on(|app, view| app.change_settings(|settings| settings.view = view)))}
                    } else {
                    <button type="button" class="quiet" aria-label="Trace at cursor" title="Show only the steps of the invocation under the cursor (Ctrl+Enter)" onclick={trace}>
                        {icon("target")}<span class="wide-only">{"Trace at cursor"}</span>
                    </button>
                    }
                    {popover("files", "folder", "Files", self.file_list())}
                </div>
                <div class="editor" ref={self.editor.host.clone()} />
            </div>
        }
    }

    fn file_list(&self) -> Html {
        let pick = self.on(|app, event: Event| {
            app.import(bridge::read_picked(
                &event.target_unchecked_into(),
                app.most_bytes.get(),
            ))
        });
        let matching: Vec<&str> = self
            .project
            .files
            .iter()
            .map(|file| &*file.name)
            .filter(|name| name.contains(&self.tabs.query))
            .collect();
        let is_long = self.project.files.len() > MOST_LISTED;
        html! {
            <>
                <p class="muted">{"Drop files, folders or zip archives anywhere on the page. Include folders are found by themselves."}</p>
                <div class="row">
                    <label class="file-picker">{"Add files or a zip"}<input type="file" multiple=true onchange={pick.clone()} /></label>
                    <label class="file-picker">{"Add a folder"}<input type="file" webkitdirectory=true onchange={pick} /></label>
                </div>
                {entry("Name of a new file", "Create", self.on(|app, name: String| app.add_file(&name)))}
                if is_long || !self.tabs.query.is_empty() {
                    <input type="search" aria-label="Find a file" placeholder={format!("Find among {}", counted(self.project.files.len() as u64, "file"))}
                        oninput={self.on(|app, event: InputEvent| app.tabs.query = value(&event))} />
                }
                <ul class="list files">{for matching.iter().take(MOST_LISTED).map(|name| self.file_entry(name))}</ul>
                if self.project.files.len() > 2 {
                    {button("quiet", "Remove all but the main file", self.on(|app, _| app.remove_files(|_| true)))}
                }
            </>
        }
    }

    fn file_entry(&self, name: &str) -> Html {
        let with_name = |change: fn(&mut App, &str)| {
            let name = name.to_owned();
            self.on(move |app, _| change(app, &name))
        };
        let rename = with_name(|app, name| {
            let answer = web_sys::window().and_then(|window| {
                window
                    .prompt_with_message_and_default("New name", name)
                    .ok()
                    .flatten()
            });
            if let Some(new) = answer.filter(|new| new != name) {
                app.rename_file(name, &new);
            }
        });
        html! {
            <li>
                {button("link grow", name.to_owned(), with_name(App::open_file))}
                {icon_button("rename", format!("Rename {name}"), rename)}
                if name == self.project.files[0].name {
                    <span class="badge">{"main"}</span>
                } else {
                    {icon_button("close", format!("Remove {name}"), with_name(|app, name| app.remove_files(|other| other == name)))}
                }
            </li>
        }
    }
}
