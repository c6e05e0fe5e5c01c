//! Laying a result out as readable C, by its brackets and semicolons alone.

use super::layout::LOOK_AHEAD;
use super::{Layout, Line, Output, TokenKind};

const INDENT: u32 = 4;
const WIDTH: usize = 100;
/// Deeper blocks are not indented further, or deep nesting would make the text quadratic.
const DEEPEST: usize = 24;
const CONTROL_WORDS: [&str; 8] = [
    "if", "for", "while", "switch", "return", "else", "do", "case",
];
const SPACED_OPERATORS: [&str; 17] = [
    "=", "==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=", "%=", "|=", "&=", "^=", "<<=",
    ">>=",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    /// `(`, `[`, or braces that stay on their line.
    Inline,
    /// Braces around statements or members, one to a line.
    Block,
    /// Braces around more items than fit on a line.
    List,
}

struct Formatter<'a> {
    output: &'a dyn Output,
    layout: &'a mut Layout,
    open: Vec<Bracket>,
    /// How many of the open brackets indent.
    level: usize,
    column: usize,
    /// Whether the line began with `case` or `default`, and its colon is still to come.
    in_label: bool,
    /// For each `#if` that has not ended, how many brackets were open at it.
    conditionals: Vec<usize>,
}

impl Layout {
    /// One statement or member to a line, indented. The source's own line breaks are kept.
    pub fn formatted(output: &dyn Output) -> Layout {
        let mut layout = Layout::default();
        layout.finish_formatted(output);
        layout
    }

    /// Lays out the tokens that it lacks, as [`Self::formatted`] does.
    pub fn finish_formatted(&mut self, output: &dyn Output) {
        if output.is_verbatim() {
            return self.finish_raw(output, usize::MAX);
        }
        let lacking = self.spaces.len()..output.token_count();
        let mut formatter = Formatter {
            output,
            layout: self,
            open: Vec::new(),
            level: 0,
            column: 0,
            in_label: false,
            conditionals: Vec::new(),
        };
        let mut starts = output.source_lines().iter().peekable();
        let mut wants_break = true;
        for index in lacking {
            while starts
                .next_if(|line| line.first_token as usize <= index)
                .is_some()
            {
                wants_break = true;
            }
            wants_break = formatter.place(index, wants_break);
        }
    }
}

impl Formatter<'_> {
    fn text(&self, index: usize) -> &str {
        if index < self.output.token_count() {
            self.output.spelling(index).0
        } else {
            ""
        }
    }

    /// Places a token, and tells whether a new line should follow.
    fn place(&mut self, index: usize, wants_break: bool) -> bool {
        let (text, kind) = self.output.spelling(index);
        let is_afresh = wants_break && self.open.is_empty() && self.conditionals.is_empty();
        let closed = if matches!(text, ")" | "]" | "}") {
            self.open.pop()
        } else {
            None
        };
        let closes_block = closed.is_some_and(|bracket| bracket != Bracket::Inline);
        self.level -= usize::from(closes_block);
        let is_directive = kind == TokenKind::Directive;
        if is_directive {
            self.follow_conditionals(text);
        }
        let is_too_long = self.column + text.len() > WIDTH
            && (self.text(index - usize::from(index > 0)) == "," || self.column > 2 * WIDTH);
        let must_break =
            index == 0 || is_directive || self.output.spelling(index - 1).1 == TokenKind::Directive;
        let is_hash = matches!(text, "#" | "%:");
        let keeps_spacing = self.output.keeps_spacing(index);
        let may_break = !is_hash && (!keeps_spacing || self.output.is_spaced(index));
        if must_break || may_break && (wants_break || closes_block || is_too_long) {
            let continues = self.open.last() == Some(&Bracket::Inline)
                || !(wants_break || closes_block || self.open.last() == Some(&Bracket::List));
            let indent = if is_directive {
                0
            } else {
                INDENT * (self.level.min(DEEPEST) as u32 + u32::from(continues))
            };
            if is_afresh {
                let line = self.layout.lines.len() as u32;
                self.layout.fresh_starts.push(line);
            }
            self.layout.lines.push(Line {
                first_token: index as u32,
                indent: indent.max(is_hash.into()),
            });
            self.layout.spaces.push(false);
            self.column = indent as usize;
            self.in_label = matches!(text, "case" | "default");
        } else {
            let space = match keeps_spacing {
                true => self.output.is_spaced(index),
                false => self.wants_space(index),
            };
            let space = space || self.output.would_merge(index);
            self.layout.spaces.push(space);
            self.column += usize::from(space);
        }
        self.column += text.len();
        // A directive neither ends a statement nor begins one.
        is_directive && wants_break || self.breaks_after(index, closed)
    }

    /// A brace that each of two branches opens is closed only once.
    fn follow_conditionals(&mut self, directive: &str) {
        let name = directive.trim_start_matches(['#', ' ', '\t']);
        if name.starts_with("if") {
            self.conditionals.push(self.open.len());
        } else if name.starts_with("endif") {
            self.conditionals.pop();
        } else if name.starts_with("el")
            && let Some(&outer) = self.conditionals.last()
        {
            let opened = self.open.drain(outer.min(self.open.len())..);
            self.level -= opened.filter(|&it| it != Bracket::Inline).count();
        }
    }

    fn breaks_after(&mut self, index: usize, closed: Option<Bracket>) -> bool {
        let in_statements = self.open.last() != Some(&Bracket::Inline);
        match self.output.spelling(index).0 {
            "(" | "[" => self.open.push(Bracket::Inline),
            "{" => {
                let bracket = self.classify_braces(index);
                self.open.push(bracket);
                self.level += usize::from(bracket != Bracket::Inline);
                return bracket != Bracket::Inline;
            }
            ";" => return in_statements && self.text(index + 1) != ";",
            ":" if self.in_label => self.in_label = false,
            "," => {
                return self.open.last() == Some(&Bracket::List)
                    && (self.text(index - 1) == "}" || matches!(self.text(index + 1), "." | "["));
            }
            "}" if closed == Some(Bracket::Block) && in_statements => {
                // A name between the brace and a semicolon is a declarator, as in `} point;`.
                let declares = matches!(self.text(index + 2), ";" | "," | "[" | "=")
                    && !matches!(self.text(index + 1), "break" | "continue" | "return");
                return !(matches!(self.text(index + 1), ";" | "," | ")" | "else" | "while")
                    || declares);
            }
            _ => {}
        }
        false
    }

    /// Looks ahead from a `{`, but only as far as a line or two reach.
    fn classify_braces(&self, open: usize) -> Bracket {
        let mut depth = 0;
        let mut width = self.column;
        for index in open..self.output.token_count().min(open + LOOK_AHEAD) {
            let text = self.text(index);
            width += text.len() + usize::from(self.output.is_spaced(index));
            depth += i32::from(text == "{") - i32::from(text == "}");
            if text == ";" {
                return Bracket::Block;
            } else if depth == 0 {
                let is_empty_body = index == open + 1 && self.text(open.wrapping_sub(1)) == ")";
                return if width > WIDTH {
                    Bracket::List
                } else if is_empty_body {
                    Bracket::Block
                } else {
                    Bracket::Inline
                };
            }
        }
        Bracket::List
    }

    fn wants_space(&self, index: usize) -> bool {
        let left = self.text(index - 1);
        let right = self.text(index);
        match (left, right) {
            (_, "," | ";" | ")" | "]")
            | ("(" | "[" | "->", _)
            | (_, "->")
            | ("{", _)
            | (_, "}") => false,
            ("," | ";", _) => true,
            // Not C, but another host's arrow.
            ("=", ">") => self.output.is_spaced(index),
            (_, "{") => true,
            (_, "(") if CONTROL_WORDS.contains(&left) => true,
            ("}", _) => right != "." && right != "[",
            _ if SPACED_OPERATORS.contains(&left) || SPACED_OPERATORS.contains(&right) => true,
            _ => self.output.is_spaced(index),
        }
    }
}
