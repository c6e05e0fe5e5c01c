//! Notebooks in Jupyter's format, nbformat 4.5.

use macrolens_core::metac::notebook::{self, Cell, CellResult, Content};
use serde::Deserialize;
use serde_json::{Value, json};

/// Jupyter writes a text whole, or as a list of lines.
#[derive(Deserialize)]
#[serde(untagged)]
enum Text {
    Whole(String),
    Lines(Vec<String>),
}

impl Text {
    fn joined(self) -> String {
        match self {
            Text::Whole(text) => text,
            Text::Lines(lines) => lines.concat(),
        }
    }
}

#[derive(Deserialize)]
struct JupyterCell {
    cell_type: String,
    source: Option<Text>,
    execution_count: Option<u32>,
    #[serde(default)]
    outputs: Vec<Output>,
}

#[derive(Deserialize)]
struct Output {
    /// A stream's.
    text: Option<Text>,
    /// A value's.
    data: Option<Representations>,
    /// An error's.
    evalue: Option<Text>,
}

#[derive(Deserialize)]
struct Representations {
    #[serde(rename = "text/plain")]
    plain: Option<Text>,
}

/// The `.mc` file for a notebook's `cells`, unless they are damaged.
pub(crate) fn read_cells(cells: Value) -> Option<String> {
    let cells: Vec<JupyterCell> = serde_json::from_value(cells).ok()?;
    let cells: Vec<Cell> = cells.into_iter().map(|cell| content(cell).into()).collect();
    Some(notebook::print(&cells))
}

fn content(cell: JupyterCell) -> Content {
    let texts = cell.outputs.into_iter().filter_map(|output| {
        let value = output.data.and_then(|data| data.plain);
        output.text.or(value).or(output.evalue)
    });
    let text = texts.map(Text::joined).collect();
    let number = cell.execution_count.filter(|&number| number > 0);
    Content {
        is_markdown: cell.cell_type != "code",
        source: cell.source.map(Text::joined).unwrap_or_default(),
        result: number.map(|number| CellResult { number, text }),
    }
}

pub(crate) fn write(cells: &[Cell]) -> String {
    let cells: Vec<Value> = (1..)
        .zip(cells)
        .map(|(number, cell)| jupyter_cell(number, &cell.content))
        .collect();
    let metadata = json!({
        "kernelspec": { "name": "metac", "display_name": "MetaC" },
        "language_info": { "name": "c", "file_extension": ".mc" },
    });
    let notebook =
        json!({ "nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells });
    format!("{notebook:#}")
}

fn jupyter_cell(number: usize, content: &Content) -> Value {
    let mut cell = json!({
        "cell_type": if content.is_markdown { "markdown" } else { "code" },
        "id": format!("cell-{number}"),
        "metadata": {},
        "source": content.source,
    });
    if !content.is_markdown {
        let outputs = content.result.iter().map(|result| {
            json!({
                "output_type": "execute_result",
                "execution_count": result.number,
                "data": { "text/plain": result.text },
                "metadata": {},
            })
        });
        cell["outputs"] = outputs.collect();
        cell["execution_count"] = content.result.as_ref().map(|result| result.number).into();
    }
    cell
}
