//! The headers that a document does not hold: the site's own, and libraries at an address.

use macrolens_api::recording::Summary;
use macrolens_api::remote::library::Library;
use macrolens_core::project::Document;
use macrolens_core::work::{SiteHeaders, Surroundings};
use yew::prelude::*;

use crate::app;
use crate::page::Page;
use crate::widgets::{banner, button, checkbox, entry, icon_button};

#[derive(Clone)]
pub enum Message {
    UseSiteHeaders(bool),
    AddLibrary(String),
    RemoveLibrary(String),
    /// The user lets the page fetch the document's libraries.
    Agree,
    Downloading(bool),
}

#[derive(Default)]
pub struct Headers {
    pub surroundings: Surroundings,
    /// The addresses that the user has clicked for since the page was loaded.
    agreed: Vec<String>,
    /// The document as it was opened, until it is edited. Its step needs its libraries.
    unedited: Option<Document>,
    is_downloading: bool,
}

impl Headers {
    pub fn open(&mut self, surroundings: Surroundings, document: &Document) {
        self.surroundings = surroundings;
        let lacks_library = self.unagreed().next().is_some();
        self.unedited = lacks_library.then(|| document.clone());
    }

    pub fn note_edit(&mut self) {
        self.unedited = None;
    }

    /// Without the libraries that may not be fetched.
    pub fn for_run(&self) -> Surroundings {
        let mut surroundings = self.surroundings.clone();
        surroundings
            .libraries
            .retain(|address| self.agreed.contains(address));
        surroundings
    }

    fn unagreed(&self) -> impl Iterator<Item = &String> {
        let libraries = self.surroundings.libraries.iter();
        libraries.filter(|address| !self.agreed.contains(address))
    }

    pub fn update(&mut self, message: Message, page: &Page) {
        match message {
            Message::UseSiteHeaders(true) => self.surroundings.headers = SiteHeaders::On,
            Message::UseSiteHeaders(false) => self.surroundings.headers = SiteHeaders::Off,
            Message::AddLibrary(address) => {
                if let Err(problem) = Library::at(&address) {
                    return page.complain(problem);
                }
                self.surroundings
                    .libraries
                    .retain(|known| *known != address);
                self.surroundings.libraries.push(address.clone());
                self.agreed.push(address);
            }
            Message::RemoveLibrary(address) => {
                self.surroundings
                    .libraries
                    .retain(|known| *known != address);
            }
            Message::Agree => return self.agree(page),
            Message::Downloading(is_downloading) => {
                // Findings will need it. If it comes before the headers, the run is made only once.
                if is_downloading {
                    drop(page.engine.load_full_build());
                }
                return self.is_downloading = is_downloading;
            }
        }
        page.send(app::Message::Edited);
    }

    fn agree(&mut self, page: &Page) {
        for address in self.surroundings.libraries.clone() {
            match Library::at(&address) {
                Ok(_) => self.agreed.push(address),
                Err(problem) => page.complain(problem),
            }
        }
        page.send(match self.unedited.take() {
            Some(document) => app::Message::RestartAt(document),
            None => app::Message::Restart,
        });
    }

    /// What the result is missing, if anything, and how to get it. `is_slow` says that the run has
    /// gone on long enough to show its progress.
    pub fn banner(&self, summary: &Summary, is_slow: bool, page: &Page) -> Html {
        let offer = |label, message: app::Message| button("small accent", label, page.on(message));
        let unagreed: Vec<&str> = self.unagreed().map(String::as_str).collect();
        if self.is_downloading && is_slow {
            banner("Downloading headers…".into(), Html::default())
        } else if !unagreed.is_empty() {
            let text = format!(
                "This uses {}, which is not loaded until you ask.",
                unagreed.join(" and ")
            );
            banner(text, offer("Load the library", Message::Agree.into()))
        } else if let Some(cause) = &summary.download_failure {
            let text = format!("The site's headers could not be downloaded: {cause}.");
            banner(text, offer("Try again", app::Message::Restart))
        } else if !summary.lacks_headers {
            Html::default()
        } else if self.surroundings.headers == SiteHeaders::On {
            let text =
                "This site was built without the standard headers, so their macros are missing.";
            banner(text.into(), Html::default())
        } else {
            let text = "This runs without the standard headers, so their macros are missing.";
            banner(
                text.into(),
                offer("Turn the headers on", Message::UseSiteHeaders(true).into()),
            )
        }
    }

    /// The part of the Files panel that changes them.
    pub fn panel(&self, page: &Page) -> Html {
        let is_on = self.surroundings.headers == SiteHeaders::On;
        let library = |address: &String| {
            let remove = page.on(Message::RemoveLibrary(address.clone()));
            html! {
                <li>
                    <span class="grow address">{address}</span>
                    {icon_button("close", format!("Remove {address}"), remove)}
                </li>
            }
        };
        html! {
            <>
                <h2>{"Libraries"}</h2>
                {checkbox("Use the standard headers and this site's libraries", is_on,
                    page.on(Message::UseSiteHeaders(!is_on)))}
                {entry("Address of a library", "Load", page.callback(Message::AddLibrary))}
                <p class="muted">
                    {"A folder, or https://github.com/OWNER/NAME/tree/TAG. Links hold the address."}
                </p>
                <ul class="list">{for self.surroundings.libraries.iter().map(library)}</ul>
            </>
        }
    }
}
