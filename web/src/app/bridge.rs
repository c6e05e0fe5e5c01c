//! The TypeScript in `web/js`: CodeMirror, the worker's client, and browser APIs.

use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{DataTransfer, Element, HtmlElement, HtmlInputElement, KeyboardEvent};

use crate::editor::EditorListener;

// web/js/engine/client.ts
#[wasm_bindgen(raw_module = "./js/bridge.js")]
extern "C" {
    pub type Client;

    #[wasm_bindgen(constructor)]
    pub fn new(build: &str, on_idle_crash: &JsValue, on_downloading: &JsValue) -> Client;
    #[wasm_bindgen(method)]
    pub fn send(this: &Client, name: &str, fields: &Uint8Array, group: &str) -> Promise;
    #[wasm_bindgen(method)]
    pub fn cancel(this: &Client, group: &str);
    #[wasm_bindgen(method, js_name = useFullBuild)]
    pub fn use_full_build(this: &Client);
    #[wasm_bindgen(method, js_name = loadFullBuild)]
    pub fn load_full_build(this: &Client) -> Promise;

    #[wasm_bindgen(js_name = defineExamples, catch)]
    pub async fn define_examples(client: &Client) -> Result<(), JsValue>;
}

// web/js/editor. Places, reports and branches go as JSON.
#[wasm_bindgen(raw_module = "./js/bridge.js")]
extern "C" {
    #[wasm_bindgen(js_name = Editor)]
    pub type SourceEditor;

    #[wasm_bindgen(constructor, js_class = "Editor")]
    pub fn new(parent: &Element, listener: EditorListener) -> SourceEditor;
    #[wasm_bindgen(method)]
    pub fn open(this: &SourceEditor, name: &str, text: &str, is_read_only: bool);
    #[wasm_bindgen(method)]
    pub fn forget(this: &SourceEditor, name: &str);
    #[wasm_bindgen(method)]
    pub fn annotate(this: &SourceEditor, reports: &str, branches: &str);
    #[wasm_bindgen(method, js_name = setBreakpoints)]
    pub fn set_breakpoints(this: &SourceEditor, lines: &[u32]);
    #[wasm_bindgen(method)]
    pub fn highlight(this: &SourceEditor, place: &str, scrolls: bool);
    #[wasm_bindgen(method)]
    pub fn select(this: &SourceEditor, place: &str);
    #[wasm_bindgen(method, js_name = traceAtCursor)]
    pub fn trace_at_cursor(this: &SourceEditor);
    #[wasm_bindgen(method)]
    pub fn focus(this: &SourceEditor);

    pub type CellEditor;

    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, on_edit: &Closure<dyn Fn(String)>) -> CellEditor;
    #[wasm_bindgen(method, getter)]
    pub fn dom(this: &CellEditor) -> HtmlElement;
    #[wasm_bindgen(method)]
    pub fn configure(this: &CellEditor, label: &str, is_markdown: bool);
    #[wasm_bindgen(method, js_name = setHidden)]
    pub fn set_hidden(this: &CellEditor, is_hidden: bool);
    #[wasm_bindgen(method)]
    pub fn focus(this: &CellEditor);
    #[wasm_bindgen(method)]
    pub fn annotate(this: &CellEditor, reports: &str);
    #[wasm_bindgen(method)]
    pub fn destroy(this: &CellEditor);
}

// web/js/code, which colours source text as the editor does.
#[wasm_bindgen(raw_module = "./js/bridge.js")]
extern "C" {
    #[wasm_bindgen(js_name = drawCode)]
    pub fn draw_code(parent: &Element, text: &str);
}

// web/js/browser
#[wasm_bindgen(raw_module = "./js/bridge.js")]
extern "C" {
    pub type ImportedFile;
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &ImportedFile) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn bytes(this: &ImportedFile) -> Uint8Array;
    #[wasm_bindgen(method, getter, js_name = isLoose)]
    pub fn is_loose(this: &ImportedFile) -> bool;

    pub type Imported;
    #[wasm_bindgen(method, getter)]
    pub fn files(this: &Imported) -> Vec<ImportedFile>;
    #[wasm_bindgen(method, getter, js_name = brokenLinks)]
    pub fn broken_links(this: &Imported) -> Vec<String>;

    /// Both give a promise of an [`Imported`].
    #[wasm_bindgen(js_name = readDropped)]
    pub fn read_dropped(transfer: &DataTransfer, most_bytes: f64) -> Promise;
    #[wasm_bindgen(js_name = readPicked)]
    pub fn read_picked(input: &HtmlInputElement, most_bytes: f64) -> Promise;

    pub type HttpReply;
    #[wasm_bindgen(method, getter)]
    pub fn status(this: &HttpReply) -> u16;
    #[wasm_bindgen(method, getter)]
    pub fn text(this: &HttpReply) -> String;

    /// Gives a promise of an [`HttpReply`].
    #[wasm_bindgen(js_name = sendHttp)]
    pub fn send_http(method: &str, url: &str, token: &str, body: Option<String>) -> Promise;

    #[wasm_bindgen(js_name = whyBlocked)]
    pub async fn why_blocked(url: &str) -> JsValue;

    /// Gives a promise of whether the browser has agreed.
    #[wasm_bindgen(js_name = askToKeepStorage)]
    pub fn ask_to_keep_storage() -> Promise;
    #[wasm_bindgen(js_name = getBulk, catch)]
    pub async fn get_bulk(key: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = setBulk, catch)]
    pub async fn set_bulk(key: &str, json: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = deleteBulk, catch)]
    pub async fn delete_bulk(key: &str) -> Result<(), JsValue>;

    #[wasm_bindgen(js_name = copyText, catch)]
    pub async fn copy_text(text: &str) -> Result<(), JsValue>;
    pub fn download(name: &str, text: &str, media_type: &str);
    /// Gives an array of the lessons' texts.
    #[wasm_bindgen(js_name = loadCourse, catch)]
    pub async fn load_course() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = siteUrl)]
    pub fn site_url() -> String;
    #[wasm_bindgen(js_name = keepOffline)]
    pub fn keep_offline();
    #[wasm_bindgen(js_name = toggleTheme)]
    pub fn toggle_theme();
    /// Moves the focus among tabs and tokens, and tells whether the key was for that.
    #[wasm_bindgen(js_name = moveFocus)]
    pub fn move_focus(event: &KeyboardEvent) -> bool;
}

/// The page's data is strings, numbers and lists, which always have a JSON form.
pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}
