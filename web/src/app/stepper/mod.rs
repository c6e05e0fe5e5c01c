//! The current step: moving it, playing, filters and breakpoints.

mod derivation;
mod filters;
mod states;
pub mod step;
pub mod transport;

use std::collections::VecDeque;
use std::rc::Rc;

use gloo_timers::callback::Timeout;
use macrolens_api::inspect::{Cursor, FindInvocation};
use macrolens_api::step::Step;
use macrolens_api::stepping::{Arrival, Go, SetFilter, Target};
use macrolens_core::debugger::{Breakpoint, Motion};
use macrolens_core::project::Document;
use macrolens_core::source::Place;
use macrolens_core::trace::{Detail, Direction, Filter};

use crate::engine::document;
use crate::page::Page;
use crate::run::{self, RunState};
use crate::shell::{self, Pane, notices};
use crate::{app, editor};
pub use filters::FilterChange;

const PLAY_MILLISECONDS: u32 = 900;
/// A held key must not run on for long after it is released.
const MOST_QUEUED: usize = 64;
const MOST_DETAIL: Detail = Detail {
    tokens: 10_240,
    frames: 128,
    definitions: false,
};

#[derive(Clone)]
pub enum Message {
    /// Goes to a position among the shown steps.
    Seek(u64),
    /// Goes to a step that the user picked from a list, and brings it into view.
    Jump(u64),
    Move(Direction, Motion),
    /// The answer to the move under way.
    Arrived(Target, Arrival),
    TogglePlay,
    /// It is time for the next step of playing.
    Tick,
    /// Shows more of what the current step had to cut.
    ShowMore,
    ChangeFilter(FilterChange),
    /// The new filter shows this many steps; go there.
    Filtered(u64, Destination),
    /// Shows only the steps of the call under a cursor.
    TraceInvocation(Cursor),
    ToggleBreakpoint(Breakpoint),
    AddBreakpoint(Breakpoint),
    /// The user has typed in a file, which may have moved its breakpoints.
    Typed {
        file: String,
        breakpoint_lines: Vec<u32>,
    },
    Renamed {
        old: String,
        new: String,
    },
    /// The next run is to start at its first step.
    Rewind,
    RunEnded {
        shown: u64,
    },
}

/// Where a move is to go.
#[derive(Clone)]
pub enum Destination {
    Fixed(Target),
    /// From wherever the moves before it end.
    Onward(Direction, Motion),
}

#[derive(Default)]
pub struct Stepper {
    pub step: Option<Rc<Step>>,
    /// Where the slider stands, which may be ahead of `step`.
    pub position: u64,
    pub shown: u64,
    pub filter: Filter,
    pub breakpoints: Vec<Breakpoint>,
    detail: Detail,
    /// Moves that wait for the one under way.
    queue: VecDeque<Destination>,
    is_moving: bool,
    is_searching: bool,
    /// Whether the editor is to show each step's place, as it should until the user types.
    is_followed: bool,
    play_timer: Option<Timeout>,
}

impl Stepper {
    /// The current step's number among all steps, or 0.
    pub fn number(&self) -> u64 {
        self.step.as_ref().map_or(0, |step| step.step)
    }

    /// The source of the current step; a library's only if that is being stepped through.
    pub fn place(&self) -> Option<&Place> {
        let step = self.step.as_ref()?;
        let mut calls = self.filter.opened.iter().filter(|opened| !opened.details);
        let is_opened =
            calls.any(|call| call.steps.start < step.step && step.step < call.steps.end);
        let shows_library = self.filter.library || is_opened || step.is_hidden;
        step.user_place
            .as_ref()
            .filter(|_| !shows_library)
            .or(step.place.as_ref())
    }

    /// Stands where a document says.
    pub fn restore(&mut self, document: &Document) {
        self.forget_steps();
        self.position = document.step.max(1);
        self.filter = document.filter.clone();
        self.breakpoints = document.breakpoints.clone();
    }

    /// Drops all that refers to the steps of the last run.
    pub fn forget_steps(&mut self) {
        self.filter.opened.clear();
        self.filter.focus = None;
        self.halt();
    }

    fn halt(&mut self) {
        self.queue.clear();
        self.play_timer = None;
        self.is_moving = false;
        self.is_searching = false;
    }

    /// Tells whether the page must be drawn again.
    pub fn update(&mut self, message: Message, run: &RunState, page: &Page) -> bool {
        let mut needs_drawing = true;
        match message {
            Message::Seek(position) => self.go(Destination::Fixed(Target::Position(position))),
            Message::Jump(step) => {
                page.send(shell::Message::ChoosePane(Pane::Step));
                self.go(Destination::Fixed(Target::Step(step)));
            }
            Message::Move(direction, motion) => {
                // A move shows nothing until it arrives, and drawing meanwhile would delay that.
                needs_drawing = self.play_timer.is_some();
                self.go(Destination::Onward(direction, motion));
            }
            Message::Arrived(target, arrival) => {
                let direction = direction_of(&target);
                self.arrive(target, arrival, page);
                self.look_ahead(direction, run);
            }
            Message::TogglePlay => self.toggle_play(page),
            Message::Tick => self.play(page),
            Message::ShowMore => {
                self.detail.tokens = (self.detail.tokens * 4).min(MOST_DETAIL.tokens);
                self.detail.frames = (self.detail.frames * 4).min(MOST_DETAIL.frames);
                self.enqueue(Destination::Fixed(Target::Step(self.number())));
            }
            Message::ChangeFilter(change) => self.change_filter(change, run, page),
            Message::Filtered(shown, destination) => {
                self.shown = shown;
                page.send(run::Message::Filtered);
                self.go(destination);
            }
            Message::TraceInvocation(cursor) => trace_invocation(cursor, run, page),
            Message::ToggleBreakpoint(breakpoint) => toggle(&mut self.breakpoints, breakpoint),
            Message::AddBreakpoint(breakpoint) => {
                self.breakpoints.retain(|known| *known != breakpoint);
                self.breakpoints.push(breakpoint);
            }
            Message::Typed {
                file,
                breakpoint_lines,
            } => {
                self.is_followed = false;
                self.move_breakpoints(&file, breakpoint_lines);
            }
            Message::Renamed { old, new } => self.rename_breakpoints(&old, &new),
            Message::Rewind => self.position = 1,
            Message::RunEnded { shown } => {
                self.halt();
                self.shown = shown;
                self.step.take_if(|_| shown == 0);
                self.enqueue(Destination::Fixed(Target::Position(self.position)));
            }
        }
        self.move_on(run, page);
        needs_drawing
    }

    /// Moves because the user asked.
    fn go(&mut self, destination: Destination) {
        self.play_timer = None;
        self.is_followed = true;
        self.enqueue(destination);
    }

    fn enqueue(&mut self, destination: Destination) {
        if let Destination::Fixed(Target::Position(position)) = destination {
            self.position = position;
        }
        if matches!(destination, Destination::Fixed(_)) || self.is_searching {
            self.queue.clear();
        }
        if self.queue.len() < MOST_QUEUED {
            self.queue.push_back(destination);
        }
    }

    fn move_on(&mut self, run: &RunState, page: &Page) {
        // A run that is under way ends by going to `position`.
        if self.is_moving || run.is_running {
            return;
        }
        let target = match self.queue.pop_front() {
            None => return,
            Some(Destination::Fixed(target)) => target,
            Some(Destination::Onward(direction, motion)) => Target::Move {
                from: self.number(),
                direction,
                motion,
            },
        };
        self.is_moving = true;
        page.ask(&run.handle, self.request(target.clone()), |arrival| {
            Message::Arrived(target, arrival)
        });
    }

    /// Has the worker draw the neighbouring step, which costs a replay, while the user reads this.
    fn look_ahead(&self, direction: Direction, run: &RunState) {
        if self.step.is_some() && self.queue.is_empty() {
            run.handle.ask_ahead(&self.request(Target::Move {
                from: self.number(),
                direction,
                motion: Motion::Into,
            }));
        }
    }

    fn request(&self, target: Target) -> Go {
        Go {
            document: document(),
            target,
            detail: self.detail,
        }
    }

    fn arrive(&mut self, target: Target, arrival: Arrival, page: &Page) {
        let was_searching = std::mem::take(&mut self.is_searching);
        self.is_moving = false;
        match (arrival, target) {
            (Arrival::At(step), _) => {
                if self.queue.is_empty() {
                    self.position = step.position;
                }
                self.step = Some(Rc::from(step));
                if let Some(place) = self.place().filter(|_| self.is_followed) {
                    page.send(editor::Message::FollowStep(place.file.clone()));
                }
            }
            (
                Arrival::Unfinished(from),
                Target::Move {
                    direction, motion, ..
                },
            ) => {
                // Any other move that the user made meanwhile cancels the search.
                if !was_searching || self.queue.is_empty() {
                    self.is_searching = true;
                    self.queue.push_front(Destination::Fixed(Target::Move {
                        from,
                        direction,
                        motion,
                    }));
                }
            }
            (
                _,
                Target::Move {
                    direction, motion, ..
                },
            ) => self.hit_end(direction, motion, page),
            _ => self.step = None,
        }
    }

    fn hit_end(&mut self, direction: Direction, motion: Motion, page: &Page) {
        let (which, end) = match direction {
            Direction::Forward => ("later", self.shown),
            Direction::Backward => ("earlier", 1),
        };
        self.play_timer = None;
        match motion {
            Motion::Into => return,
            Motion::Search(text) => {
                return page.tell(format!("No {which} step mentions “{text}”."));
            }
            Motion::Continue(breakpoints) if !breakpoints.is_empty() => {
                page.tell(format!("No {which} step hits a breakpoint."));
            }
            Motion::Continue(_) | Motion::Over | Motion::Out => {}
        }
        self.queue
            .push_front(Destination::Fixed(Target::Position(end)));
    }

    fn toggle_play(&mut self, page: &Page) {
        if self.play_timer.take().is_some() {
            return;
        }
        if self.position < self.shown {
            return self.play(page);
        }
        self.go(Destination::Fixed(Target::Position(1)));
        self.play_timer = Some(page.after(PLAY_MILLISECONDS, Message::Tick));
    }

    fn play(&mut self, page: &Page) {
        let has_more = self.position + 1 < self.shown;
        self.go(Destination::Onward(Direction::Forward, Motion::Into));
        self.play_timer = has_more.then(|| page.after(PLAY_MILLISECONDS, Message::Tick));
    }

    fn change_filter(&mut self, change: FilterChange, run: &RunState, page: &Page) {
        let destination = change.destination(self.number());
        change.apply(&mut self.filter);
        run.handle.remember_filter(&self.filter);
        let request = SetFilter {
            document: document(),
            filter: self.filter.clone(),
        };
        page.ask(&run.handle, request, |shown| {
            Message::Filtered(shown, destination)
        });
    }

    fn move_breakpoints(&mut self, name: &str, lines: Vec<u32>) {
        let is_in_file = |breakpoint: &Breakpoint| match breakpoint {
            Breakpoint::Line { file, .. } => file == name,
            Breakpoint::Macro(_) => false,
        };
        self.breakpoints
            .retain(|breakpoint| !is_in_file(breakpoint));
        let on_line = |line| Breakpoint::Line {
            file: name.to_owned(),
            line,
        };
        self.breakpoints.extend(lines.into_iter().map(on_line));
    }

    fn rename_breakpoints(&mut self, old: &str, new: &str) {
        for breakpoint in &mut self.breakpoints {
            if let Breakpoint::Line { file, .. } = breakpoint
                && file == old
            {
                *file = new.to_owned();
            }
        }
    }
}

/// The way that a user who has gone to `target` is likely to go on.
fn direction_of(target: &Target) -> Direction {
    match target {
        Target::Move { direction, .. } => *direction,
        _ => Direction::Forward,
    }
}

fn trace_invocation(cursor: Cursor, run: &RunState, page: &Page) {
    let request = FindInvocation {
        document: document(),
        cursor,
    };
    page.ask(&run.handle, request, |steps| -> app::Message {
        match steps {
            Some(steps) => Message::ChangeFilter(FilterChange::Focus(steps)).into(),
            None => notices::Message::Tell("No macro is invoked at the cursor.".into()).into(),
        }
    });
}

/// Removes `item` if it is there, and adds it if not.
pub fn toggle<T: PartialEq>(items: &mut Vec<T>, item: T) {
    match items.iter().position(|known| *known == item) {
        Some(index) => _ = items.remove(index),
        None => items.push(item),
    }
}
