//! The file tabs, the list of files, and the editor's frame.

use macrolens_core::diagnostic::counted;
use macrolens_core::project::View;
use yew::prelude::*;

use super::settings::Setting;
use super::{Files, Message, import};
use crate::app::App;
use crate::page::Page;
use crate::widgets::{
    button, entry, icon, icon_button, popover, segments, short_name, tab_button, value,
};
use crate::{disk, editor};

/// A longer list of files is narrowed by typing.
const MOST_LISTED: usize = 40;

const VIEWS: [(View, &str); 3] = [
    (View::Text, "Text"),
    (View::Notebook, "Notebook"),
    (View::Explorer, "Explorer"),
];

pub fn view(app: &App) -> Html {
    let App {
        files,
        editor,
        page,
        ..
    } = app;
    let current = &files.current().name;
    let is_main = *current == files.main().name;
    let names = files
        .tabs
        .iter()
        .chain(files.visitor.as_ref().map(|visitor| &visitor.name));
    let tab = |name: &String| {
        let open = page.on(Message::OpenTab(name.clone()));
        tab_button(short_name(name).to_owned().into(), name == current, open)
    };
    let close = || {
        let label = format!("Close {}", short_name(current));
        icon_button("close", label, page.on(Message::CloseTab(current.clone())))
    };
    let beside = match files.metac_view() {
        Some(View::Notebook) => Some("beside-notebook"),
        Some(View::Explorer) => Some("beside-explorer"),
        Some(View::Text) | None => None,
    };
    let panel = match &app.disk.project {
        Some(project) => html! { <disk::Browser page={page.clone()} project={project.clone()} /> },
        None => html! { <>{file_list(files, page)}{app.headers.panel(page)}</> },
    };
    html! {
        <div class={classes!("source", beside)}>
            <div class="bar pane-bar">
                <div class="tabs file-tabs" role="tablist" aria-label="Open files">
                    {for names.map(tab)}
                </div>
                if !is_main {
                    {close()}
                }
                <span class="spacer" />
                if files.is_read_only() {
                    <span class="muted">{"read-only"}</span>
                } else if !is_main {
                    {button("quiet", "Run this file", page.on(Message::MakeMain(current.clone())))}
                }
                {language_tool(files, page)}
                {popover("files", "folder", "Files", panel)}
            </div>
            <div class="editor" ref={editor.host.clone()} />
        </div>
    }
}

fn language_tool(files: &Files, page: &Page) -> Html {
    if let Some(chosen) = files.metac_view() {
        let choose = page.callback(|view| Message::Set(Setting::View(view)));
        return segments("View", &VIEWS, chosen, choose);
    }
    html! {
        <button type="button" class="quiet" aria-label="Trace at cursor"
            title="Show only the steps of the invocation under the cursor (Ctrl+Enter)"
            onclick={page.on(editor::Message::TraceAtCursor)}>
            {icon("target")}<span class="wide-only">{"Trace at cursor"}</span>
        </button>
    }
}

fn file_list(files: &Files, page: &Page) -> Html {
    let pick = import::on_pick(files, page);
    let count = files.project.files.len();
    let names = files.project.files.iter().map(|file| &file.name);
    let listed = names
        .filter(|name| name.contains(&files.query))
        .take(MOST_LISTED);
    html! {
        <>
            <p class="muted">
                {"Drop files, folders or zip archives anywhere on the page. "}
                {"Include folders are found by themselves."}
            </p>
            <div class="row">
                <label class="file-picker">
                    {"Add files or a zip"}<input type="file" multiple=true onchange={&pick} />
                </label>
                <label class="file-picker">
                    {"Add a folder"}<input type="file" webkitdirectory=true onchange={&pick} />
                </label>
            </div>
            {entry("Name of a new file", "Create", page.callback(Message::Create))}
            if count > MOST_LISTED || !files.query.is_empty() {
                <input type="search" aria-label="Find a file"
                    placeholder={format!("Find among {}", counted(count as u64, "file"))}
                    oninput={page.callback(|event: InputEvent| Message::Find(value(&event)))} />
            }
            <FileEntries page={page.clone()} names={listed.cloned().collect::<Vec<_>>()}
                main={files.main().name.clone()} />
            if count > 2 {
                {button("quiet", "Remove all but the main file",
                    page.on(Message::RemoveAllButMain))}
            }
        </>
    }
}

#[derive(Properties, PartialEq)]
struct EntriesProps {
    page: Page,
    names: Vec<String>,
    main: String,
}

/// A component, so that its many buttons are not drawn again at each step.
#[component]
fn FileEntries(EntriesProps { page, names, main }: &EntriesProps) -> Html {
    let entries = names
        .iter()
        .map(|name| file_entry(name, name == main, page));
    html! { <ul class="list files">{for entries}</ul> }
}

fn file_entry(name: &str, is_main: bool, page: &Page) -> Html {
    let on = |message: fn(String) -> Message| page.on(message(name.to_owned()));
    html! {
        <li>
            {button("link grow", name.to_owned(), on(Message::OpenTab))}
            {icon_button("rename", format!("Rename {name}"), on(Message::Rename))}
            if is_main {
                <span class="badge">{"main"}</span>
            } else {
                {icon_button("close", format!("Remove {name}"), on(Message::Remove))}
            }
        </li>
    }
}
