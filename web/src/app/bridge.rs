//! The TypeScript in `web/js`: CodeMirror, and the browser's file and clipboard interfaces.

use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{DataTransfer, Element, HtmlInputElement};

#[wasm_bindgen(raw_module = "./js/bridge.js")]
extern "C" {
    pub type Editor;

    /// `handle` gets an event, and for a question gives a promise of the answer.
    #[wasm_bindgen(constructor)]
    pub fn new(parent: &Element, on_text: &JsValue, handle: &JsValue) -> Editor;
    #[wasm_bindgen(method)]
    pub fn open(this: &Editor, name: &str, text: &str, is_read_only: bool);
    #[wasm_bindgen(method)]
    pub fn forget(this: &Editor, name: &str);
    #[wasm_bindgen(method)]
    pub fn annotate(this: &Editor, annotations: &JsValue);
    #[wasm_bindgen(method, js_name = setBreakpoints)]
    pub fn set_breakpoints(this: &Editor, lines: &[u32]);
    #[wasm_bindgen(method)]
    pub fn highlight(this: &Editor, place: &JsValue, scrolls: bool);
    #[wasm_bindgen(method)]
    pub fn select(this: &Editor, place: &JsValue);
    #[wasm_bindgen(method, js_name = traceAtCursor)]
    pub fn trace_at_cursor(this: &Editor);
    #[wasm_bindgen(method)]
    pub fn focus(this: &Editor);

    /// Hands over the function that takes [orders](crate::orders).
    pub fn connect(obey: &JsValue);
    /// Tells the parts that load on demand of an event; `web/js/page.ts` lists them.
    pub fn announce(event: &str);
    /// Loads and opens one of the tools that `web/js/parts.ts` lists.
    #[wasm_bindgen(js_name = openTool)]
    pub fn open_tool(name: &str);

    /// Loads the parts whose elements the page has come to use.
    #[wasm_bindgen(js_name = loadParts)]
    pub fn load_parts();

    #[wasm_bindgen(js_name = drawTokens)]
    pub fn draw_tokens(line: &Element, text: &str, lengths: &[u32], styles: &[u8], first: usize);

    /// Whether a compressed link or saved work is about to be opened.
    #[wasm_bindgen(js_name = opensOwnDocument)]
    pub fn opens_own_document() -> bool;
    /// The address of one of this version's files.
    #[wasm_bindgen(js_name = assetUrl)]
    pub fn asset_url(name: &str) -> String;

    pub type ImportedFile;
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &ImportedFile) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn bytes(this: &ImportedFile) -> Uint8Array;

    /// Both give a promise of an array of [`ImportedFile`], rejected with a message.
    #[wasm_bindgen(js_name = readDropped)]
    pub fn read_dropped(transfer: &DataTransfer, most_bytes: f64) -> Promise;
    #[wasm_bindgen(js_name = readPicked)]
    pub fn read_picked(input: &HtmlInputElement, most_bytes: f64) -> Promise;

    #[wasm_bindgen(js_name = copyText)]
    pub fn copy_text(text: &str) -> Promise;
    pub fn download(name: &str, text: &str);
    #[wasm_bindgen(js_name = toggleTheme)]
    pub fn toggle_theme();
    /// Moves the focus among tabs and tokens, and tells whether the key was for that.
    #[wasm_bindgen(js_name = moveFocus)]
    pub fn move_focus(event: &web_sys::KeyboardEvent) -> bool;
}

/// The value as `JSON.parse` would give it.
pub fn to_js(value: &impl serde::Serialize) -> JsValue {
    value
        .serialize(&serde_wasm_bindgen::Serializer::json_compatible())
        .unwrap_or(JsValue::NULL)
}
