use macrolens_api::documents::Open;
use macrolens_api::result::{GetText, TextLayout};
use macrolens_api::step::Step;
use macrolens_api::stepping::GetSteps;
use macrolens_api::{Host, Request, Result, Workspace};
use macrolens_core::options::Language;
use macrolens_core::project::{File, Project};

pub const MACHINE: &str = include_str!("../../../public/examples/machine.c");

pub struct Client(pub Workspace);

pub fn document() -> String {
    "test".to_owned()
}

/// A C project whose first file is the main one.
pub fn project(files: &[(&str, &str)]) -> Project {
    let file = |&(name, text): &(&str, &str)| File {
        name: name.into(),
        text: text.into(),
    };
    Project {
        files: files.iter().map(file).collect(),
        ..Project::default()
    }
}

impl Client {
    pub fn new() -> Client {
        Client(Workspace::full(Host::timeless()))
    }

    pub fn with(language: Language, text: &str) -> Client {
        let mut client = Client::new();
        client.ask(Open::new(&document(), &Project::new(language, text)));
        client
    }

    pub fn try_ask<R: Request>(&mut self, request: R) -> Result<R::Reply> {
        let reply = self
            .0
            .call(R::NAME, &serde_json::to_string(&request).unwrap());
        serde_json::from_str(&reply).unwrap()
    }

    pub fn ask<R: Request>(&mut self, request: R) -> R::Reply {
        self.try_ask(request).unwrap()
    }

    pub fn text(&mut self) -> String {
        self.ask(GetText {
            document: document(),
            layout: TextLayout::Raw,
        })
    }

    pub fn steps(&mut self) -> Vec<Step> {
        self.ask(GetSteps {
            document: document(),
            positions: 1..u64::MAX,
        })
        .steps
    }
}
