//! Giving expanded code the lines and columns of the cell that it came from.
//!
//! Trees are interned and so have no positions. But most of a cell's words survive expansion in order, and a
//! diff finds them; what a macro added takes the line of the word before it.

use std::fmt::Write;
use std::time::{Duration, Instant};

use macrolens_core::metac::{Word, words};
use macrolens_core::trace::TokenKind;
use similar::{Algorithm, DiffOp, capture_diff_slices_deadline};

/// Past this, a rougher match will do.
const PATIENCE: Duration = Duration::from_millis(100);
/// Further padding would make long lines quadratic.
const LAST_COLUMN: usize = 400;

#[derive(Default)]
pub struct Source {
    name: String,
    first_line: usize,
    text: String,
}

fn anchors(code: &str) -> Vec<Word<'_>> {
    words(code)
        .into_iter()
        .filter(|word| {
            matches!(
                word.kind,
                TokenKind::Name | TokenKind::Number | TokenKind::String
            )
        })
        .collect()
}

impl Source {
    pub fn new(name: &str, first_line: usize, text: &str) -> Source {
        Source {
            name: name.replace(['"', '\\', '\n'], ""),
            first_line,
            text: text.to_owned(),
        }
    }

    /// The directive that puts what follows on the cell's first line.
    pub fn start(&self) -> String {
        format!("\n#line {} \"{}\"\n", self.first_line, self.name)
    }

    /// `code` with `#line` directives and spaces that put each of the cell's words where it was written.
    pub fn locate(&self, code: &str) -> String {
        let written = anchors(&self.text);
        let expanded = anchors(code);
        let [old, new] = [&written, &expanded]
            .map(|words| words.iter().map(|word| word.text).collect::<Vec<_>>());
        let pairs = capture_diff_slices_deadline(
            Algorithm::Myers,
            &old,
            &new,
            Some(Instant::now() + PATIENCE),
        )
        .into_iter()
        .flat_map(|operation| match operation {
            DiffOp::Equal {
                old_index,
                new_index,
                len,
            } => written[old_index..old_index + len]
                .iter()
                .zip(&expanded[new_index..]),
            _ => written[..0].iter().zip(&expanded[..0]),
        });
        let line_starts: Vec<usize> = [0]
            .into_iter()
            .chain(self.text.match_indices('\n').map(|(end, _)| end + 1))
            .collect();
        let mut located = self.start();
        let mut copied = 0;
        let mut at = (0, 0);
        for (origin, word) in pairs {
            let line = line_starts.partition_point(|&start| start <= origin.start) - 1;
            let column = self.text[line_starts[line]..origin.start]
                .chars()
                .take(LAST_COLUMN)
                .count();
            located.push_str(&code[copied..word.start]);
            at.1 += word.start - std::mem::replace(&mut copied, word.start);
            if at.0 != line || at.1 > column && column < LAST_COLUMN {
                let _ = write!(located, "\n#line {}\n", self.first_line + line);
                at = (line, 0);
            }
            located.extend(std::iter::repeat_n(' ', column.saturating_sub(at.1)));
            at.1 = at.1.max(column);
        }
        located + &code[copied..]
    }
}
