//! The calls that are under way at the current step.

use macrolens_core::debugger::CallView;
use yew::prelude::*;

use crate::page::Page;
use crate::stepper::Stepper;
use crate::widgets::{button, empty, place_link};

pub fn view(stepper: &Stepper, page: &Page) -> Html {
    let Some(step) = stepper.step.as_ref().filter(|step| !step.stack.is_empty()) else {
        return empty("No call is under way at this step.");
    };
    let is_in_opened_call = step.user_place.is_some() && !stepper.filter.opened.is_empty();
    let shows_library = stepper.filter.library || is_in_opened_call || step.is_hidden;
    let reveal = page.reveal();
    let entry = |call: &CallView| {
        html! {
            <li class={classes!(call.is_library.then_some("library"))}>
                <span class="grow">
                    <span class="muted">{&call.activity}{" "}</span>
                    {button("link", call.name.clone(), page.jump(call.step))}
                </span>
                {place_link(call.place.as_ref(), &reveal)}
            </li>
        }
    };
    let calls = step
        .stack
        .iter()
        .filter(|call| shows_library || !call.is_library);
    html! { <ol class="list">{for calls.map(entry)}</ol> }
}
