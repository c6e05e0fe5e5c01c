//! Drawing machine steps: the sentence, and K, F, A and C in the specification's notation.

use super::decode::decode;
use super::machine::Machine;
use super::state::{Activation, Frame, FrameKind};
use super::terms::{Tag, Term, split_items};
use crate::cpp::{Preprocessor, Symbol, Token};
use crate::diagnostic::Diagnostic;
use crate::source::Loc;
use crate::trace::{Call, Judgement, Piece, Register, Row, Scene};

fn notation(text: &str) -> Row {
    Row {
        pieces: vec![Piece::notation(text, false)],
        ..Row::default()
    }
}

fn folder(frame: &Frame) -> Row {
    notation(if frame.kind.folds_with_comma() {
        "fcomma"
    } else {
        "fspace"
    })
}

fn or_empty(row: Row) -> Row {
    if row.pieces.is_empty() {
        notation("()")
    } else {
        row.spaced(false)
    }
}

impl Machine {
    fn terms(&self, cpp: &Preprocessor, range: std::ops::Range<usize>, most: usize) -> Row {
        decode(
            cpp.row(self.state.control[range].iter().rev().copied(), most),
            self.is_macrolop(),
        )
    }

    fn results(&self, cpp: &Preprocessor, range: std::ops::Range<usize>, most: usize) -> Row {
        // A list is read from its head, but an accumulator of many results grows at its end.
        let tokens = &self.state.values[range];
        let row = if tokens.len() > most {
            cpp.tail_row(tokens, most)
        } else {
            cpp.row(tokens.iter().copied(), most)
        };
        decode(row, self.is_macrolop())
    }

    fn accumulator(&self, cpp: &Preprocessor) -> Row {
        self.results(
            cpp,
            self.top().values_start as usize..self.state.values.len(),
            cpp.probe.detail.tokens / 2,
        )
    }

    /// The rows of K, F, A and C. The redex is `control[redex..]`.
    fn configuration(&self, cpp: &Preprocessor, redex: usize) -> Vec<Row> {
        self.rows(cpp, self.accumulator(cpp), self.control(cpp, redex))
    }

    /// The terms of the current frame, with `control[redex..]` marked.
    fn control(&self, cpp: &Preprocessor, redex: usize) -> Row {
        let most = cpp.probe.detail.tokens;
        let mut row = self
            .terms(cpp, redex..self.state.control.len(), most / 2)
            .marked();
        if !row.is_cut {
            row.append(self.terms(cpp, self.top().floor as usize..redex, most / 4));
        }
        row
    }

    /// K's frames from the top down, then F, and then the given A and C.
    fn rows(&self, cpp: &Preprocessor, accumulator: Row, control: Row) -> Vec<Row> {
        let frames = self.state.frames.len();
        let first_shown = frames.saturating_sub(cpp.probe.detail.frames).max(1);
        let mut rows: Vec<Row> = (first_shown..frames)
            .rev()
            .map(|index| self.continuation(cpp, index))
            .collect();
        if first_shown > 1 {
            let count = Row {
                is_cut: true,
                ..notation(&format!("{} more", first_shown - 1))
            };
            rows.push(Register::EarlierFrames.holding(count));
        }
        rows.extend([
            Register::Bottom.holding(notation("halt")),
            Register::Folder.holding(folder(&self.top())),
            Register::Accumulator.holding(or_empty(accumulator)),
            Register::Control.holding(or_empty(control)),
        ]);
        rows
    }

    /// What happens with the result of `frames[index]`: the frame below it, with a hole.
    fn continuation(&self, cpp: &Preprocessor, index: usize) -> Row {
        let outer = &self.state.frames[index - 1];
        let inner = &self.state.frames[index];
        let most = cpp.probe.detail.tokens / 8;
        let callee = cpp
            .tables
            .symbols
            .text(self.state.calls[inner.outer_calls as usize - 1].callee);
        let mut values_end = inner.values_start as usize;
        let mut control_end = inner.floor as usize;
        let hole = match inner.kind {
            FrameKind::Arguments => format!("{callee}(?)"),
            FrameKind::Operation => "ML99_callUneval(?)".to_owned(),
            FrameKind::Body | FrameKind::Halt => "?".to_owned(),
        };
        if inner.kind.folds_with_comma() {
            // The call's own `)`.
            control_end -= 1;
        } else if outer.kind.folds_with_comma() && values_end > outer.values_start as usize {
            // The comma that the folder has put down for the body's result.
            values_end -= 1;
        }
        let mut row = Register::Frame(index as u32).holding(folder(outer));
        row.append(notation(";"));
        row.append(
            or_empty(self.results(cpp, outer.values_start as usize..values_end, most)).spaced(true),
        );
        row.append(notation(";"));
        row.append(notation(&hole).spaced(true));
        row.append(self.terms(cpp, outer.floor as usize..control_end, most));
        row
    }

    /// The unfinished metafunction calls, innermost first, and then the evaluator.
    fn stack(&self, cpp: &Preprocessor) -> Vec<Call> {
        let call = |call: &Activation| Call {
            name: cpp.tables.symbols.text(call.callee).to_owned(),
            activity: if call.has_arguments {
                "running"
            } else {
                "evaluating the arguments of"
            },
            span: cpp.span_at(call.at),
            is_internal: call.at.is_library() && !self.is_users(cpp, call.callee),
            step: call.step.into(),
        };
        let mut stack: Vec<Call> = self
            .state
            .calls
            .iter()
            .rev()
            .take(cpp.probe.detail.calls())
            .map(call)
            .collect();
        let evaluator = self.state.registers.evaluator;
        let name = cpp.text(evaluator).to_owned();
        let step = self.state.registers.first_step.into();
        stack.push(Call {
            name,
            activity: "running",
            span: cpp.span_of(evaluator),
            is_internal: evaluator.at.is_library(),
            step,
        });
        stack
    }

    fn scene(&self, cpp: &Preprocessor, sentence: String, at: Loc, before: Vec<Row>) -> Scene {
        Scene {
            before,
            after: None,
            stack: self.stack(cpp),
            ..Scene::new(sentence, cpp.call_span_at(at))
        }
    }

    fn judgement(&self, term: Option<&Row>, result: Option<&Row>) -> Option<Judgement> {
        self.is_macrolop().then(|| Judgement {
            term: term.map(Row::text),
            result: result.map(Row::text),
        })
    }

    pub fn start_scene(&self, cpp: &Preprocessor) -> Scene {
        let evaluator = self.state.registers.evaluator;
        let mut program = Register::Control.holding(notation(&format!("{}(", cpp.text(evaluator))));
        program.append(
            self.terms(cpp, 0..self.state.control.len(), cpp.probe.detail.tokens)
                .spaced(false),
        );
        program.append(notation(")"));
        let sentence = if self.is_macrolop() {
            "To evaluate the program, each of its terms is evaluated in turn."
        } else {
            "The machine starts on the terms, with nothing computed and nothing left to do \
             afterwards."
        };
        Scene {
            judgement: self.judgement(Some(&program), None),
            ..self.scene(cpp, sentence.into(), evaluator.at, vec![program.marked()])
        }
    }

    pub fn term_scene(&self, cpp: &Preprocessor, term: &Term) -> Scene {
        let name = cpp.text(term.callee);
        let most = cpp.probe.detail.tokens;
        let contents = self.terms(cpp, term.close + 1..term.contents_end, most);
        let sentence = match term.tag {
            Tag::Value => {
                let top = self.top();
                let separator = if top.has_results && top.kind.folds_with_comma() {
                    ", after a comma"
                } else {
                    ""
                };
                format!(
                    "A `v` term needs no evaluation: {} goes into the accumulator{separator}.",
                    contents.quoted()
                )
            }
            Tag::Arguments => {
                format!("To call `{name}`, its arguments are evaluated first; the call waits on K.")
            }
            Tag::Operation => {
                "What to call is itself a term, so it is evaluated first, along with the arguments."
                    .to_owned()
            }
            Tag::CallUneval => {
                format!(
                    "The arguments are finished already, so `{name}_IMPL` is expanded on them at \
                     once."
                )
            }
            Tag::Abort | Tag::Fatal => {
                "All pending work is dropped; these terms give the whole result.".to_owned()
            }
        };
        let mut scene = self.scene(
            cpp,
            sentence,
            term.open.at,
            self.configuration(cpp, term.close),
        );
        let whole = self.terms(cpp, term.close..self.state.control.len(), most);
        scene.judgement =
            self.judgement(Some(&whole), (term.tag == Tag::Value).then_some(&contents));
        if term.tag == Tag::CallUneval {
            let arguments = self.state.control[term.close + 1..term.contents_end]
                .iter()
                .rev()
                .copied();
            scene.bindings = self.bindings(cpp, term.callee.symbol(), arguments);
            scene.causes = vec![cpp.piece(term.callee)];
        }
        scene
    }

    /// The configuration with the finished accumulator as the redex.
    fn finished_configuration(&self, cpp: &Preprocessor) -> Vec<Row> {
        let accumulator = or_empty(self.accumulator(cpp)).marked();
        self.rows(
            cpp,
            accumulator,
            self.control(cpp, self.state.control.len()),
        )
    }

    pub fn end_arguments_scene(
        &self,
        cpp: &Preprocessor,
        callee: Token,
        arguments: usize,
    ) -> Scene {
        let implementation = self
            .callees
            .known(callee.symbol())
            .map_or(callee.symbol(), |known| known.implementation);
        let call = self
            .results(cpp, arguments..self.state.values.len(), 16)
            .spaced(false)
            .text();
        let sentence = format!(
            "The arguments are ready, so the preprocessor expands `{}({call})`, and the machine \
             goes on with what that gives.",
            cpp.tables.symbols.text(implementation)
        );
        let mut scene = self.scene(cpp, sentence, callee.at, self.finished_configuration(cpp));
        scene.bindings = self.bindings(
            cpp,
            callee.symbol(),
            self.state.values[arguments..].iter().copied(),
        );
        scene.judgement = self.judgement(None, None);
        scene.causes = vec![cpp.piece(callee)];
        scene
    }

    pub fn end_body_scene(&self, cpp: &Preprocessor) -> Scene {
        let call = &self.state.calls[self.state.calls.len() - 1];
        let result = self.accumulator(cpp);
        let sentence = format!(
            "The body of `{}` is finished, and gives its caller {}.",
            cpp.tables.symbols.text(call.callee),
            result.quoted()
        );
        Scene {
            judgement: self.judgement(None, Some(&result)),
            ..self.scene(cpp, sentence, call.at, self.finished_configuration(cpp))
        }
    }

    pub fn halt_scene(&self, cpp: &Preprocessor) -> Scene {
        let result = self.accumulator(cpp).spaced(false);
        let sentence = format!(
            "No terms are left and nothing waits, so the machine halts with {}.",
            result.quoted()
        );
        let scene = self.scene(
            cpp,
            sentence,
            self.state.registers.evaluator.at,
            self.finished_configuration(cpp),
        );
        let judgement = self.judgement(None, Some(&result));
        Scene {
            judgement,
            after: Some(vec![Register::Result.holding(result.marked())]),
            ..scene
        }
    }

    pub fn error_scene(&self, cpp: &Preprocessor, error: &Diagnostic) -> Scene {
        // The first term is the one at fault.
        let mut control = or_empty(self.control(cpp, self.state.control.len()));
        let mut depth = 0;
        for piece in &mut control.pieces {
            depth += i32::from(piece.text == "(") - i32::from(piece.text == ")");
            if depth == 0 && piece.text == "," {
                break;
            }
            piece.marked = true;
        }
        Scene {
            before: self.rows(cpp, self.accumulator(cpp), control),
            stack: self.stack(cpp),
            ..cpp.failure(error)
        }
    }

    /// The callee's parameters with their arguments.
    fn bindings(
        &self,
        cpp: &Preprocessor,
        callee: Symbol,
        arguments: impl Iterator<Item = Token>,
    ) -> Vec<Row> {
        let Some(definition) = self
            .callees
            .known(callee)
            .and_then(|known| cpp.lookup(known.implementation))
        else {
            return Vec::new();
        };
        let most = cpp.probe.detail.tokens;
        let mut arguments = cpp.state.packs.flatten(arguments);
        let tokens: Vec<Token> = arguments.by_ref().take(most.saturating_mul(16)).collect();
        let has_more = arguments.next().is_some();
        let mut rows = Vec::new();
        let mut start = 0;
        for (index, &name) in definition.parameters.iter().enumerate() {
            if start > tokens.len() && !has_more {
                break;
            }
            let rest = tokens.get(start..).unwrap_or_default();
            let takes_rest = definition.is_variadic && index + 1 == definition.parameters.len();
            let item = if takes_rest {
                rest
            } else {
                split_items(rest).next().unwrap_or_default()
            };
            start += item.len() + 1;
            let mut row = cpp.row(item.iter().copied(), most);
            if has_more && start > tokens.len() && !row.is_cut {
                row.pieces.push(Piece::ellipsis(true));
                row.is_cut = true;
            }
            rows.push(Row {
                label: cpp.tables.symbols.text(name).to_owned(),
                ..decode(row, self.is_macrolop())
            });
        }
        rows
    }
}
