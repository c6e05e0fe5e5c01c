//! The worker's side of the protocol: one run, and answers about it.

use std::ops::Range;
use std::rc::Rc;

use macrolens_core::debugger::{self, Children, Motion, Outcome, Profile, Provenance, StepView};
use macrolens_core::options::Options;
use macrolens_core::project::Texts;
use macrolens_core::source::Files;
use macrolens_core::trace::{Detail, Direction, Engine, Layout, Piece, Recording};

use crate::protocol::{
    Arrival, Request, Run, Subject, Summary, Target, Window, WindowLine, encode,
};

/// The raw view breaks a longer line, so that a window on it stays small.
const RAW_WIDTH: usize = 400;
const MOST_LINES: usize = 400;
const LONGEST_TOKEN: usize = 10_000;

/// What starts an engine: the main file's name, the files, the options, and [`Run::task`].
pub type Start = fn(&str, Rc<dyn Files>, Options, &str) -> Box<dyn Engine>;

/// One run, being recorded or finished.
pub struct Session {
    files: Texts,
    main: String,
    recording: Recording,
    was_stopped: bool,
    /// The raw layout and the formatted one, once they have been asked for.
    layouts: [Option<Layout>; 2],
}

impl Session {
    /// Starts a run. `previous` supplies the files that did not change.
    pub fn new(run: Run, previous: Option<Session>, start: Start) -> Session {
        let mut known = previous.map(|session| session.files).unwrap_or_default();
        known
            .0
            .extend(run.changed.into_iter().map(|file| (file.name, file.text)));
        let files = Texts(
            run.names
                .iter()
                .filter_map(|name| known.0.remove_entry(name))
                .collect(),
        );
        let main = run.names.into_iter().next().unwrap_or_default();
        let options = Options {
            clock: run.clock,
            ..run.settings.options(&files)
        };
        let recording = Recording::new(
            start(&main, Rc::new(files.clone()), options, &run.task),
            &run.filter,
        );
        Session {
            files,
            main,
            recording,
            was_stopped: false,
            layouts: [None, None],
        }
    }

    /// Records for about a millisecond, and tells whether the run has ended.
    pub fn work(&mut self) -> bool {
        self.recording.record(1 << 17)
    }

    pub fn stop(&mut self) {
        self.was_stopped = true;
        self.recording.stop();
    }

    pub fn shown(&self) -> u64 {
        self.recording.shown()
    }

    pub fn summary(&self, milliseconds: f64) -> Summary {
        let engine = self.recording.engine();
        let headers = engine
            .sources()
            .files()
            .filter(|file| !file.start.is_library() && file.name != self.main);
        Summary {
            shown: self.shown(),
            last_step: self.recording.last_step(),
            tokens: engine.output().token_count(),
            was_stopped: self.was_stopped,
            reports: engine.reports(),
            branches: debugger::branches(engine),
            budget: engine.budget(),
            headers: headers.map(|file| file.name.clone()).collect(),
            milliseconds,
        }
    }

    /// Answers a question about the finished run.
    pub fn answer(&mut self, request: Request) -> Vec<u8> {
        let recording = &mut self.recording;
        match request {
            Request::Run(_) | Request::Stop => Vec::new(),
            Request::Filter(filter) => {
                recording.set_filter(&filter);
                encode(&recording.shown())
            }
            Request::Go(target, detail) => encode(&go(recording, target, detail)),
            Request::Lines {
                is_formatted,
                lines,
            } => encode(&self.window(is_formatted, lines)),
            Request::Text { is_formatted } => encode(&recording.engine().printed(is_formatted)),
            Request::File(name) => encode(
                &recording
                    .engine()
                    .sources()
                    .named(&name)
                    .map(|file| &file.text),
            ),
            Request::Origin(Subject::InResult(index)) => {
                encode(&Provenance::of_result(recording, index))
            }
            Request::Origin(Subject::AtStep(piece, step)) => {
                encode(&Provenance::of_piece(recording, &piece, step))
            }
            Request::Calls(steps) => encode(&Children::within(recording, steps)),
            Request::Profile => encode(&Profile::of(recording)),
            Request::Macros {
                step: Some(step),
                text,
                most,
            } => encode(&debugger::macros_at(recording, step, &text, most)),
            Request::Macros {
                step: None,
                text,
                most,
            } => encode(&debugger::macros(recording.engine(), &text, most)),
            Request::Hover(at, name) => encode(&debugger::hover(
                recording, &at.file, at.line, at.column, &name,
            )),
            Request::Invocation(at) => encode(&debugger::invocation_at(
                recording, &at.file, at.line, at.column,
            )),
        }
    }

    fn window(&mut self, is_formatted: bool, lines: Range<usize>) -> Window {
        let output = self.recording.engine().output();
        let lay_out = || {
            if is_formatted {
                Layout::formatted(output)
            } else {
                Layout::raw(output, RAW_WIDTH)
            }
        };
        let layout = self.layouts[usize::from(is_formatted)].get_or_insert_with(lay_out);
        let (total, count) = (layout.lines().len(), lines.len().min(MOST_LINES));
        let first = lines.start.min(total.saturating_sub(count));
        let piece = |token| Piece {
            space: layout.has_space(token),
            ..output.piece(token).cut_to(LONGEST_TOKEN)
        };
        let line = |number| {
            let tokens = layout.tokens_of(number);
            WindowLine {
                indent: layout.lines()[number].indent,
                first_token: tokens.start,
                pieces: tokens.take(RAW_WIDTH).map(piece).collect(),
            }
        };
        Window {
            total,
            first,
            lines: (first..total.min(first + count)).map(line).collect(),
        }
    }
}

fn go(recording: &mut Recording, target: Target, detail: Detail) -> Arrival {
    let found = |step: Option<u64>| step.map_or(Outcome::NotFound, Outcome::Found);
    let outcome = match target {
        Target::Position(position) => {
            found(recording.step_at(position.min(recording.shown()).max(1)))
        }
        Target::Step(step) => Outcome::Found(step),
        Target::Near(step) => {
            match debugger::navigate(recording, step + 1, Direction::Backward, &Motion::Into) {
                Outcome::NotFound => found(recording.step_at(1)),
                earlier => earlier,
            }
        }
        Target::Move(from, direction, motion) => {
            debugger::navigate(recording, from, direction, &motion)
        }
    };
    match outcome {
        Outcome::Found(step) => StepView::of(recording, step, detail)
            .map_or(Arrival::Nowhere, |view| Arrival::At(Box::new(view))),
        Outcome::NotFound => Arrival::Nowhere,
        Outcome::Unfinished(step) => Arrival::Unfinished(step),
    }
}
