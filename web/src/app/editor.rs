//! Keeping CodeMirror in step with the page's state, and answering its questions.

use std::rc::Rc;

use js_sys::Promise;
use macrolens_core::debugger::{BranchView, Breakpoint, Hover, MacroView};
use macrolens_core::diagnostic::Report;
use macrolens_core::project::File;
use macrolens_core::source::Place;
use macrolens_web::protocol::{Cursor, Request};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use yew::NodeRef;

use crate::bridge::{Editor, to_js};
use crate::client::Client;
use crate::{App, action};

const MOST_COMPLETIONS: usize = 100;

#[derive(Default)]
pub struct EditorState {
    pub host: NodeRef,
    pub editor: Option<Editor>,
    /// Whether the next step that arrives may open its file and scroll to its place.
    pub follows_step: bool,
    /// Where the cursor is to go once that file is showing.
    pub selection: Option<Place>,
    scrolls: bool,
    // What the editor was last told.
    file: Option<File>,
    annotated: Option<u32>,
    breakpoints: Option<Vec<u32>>,
    highlight: Option<(u32, Option<Place>)>,
}

impl EditorState {
    pub fn forget(&self, name: &str) {
        self.editor.iter().for_each(|editor| editor.forget(name));
    }
}

#[derive(Serialize)]
struct Annotations<'a> {
    reports: Vec<&'a Report>,
    branches: Vec<&'a BranchView>,
}

impl App {
    /// The source of the current step; a library's only if that is being stepped through.
    fn step_place(&self) -> Option<&Place> {
        let (view, filter) = (self.stepper.view.as_ref()?, &self.stepper.filter);
        let is_opened = filter.opened.iter().any(|opened| {
            !opened.details && opened.steps.start < view.step && view.step < opened.steps.end
        });
        let shows_library = filter.library || is_opened || view.is_hidden;
        view.user_place
            .as_ref()
            .filter(|_| !shows_library)
            .or(view.place.as_ref())
    }

    pub fn follow_step(&mut self) {
        if self.editor.follows_step
            && let Some(file) = self.step_place().map(|place| place.file.clone())
        {
            self.open_file(&file);
            self.editor.scrolls = true;
        }
    }

    pub fn sync_editor(&mut self) {
        let editor = self.editor.editor.take().or_else(|| self.create_editor());
        if let Some(editor) = &editor {
            self.sync_file(editor);
            self.sync_marks(editor);
        }
        self.editor.editor = editor;
    }

    fn sync_file(&mut self, editor: &Editor) {
        let file = self.current_file().clone();
        if !self
            .editor
            .file
            .as_ref()
            .is_some_and(|shown| shown.name == file.name && Rc::ptr_eq(&shown.text, &file.text))
        {
            editor.open(
                &file.name,
                &file.text,
                self.project.file(&file.name).is_none(),
            );
            let state = &mut self.editor;
            (
                state.file,
                state.annotated,
                state.breakpoints,
                state.highlight,
            ) = (Some(file), None, None, None);
        }
    }

    fn sync_marks(&mut self, editor: &Editor) {
        let name = self.current_file().name.clone();
        let is_here = |place: &Place| self.project_name(&place.file) == name;
        let lines = self
            .stepper
            .breakpoints
            .iter()
            .filter_map(|breakpoint| match breakpoint {
                Breakpoint::Line { file, line } if *file == name => Some(*line),
                _ => None,
            });
        let (lines, highlight) = (
            lines.collect::<Vec<u32>>(),
            self.step_place().filter(|place| is_here(place)).cloned(),
        );
        let selection = self.editor.selection.clone().filter(is_here);
        // While a run is under way, the last one's places refer to older text.
        if !self.run.is_running && self.editor.annotated != Some(self.run.result_revision) {
            let reports = self
                .run
                .summary
                .reports
                .iter()
                .filter(|report| report.place.as_ref().is_some_and(is_here))
                .collect();
            let branches = self
                .run
                .summary
                .branches
                .iter()
                .filter(|branch| is_here(&branch.directive))
                .collect();
            editor.annotate(&to_js(&Annotations { reports, branches }));
            self.editor.annotated = Some(self.run.result_revision);
        }
        let state = &mut self.editor;
        if state.breakpoints.as_ref() != Some(&lines) {
            editor.set_breakpoints(&lines);
            state.breakpoints = Some(lines);
        }
        let highlight = Some((self.run.result_revision, highlight));
        if !self.run.is_running && (state.highlight != highlight || state.scrolls) {
            let place = highlight.as_ref().and_then(|(_, place)| place.as_ref());
            editor.highlight(&to_js(&place), state.scrolls);
            (state.scrolls, state.highlight) = (state.scrolls && place.is_none(), highlight);
        }
        if let Some(place) = selection {
            editor.select(&to_js(&place));
            state.selection = None;
        }
    }

    fn create_editor(&self) -> Option<Editor> {
        let (link, client) = (self.link.clone(), self.client.clone());
        let on_text = Closure::<dyn Fn(String, String, Vec<u32>)>::new({
            let link = link.clone();
            move |file, text: String, lines| {
                link.send_message(action(move |app| {
                    app.edited(
                        File {
                            name: file,
                            text: text.into(),
                        },
                        lines,
                    )
                }))
            }
        });
        let handle = Closure::<dyn Fn(String, String, u32, u32, String) -> JsValue>::new(
            move |event: String, file, line, column, word| {
                let cursor = Cursor { file, line, column };
                match event.as_str() {
                    "hover" => {
                        return answer::<Option<Hover>>(&client, Request::Hover(cursor, word))
                            .into();
                    }
                    "complete" => {
                        return answer::<Vec<MacroView>>(
                            &client,
                            Request::Macros {
                                step: None,
                                text: word,
                                most: MOST_COMPLETIONS,
                            },
                        )
                        .into();
                    }
                    "definition" => {
                        link.send_message(action(|app| app.go_to_definition(cursor, word)))
                    }
                    "trace" => link.send_message(action(|app| app.trace_invocation(cursor))),
                    _ => link.send_message(action(move |app| {
                        app.toggle_breakpoint(Breakpoint::Line {
                            file: cursor.file,
                            line,
                        })
                    })),
                }
                JsValue::UNDEFINED
            },
        );
        Some(Editor::new(
            &self.editor.host.cast()?,
            &on_text.into_js_value(),
            &handle.into_js_value(),
        ))
    }

    /// Takes a file's new text, and the lines that its breakpoints have moved to.
    fn edited(&mut self, file: File, lines: Vec<u32>) {
        let breakpoints = &mut self.stepper.breakpoints;
        breakpoints
            .retain(|breakpoint| !matches!(breakpoint, Breakpoint::Line { file: name, .. } if *name == file.name));
        breakpoints.extend(lines.into_iter().map(|line| Breakpoint::Line {
            file: file.name.clone(),
            line,
        }));
        if let Some(shown) = self
            .editor
            .file
            .as_mut()
            .filter(|shown| shown.name == file.name)
        {
            shown.text = file.text.clone();
        }
        (self.editor.follows_step, self.editor.scrolls) = (false, false);
        self.project.put(file);
        self.start_run();
    }

    fn go_to_definition(&mut self, cursor: Cursor, name: String) {
        self.ask(
            Request::Hover(cursor, name.clone()),
            move |app, hover: Option<Hover>| match hover.and_then(|hover| hover.definition.place) {
                Some(place) => app.reveal(place),
                None => app.tell(format!("No file defines a macro “{name}”.")),
            },
        );
    }
}

fn answer<T: DeserializeOwned + Serialize + 'static>(client: &Client, request: Request) -> Promise {
    let answer = client.ask::<T>(&request);
    wasm_bindgen_futures::future_to_promise(async { Ok(to_js(&answer.await)) })
}
