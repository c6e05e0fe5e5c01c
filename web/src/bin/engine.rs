//! The worker with every language, and with the JSON interface. It is loaded on demand.

use macrolens_web::api;
use wasm_bindgen::prelude::*;

/// Answers a request of the JSON interface, for a caller that is no worker.
#[wasm_bindgen]
pub fn call(request: &str) -> String {
    api::call(request)
}

fn main() {
    macrolens_web::worker::serve(api::start, api::call);
}
