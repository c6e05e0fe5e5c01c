//! Presenting: only the step, in large type, driven by a clicker. It can make the class predict
//! each step.

use gloo_events::{EventListener, EventListenerOptions, EventListenerPhase};
use macrolens_api::lessons::{is_produced_by, rule_choices};
use macrolens_api::step::{Step, marked_texts};
use macrolens_api::stepping::GetSteps;
use macrolens_core::debugger::Motion;
use macrolens_core::trace::Direction::{self, Backward, Forward};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::engine::{Answers, document, use_answer};
use crate::widgets::{button, field, typed_in};
use crate::{shell, stepper};

/// The class of `<body>` under which the style sheet hides all but the step.
const BODY_CLASS: &str = "presenting";

#[derive(Clone, Copy)]
enum Key {
    Move(Direction),
    TogglePrediction,
    Leave,
}

impl Key {
    fn of(event: &KeyboardEvent) -> Option<Key> {
        let target = event
            .target()
            .and_then(|target| target.dyn_into::<Element>().ok());
        let is_in = |tag| {
            target
                .as_ref()
                .is_some_and(|target| target.local_name() == tag)
        };
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => None,
            // These are what clickers send, and no field needs them.
            "PageDown" => Some(Key::Move(Forward)),
            "PageUp" => Some(Key::Move(Backward)),
            "Escape" => Some(Key::Leave),
            _ if is_in("input") => None,
            " " if is_in("button") => None,
            "ArrowRight" | "ArrowDown" | " " => Some(Key::Move(Forward)),
            "ArrowLeft" | "ArrowUp" | "Backspace" => Some(Key::Move(Backward)),
            "p" => Some(Key::TogglePrediction),
            _ => None,
        }
    }
}

#[derive(Properties, PartialEq)]
pub struct PresenterProps {
    pub answers: Answers,
    pub position: u64,
}

#[component]
pub fn Presenter(PresenterProps { answers, position }: &PresenterProps) -> Html {
    let is_predicting = use_state(|| false);
    let stage = use_node_ref();
    let press = Callback::from({
        let page = answers.page.clone();
        let is_predicting = is_predicting.clone();
        move |key| match key {
            Key::Move(direction) => page.send(stepper::Message::Move(direction, Motion::Into)),
            Key::TogglePrediction => is_predicting.set(!*is_predicting),
            Key::Leave => page.send(shell::Message::Present(false)),
        }
    });
    use_effect_with(*is_predicting, {
        let press = press.clone();
        |_| {
            let listener = listen_for_keys(press);
            || drop(listener)
        }
    });
    use_effect_with(stage.clone(), |stage| {
        let classes = gloo_utils::body().class_list();
        let _ = classes.add_1(BODY_CLASS);
        let _ = stage.cast::<HtmlElement>().map(|stage| stage.focus());
        move || _ = classes.remove_1(BODY_CLASS)
    });
    let on = |key| press.reform(move |_| key);
    html! {
        <footer class="stage" tabindex="-1" ref={stage}>
            if *is_predicting {
                <Quiz answers={answers.clone()} {position} />
            }
            <div class="row">
                {button("", "Previous step", on(Key::Move(Backward)))}
                {button("accent", "Next step", on(Key::Move(Forward)))}
                <span class="spacer" />
                <button type="button" aria-pressed={is_predicting.to_string()}
                    title="Hide each step until it has been guessed (P)"
                    onclick={on(Key::TogglePrediction)}>{"Predict"}</button>
                {button("", "Leave", on(Key::Leave))}
            </div>
        </footer>
    }
}

/// It captures, so that the page's own keys see which have been taken.
fn listen_for_keys(press: Callback<Key>) -> EventListener {
    let options = EventListenerOptions {
        phase: EventListenerPhase::Capture,
        passive: false,
    };
    EventListener::new_with_options(&gloo_utils::window(), "keydown", options, move |event| {
        if let Some(key) = event.dyn_ref().and_then(Key::of) {
            event.prevent_default();
            press.emit(key);
        }
    })
}

/// What the class has said of the step at a position.
#[derive(Clone, PartialEq)]
struct Guess {
    position: u64,
    text: String,
    is_right: bool,
}

/// The question about the step after the one that is showing.
#[component]
fn Quiz(PresenterProps { answers, position }: &PresenterProps) -> Html {
    let last_guess = use_state(|| None::<Guess>);
    let typed = use_node_ref();
    let next = position.saturating_add(1);
    let upcoming = use_answer(
        answers,
        GetSteps {
            document: document(),
            positions: next..next.saturating_add(1),
        },
    );

    let reveal = answers.page.on(stepper::Message::Seek(next));
    let guess = Callback::from({
        let reveal = reveal.clone();
        let last_guess = last_guess.setter();
        move |guess: Guess| {
            if guess.is_right {
                reveal.emit(());
            }
            last_guess.set(Some(guess));
        }
    });
    let question = match upcoming.as_ref().map(|upcoming| upcoming.steps.first()) {
        Some(Some(step)) => question(step, &guess, &reveal, &typed),
        Some(None) => html! { <h2>{"That was the last step."}</h2> },
        None => Html::default(),
    };
    let said = |is_right, position| {
        let guess = last_guess.as_ref();
        guess.filter(|guess| guess.is_right == is_right && guess.position == position)
    };
    html! {
        <section class="quiz" aria-label="Prediction">
            <p class="right">
                {said(true, *position).map(|guess| format!("Right: {}.", guess.text))}
            </p>
            {question}
            <p class="failure" role="status">
                {said(false, next).map(|guess| format!("Not {}. Try again.", guess.text))}
            </p>
        </section>
    }
}

fn question(step: &Step, guess: &Callback<Guess>, reveal: &Callback<()>, typed: &NodeRef) -> Html {
    let position = step.position;
    let choices = rule_choices(step).into_iter().map(|rule| {
        let choice = Guess {
            position,
            text: rule.to_owned(),
            is_right: rule == step.rule,
        };
        button("", rule.to_owned(), guess.reform(move |_| choice.clone()))
    });
    let onsubmit = guess.reform({
        let step = step.clone();
        let typed = typed.clone();
        move |event: SubmitEvent| {
            event.prevent_default();
            let text = typed_in(&typed);
            Guess {
                position,
                is_right: is_produced_by(&step, &text),
                text,
            }
        }
    });
    let input = html! { <input type="text" spellcheck="false" autocapitalize="off" ref={typed} /> };
    // The key empties the field for each step.
    let form = html! {
        <form key={position} class="row" {onsubmit}>
            {field("Or what it produces", input)}<button>{"Check"}</button>
        </form>
    };
    html! {
        <div class="stack">
            <h2>{"Which rule comes next?"}</h2>
            <div class="row wrapping">
                {for choices}{button("accent", "Reveal", reveal.reform(drop))}
            </div>
            if marked_texts(&step.after).next().is_some() {
                {form}
            }
        </div>
    }
}
