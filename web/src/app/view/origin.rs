//! Where a token came from, and why it was not expanded.

use macrolens_core::debugger::{Link, Provenance};
use macrolens_web::protocol::{Request, Subject};
use yew::prelude::*;

use super::answer::{Source, use_answer};
use super::widgets::{button, place_link, sentence};

#[derive(Properties, PartialEq)]
pub struct OriginProps {
    pub source: Source,
    pub subject: Subject,
}

#[component]
pub fn Origin(OriginProps { source, subject }: &OriginProps) -> Html {
    let answer = use_answer::<Option<Provenance>>(source, Request::Origin(subject.clone()));
    let Some(Some(provenance)) = answer.as_deref() else {
        return Html::default();
    };
    let reveal = source.reveal();
    let link = |link: &Link| {
        html! {
            <li style={format!("padding-left: {}em", link.indent.min(8))}>
                <span class="grow">{sentence(&link.sentence)}</span>
                {place_link(link.place.as_ref(), &reveal)}
                {link.step.map(|step| button("small", "Show the step", source.jump(step)))}
            </li>
        }
    };
    let part = |title: Html, links: &[Link]| {
        html! {
            if !links.is_empty() {
                <h3>{title}</h3>
                <ol class="list">{for links.iter().map(link)}</ol>
            }
        }
    };
    html! {
        <div class="origin">
            {part(html! { "Why was this not expanded?" }, provenance.excuse.as_slice())}
            {part(html! { <>{"Where did "}<code>{provenance.text.clone()}</code>{" come from?"}</> }, &provenance.chain)}
            {part(html! { "It was passed as an argument" }, &provenance.carriers)}
        </div>
    }
}
