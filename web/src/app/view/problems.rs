//! The list of errors, warnings and notes.

use macrolens_core::diagnostic::{Report, ReportLink, Severity, counted};
use macrolens_core::source::Place;
use yew::prelude::*;

use super::widgets::{button, icon, place_link, sentence};
use crate::App;

const MOST_LISTED: usize = 30;

impl App {
    pub(super) fn problems(&self) -> Html {
        let reports = &self.run.summary.reports;
        if reports.is_empty() {
            return Html::default();
        }
        let reveal = self.on(App::reveal);
        let (errors, others): (Vec<&Report>, Vec<&Report>) = reports
            .iter()
            .partition(|report| report.severity == Severity::Error);
        html! {
            <section class="problems" aria-label="Problems" tabindex="0">
                <ul>{for errors.into_iter().chain(others).take(MOST_LISTED).map(|report| self.problem(report, &reveal))}</ul>
                if reports.len() > MOST_LISTED {
                    <p class="muted">{format!("and {}", counted((reports.len() - MOST_LISTED) as u64, "more problem"))}</p>
                }
            </section>
        }
    }

    fn problem(&self, report: &Report, reveal: &Callback<Place>) -> Html {
        let severity = match report.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        let link = |link: &ReportLink| html! { <li>{sentence(&link.message)}{" "}{place_link(link.place.as_ref(), reveal)}</li> };
        html! {
            <li class={classes!("problem", severity)}>
                {icon(severity)}
                <div class="grow">
                    <p><strong>{severity}{": "}</strong>{sentence(&report.message)}{" "}{place_link(report.place.as_ref(), reveal)}</p>
                    {for report.hints.iter().map(|hint| html! { <p class="hint">{"Hint: "}{sentence(hint)}</p> })}
                    if !report.chain.is_empty() {
                        <details><summary>{"How it got here"}</summary><ol>{for report.chain.iter().map(link)}</ol></details>
                    }
                </div>
                if let Some(step) = report.step {
                    {button("small", "Show the step", self.on(move |app, _| app.jump(step)))}
                }
            </li>
        }
    }
}
