//! The rule for a result that keeps its source's line breaks, as `gcc -E -P` does.

use super::{Output, TokenKind};

/// Goes through the tokens of a result in order, and tells which start a line.
#[derive(Clone, Copy, Default)]
pub(crate) struct Breaker {
    /// How many of the source's lines it has passed.
    pub lines_passed: usize,
    /// Whether a line has begun that more tokens may join.
    has_open_line: bool,
}

impl Breaker {
    /// The indentation of the line that the token at `index` starts, if it starts one. A line that
    /// `is_full` is broken where it can be.
    #[inline(always)]
    pub fn new_line<O>(&mut self, output: &O, index: usize, is_full: bool) -> Option<u32>
    where
        O: Output + ?Sized,
    {
        let mut indent = None;
        while let Some(line) = output.source_lines().get(self.lines_passed)
            && line.first_token as usize <= index
        {
            indent = Some(line.indent);
            self.lines_passed += 1;
        }
        let (text, kind) = output.spelling(index);
        let is_directive = kind == TokenKind::Directive;
        let had_open_line = std::mem::replace(&mut self.has_open_line, !is_directive);
        // A `#` at the start of a line would be read back as a directive.
        let may_start_line = !matches!(text, "#" | "%:") || output.is_verbatim();
        if is_directive {
            Some(0)
        } else if !had_open_line || may_start_line && (indent.is_some() || is_full) {
            Some(indent.unwrap_or(0).max(u32::from(!may_start_line)))
        } else {
            None
        }
    }

    /// The index before which only a directive can start a line, unless this one gets full.
    #[inline(always)]
    pub fn end_of_open_line(&self, output: &(impl Output + ?Sized)) -> usize {
        match output.source_lines().get(self.lines_passed) {
            _ if !self.has_open_line => 0,
            Some(line) => line.first_token as usize,
            None => usize::MAX,
        }
    }
}

/// What ends a line whose last byte is `last`.
pub(crate) fn line_end(last: Option<&u8>, output: &(impl Output + ?Sized)) -> &'static str {
    // A final backslash would join the next line.
    match last {
        Some(b'\\') if !output.is_verbatim() => "/**/\n",
        _ => "\n",
    }
}
