//! "Compile and run": the result, as a C program.

use std::rc::Rc;

use macrolens_api::kernel::{Outcome, Program};
use macrolens_api::result::{GetProgram, TraceReports};
use macrolens_core::options::Standard;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::Endpoint;
use crate::engine::{Answers, RunHandle, document};
use crate::page::{Failure, Page};
use crate::shell::{self, Dialog};
use crate::widgets::dialog::Modal;
use crate::widgets::reports::problem;

#[derive(Properties, PartialEq)]
pub struct ProgramProps {
    pub answers: Answers,
    pub endpoint: Endpoint,
    pub standard: Standard,
}

#[component]
pub fn ProgramDialog(props: &ProgramProps) -> Html {
    let outcome = use_state(|| None);
    // Only once: no code runs but at the user's click.
    use_effect_with((), {
        let running = compile_and_run(
            props.answers.run.clone(),
            props.endpoint.clone(),
            props.standard,
        );
        let outcome = outcome.setter();
        |()| spawn_local(async move { outcome.set(Some(Rc::new(running.await))) })
    });
    let page = &props.answers.page;
    let body = match outcome.as_deref() {
        None => html! { <p class="muted">{"Compiling…"}</p> },
        Some(Ok(outcome)) => draw(outcome, page),
        Some(Err(Failure(message))) => html! { <p class="failure">{message}</p> },
    };
    html! {
        <Modal page={page.clone()} dialog={Dialog::Program} title="Compile and run">
            <div class="stack" role="status">{body}</div>
        </Modal>
    }
}

async fn compile_and_run(
    run: RunHandle,
    endpoint: Endpoint,
    standard: Standard,
) -> Result<Outcome, Failure> {
    let source = run
        .ask(GetProgram {
            document: document(),
        })
        .await?;
    let outcome: Outcome = endpoint
        .post(
            "run",
            &Program {
                source,
                std: standard,
            },
        )
        .await?;
    let reports = run
        .ask(TraceReports {
            document: document(),
            reports: outcome.reports,
        })
        .await?;
    Ok(Outcome { reports, ..outcome })
}

fn draw(outcome: &Outcome, page: &Page) -> Html {
    let closer = page.clone();
    let reveal = page.reveal().reform(move |place| {
        closer.send(shell::Message::Close(Dialog::Program));
        place
    });
    html! {
        <>
            if !outcome.output.is_empty() {
                <pre class="card" tabindex="0">{&outcome.output}</pre>
            } else if outcome.ok {
                <p class="muted">{"It printed nothing."}</p>
            }
            if !outcome.reports.is_empty() {
                <ul>{for outcome.reports.iter().map(|report| problem(report, &reveal, None))}</ul>
            }
            if outcome.ok {
                <p class="muted">{"The program exited with status 0."}</p>
            }
        </>
    }
}
