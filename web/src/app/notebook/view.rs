//! Drawing the notebook.

use std::rc::Rc;

use macrolens_api::kernel::Request;
use macrolens_api::notebook::CELL_FILE;
use macrolens_api::prose::ReadProse;
use macrolens_core::diagnostic::{Report, ReportLink};
use macrolens_core::source::Place;
use macrolens_core::trace::Direction::{Backward, Forward};
use yew::prelude::*;

use super::cell::Cell;
use super::cells::Edit;
use super::{Message, Notebook, Which, keys, runner};
use crate::bridge::json;
use crate::engine::use_reply;
use crate::files::Files;
use crate::page::Page;
use crate::widgets::{button, icon, icon_button, prose, reports, sentence};

pub fn view(notebook: &Notebook, files: &Files, page: &Page) -> Html {
    let is_loaded = notebook.is_current(&files.project);
    let cells = notebook
        .cells
        .list
        .iter()
        .enumerate()
        .filter(|_| is_loaded)
        .map(|(index, cell)| {
            html! {
                <CellView key={cell.id} page={page.clone()} cell={cell.clone()} number={index + 1}
                    is_chosen={index == notebook.cells.index} />
            }
        });
    html! {
        <div class="notebook" role="region" aria-label="Notebook">
            <fieldset class="bar pane-bar notebook-bar" disabled={!is_loaded}>
                {toolbar(page)}
            </fieldset>
            <div class="banner" role="alert">{notebook.runner.is_lost.then(|| loss(page))}</div>
            <div class="cells">{for cells}</div>
        </div>
    }
}

/// An icon's button whose tooltip names its keys.
fn keyed_button(
    picture: &str,
    label: &'static str,
    keys: &str,
    onclick: Callback<MouseEvent>,
) -> Html {
    html! {
        <button type="button" class="icon-button" aria-label={label}
            title={format!("{label} ({keys})")} {onclick}>{icon(picture)}</button>
    }
}

fn toolbar(page: &Page) -> Html {
    let append = |is_markdown| page.on(Message::Edit(Edit::Append { is_markdown }));
    html! {
        <>
            {keyed_button("play", "Run the cell", "Shift+Enter", page.on(Message::RunAndAdvance))}
            {button("quiet", "Run all", page.on(Message::Run(Which::All)))}
            {button("quiet", "Run up to here", page.on(Message::Run(Which::UpToChosen)))}
            {keyed_button("stop", "Interrupt", "I I", page.on(runner::Message::Interrupt))}
            {keyed_button("restart", "Restart", "0 0", page.on(runner::Message::Restart))}
            {button("quiet", "Clear results", page.on(Message::Edit(Edit::ClearResults)))}
            <span class="spacer" />
            <button type="button" class="quiet" title="Add a cell below (B)"
                onclick={append(false)}>
                {"+ Code"}
            </button>
            {button("quiet", "+ Markdown", append(true))}
            {icon_button("download", "Save as .mc", page.on(Message::Download))}
        </>
    }
}

fn loss(page: &Page) -> Html {
    html! {
        <>
            <span class="grow">
                {"The service no longer has this notebook's kernel, "}
                {"and so none of its definitions."}
            </span>
            {button("small accent", "Replay the cells", page.on(runner::Message::Replay))}
            {button("small", "Start afresh", page.on(runner::Message::Restart))}
        </>
    }
}

#[derive(Properties)]
struct CellProps {
    page: Page,
    cell: Rc<Cell>,
    /// Its place in the notebook, from 1.
    number: usize,
    is_chosen: bool,
}

impl PartialEq for CellProps {
    fn eq(&self, other: &CellProps) -> bool {
        Rc::ptr_eq(&self.cell, &other.cell)
            && self.number == other.number
            && self.is_chosen == other.is_chosen
    }
}

#[component]
fn CellView(props: &CellProps) -> Html {
    let CellProps {
        page,
        cell,
        is_chosen,
        ..
    } = props;
    let label = format!("Cell {}", props.number);
    let editor = cell.editor.clone();
    use_effect_with(
        (label.clone(), cell.is_markdown()),
        move |(label, is_markdown)| {
            editor.code_mirror.configure(label, *is_markdown);
        },
    );
    let editor = cell.editor.clone();
    let is_here = |report: &&Report| {
        report
            .place
            .as_ref()
            .is_some_and(|place| place.file == CELL_FILE)
    };
    let marked: Vec<&Report> = cell
        .reports
        .iter()
        .filter(is_here)
        .filter(|_| !cell.is_edited())
        .collect();
    use_effect_with(json(&marked), move |reports| {
        editor.code_mirror.annotate(reports)
    });

    let root = cell.root.clone();
    let sender = page.clone();
    let onkeydown = move |event: KeyboardEvent| {
        let is_on_cell = event.target() == root.get().map(Into::into);
        for message in keys::messages_for(&event, is_on_cell) {
            event.prevent_default();
            sender.send(message);
        }
    };
    html! {
        <div class={classes!("cell", is_chosen.then_some("chosen"))} role="group" aria-label={label}
            tabindex={if *is_chosen { "0" } else { "-1" }} ref={&cell.root} {onkeydown}
            onfocusin={page.on(Message::Edit(Edit::Choose(cell.id)))}>
            {prompt(cell)}
            <div class="cell-body">
                <div>{Html::VRef(cell.editor.code_mirror.dom().into())}</div>
                if cell.is_drawn {
                    <Markdown page={page.clone()} text={Rc::from(cell.source())} />
                }
                <pre class="cell-output" role="status">{&cell.output}</pre>
                if let Some(stack) = &cell.pause {
                    {pause(stack, page)}
                }
                if !cell.reports.is_empty() {
                    <div class="cell-problems">{for cell.reports.iter().map(problem)}</div>
                }
            </div>
            if *is_chosen {
                {tools(page)}
            }
        </div>
    }
}

fn prompt(cell: &Cell) -> Html {
    let number = match &cell.saved.content.result {
        _ if cell.is_markdown() => String::new(),
        _ if cell.is_waiting => "[*]".to_owned(),
        Some(result) => format!("[{}]", result.number),
        None => "[ ]".to_owned(),
    };
    html! {
        <span class="cell-prompt">
            {number}
            if cell.is_edited() {
                <span class="edited" title="Edited since it ran">{"edited"}</span>
            }
        </span>
    }
}

fn tools(page: &Page) -> Html {
    let edit = |edit| page.on(Message::Edit(edit));
    html! {
        <div class="cell-tools">
            {icon_button("target", "Show its steps", page.on(Message::ShowSteps))}
            {icon_button("up", "Move up", edit(Edit::Move(Backward)))}
            {icon_button("down", "Move down", edit(Edit::Move(Forward)))}
            {keyed_button("close", "Delete the cell", "D D; Z brings it back", edit(Edit::Delete))}
        </div>
    }
}

fn pause(stack: &[String], page: &Page) -> Html {
    let resume = |label, signal| button("small", label, page.on(runner::Message::Resume(signal)));
    html! {
        <div class="cell-pause">
            <p>{"Paused at a breakpoint:"}</p>
            <ol>{for stack.iter().map(|frame| html! { <li>{frame}</li> })}</ol>
            <div class="row">
                {resume("Continue the cell", Request::Continue)}
                {resume("Abandon the cell", Request::Abandon)}
            </div>
        </div>
    }
}

fn problem(report: &Report) -> Html {
    let located = |message: &str, place: &Option<Place>| {
        let line = place.as_ref().map(|place| match &*place.file {
            CELL_FILE => format!(" (line {})", place.line),
            file => format!(" ({file}, line {})", place.line),
        });
        html! { <>{sentence(message)}{line}</> }
    };
    let link = |link: &ReportLink| html! { <li>{located(&link.message, &link.place)}</li> };
    html! {
        <div>
            <p>{located(&report.message, &report.place)}</p>
            <ol>{for report.chain.iter().map(link)}</ol>
            {reports::hints(report)}
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct MarkdownProps {
    page: Page,
    text: Rc<str>,
}

#[component]
fn Markdown(MarkdownProps { page, text }: &MarkdownProps) -> Html {
    // The engine may be busy with a cell, and until it is free the text shows as it is.
    let drawn = match use_reply(page, ReadProse { text: text.clone() }) {
        Some(parsed) => prose::draw(&parsed, &mut prose::code_block),
        None => html! { <div class="prose">{&**text}</div> },
    };
    html! { <div class="cell-prose" ondblclick={page.on(Message::Edit(Edit::Enter))}>{drawn}</div> }
}
