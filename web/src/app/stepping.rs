//! The current step: moving it, playing, filters and breakpoints.

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use gloo_timers::callback::Timeout;
use macrolens_core::debugger::{Breakpoint, Motion, StepView};
use macrolens_core::diagnostic::Severity;
use macrolens_core::trace::{Detail, Direction, Filter, Opened};
use macrolens_web::protocol::{Arrival, Cursor, Request, Target};

use crate::App;

const PLAY_MILLISECONDS: u32 = 900;
/// A held key must not run on for long after it is released.
const MOST_QUEUED: usize = 64;

#[derive(Default)]
pub struct Stepper {
    pub view: Option<Rc<StepView>>,
    /// Where the slider stands, which may be ahead of `view`.
    pub position: u64,
    pub shown: u64,
    pub filter: Filter,
    pub breakpoints: Vec<Breakpoint>,
    pub detail: Detail,
    pub is_searching: bool,
    pub play_timer: Option<Timeout>,
    /// Moves that wait for the one under way. Each starts from where the last ended.
    queue: VecDeque<Target>,
    is_moving: bool,
    /// A move shows nothing until it arrives, and drawing the page meanwhile would only delay that.
    pub looks_the_same: bool,
}

impl Stepper {
    /// Drops all that refers to the steps of the last run.
    pub fn forget_steps(&mut self) {
        self.queue.clear();
        self.filter.opened.clear();
        (
            self.filter.focus,
            self.play_timer,
            self.is_moving,
            self.is_searching,
        ) = (None, None, false, false);
    }

    pub fn step(&self) -> u64 {
        self.view.as_ref().map_or(0, |view| view.step)
    }
}

impl App {
    /// Goes to a step because the user asked, and shows its source.
    pub fn go(&mut self, target: Target) {
        self.stepper.play_timer = None;
        self.editor.follows_step = true;
        self.go_quietly(target);
    }

    pub fn go_by(&mut self, direction: Direction, motion: Motion) {
        self.go(Target::Move(0, direction, motion));
    }

    pub fn go_quietly(&mut self, target: Target) {
        let stepper = &mut self.stepper;
        if let Target::Position(position) = target {
            stepper.position = position;
        }
        // The run that is under way ends by going to `position`.
        if self.run.is_running {
            return;
        }
        if !matches!(target, Target::Move(..)) || stepper.is_searching {
            stepper.queue.clear();
        }
        if stepper.queue.len() < MOST_QUEUED {
            stepper.queue.push_back(target);
        }
        self.move_on();
    }

    fn move_on(&mut self) {
        let stepper = &mut self.stepper;
        let Some(mut target) = (!stepper.is_moving)
            .then(|| stepper.queue.pop_front())
            .flatten()
        else {
            return;
        };
        if let Target::Move(from @ 0, ..) = &mut target {
            *from = stepper.step();
        }
        stepper.is_moving = true;
        self.ask(
            Request::Go(target.clone(), self.stepper.detail),
            |app, arrival| app.arrive(target, arrival),
        );
    }

    fn arrive(&mut self, target: Target, arrival: Arrival) {
        let was_searching = std::mem::take(&mut self.stepper.is_searching);
        self.stepper.is_moving = false;
        match (arrival, target) {
            (Arrival::At(view), _) => {
                if self.stepper.queue.is_empty() {
                    self.stepper.position = view.position;
                }
                self.stepper.view = Some(Rc::from(view));
                self.follow_step();
                crate::bridge::announce("stepped");
            }
            (Arrival::Unfinished(reached), Target::Move(_, direction, motion)) => {
                // Any other move that the user made meanwhile cancels the search.
                if !was_searching || self.stepper.queue.is_empty() {
                    self.stepper.is_searching = true;
                    self.stepper
                        .queue
                        .push_front(Target::Move(reached, direction, motion));
                }
            }
            (_, Target::Move(_, direction, motion)) => self.hit_end(direction, motion),
            _ => self.stepper.view = None,
        }
        self.move_on();
    }

    fn hit_end(&mut self, direction: Direction, motion: Motion) {
        let (which, end) = if direction == Direction::Forward {
            ("later", self.stepper.shown)
        } else {
            ("earlier", 1)
        };
        self.stepper.play_timer = None;
        match motion {
            Motion::Search(text) => self.tell(format!("No {which} step mentions “{text}”.")),
            Motion::Into => {}
            Motion::Continue(_) | Motion::Over | Motion::Out => {
                if matches!(&motion, Motion::Continue(breakpoints) if !breakpoints.is_empty()) {
                    self.tell(format!("No {which} step hits a breakpoint."));
                }
                self.stepper.queue.push_front(Target::Position(end));
            }
        }
    }

    pub fn toggle_play(&mut self) {
        if self.stepper.play_timer.take().is_none() {
            if self.stepper.position >= self.stepper.shown {
                self.go(Target::Position(1));
                self.stepper.play_timer = Some(self.after(PLAY_MILLISECONDS, App::play));
            } else {
                self.play();
            }
        }
    }

    fn play(&mut self) {
        let has_more = self.stepper.position + 1 < self.stepper.shown;
        self.go_by(Direction::Forward, Motion::Into);
        self.stepper.play_timer = has_more.then(|| self.after(PLAY_MILLISECONDS, App::play));
    }

    pub fn first_error(&self) -> Option<u64> {
        self.run
            .summary
            .reports
            .iter()
            .filter(|report| report.severity == Severity::Error)
            .find_map(|report| report.step)
    }

    /// Changes which steps are shown, and then goes to `target` or stays near the current step.
    pub fn change_filter(&mut self, target: Option<Target>, change: impl FnOnce(&mut Filter)) {
        change(&mut self.stepper.filter);
        let target = target.unwrap_or(Target::Near(self.stepper.step()));
        self.ask(
            Request::Filter(self.stepper.filter.clone()),
            |app, shown| {
                (app.stepper.shown, app.run.revision) = (shown, app.run.revision + 1);
                app.go(target);
            },
        );
    }

    /// Shows hidden steps under the current one, and goes to the first of them.
    pub fn open_steps(&mut self, opened: Opened) {
        let first = Target::Move(self.stepper.step(), Direction::Forward, Motion::Into);
        self.change_filter(Some(first), |filter| filter.opened.push(opened));
    }

    pub fn trace_invocation(&mut self, cursor: Cursor) {
        self.ask(
            Request::Invocation(cursor),
            |app, steps: Option<Range<u64>>| match steps {
                Some(steps) => app.change_filter(Some(Target::Position(1)), |filter| {
                    filter.focus = Some(steps)
                }),
                None => app.tell("No macro is invoked at the cursor."),
            },
        );
    }

    pub fn toggle_breakpoint(&mut self, breakpoint: Breakpoint) {
        toggle(&mut self.stepper.breakpoints, breakpoint);
    }

    /// Shows more of what the current step had to cut.
    pub fn show_more(&mut self) {
        let detail = &mut self.stepper.detail;
        (detail.tokens, detail.frames) = (
            (detail.tokens * 4).min(10_240),
            (detail.frames * 4).min(128),
        );
        self.go_quietly(Target::Step(self.stepper.step()));
    }
}

/// Removes `item` if it is there, and adds it if not.
pub fn toggle<T: PartialEq>(items: &mut Vec<T>, item: T) {
    match items.iter().position(|known| *known == item) {
        Some(index) => _ = items.remove(index),
        None => items.push(item),
    }
}
