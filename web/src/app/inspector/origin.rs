//! Where a token came from, and why it was not expanded.

use macrolens_api::inspect::{GetOrigin, PickedToken};
use macrolens_core::debugger::Link;
use yew::prelude::*;

use crate::engine::{Answers, document, use_answer};
use crate::page::Page;
use crate::widgets::{button, place_link, sentence};

#[derive(Properties, PartialEq)]
pub struct OriginProps {
    pub answers: Answers,
    pub token: PickedToken,
}

#[component]
pub fn Origin(OriginProps { answers, token }: &OriginProps) -> Html {
    let answer = use_answer(
        answers,
        GetOrigin {
            document: document(),
            token: token.clone(),
        },
    );
    let Some(Some(provenance)) = answer.as_deref() else {
        return Html::default();
    };
    let page = &answers.page;
    let whence = html! { <>{"Where did "}<code>{&provenance.text}</code>{" come from?"}</> };
    html! {
        <div class="origin">
            {part("Why was this not expanded?".into(), provenance.excuse.as_slice(), page)}
            {part(whence, &provenance.chain, page)}
            {part("It was passed as an argument".into(), &provenance.carriers, page)}
        </div>
    }
}

fn part(title: Html, links: &[Link], page: &Page) -> Html {
    let entry = |link: &Link| {
        html! {
            <li style={format!("padding-left: {}em", link.indent.min(8))}>
                <span class="grow">{sentence(&link.sentence)}</span>
                {place_link(link.place.as_ref(), &page.reveal())}
                {link.step.map(|step| button("small", "Show the step", page.jump(step)))}
            </li>
        }
    };
    html! {
        if !links.is_empty() {
            <h3>{title}</h3>
            <ol class="list">{for links.iter().map(entry)}</ol>
        }
    }
}
