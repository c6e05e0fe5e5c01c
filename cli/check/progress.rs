//! The line that tells a person at a terminal how many files are done.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::report::Style;

const TEMPLATE: &str = "Checked {human_pos} of {human_len} files {wide_bar} {elapsed}";
/// The line's clock goes on while a slow file is checked.
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

/// Draws on standard error if that is a terminal, and erases itself when it is dropped. Whatever
/// else is printed meanwhile must go through [`ProgressBar::suspend`].
pub fn start(files: usize, style: Style) -> ProgressBar {
    let bar = match style {
        Style::Text => ProgressBar::new(files as u64),
        Style::Json => ProgressBar::hidden(),
    };
    if !bar.is_hidden() {
        bar.set_style(ProgressStyle::with_template(TEMPLATE).expect("the template is valid"));
        bar.enable_steady_tick(REDRAW_INTERVAL);
    }
    bar.with_finish(ProgressFinish::AndClear)
}
