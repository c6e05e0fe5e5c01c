//! A view that asks the worker for its own data.

use std::rc::Rc;

use macrolens_core::source::Place;
use macrolens_web::protocol::Request;
use serde::de::DeserializeOwned;
use yew::prelude::*;

use crate::client::Client;
use crate::{Action, App, action};

/// What such a view needs. It is equal for as long as earlier answers hold.
#[derive(Clone)]
pub struct Source {
    pub client: Client,
    revision: u32,
    link: yew::html::Scope<App>,
}

impl PartialEq for Source {
    fn eq(&self, other: &Source) -> bool {
        self.revision == other.revision
    }
}

impl Source {
    pub fn new(app: &App, revision: u32) -> Source {
        Source {
            client: app.client.clone(),
            revision,
            link: app.link.clone(),
        }
    }

    pub fn send(&self, action: Action) {
        self.link.send_message(action);
    }

    pub fn jump(&self, step: u64) -> Callback<MouseEvent> {
        self.link
            .callback(move |_| action(move |app| app.jump(step)))
    }

    pub fn reveal(&self) -> Callback<Place> {
        self.link.callback(|place| action(|app| app.reveal(place)))
    }
}

/// The latest answer to `request`. An older one stays until the new one is there.
#[hook]
pub fn use_answer<T>(source: &Source, request: Request) -> Option<Rc<T>>
where
    T: DeserializeOwned + 'static,
{
    let answer = use_state(|| None);
    let setter = answer.setter();
    use_effect_with((source.clone(), request), move |(source, request)| {
        // Before the first run has ended there is nothing to ask about.
        let asked = (source.revision > 0).then(|| source.client.ask::<T>(request));
        wasm_bindgen_futures::spawn_local(async move {
            if let Some(asked) = asked {
                setter.set(asked.await.map(Rc::new));
            }
        });
    });
    (*answer).clone()
}
