//! Stepping and continuing, in both directions.

use dapts::event::{Exited, Stopped, Terminated};
use dapts::{ExitedEvent, StoppedEvent, StoppedEventReason as Reason, TerminatedEvent};
use macrolens_api::result::{GetText, TextLayout};
use macrolens_api::step::Step;
use macrolens_api::stepping::{Arrival, SetFilter, Target};
use macrolens_core::debugger::Motion;
use macrolens_core::trace::{Direction, StepLanguage};

use super::client::Client;
use super::debuggee::{Debuggee, Start, THREAD, go};
use crate::Failure;
use crate::session::document;

#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    Start,
    Into,
    Over,
    Out,
    Back,
    Continue,
    Reverse,
    ToStartOfFrame(u64),
}

/// Where a move has stopped and why, unless it has gone past the last step.
type Stop = Option<(Box<Step>, Reason)>;

impl Debuggee {
    /// Moves, and tells the client where that has ended.
    pub fn make(&mut self, movement: Move, client: &mut Client) -> Result<(), Failure> {
        let here = self.step.step;
        let stop = match (movement, self.start) {
            (Move::Start, Start::Stop) => Some((self.step.clone(), Reason::Entry)),
            (Move::Start, Start::Continue) => self.run_on(here - 1, Direction::Forward, client)?,
            (Move::Start, Start::PrintResult) => {
                let result = self.session.ask(GetText {
                    document: document(),
                    layout: TextLayout::formatted_if(true),
                })?;
                client.print(result)?;
                None
            }
            (Move::Into, _) => {
                self.open_library_macro()?;
                self.step_once(Direction::Forward, Motion::Into)?
            }
            (Move::Over, _) => self.step_once(Direction::Forward, Motion::Over)?,
            (Move::Out, _) => self.step_once(Direction::Forward, Motion::Out)?,
            (Move::Back, _) => self.step_once(Direction::Backward, Motion::Into)?,
            (Move::Continue, _) => self.run_on(here, Direction::Forward, client)?,
            (Move::Reverse, _) => self.run_on(here, Direction::Backward, client)?,
            (Move::ToStartOfFrame(frame), _) => {
                let start = self.call_of_frame(frame).map_or(here, |call| call.step);
                self.stop_at(Target::Step(start), Reason::Step)?
            }
        };
        let Some((step, reason)) = stop else {
            let exit_code = (!self.errors.is_empty()).into();
            client.tell::<Exited>(ExitedEvent { exit_code })?;
            return Ok(client.tell::<Terminated>(TerminatedEvent::default())?);
        };
        self.arrive(step, reason, client)
    }

    fn arrive(
        &mut self,
        step: Box<Step>,
        reason: Reason,
        client: &mut Client,
    ) -> Result<(), Failure> {
        self.step = step;
        self.variable_lists.clear();
        self.show_surroundings()?;
        let sentence = self.step.sentence.replace('`', "");
        let is_error = self.step.is_error;
        Ok(client.tell::<Stopped>(StoppedEvent {
            reason: if is_error { Reason::Exception } else { reason },
            text: is_error.then_some(sentence),
            thread_id: Some(THREAD),
            all_threads_stopped: Some(true),
            ..StoppedEvent::default()
        })?)
    }

    fn step_once(&mut self, direction: Direction, motion: Motion) -> Result<Stop, Failure> {
        let from = self.step.step;
        let target = Target::Move {
            from,
            direction,
            motion,
        };
        match self.stop_at(target, Reason::Step)? {
            None => self.stop_at_end(from, direction),
            stop => Ok(stop),
        }
    }

    /// Goes to the nearest breakpoint or error after `start`, or before it.
    fn run_on(
        &mut self,
        start: u64,
        direction: Direction,
        client: &mut Client,
    ) -> Result<Stop, Failure> {
        let error = self.nearest_error(start, direction);
        let breakpoints = self.breakpoints.all();
        let mut from = start;
        while !breakpoints.is_empty() {
            let target = Target::Move {
                from,
                direction,
                motion: Motion::Continue(breakpoints.clone()),
            };
            let arrival = go(&mut self.session, target)?;
            from = match &arrival {
                Arrival::At(step) => step.step,
                Arrival::Unfinished(step) => *step,
                Arrival::Nowhere => break,
            };
            if error.is_some_and(|error| error.abs_diff(start) < from.abs_diff(start)) {
                break;
            } else if let Arrival::At(step) = arrival {
                let reason = match step.subject.as_ref() {
                    Some(name) if self.breakpoints.has_macro(name) => Reason::FunctionBreakpoint,
                    _ => Reason::Breakpoint,
                };
                return Ok(Some((step, reason)));
            } else if client.wants_halt()? {
                return self.stop_at(Target::Step(from), Reason::Pause);
            }
        }
        match error {
            Some(error) => self.stop_at(Target::Step(error), Reason::Exception),
            None => self.stop_at_end(start, direction),
        }
    }

    fn nearest_error(&self, from: u64, direction: Direction) -> Option<u64> {
        let mut errors = self.errors.iter().copied();
        let nearest = match direction {
            Direction::Forward => errors.find(|&error| error > from),
            Direction::Backward => errors.rfind(|&error| error < from),
        };
        nearest.filter(|_| self.breakpoints.stop_at_errors)
    }

    /// A move with nowhere else to go stops at the last step, from which one can still go back.
    /// Only a move on from there ends the session.
    fn stop_at_end(&mut self, from: u64, direction: Direction) -> Result<Stop, Failure> {
        Ok(match direction {
            Direction::Forward => {
                let last = self.stop_at(Target::Position(u64::MAX), Reason::Step)?;
                last.filter(|(last, _)| last.step > from)
            }
            Direction::Backward => {
                let first = self.stop_at(Target::Position(1), Reason::Entry)?;
                let first = first.filter(|(first, _)| first.step < from);
                first.or_else(|| Some((self.step.clone(), Reason::Entry)))
            }
        })
    }

    fn stop_at(&mut self, target: Target, reason: Reason) -> Result<Stop, Failure> {
        Ok(match go(&mut self.session, target)? {
            Arrival::At(step) => Some((step, reason)),
            Arrival::Nowhere | Arrival::Unfinished(_) => None,
        })
    }

    /// A library's macro is one step until the user steps into it. The machine's steps lead into
    /// the user's own metafunctions without that, and its library would only bury those.
    fn open_library_macro(&mut self) -> Result<(), Failure> {
        if self.step.lang != StepLanguage::Preprocessor {
            return Ok(());
        }
        let openings = self.step.openings.iter().filter(|it| !it.details);
        self.filter.opened.extend(openings.cloned());
        self.apply_filter()
    }

    /// A breakpoint can stop among hidden steps. Stepping from there is to stay among them.
    fn show_surroundings(&mut self) -> Result<(), Failure> {
        let calls: Vec<u64> = self.step.stack.iter().map(|call| call.step).collect();
        for call in calls.into_iter().rev() {
            if !self.step.is_hidden {
                break;
            }
            if let Arrival::At(start) = go(&mut self.session, Target::Step(call))? {
                let openings = start.openings.into_iter();
                let around = openings.filter(|it| it.steps.contains(&self.step.step));
                self.filter.opened.extend(around);
                self.apply_filter()?;
            }
        }
        Ok(())
    }

    /// The current step is drawn again, since its sentence says whether it hides others.
    fn apply_filter(&mut self) -> Result<(), Failure> {
        self.session.ask(SetFilter {
            document: document(),
            filter: self.filter.clone(),
        })?;
        if let Arrival::At(step) = go(&mut self.session, Target::Step(self.step.step))? {
            self.step = step;
        }
        Ok(())
    }
}
