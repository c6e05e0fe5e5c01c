//! Results and errors in the forms that Jupyter shows.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jupyter_protocol::{Media, MediaType};
use macrolens_api::export::{escape_markup, figure_as_svg};
use macrolens_api::problems::Problem;
use macrolens_core::diagnostic::{Report, Severity};
use macrolens_core::metac::Figure;

use crate::report;

/// The drawing of a larger tree starts folded, since it would push the next cell off the screen.
const MOST_UNFOLDED_NODES: usize = 30;

/// One thing in several forms, of which a client shows the richest that it can.
#[derive(Default)]
pub struct Bundle {
    pub text: String,
    html: Option<String>,
    svg: Option<String>,
}

impl From<Bundle> for Media {
    fn from(bundle: Bundle) -> Media {
        let mut forms = vec![MediaType::Plain(bundle.text)];
        forms.extend(bundle.html.map(MediaType::Html));
        forms.extend(bundle.svg.map(MediaType::Svg));
        forms.into()
    }
}

impl Bundle {
    pub fn plain(text: String) -> Bundle {
        Bundle {
            text,
            ..Bundle::default()
        }
    }

    /// A tree's text, and its drawing unless it is an atom or too large.
    pub fn tree(text: String, figure: Option<&Figure>) -> Bundle {
        let Some(figure) = figure.filter(|figure| figure.nodes.len() > 1) else {
            return Bundle::plain(text);
        };
        let svg = figure_as_svg(figure);
        let is_small = figure.nodes.len() <= MOST_UNFOLDED_NODES;
        // A client would show the SVG in place of the text, so the HTML has both. The drawing is
        // an image there, which keeps its styles from reaching the rest of the page.
        let html = format!(
            "<pre style=\"margin: 0.4em 0\">{}</pre><details{}><summary>Tree</summary>\
             <img alt=\"{}\" src=\"data:image/svg+xml;base64,{}\"></details>",
            escape_markup(&text),
            if is_small { " open" } else { "" },
            escape_markup(&figure.text),
            STANDARD.encode(&svg),
        );
        Bundle {
            text,
            html: Some(html),
            svg: Some(svg),
        }
    }

    pub fn link_to_steps(url: &str) -> Bundle {
        let title = "Step through it in Macrolens";
        let address = escape_markup(url);
        Bundle {
            text: format!("{title}: {url}"),
            html: Some(format!(
                "<a href=\"{address}\" target=\"_blank\" rel=\"noopener\">{title}</a>"
            )),
            svg: None,
        }
    }
}

/// Why a cell failed, under the protocol's names.
pub struct CellError {
    /// The kind of error.
    pub ename: String,
    /// The first error's message.
    pub evalue: String,
    /// All that a notebook shows: the diagnostics, as on a terminal.
    pub traceback: Vec<String>,
}

impl CellError {
    pub fn new(label: &str, problems: &[Problem]) -> CellError {
        let mut reports = problems.iter().map(|problem| &problem.report);
        let first = reports.find(|report| report.severity == Severity::Error);
        let message = first.map_or("", |report| &report.message);
        let without_label = message.strip_prefix(&format!("{label}: "));
        CellError {
            ename: label.to_owned(),
            evalue: without_label.unwrap_or(message).to_owned(),
            traceback: problems.iter().map(report::render).collect(),
        }
    }

    /// An error that has no place.
    pub fn of_message(label: &str, message: &str) -> CellError {
        CellError::new(label, &[Report::new(Severity::Error, message).into()])
    }

    /// The cell asks for something that the kernel does not have.
    pub fn usage(message: &str) -> CellError {
        CellError::of_message("usage error", message)
    }
}

impl From<crate::Failure> for CellError {
    fn from(failure: crate::Failure) -> CellError {
        CellError::usage(&failure.message())
    }
}

impl From<macrolens_api::Error> for CellError {
    fn from(error: macrolens_api::Error) -> CellError {
        CellError::usage(&error.message)
    }
}
