//! The one message at the foot of the page.

use gloo_timers::callback::Timeout;
use yew::prelude::*;

use crate::page::Page;
use crate::widgets::icon_button;

const SHOWN_MILLISECONDS: u32 = 5000;

#[derive(Clone)]
pub enum Message {
    /// Shows a text for a few seconds.
    Tell(String),
    /// Shows a text until it is dismissed.
    Complain(String),
    Dismiss,
}

#[derive(Default)]
pub struct Notices {
    text: Option<String>,
    timer: Option<Timeout>,
}

impl Notices {
    pub fn update(&mut self, message: Message, page: &Page) {
        self.timer = None;
        self.text = match message {
            Message::Tell(text) => {
                self.timer = Some(page.after(SHOWN_MILLISECONDS, Message::Dismiss));
                Some(text)
            }
            Message::Complain(text) => Some(text),
            Message::Dismiss => None,
        };
    }

    pub fn view(&self, page: &Page) -> Html {
        html! {
            <div class="notices" role="status">
                if let Some(text) = &self.text {
                    <div class="notice">
                        <span>{text}</span>
                        {icon_button("close", "Dismiss", page.on(Message::Dismiss))}
                    </div>
                }
            </div>
        }
    }
}
