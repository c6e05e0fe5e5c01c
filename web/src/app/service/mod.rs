//! The compile service that the user has chosen, and whether it answers. No link can change either.

mod endpoint;
mod event;
pub mod kernel;
mod program;

use serde::{Deserialize, Serialize};
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use crate::page::{Failure, Page};
use crate::shell::{self, Dialog};
use crate::widgets::dialog::Modal;
use crate::widgets::{button, field, sentence, typed_in};
use crate::{bridge, browser, notebook};
pub use endpoint::Endpoint;
pub use program::ProgramDialog;

const STORAGE_KEY: &str = "macrolens.service";
const USUAL_ADDRESS: &str = "http://127.0.0.1:8080/";

#[derive(Clone)]
pub enum Message {
    Connect(Choice),
    /// The answer to the first request to a service.
    Checked(Choice, Result<(), Failure>),
    /// A later request to this address was answered by a service that takes our token, or was not.
    Heard {
        address: String,
        is_reachable: bool,
    },
    Disconnect,
}

/// What the user has typed, which is remembered. An empty address means no service.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub address: String,
    pub token: String,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Status {
    #[default]
    Off,
    Connecting,
    Connected,
    Unreachable,
}

#[derive(Default)]
pub struct Service {
    /// The latest that was tried, which the dialog offers again.
    endpoint: Option<Endpoint>,
    pub status: Status,
    /// Why the user's last try failed.
    refusal: Option<Failure>,
}

impl Service {
    /// Connects as the user last did, or else to the service that served this page.
    pub fn resume(page: &Page) -> Service {
        let remembered =
            browser::preference(STORAGE_KEY).and_then(|json| serde_json::from_str(&json).ok());
        let tag = gloo_utils::document().query_selector("meta[name=macrolens-service]");
        let served = tag.ok().flatten().map(|_| Choice {
            address: bridge::site_url(),
            token: String::new(),
        });
        let mut service = Service::default();
        if let Some(choice) = remembered
            .or(served)
            .filter(|choice| !choice.address.is_empty())
        {
            service.connect(choice, page);
        }
        service
    }

    /// Where C is to run, if the user wants it to.
    pub fn chosen(&self) -> Option<&Endpoint> {
        self.endpoint
            .as_ref()
            .filter(|_| self.status != Status::Off)
    }

    /// The same, once it has answered.
    pub fn connected(&self) -> Option<&Endpoint> {
        self.chosen().filter(|_| self.status != Status::Connecting)
    }

    pub fn update(&mut self, message: Message, page: &Page) {
        let current = self.chosen().map(|endpoint| endpoint.choice.clone());
        match message {
            Message::Connect(choice) => self.connect(choice, page),
            Message::Checked(choice, _) if current.as_ref() != Some(&choice) => {}
            Message::Checked(choice, Ok(())) => {
                self.status = Status::Connected;
                remember(&choice);
                page.send(shell::Message::Close(Dialog::Service));
                page.send(notebook::Message::ServiceConnected);
            }
            Message::Checked(_, Err(refusal)) => {
                self.status = Status::Off;
                self.refusal = Some(refusal);
            }
            Message::Heard {
                address,
                is_reachable,
            } => {
                if self
                    .connected()
                    .is_some_and(|endpoint| endpoint.choice.address == address)
                {
                    self.status = if is_reachable {
                        Status::Connected
                    } else {
                        Status::Unreachable
                    };
                }
            }
            Message::Disconnect => {
                self.status = Status::Off;
                remember(&Choice::default());
                page.send(shell::Message::Close(Dialog::Service));
            }
        }
    }

    fn connect(&mut self, mut choice: Choice, page: &Page) {
        let host = choice
            .address
            .strip_prefix("http://")
            .or(choice.address.strip_prefix("https://"));
        if host.is_none_or(|host| host.is_empty() || host.starts_with('/')) {
            self.refusal = Some(Failure(
                "The address must start with http:// or https://.".into(),
            ));
            return;
        }
        if !choice.address.ends_with('/') {
            choice.address.push('/');
        }
        let endpoint = Endpoint::new(choice, page);
        self.endpoint = Some(endpoint.clone());
        self.status = Status::Connecting;
        self.refusal = None;
        let page = page.clone();
        spawn_local(async move {
            let outcome = endpoint.send("GET", "status").await.map_err(Failure::from);
            page.send(Message::Checked(endpoint.choice, outcome));
        });
    }
}

fn remember(choice: &Choice) {
    browser::set_preference(STORAGE_KEY, Some(&bridge::json(choice)));
}

/// The button in the top bar that shows the service's state.
pub fn lamp(status: Status, onclick: Callback<MouseEvent>) -> Html {
    let (class, words) = match status {
        Status::Off => ("off", "not connected"),
        Status::Connecting => ("connecting", "connecting"),
        Status::Connected => ("connected", "connected"),
        Status::Unreachable => ("unreachable", "not answering"),
    };
    let label = format!("Compile service: {words}");
    html! {
        <button type="button" class="quiet" aria-label={label.clone()} title={label} {onclick}>
            <span class={classes!("lamp", class)} /><span class="wide-only">{"Service"}</span>
        </button>
    }
}

/// The dialog in which the user points the page at a service, on the way to `dialog`.
pub fn chooser(service: &Service, dialog: Dialog, page: &Page) -> Html {
    let usual = || Choice {
        address: USUAL_ADDRESS.into(),
        token: String::new(),
    };
    let offered = service
        .endpoint
        .as_ref()
        .map_or_else(usual, |endpoint| endpoint.choice.clone());
    let about = format!(
        "Real C runs on a compile service, in a sandbox. Start one on your own machine with \
         `macrolens serve --allow-origin {}`. Code that you run is sent to it.",
        browser::origin()
    );
    html! {
        <Modal page={page.clone()} {dialog} title="Compile service">
            <p>{sentence(&about)}</p>
            <ChoiceForm page={page.clone()} {offered} refusal={service.refusal.clone()}
                is_chosen={service.chosen().is_some()} />
        </Modal>
    }
}

#[derive(Properties, PartialEq)]
struct FormProps {
    page: Page,
    offered: Choice,
    refusal: Option<Failure>,
    is_chosen: bool,
}

#[component]
fn ChoiceForm(props: &FormProps) -> Html {
    let address = use_node_ref();
    let token = use_node_ref();
    // As defaults, these only start the fields off; what is typed then stays.
    let inputs = [
        ("Address", "text", &props.offered.address, &address),
        (
            "Token, if it needs one",
            "password",
            &props.offered.token,
            &token,
        ),
    ];
    let fields = inputs.map(|(label, kind, text, node)| {
        let input = html! {
            <input type={kind} ~defaultValue={text.clone()} spellcheck="false" autocapitalize="off"
                ref={node} />
        };
        field(label, input)
    });
    let onsubmit = props.page.callback(move |event: SubmitEvent| {
        event.prevent_default();
        Message::Connect(Choice {
            address: typed_in(&address).trim().to_owned(),
            token: typed_in(&token).trim().to_owned(),
        })
    });
    html! {
        <form class="stack" {onsubmit}>
            {for fields}
            <p class="failure" role="alert">{props.refusal.as_ref().map(|refusal| &refusal.0)}</p>
            <div class="row">
                <button class="accent">{"Connect"}</button>
                if props.is_chosen {
                    {button("", "Disconnect", props.page.on(Message::Disconnect))}
                }
            </div>
        </form>
    }
}
