//! The result. Only the lines in view are fetched and drawn.

use macrolens_core::diagnostic::{counted, grouped};
use macrolens_core::options::Language;
use macrolens_core::trace::Budget;
use macrolens_web::protocol::{Request, Subject, Window, WindowLine};
use wasm_bindgen_futures::JsFuture;
use yew::prelude::*;

use super::answer::{Source, use_answer};
use super::tokens;
use super::widgets::{button, icon_button, segments};
use crate::{App, action, bridge};

/// The `line-height` of `.result-lines`, in pixels.
const LINE_HEIGHT: f64 = 20.0;
/// Lines are fetched in pages of this many, three at a time.
const PAGE: usize = 60;
/// Browsers cannot make an element much taller; past this, scrolling skips lines.
const TALLEST: f64 = 10_000_000.0;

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

impl App {
    pub(super) fn result(&self) -> Html {
        let layouts = &LAYOUTS[usize::from(self.project.settings.language != Language::Syntax)..];
        let layout = layouts
            .iter()
            .map(|&(layout, _)| layout)
            .find(|&layout| layout == self.layout)
            .unwrap_or(ResultLayout::Formatted);
        let is_formatted = layout != ResultLayout::Raw;
        let copy = self.on(move |app, _| {
            app.ask(Request::Text { is_formatted }, |app, text: String| {
                app.when(
                    JsFuture::from(bridge::copy_text(&text)),
                    |app, copied| match copied {
                        Ok(_) => app.tell("Copied the result."),
                        Err(_) => app.complain(
                            "The browser did not allow copying. Download the result instead.",
                        ),
                    },
                );
            });
        });
        let download = self.on(move |app, _| {
            app.ask(Request::Text { is_formatted }, |_, text: String| {
                bridge::download("expanded.c", &text)
            })
        });
        html! {
            <div class="result">
                <div class="bar pane-bar">
                    <h2>{"Result"}</h2>
                    {self.status()}
                    <span class="spacer" />
                    {segments("Layout", layouts, layout, self.on(|app, layout| app.layout = layout))}
                    if self.metac_view().is_none() {
                        <button type="button" class="quiet" aria-label="Compile and run" title="Compile and run" onclick={|_| bridge::open_tool("compile")}>{"Run"}</button>
                    }
                    {icon_button("copy", "Copy the result", copy)}
                    {icon_button("download", "Download the result", download)}
                </div>
                // An outline would run the whole program again.
                if layout == ResultLayout::Outline && !self.run.summary.was_stopped {
                    <ml-outline />
                } else {
                    <Lines source={Source::new(self, self.run.result_revision)} {is_formatted} is_stale={self.run.progress.is_some()} />
                }
            </div>
        }
    }

    fn status(&self) -> Html {
        let summary = &self.run.summary;
        match self.run.progress {
            Some(steps) => html! {
                <span class="status">
                    <progress aria-label="Running" />
                    {counted(steps, "step")}
                    {button("small", "Stop", self.on(|app, _| app.client.stop()))}
                </span>
            },
            None if summary.was_stopped => html! {
                <span class="status">{"Stopped early"}{button("small", "Run again", self.on(|app, _| app.restart()))}</span>
            },
            None => html! {
                <span class="status muted">
                    <span class="wide-only" data-run={self.run.result_revision.to_string()} data-milliseconds={summary.milliseconds.to_string()}>{counted(summary.tokens as u64, "token")}</span>
                    {summary.budget.map(budget)}
                </span>
            },
        }
    }
}

fn budget(
    Budget {
        used,
        allowed,
        is_estimate,
    }: Budget,
) -> Html {
    let title = "The machine steps of the costliest ML99_EVAL, against what the original Metalang99 allows one evaluation";
    let text = format!(
        "budget: {} / {}{}",
        grouped(used),
        grouped(allowed),
        if is_estimate { " (estimate)" } else { "" }
    );
    let width = format!("width: {}%", (100 * used).div_ceil(allowed).min(100));
    html! {
        <span class={classes!("budget", (used > allowed).then_some("over"))} {title}>
            <span class="meter" aria-hidden="true"><span style={width} /></span>{text}
        </span>
    }
}

#[derive(Properties, PartialEq)]
struct LinesProps {
    source: Source,
    is_formatted: bool,
    is_stale: bool,
}

#[component]
fn Lines(
    LinesProps {
        source,
        is_formatted,
        is_stale,
    }: &LinesProps,
) -> Html {
    // How far the pane is scrolled, in pixels and as a share of how far it can be.
    let scroll = use_state_eq(|| (0.0, 0.0));
    let total = use_state_eq(|| 0);
    let (height, (scrolled, share)) = (*total as f64 * LINE_HEIGHT, *scroll);
    // In a result too tall to lay out, the lines slide past faster than the scroll bar moves.
    let skipped = (height - TALLEST).max(0.0) * share;
    let first = (((scrolled + skipped) / LINE_HEIGHT) as usize / PAGE).saturating_sub(1) * PAGE;
    let window = use_answer::<Window>(
        source,
        Request::Lines {
            is_formatted: *is_formatted,
            lines: first..first + 3 * PAGE,
        },
    );
    let window = window.unwrap_or_default();
    total.set(window.total);

    let onscroll = move |event: Event| {
        let pane: web_sys::Element = event.target_unchecked_into();
        let (scrolled, range) = (
            f64::from(pane.scroll_top()),
            f64::from(pane.scroll_height() - pane.client_height()),
        );
        scroll.set((scrolled, scrolled / range.max(1.0)));
    };
    let source = source.clone();
    let onclick = move |event: MouseEvent| {
        if let Some(index) = tokens::clicked(&event) {
            source.send(action(move |app| app.inspect(Subject::InResult(index))));
        }
    };
    let lines = use_memo(window.clone(), |window| {
        let line = |line: &WindowLine| {
            let indent = " ".repeat(line.indent as usize);
            html! { <div>{indent}{tokens::pieces(&line.pieces, line.first_token)}</div> }
        };
        window.lines.iter().map(line).collect::<Html>()
    });
    let sheet = format!(
        "height: {}px",
        (window.total as f64 * LINE_HEIGHT).min(TALLEST)
    );
    let offset = format!(
        "transform: translateY({}px)",
        window.first as f64 * LINE_HEIGHT - skipped
    );
    html! {
        <section class={classes!("result-lines", "tokens", is_stale.then_some("stale"))} aria-label="Result" tabindex="0" {onscroll} {onclick}>
            <div class="sheet" style={sheet}><div style={offset}>{(*lines).clone()}</div></div>
        </section>
    }
}
