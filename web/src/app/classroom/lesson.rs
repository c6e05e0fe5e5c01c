//! One lesson: Markdown whose marked code blocks are live examples and exercises.

use std::rc::Rc;

use gloo_events::EventListener;
use macrolens_api::lessons::{Example, Goal, Judge, LessonBlock, ReadLesson, Verdict};
use wasm_bindgen::JsCast;
use web_sys::CustomEvent;
use yew::prelude::*;

use super::lessons::Typed;
use crate::engine::use_reply;
use crate::page::Page;
use crate::widgets::tokens::CodeBlock;
use crate::widgets::{empty, prose};

#[derive(Properties, PartialEq)]
pub struct LessonProps {
    pub page: Page,
    pub text: Rc<str>,
    pub typed: Typed,
}

#[component]
pub fn LessonView(LessonProps { page, text, typed }: &LessonProps) -> Html {
    use_effect_with(page.clone(), |page| {
        let engine = page.engine.clone();
        page.attempt(async move { Ok(engine.define_examples().await?) });
    });
    let Some(lesson) = use_reply(page, ReadLesson { text: text.clone() }) else {
        return empty("Loading…");
    };
    let mut blocks = lesson.blocks.iter().enumerate();
    let live = |index, code: &str, example: &Example, goal: Option<&Goal>| {
        html! {
            <LiveExample page={page.clone()} typed={typed.clone()} {index} code={code.to_owned()}
                example={example.clone()} goal={goal.cloned()} />
        }
    };
    prose::draw(&lesson.prose, &mut |info, code| match blocks.next() {
        Some((index, LessonBlock::Example(example))) => live(index, code, example, None),
        Some((index, LessonBlock::Exercise(example, goal))) => {
            live(index, code, example, Some(goal))
        }
        Some((_, LessonBlock::Solution)) => html! {
            <details><summary>{"A solution"}</summary><CodeBlock text={code.to_owned()} /></details>
        },
        Some((_, LessonBlock::Hidden)) => Html::default(),
        Some((_, LessonBlock::Code)) | None => prose::code_block(info, code),
    })
}

#[derive(Properties, PartialEq)]
struct ExampleProps {
    page: Page,
    typed: Typed,
    /// Its index among the lesson's code blocks.
    index: usize,
    code: String,
    example: Example,
    /// What makes it an exercise.
    goal: Option<Goal>,
}

#[component]
fn LiveExample(props: &ExampleProps) -> Html {
    let ExampleProps {
        page,
        example,
        index,
        ..
    } = props;
    // The element reads its text once, and from then on tells what has been made of it.
    let first_code = use_state(|| {
        props
            .typed
            .borrow()
            .get(index)
            .unwrap_or(&props.code)
            .clone()
    });
    let source = use_state_eq(|| None::<Rc<str>>);
    let element = use_node_ref();
    use_effect_with(*index, {
        let element = element.clone();
        let typed = props.typed.clone();
        let source = source.setter();
        move |&index| {
            let on_result = move |event: &Event| {
                let text = event
                    .unchecked_ref::<CustomEvent>()
                    .detail()
                    .as_string()
                    .unwrap_or_default();
                source.set(Some(text.as_str().into()));
                typed.borrow_mut().insert(index, text);
            };
            let listener = element
                .get()
                .map(|element| EventListener::new(&element, "result", on_result));
            move || drop(listener)
        }
    });
    let live = html! {
        <macrolens-example language={example.language.clone()} std={example.standard.clone()}
            step={example.step.clone()} pattern={example.pattern.clone()}
            template={example.template.clone()} readonly={example.is_read_only} ref={element}>
            <pre>{&*first_code}</pre>
        </macrolens-example>
    };
    let Some(goal) = props.goal.clone() else {
        return live;
    };
    let attempt = (*source).clone().map(|source| Judge {
        example: example.clone(),
        goal,
        source,
    });
    html! {
        <div class="exercise">
            {live}
            if let Some(attempt) = attempt {
                <VerdictView page={page.clone()} {attempt} />
            }
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct VerdictProps {
    page: Page,
    attempt: Judge,
}

#[component]
fn VerdictView(VerdictProps { page, attempt }: &VerdictProps) -> Html {
    let verdict = use_reply(page, attempt.clone());
    let Goal { check, expect } = &attempt.goal;
    let not_yet = |outcome: Html| {
        let subject = if check.is_empty() {
            "the result".into()
        } else {
            quoted(check)
        };
        html! {
            <>{"Not yet: "}{subject}{" should give "}{quoted(expect)}{" but it gives "}{outcome}</>
        }
    };
    let words = match verdict.as_deref() {
        None => "Checking…".into(),
        Some(Verdict::Right) => "Correct.".into(),
        Some(Verdict::Wrong(found)) if found.is_empty() => not_yet("nothing.".into()),
        Some(Verdict::Wrong(found)) => not_yet(quoted(found)),
        Some(Verdict::Failed) => not_yet("an error.".into()),
    };
    let is_right = verdict.as_deref() == Some(&Verdict::Right);
    html! {
        <div class={classes!("verdict", is_right.then_some("right"))} role="status">
            {words}
        </div>
    }
}

/// Code within a sentence. Several lines get a block, since a line's end is what ends a `#define`.
fn quoted(code: &str) -> Html {
    if code.contains('\n') {
        html! { <CodeBlock text={code.to_owned()} /> }
    } else {
        html! { <code>{code}</code> }
    }
}
