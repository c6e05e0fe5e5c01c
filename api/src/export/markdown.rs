//! Steps as Markdown.

use crate::step::{StateRow, Step};

/// A code block whose fence is longer than any run of backquotes in `text`.
pub fn fenced(text: &str, language: &str) -> String {
    let runs = text.split(|character| character != '`').map(str::len);
    let fence = "`".repeat(runs.max().unwrap_or(0).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}\n", text.trim_end())
}

pub(super) fn steps(steps: &[Step]) -> String {
    steps.iter().map(step).collect::<Vec<_>>().join("\n")
}

fn step(step: &Step) -> String {
    let parts = [
        ("before", &step.before),
        ("after", &step.after),
        ("where", &step.bindings),
    ];
    let lines = parts
        .into_iter()
        .flat_map(|(title, rows)| rows.iter().map(move |row| line(title, row)));
    format!(
        "### Step {}: {}\n\n{}\n\n{}",
        step.position,
        step.rule,
        prose(&step.sentence),
        fenced(&lines.collect::<String>(), "")
    )
}

fn line(title: &str, row: &StateRow) -> String {
    let equals = if row.label.is_empty() { "" } else { " = " };
    format!("{title:<7}{}{equals}{}\n", row.label, row.text())
}

/// Escapes what would be markup outside the sentence's code.
fn prose(sentence: &str) -> String {
    let mut escaped = String::new();
    let mut is_code = false;
    for character in sentence.chars() {
        is_code ^= character == '`';
        if !is_code && "<>&*_[]\\".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
