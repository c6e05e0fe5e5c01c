//! The Share dialog.

use macrolens_api::documents::{Open, Task};
use macrolens_api::export::{ExportCalls, ExportFlames, ExportSteps, ExportTree, Notation};
use macrolens_api::sharing::{Address, LinkToCompilerExplorer, Share, Snippets};
use macrolens_core::options::Language;
use macrolens_core::project::{Document, Project, View};
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::{export, title_of};
use crate::engine::{Answers, Group, RunHandle, document, use_reply};
use crate::page::Failure;
use crate::shell::Dialog;
use crate::widgets::dialog::Modal;
use crate::widgets::{button, field, typed_in};
use crate::{bridge, browser};

/// How many steps the dialog offers to export.
const OFFERED_STEPS: u64 = 20;

#[derive(Properties, PartialEq)]
pub struct ShareProps {
    pub answers: Answers,
    pub document: Document,
}

#[component]
pub fn ShareDialog(ShareProps { answers, document }: &ShareProps) -> Html {
    let status = use_state(String::new);
    let request = Share {
        base: bridge::site_url(),
        contents: document.clone(),
    };
    let snippets = use_reply(&answers.page, request);
    let setter = status.setter();
    let tell = Callback::from(move |text| setter.set(text));
    html! {
        <Modal page={answers.page.clone()} dialog={Dialog::Share} title="Share">
            if let Some(snippets) = snippets {
                {links(&snippets, document, &tell)}
                <CompilerExplorerLink answers={answers.clone()} document={document.clone()} />
                <h3>{"For slides and notes"}</h3>
                <Handouts answers={answers.clone()} document={document.clone()} {tell} />
            } else {
                <p class="muted">{"Making the link…"}</p>
            }
            <p class="muted" role="status">{&*status}</p>
        </Modal>
    }
}

/// A sentence on a link that may be too long, or nothing.
pub fn warning_about(link: &Address) -> String {
    let warning = link.warning.as_ref();
    warning
        .map(|warning| format!("A file is safer: {warning}."))
        .unwrap_or_default()
}

fn links(snippets: &Snippets, document: &Document, tell: &Callback<String>) -> Html {
    let copy = |label: &'static str, text: &String| {
        let text = text.clone();
        let tell = tell.clone();
        let onclick = move |_| {
            let text = text.clone();
            report(
                async move { Ok(bridge::copy_text(&text).await?) },
                "Copied.",
                &tell,
            );
        };
        button("", label, onclick.into())
    };
    let select = |event: FocusEvent| event.target_unchecked_into::<HtmlInputElement>().select();
    let link = html! {
        <input type="text" readonly=true value={snippets.link.url.clone()} onfocus={select} />
    };
    let document = document.clone();
    let download = Callback::from(move |_| export(&title_of(&document), &document));
    let emphasis = if snippets.link.warning.is_some() {
        "accent"
    } else {
        ""
    };
    html! {
        <>
            {field("Link", link)}
            <p class="failure">{warning_about(&snippets.link)}</p>
            <div class="row wrapping">
                {copy("Copy the link", &snippets.link.url)}
                {copy("Copy as Markdown", &snippets.markdown)}
                {copy("Copy embed code", &snippets.embed)}
                {copy("Copy an iframe", &snippets.frame)}
                {button(emphasis, "Download as a file", download)}
            </div>
        </>
    }
}

/// Does some work, and then tells `done` or why it failed.
fn report(
    work: impl Future<Output = Result<(), Failure>> + 'static,
    done: &'static str,
    tell: &Callback<String>,
) {
    let tell = tell.clone();
    spawn_local(async move {
        tell.emit(
            work.await
                .map_or_else(|Failure(why)| why, |()| done.to_owned()),
        )
    });
}

#[component]
fn CompilerExplorerLink(ShareProps { answers, document }: &ShareProps) -> Html {
    let link = use_state(|| None);
    use_effect_with(answers.clone(), {
        let project = document.project.clone();
        let link = link.setter();
        move |answers| {
            let answers = answers.clone();
            spawn_local(
                async move { link.set(compiler_explorer_link(&answers, &project).await.ok()) },
            );
        }
    });
    let Some(link) = &*link else {
        return Html::default();
    };
    let warning = link
        .warning
        .as_ref()
        .map(|warning| format!("; {warning}"))
        .unwrap_or_default();
    html! {
        <p>
            <a href={link.url.clone()} target="_blank" rel="noreferrer">
                {"Open in Compiler Explorer"}
            </a>
            <span class="muted">{format!(" sends the expanded C to godbolt.org{warning}.")}</span>
        </p>
    }
}

async fn compiler_explorer_link(
    answers: &Answers,
    project: &Project,
) -> macrolens_api::Result<Address> {
    if project.settings.language != Language::Metac {
        return answers
            .run
            .ask(LinkToCompilerExplorer {
                document: document(),
            })
            .await;
    }
    // The page's run of MetaC gives values, and a compiler needs the C.
    let open = Open {
        task: Task::Translate,
        ..Open::new("translation", project)
    };
    let request = LinkToCompilerExplorer {
        document: open.document.clone(),
    };
    answers
        .page
        .engine
        .ask_about(Group::Run, &open, &request)
        .await
}

#[derive(Clone, Copy)]
enum Handout {
    Steps(Notation),
    /// The tree in MetaC's explorer.
    Tree,
    Calls,
    Flames,
}

impl Handout {
    async fn download(self, run: RunHandle, first: u64, last: u64) -> Result<(), Failure> {
        let document = document();
        let text = match self {
            Handout::Steps(notation) => {
                run.ask(ExportSteps {
                    document,
                    first,
                    last,
                    notation,
                })
                .await
            }
            Handout::Tree => run.ask(ExportTree { document }).await,
            Handout::Calls => run.ask(ExportCalls { document }).await,
            Handout::Flames => run.ask(ExportFlames { document }).await,
        };
        let name = match self {
            Handout::Steps(Notation::Markdown) => "steps.md",
            Handout::Steps(Notation::Latex) => "steps.tex",
            Handout::Tree | Handout::Calls => "tree.svg",
            Handout::Flames => "flames.svg",
        };
        browser::download(name, &text?);
        Ok(())
    }
}

#[derive(Properties, PartialEq)]
struct HandoutsProps {
    answers: Answers,
    document: Document,
    tell: Callback<String>,
}

#[component]
fn Handouts(
    HandoutsProps {
        answers,
        document,
        tell,
    }: &HandoutsProps,
) -> Html {
    let first = use_node_ref();
    let last = use_node_ref();
    let number = |label, offered: u64, node: &NodeRef| {
        field(
            label,
            html! { <input type="number" ~defaultValue={offered.to_string()} ref={node} /> },
        )
    };
    let save = |label: &'static str, handout: Handout| {
        let fields = [first.clone(), last.clone()];
        let run = answers.run.clone();
        let tell = tell.clone();
        let onclick = move |_| {
            let [first, last] = fields
                .each_ref()
                .map(|field| typed_in(field).parse().unwrap_or(0));
            report(handout.download(run.clone(), first, last), "", &tell);
        };
        button("", label, onclick.into())
    };
    let settings = &document.project.settings;
    let is_explorer = settings.language == Language::Metac && settings.view == View::Explorer;
    html! {
        <>
            <div class="row">
                {number("From step", document.step, &first)}
                {number("To step", document.step.saturating_add(OFFERED_STEPS - 1), &last)}
            </div>
            <div class="row wrapping">
                {save("Steps as Markdown", Handout::Steps(Notation::Markdown))}
                {save("Steps as LaTeX", Handout::Steps(Notation::Latex))}
                {save("Tree as SVG", if is_explorer { Handout::Tree } else { Handout::Calls })}
                {save("Flame graph as SVG", Handout::Flames)}
            </div>
        </>
    }
}
