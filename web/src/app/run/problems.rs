//! The run's errors, warnings and notes. Errors are in view, and the rest fold to one line.

use std::rc::Rc;

use macrolens_api::recording::Summary;
use macrolens_core::diagnostic::{Report, Severity, counted};
use yew::prelude::*;

use crate::page::Page;
use crate::widgets::reports::{problem, severity_name};
use crate::widgets::{button, icon, sentence};

const MOST_LISTED: usize = 30;

#[derive(Properties)]
pub struct ProblemsProps {
    pub page: Page,
    pub summary: Rc<Summary>,
}

impl PartialEq for ProblemsProps {
    fn eq(&self, other: &ProblemsProps) -> bool {
        Rc::ptr_eq(&self.summary, &other.summary)
    }
}

#[component]
pub fn Problems(ProblemsProps { page, summary }: &ProblemsProps) -> Html {
    if summary.reports.is_empty() {
        return Html::default();
    }
    let of_severity = |severity| {
        summary
            .reports
            .iter()
            .filter(move |report| report.severity == severity)
    };
    let errors: Vec<&Report> = of_severity(Severity::Error).collect();
    let others: Vec<&Report> = of_severity(Severity::Warning)
        .chain(of_severity(Severity::Note))
        .collect();
    html! {
        <section class="problems" aria-label="Problems" tabindex="0">
            {list(&errors, page)}
            if !others.is_empty() {
                <details class="folded">
                    {fold(&others)}
                    {list(&others, page)}
                </details>
            }
        </section>
    }
}

/// As much of the first problem as fits a line, and how many there are.
fn fold(reports: &[&Report]) -> Html {
    let severity = severity_name(reports[0].severity);
    let counts = [Severity::Warning, Severity::Note]
        .into_iter()
        .filter_map(|severity| {
            let count = reports
                .iter()
                .filter(|report| report.severity == severity)
                .count();
            (count > 0).then(|| counted(count as u64, severity_name(severity)))
        });
    html! {
        <summary class={classes!("problem", severity)}>
            {icon(severity)}
            <span class="first grow">
                <strong>{severity}{": "}</strong>{sentence(&reports[0].message)}
            </span>
            <span class="badge">{counts.collect::<Vec<_>>().join(", ")}</span>
            {icon("chevron")}
        </summary>
    }
}

fn list(reports: &[&Report], page: &Page) -> Html {
    let reveal = page.reveal();
    let entry = |report: &&Report| {
        let show = report
            .step
            .map(|step| button("small", "Show the step", page.jump(step)));
        problem(report, &reveal, show)
    };
    let left_out = reports.len().saturating_sub(MOST_LISTED) as u64;
    html! {
        <>
            <ul>{for reports.iter().take(MOST_LISTED).map(entry)}</ul>
            if left_out > 0 {
                <p class="problem muted">{format!("and {}", counted(left_out, "more problem"))}</p>
            }
        </>
    }
}
