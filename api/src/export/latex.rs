//! Steps as LaTeX, in the notation of the Metalang99 specification.

use macrolens_core::trace::{Piece, Register, TokenKind, text_of};

use crate::step::{StateRow, Step};

pub(super) fn steps(steps: &[Step]) -> String {
    let mut text = "% Needs \\usepackage{amsmath}.\n\\begin{align*}\n".to_owned();
    for step in steps {
        let rule = step.rule.replace('-', "\\mbox{-}");
        text += &state(&step.before);
        text += &format!(" & \\ \\underrightarrow{{(\\mathit{{{rule}}})}} \\\\\n");
    }
    text += &state(steps.last().map_or(&[], |step| &step.after));
    text + " &\n\\end{align*}\n"
}

/// A machine's state has each frame of K inside the next.
fn state(rows: &[StateRow]) -> String {
    let (frames, others): (Vec<&StateRow>, Vec<&StateRow>) =
        rows.iter().partition(|row| row.is_continuation());
    let others: Vec<String> = others.iter().map(|row| code(&row.pieces)).collect();
    if frames.is_empty() {
        return others.join(";\\ ");
    }
    let mut continuation = String::new();
    for row in frames.into_iter().rev() {
        continuation = match row.register {
            Some(Register::Frame(_)) => format!("\\langle {continuation}; {} \\rangle", frame(row)),
            Some(Register::EarlierFrames) => "\\ldots".to_owned(),
            _ => code(&row.pieces),
        };
    }
    format!("\\langle {continuation}; {} \\rangle", others.join("; "))
}

/// A frame's folder, accumulator and control.
fn frame(row: &StateRow) -> String {
    let parts = row
        .pieces
        .split(|piece| piece.kind == TokenKind::Notation && piece.text == ";");
    parts.map(code).collect::<Vec<_>>().join("; ")
}

fn code(pieces: &[Piece]) -> String {
    let words: Vec<String> = text_of(pieces).split_whitespace().map(escape).collect();
    let text = words.join(" ");
    // The specification sets its own symbols, such as `halt` and `()`, as mathematics.
    let is_symbol = matches!(pieces, [only] if only.kind == TokenKind::Notation)
        && text
            .chars()
            .all(|letter| letter.is_ascii_lowercase() || "()".contains(letter));
    if is_symbol {
        text
    } else {
        format!("\\texttt{{{text}}}")
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '⟨' => escaped += "\\ensuremath{\\langle}",
            '⟩' => escaped += "\\ensuremath{\\rangle}",
            '…' => escaped += "\\ldots{}",
            '—' => escaped += "---",
            '\\' => escaped += "\\textbackslash{}",
            '^' => escaped += "\\textasciicircum{}",
            '~' => escaped += "\\textasciitilde{}",
            '`' => escaped += "\\textasciigrave{}",
            '{' | '}' | '#' | '$' | '%' | '&' | '_' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}
