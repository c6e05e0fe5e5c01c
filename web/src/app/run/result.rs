//! The result. Only the lines in view are fetched and drawn.

use std::rc::Rc;

use macrolens_api::inspect::PickedToken;
use macrolens_api::result::{GetLines, Window};
use macrolens_core::diagnostic::{counted, grouped};
use macrolens_core::options::Language;
use macrolens_core::project::Settings;
use macrolens_core::trace::Budget;
use yew::prelude::*;

use super::outline::Outline;
use super::{Message, RunState};
use crate::engine::{Answers, document, use_answer};
use crate::page::Page;
use crate::shell::Dialog;
use crate::widgets::scrolling::{Sheet, use_scroll};
use crate::widgets::{button, icon_button, segments, tokens};
use crate::{app, shell};

/// The `line-height` of `.result-lines`, in pixels.
const LINE_HEIGHT: f64 = 20.0;
/// Lines are fetched in pages of this many, three at a time.
const PAGE: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub enum ResultLayout {
    /// For syntax macros only: each invocation can be folded.
    Outline,
    Formatted,
    Raw,
}

const LAYOUTS: [(ResultLayout, &str); 3] = [
    (ResultLayout::Outline, "Outline"),
    (ResultLayout::Formatted, "Formatted"),
    (ResultLayout::Raw, "Raw"),
];

pub fn view(run: &RunState, settings: &Settings, page: &Page) -> Html {
    let language = settings.language;
    let has_outline = language == Language::Syntax;
    let layouts = if has_outline {
        &LAYOUTS[..]
    } else {
        &LAYOUTS[1..]
    };
    let layout = match run.layout {
        ResultLayout::Outline if !has_outline => ResultLayout::Formatted,
        layout => layout,
    };
    let answers = run.result_answers(page);
    html! {
        <div class="result">
            <div class="bar pane-bar">
                <h2>{"Result"}</h2>
                {status(run, page)}
                <span class="spacer" />
                {segments("Layout", layouts, layout, page.callback(Message::ChooseLayout))}
                if language != Language::Metac && !settings.standard.is_cplusplus() {
                    <button type="button" class="quiet"
                        aria-label="Compile and run" title="Compile and run"
                        onclick={page.on(shell::Message::Show(Dialog::Program))}>{"Run"}</button>
                }
                {icon_button("copy", "Copy the result", page.on(Message::CopyResult))}
                {icon_button("download", "Download the result", page.on(Message::DownloadResult))}
            </div>
            // An outline would run the whole program again.
            if layout == ResultLayout::Outline && !run.summary.was_stopped {
                <Outline {answers} />
            } else {
                <Lines {answers} is_formatted={layout != ResultLayout::Raw}
                    is_stale={run.progress.is_some()} />
            }
        </div>
    }
}

fn status(run: &RunState, page: &Page) -> Html {
    let summary = &run.summary;
    match run.progress {
        Some(steps) => html! {
            <span class="status">
                <progress aria-label="Running" />
                {counted(steps, "step")}
                {button("small", "Stop", page.on(Message::Stop))}
            </span>
        },
        None if summary.was_stopped => html! {
            <span class="status">
                {"Stopped early"}{button("small", "Run again", page.on(app::Message::Restart))}
            </span>
        },
        // The benchmarks read the two attributes.
        None => html! {
            <span class="status muted">
                <span class="wide-only" data-run={run.result_revision.to_string()}
                    data-milliseconds={summary.milliseconds.to_string()}>
                    {counted(summary.tokens as u64, "token")}
                </span>
                {summary.budget.map(budget)}
            </span>
        },
    }
}

fn budget(budget: Budget) -> Html {
    let Budget { used, allowed, .. } = budget;
    let title = "The machine steps of the costliest ML99_EVAL, \
                 against what the original Metalang99 allows one evaluation";
    let caveat = if budget.is_estimate {
        " (estimate)"
    } else {
        ""
    };
    let width = format!("width: {}%", (100 * used).div_ceil(allowed).min(100));
    html! {
        <span class={classes!("budget", (used > allowed).then_some("over"))} {title}>
            <span class="meter" aria-hidden="true"><span style={width} /></span>
            {format!("budget: {} / {}{caveat}", grouped(used), grouped(allowed))}
        </span>
    }
}

#[derive(Properties, PartialEq)]
struct LinesProps {
    answers: Answers,
    is_formatted: bool,
    is_stale: bool,
}

#[component]
fn Lines(props: &LinesProps) -> Html {
    let (scroll, onscroll) = use_scroll();
    let total = use_state_eq(|| 0);
    let sheet = |lines| Sheet {
        lines,
        line_height: LINE_HEIGHT,
        scroll,
    };
    let first = (sheet(*total).top_line() / PAGE).saturating_sub(1) * PAGE;
    let request = GetLines {
        document: document(),
        is_formatted: props.is_formatted,
        lines: first..first + 3 * PAGE,
    };
    let run = props.answers.run.clone();
    use_effect_with(request.clone(), move |request| {
        run.ask_first_after_edits(request)
    });
    let window = use_answer(&props.answers, request).unwrap_or_default();
    total.set(window.total);

    let page = props.answers.page.clone();
    let onclick = move |event: MouseEvent| {
        if let Some(index) = tokens::clicked(&event) {
            page.send(shell::Message::Inspect(PickedToken::InResult(index)));
        }
    };
    let lines =
        (0..window.lines.len()).map(|index| html! { <Line window={window.clone()} {index} /> });
    let class = classes!("result-lines", "tokens", props.is_stale.then_some("stale"));
    html! {
        <section {class} aria-label="Result" tabindex="0" {onscroll} {onclick}>
            {sheet(window.total).draw(window.first, lines.collect())}
        </section>
    }
}

#[derive(Properties)]
struct LineProps {
    window: Rc<Window>,
    index: usize,
}

impl PartialEq for LineProps {
    fn eq(&self, other: &LineProps) -> bool {
        self.window.lines[self.index] == other.window.lines[other.index]
    }
}

/// A component, so that only the lines that an edit has changed are drawn again.
#[component]
fn Line(LineProps { window, index }: &LineProps) -> Html {
    let line = &window.lines[*index];
    let indent = line.indent as usize;
    tokens::line(Classes::new(), indent, &line.pieces, line.first_token)
}
