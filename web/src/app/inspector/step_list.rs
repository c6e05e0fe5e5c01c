//! The whole run as a list of steps. Only those near the view are fetched and drawn.

use macrolens_api::stepping::{ListSteps, ListedStep};
use macrolens_core::diagnostic::grouped;
use yew::prelude::*;

use crate::engine::{Answers, document, use_answer};
use crate::stepper;
use crate::widgets::empty;
use crate::widgets::scrolling::{Sheet, use_scroll};

/// The height of `.listed-step`, in pixels.
const LINE_HEIGHT: f64 = 24.0;
/// Steps are fetched this many at a time. Each may cost a replay, which a move would wait for.
const CHUNK: usize = 8;
/// Deeper calls are indented no further: a loop nests one call for each turn.
const DEEPEST: u32 = 12;

#[derive(Properties, PartialEq)]
pub struct ListProps {
    pub answers: Answers,
    pub shown: u64,
    /// The position of the current step.
    pub current: u64,
}

#[component]
pub fn StepList(props: &ListProps) -> Html {
    let (scroll, onscroll) = use_scroll();
    let pane = use_node_ref();
    let sheet = Sheet {
        lines: props.shown as usize,
        line_height: LINE_HEIGHT,
        scroll,
    };
    use_effect_with((props.current, props.shown), {
        let pane = pane.clone();
        move |&(current, _)| {
            let line = current.saturating_sub(1) as usize;
            // Measuring now would lay the page out before it has all been changed.
            let frame =
                gloo_render::request_animation_frame(move |_| sheet.bring_into_view(line, &pane));
            move || drop(frame)
        }
    });
    if props.shown == 0 {
        return empty("No steps are shown.");
    }
    // The pane is never taller than the window.
    let height = gloo_utils::window()
        .inner_height()
        .ok()
        .and_then(|height| height.as_f64());
    let lines_in_view = (height.unwrap_or_default() / LINE_HEIGHT) as usize;
    let first_chunk = (sheet.top_line() / CHUNK).saturating_sub(1);
    let end_chunk = (sheet.top_line() + lines_in_view)
        .min(sheet.lines)
        .div_ceil(CHUNK);
    let chunks = (first_chunk..end_chunk).map(|index| {
        let first = (index * CHUNK + 1) as u64;
        let current =
            Some(props.current).filter(|current| (first..first + CHUNK as u64).contains(current));
        html! { <Chunk key={index} answers={props.answers.clone()} {first} {current} /> }
    });
    let style = format!("--digits: {}ch", grouped(props.shown).len());
    html! {
        <div class="step-list" {style} {onscroll} ref={pane}>
            {sheet.draw(first_chunk * CHUNK, chunks.collect())}
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct ChunkProps {
    answers: Answers,
    /// The position of its first step.
    first: u64,
    /// That of the current step, if it is here.
    current: Option<u64>,
}

#[component]
fn Chunk(
    ChunkProps {
        answers,
        first,
        current,
    }: &ChunkProps,
) -> Html {
    let request = ListSteps {
        document: document(),
        positions: *first..first + CHUNK as u64,
    };
    let steps = use_answer(answers, request).unwrap_or_default();
    let line = |step: &ListedStep| {
        let is_current = *current == Some(step.position);
        // The arrow keys move among the steps, so the Tab key stops at only one.
        html! {
            <button type="button" class="listed-step" aria-current={is_current.then_some("step")}
                tabindex={if is_current { "0" } else { "-1" }}
                onclick={answers.page.on(stepper::Message::Seek(step.position))}>
                <span class="position">{grouped(step.position)}</span>
                <span class={classes!("listed-rule", step.is_error.then_some("failure"))}>
                    {&step.rule}
                </span>
                <code style={format!("--depth: {}", step.depth.min(DEEPEST))}>{&step.text}</code>
            </button>
        }
    };
    let style = format!("height: {}px", CHUNK as f64 * LINE_HEIGHT);
    html! { <div {style}>{for steps.iter().map(line)}</div> }
}
