//! Drawing preprocessor steps: the sentence, the text before and after, and the bindings.

use super::gap::Gap;
use super::macros::{Action, PartKind};
use super::stack::{Activity, OpenCall};
use super::symbols::Symbol;
use super::token::Token;
use super::{Frame, Preprocessor};
use crate::diagnostic::Diagnostic;
use crate::lexer::would_merge;
use crate::source::Span;
use crate::trace::{Piece, Row, Scene, TokenKind};

/// How many tokens of the line are shown on each side of the redex.
const SURROUNDINGS: usize = 24;
/// A longer token is shown cut.
const LONGEST_PIECE: usize = 2000;

impl Preprocessor {
    pub fn piece(&self, token: Token) -> Piece {
        Piece {
            text: self.text(token).to_owned(),
            kind: self.kind(token),
            space: token.is_spaced(),
            marked: false,
            painted: token.is_painted(),
            origin: Some(token.origin()),
        }
    }

    /// The first `most` tokens, packs opened.
    pub fn row(&self, tokens: impl Iterator<Item = Token>, most: usize) -> Row {
        let mut row = Row::default();
        for token in self.state.packs.flatten(tokens) {
            if row.pieces.len() == most {
                row.pieces.push(Piece::ellipsis(true));
                row.is_cut = true;
                break;
            }
            let piece = self.piece(token).cut_to(LONGEST_PIECE.max(most));
            append(
                &mut row,
                Row {
                    pieces: vec![piece],
                    ..Row::default()
                },
            );
        }
        row
    }

    /// The last `most` tokens, packs opened.
    pub fn tail_row(&self, tokens: &[Token], most: usize) -> Row {
        let tail = self.state.packs.tail(tokens, most + 1);
        let is_cut = tail.len() > most;
        let mut row = self
            .row(tail.into_iter().skip(usize::from(is_cut)), most)
            .spaced(is_cut);
        if is_cut {
            row.pieces.insert(0, Piece::ellipsis(false));
            row.is_cut = true;
        }
        row
    }

    fn focus(&self, tokens: &[Token]) -> Row {
        self.row(tokens.iter().copied(), self.probe.detail.tokens)
            .marked()
    }

    /// `focus` between what has been scanned, up to `work[scanned]`, and what is still to be.
    fn line(&self, scanned: usize, focus: Row) -> Vec<Row> {
        self.line_before(scanned, focus, &self.state.input)
    }

    fn line_before(&self, scanned: usize, focus: Row, input: &[Token]) -> Vec<Row> {
        let start = self
            .state
            .frames
            .last()
            .map_or(0, |frame| frame.scan_start as usize)
            .min(scanned);
        let mut row = Row {
            is_cut: false,
            ..self.tail_row(&self.state.work[start..scanned], SURROUNDINGS)
        };
        append(&mut row, focus);
        let mut gap = Gap::NONE;
        let pending = input
            .iter()
            .rev()
            .take_while(|token| !token.is(Symbol::BARRIER))
            .take(4 * SURROUNDINGS);
        let pending = pending.filter_map(move |&token| {
            let token = token.after_gap(std::mem::take(&mut gap));
            if token.is(Symbol::END_OF_MACRO) {
                gap = token.gap();
                return None;
            }
            Some(token)
        });
        append(
            &mut row,
            Row {
                is_cut: false,
                ..self.row(pending, SURROUNDINGS)
            },
        );
        vec![row]
    }

    fn call_line(&self, frame: &Frame, focus: Row) -> Vec<Row> {
        self.line(
            frame.work_start as usize,
            focus.spaced(frame.name.is_spaced()),
        )
    }

    /// The call as it was collected.
    pub(super) fn call_row(&self, frame: &Frame, most: usize) -> Row {
        let mut tokens = vec![frame.name];
        if self.tables.macros[frame.definition as usize].is_function {
            let punctuation = |symbol| frame.name.respelled(symbol);
            tokens.push(punctuation(Symbol::OPEN));
            let arguments = self.state.arguments[frame.first_argument as usize..]
                .iter()
                .take(most);
            for (index, argument) in arguments
                .enumerate()
                .filter(|(index, argument)| *index == 0 || !argument.is_omitted)
            {
                tokens.extend((index > 0).then(|| punctuation(Symbol::COMMA)));
                tokens.extend(self.state.work[argument.raw()].iter().take(most));
            }
            tokens.push(punctuation(Symbol::CLOSE));
        }
        self.row(tokens.into_iter(), most).marked()
    }

    fn body_row(&self, frame: &Frame) -> Row {
        self.focus(&self.tables.macros[frame.definition as usize].body)
    }

    fn call_scene(&self, frame: &Frame, sentence: String, is_expanded: bool) -> Scene {
        let definition = &self.tables.macros[frame.definition as usize];
        let span = if definition.is_function {
            self.call_span_at(frame.name.at)
        } else {
            self.span_of(frame.name)
        };
        let binding = |(index, &parameter): (usize, &Symbol)| {
            let argument = self.argument(frame, index as u32);
            let tokens = self.state.work[if is_expanded {
                argument.expanded()
            } else {
                argument.raw()
            }]
            .iter()
            .copied();
            Row {
                label: self.tables.symbols.text(parameter).to_owned(),
                ..self.row(tokens, self.probe.detail.tokens)
            }
        };
        let bindings = definition
            .parameters
            .iter()
            .enumerate()
            .take(self.probe.detail.tokens)
            .map(binding)
            .collect();
        // Its frame is off the stack while it takes a step of its own.
        let step = match frame.step {
            0 => self.probe.steps as u32,
            invoked => invoked,
        };
        let call = self.describe_call(OpenCall {
            name: frame.name,
            activity: Activity::Replacing,
            step,
        });
        Scene {
            bindings,
            stack: vec![call],
            causes: vec![self.piece(frame.name)],
            ..Scene::new(sentence, span)
        }
    }

    pub(super) fn invoke_scene(&self, frame: &Frame) -> Scene {
        let definition = &self.tables.macros[frame.definition as usize];
        let name = self.text(frame.name);
        let sentence = match (definition.action, definition.parameters.len()) {
            (Action::Evaluate, _) => {
                format!(
                    "`{name}` is invoked. Its argument is expanded, and then run by the machine."
                )
            }
            (Action::Compute(_), _) => {
                format!("`{name}` is built in, so its replacement is computed.")
            }
            _ if !definition.is_function => {
                format!("`{name}` is an object-like macro, so its body replaces it.")
            }
            (_, 0) => format!("`{name}` is followed by `(`, so it is invoked."),
            (_, 1) => {
                format!(
                    "`{name}` is followed by `(`, so it is invoked, and its parameter stands for the argument."
                )
            }
            _ => format!(
                "`{name}` is followed by `(`, so it is invoked, and its parameters stand for the arguments."
            ),
        };
        let has_body = matches!(definition.action, Action::Substitute);
        let after = Some(if has_body {
            self.call_line(frame, self.body_row(frame))
        } else {
            Vec::new()
        });
        Scene {
            before: self.call_line(frame, self.call_row(frame, self.probe.detail.tokens)),
            after,
            ..self.call_scene(frame, sentence, false)
        }
    }

    pub(super) fn argument_scene(&self, frame: &Frame, parameter: u32) -> Scene {
        let argument = self.argument(frame, parameter);
        let parameter = self
            .tables
            .symbols
            .text(self.tables.macros[frame.definition as usize].parameters[parameter as usize]);
        let name = self.text(frame.name);
        let sentence = format!(
            "The argument for `{parameter}` has been expanded by itself, before it goes into the body of `{name}`."
        );
        let before = self.focus(&self.state.work[argument.raw()]);
        let after = self.focus(&self.state.work[argument.expanded()]);
        Scene {
            before: vec![before],
            after: Some(vec![after]),
            ..self.call_scene(frame, sentence, true)
        }
    }

    /// The replacement lies on the input, above its end marker.
    pub(super) fn substitute_scene(&self, frame: &Frame, marker: usize) -> Scene {
        let definition = &self.tables.macros[frame.definition as usize];
        let name = self.text(frame.name);
        let has_arguments = definition
            .parts
            .iter()
            .any(|part| !matches!(part.kind, PartKind::Literal(_)));
        let action = if has_arguments {
            "The arguments go into the body of"
        } else {
            "The call becomes the body of"
        };
        let sentence =
            format!("{action} `{name}`. The result is rescanned next, with `{name}` disabled.");
        let replacement = self
            .row(
                self.state.input[marker + 1..].iter().rev().copied(),
                self.probe.detail.tokens,
            )
            .marked();
        let line = |focus: Row| {
            self.line_before(
                frame.work_start as usize,
                focus.spaced(frame.name.is_spaced()),
                &self.state.input[..=marker],
            )
        };
        let before = line(self.body_row(frame));
        let after = line(replacement);
        let span = if definition.span.start.is_library() {
            self.call_span_at(frame.name.at)
        } else {
            definition.span
        };
        Scene {
            before,
            after: Some(after),
            span,
            ..self.call_scene(frame, sentence, true)
        }
    }

    pub(super) fn compute_scene(&self, frame: &Frame) -> Scene {
        let result = self.focus(&self.scratch.replacement);
        let sentence = format!("`{}` gives {}.", self.text(frame.name), result.quoted());
        let before = self.call_line(frame, self.call_row(frame, self.probe.detail.tokens));
        let after = self.call_line(frame, result);
        Scene {
            before,
            after: Some(after),
            ..self.call_scene(frame, sentence, true)
        }
    }

    pub(super) fn paste_scene(&self, frame: &Frame, left: usize, pasted: Token) -> Scene {
        let operands = [
            self.scratch.replacement[left],
            self.scratch.replacement[left + 1],
        ];
        let [first, second] = operands.map(|operand| self.text(operand));
        let sentence = format!(
            "`##` pastes `{first}` and `{second}` into `{}`.",
            self.text(pasted)
        );
        let mut before = self.focus(&operands[..1]);
        before.pieces.push(Piece {
            kind: TokenKind::Punctuator,
            ..Piece::notation("##", true)
        });
        before.append(self.focus(&operands[1..]).spaced(true));
        self.operator_scene(frame, ("##", sentence), &operands, before, pasted)
    }

    pub(super) fn stringize_scene(&self, frame: &Frame, start: usize, string: Token) -> Scene {
        let operand: Vec<Token> = self
            .state
            .packs
            .flatten(self.scratch.replacement[start..].iter().copied())
            .take(SURROUNDINGS)
            .collect();
        let sentence = "`#` makes a string of the argument as it was written.".to_owned();
        let mut before = Row {
            pieces: vec![Piece {
                kind: TokenKind::Punctuator,
                ..Piece::notation("#", false)
            }],
            ..Row::default()
        };
        before.append(self.focus(&self.scratch.replacement[start..]).spaced(true));
        self.operator_scene(frame, ("#", sentence), &operand, before, string)
    }

    fn operator_scene(
        &self,
        frame: &Frame,
        (operator, sentence): (&str, String),
        operands: &[Token],
        before: Row,
        result: Token,
    ) -> Scene {
        let definition = &self.tables.macros[frame.definition as usize];
        let mut scene = self.call_scene(frame, sentence, false);
        if let Some(&name) = operands
            .iter()
            .find(|operand| self.lookup(operand.symbol()).is_some() && !operand.is_painted())
        {
            let name = self.text(name);
            let user = self.text(frame.name);
            let excuse = format!(
                "`{name}` is a macro, but as an operand of `{operator}` in `{user}` it is not expanded."
            );
            scene.sentence += &format!(" {excuse}");
            scene.excuse = Some(format!(
                "{excuse} Pass it through one more macro to expand it first."
            ));
        }
        scene
            .causes
            .splice(0..0, operands.iter().map(|&operand| self.piece(operand)));
        let span = if definition.span.start.is_library() {
            scene.span
        } else {
            definition.span
        };
        Scene {
            before: vec![before.marked()],
            after: Some(vec![self.focus(&[result])]),
            span,
            ..scene
        }
    }

    pub(super) fn rescan_scene(&self, held: Option<(Token, usize)>) -> Scene {
        let expansion = &self.state.expansions[self.state.expansions.len() - 1];
        let name = self.text(expansion.name);
        let end = held.map_or(self.state.work.len(), |(_, end)| end);
        let start = (expansion.result_start as usize).min(end);
        let mut result = self.focus(&self.state.work[start..end]);
        let sentence = match held {
            Some((held, _)) => {
                append(&mut result, self.focus(&[held]));
                let text = self.text(held);
                format!(
                    "The replacement of `{name}` ends while `{text}` looks further for its arguments, so `{name}` is enabled again."
                )
            }
            None => format!(
                "The rescan finds nothing more to expand: `{name}` gave {}, and is enabled again.",
                result.quoted()
            ),
        };
        let is_function = self.tables.macros[expansion.definition as usize].is_function;
        let span = if is_function {
            self.call_span_at(expansion.name.at)
        } else {
            self.span_of(expansion.name)
        };
        Scene {
            after: Some(self.line(start, result)),
            ..Scene::new(sentence, span)
        }
    }

    fn name_scene(&self, name: Token, after: Token, sentence: String) -> Scene {
        let line = |token| self.line(self.state.work.len(), self.focus(&[token]));
        Scene {
            before: line(name),
            after: Some(line(after)),
            causes: vec![self.piece(name)],
            ..Scene::new(sentence, self.span_of(name))
        }
    }

    pub(super) fn paint_scene(&self, name: Token) -> Scene {
        let text = self.text(name);
        let invocation = self
            .state
            .expansions
            .iter()
            .rev()
            .find(|expansion| expansion.name.is(name.symbol()));
        let place = invocation
            .and_then(|expansion| self.tables.sources.place(self.span_of(expansion.name)));
        let line = place.map_or(String::new(), |place| {
            format!(", invoked on line {}", place.line)
        });
        let sentence = format!(
            "`{text}` turns up inside the expansion of `{text}` itself{line}, so it is painted blue and will never be expanded."
        );
        Scene {
            excuse: Some(sentence.clone()),
            ..self.name_scene(name, name.painted().made_at(self.probe.steps), sentence)
        }
    }

    pub(super) fn no_call_scene(&self, name: Token) -> Scene {
        let next = self
            .state
            .packs
            .flatten(self.state.input.last().copied().into_iter())
            .next();
        let follower = match next {
            Some(next) if self.lookup(next.symbol()).is_some() && !next.is_painted() => {
                format!(
                    "`{}` follows it, which is not expanded in time",
                    self.text(next)
                )
            }
            Some(next) if !next.is(Symbol::BARRIER) => format!("`{}` follows it", self.text(next)),
            _ => "no `(` follows it".to_owned(),
        };
        let sentence = format!(
            "`{}` is a function-like macro and needs a `(`, but {follower}. It stays as it is.",
            self.text(name)
        );
        Scene {
            after: Some(Vec::new()),
            excuse: Some(sentence.clone()),
            ..self.name_scene(name, name, sentence)
        }
    }

    pub(super) fn defined_scene(&self, operator: Token, name: Token, answer: Token) -> Scene {
        let verdict = if self.text(answer) == "1" {
            "is a macro, so `defined` gives 1"
        } else {
            "is not a macro, so `defined` gives 0"
        };
        let scene = self.name_scene(name, answer, format!("`{}` {verdict}.", self.text(name)));
        Scene {
            before: self.line(
                self.state.work.len(),
                self.focus(&[operator, name.white(true)]),
            ),
            ..scene
        }
    }

    pub(super) fn directive_scene(&self, span: Span, sentence: String) -> Scene {
        let text = self
            .tables
            .sources
            .file(span.start)
            .map_or("", |file| file.slice(span));

        let piece = Piece {
            kind: TokenKind::Directive,
            marked: true,
            ..Piece::notation(self.on_one_line(text, self.probe.detail.tokens), false)
        };
        Scene {
            before: vec![Row {
                pieces: vec![piece],
                ..Row::default()
            }],
            ..Scene::new(sentence, span)
        }
    }

    pub(super) fn error_scene(&self, error: &Diagnostic) -> Scene {
        let mut scene = self.failure(error);
        scene.before = self.line(self.state.work.len(), Row::default());
        scene.before.retain(|row| !row.pieces.is_empty());
        scene
    }

    /// The start of the scene for an error at the latest step.
    pub fn failure(&self, error: &Diagnostic) -> Scene {
        // A replay lacks the first run's statistics, which some messages quote.
        let error = self
            .outcome
            .diagnostics
            .iter()
            .find(|known| known.step == Some(self.probe.steps))
            .unwrap_or(error);
        Scene::new(format!("Error: {}.", error.message), error.span)
    }

    /// Adds what every scene has.
    pub(super) fn complete_scene(&self, scene: &mut Scene) {
        self.complete_stack(&mut scene.stack);
        if self.probe.detail.definitions {
            scene.definitions = self.definitions_in_force();
        }
    }
}

/// Appends with a space wherever two tokens would otherwise look like one.
fn append(row: &mut Row, mut more: Row) {
    if let (Some(last), Some(first)) = (row.pieces.last(), more.pieces.first_mut()) {
        first.space |= would_merge((&last.text, last.kind), (&first.text, first.kind));
    }
    row.append(more);
}
