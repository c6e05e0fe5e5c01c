//! An evaluation as a tree of judgements.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use crate::trace::{Detail, Direction, Event, Recording, Scene};

/// The most steps that one tree shows, which also bounds its depth.
const MOST_STEPS: usize = 150;
/// The deepest premise that is shown.
const DEEPEST: usize = 24;
/// How far before the current step the tree may start, counting the preprocessor's steps too.
const REACH: u64 = 400;

/// `term → result`, concluded by a rule from premises.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Derivation {
    /// The name of the rule that concludes it.
    pub rule: String,
    /// The term on the left of the arrow, as text.
    pub term: String,
    /// What it gives; `None` if that lies beyond what is shown, or it failed.
    pub result: Option<String>,
    /// The step that starts it.
    pub step: u64,
    /// Where the current step stands in it.
    pub progress: Progress,
    /// The derivations of the arguments, then those of the macro's body.
    pub premises: Vec<Derivation>,
}

/// Where the current step stands in a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum Progress {
    /// It has not begun.
    Ahead,
    /// The current step is this rule's own.
    Current,
    /// The current step is in one of its premises.
    Inside,
    /// It was concluded before the current step.
    Done,
}

impl Derivation {
    /// The largest derivation around `step` that is small enough to draw.
    pub(super) fn around(
        recording: &mut Recording,
        step: u64,
        event: &Event,
        scene: &Scene,
    ) -> Option<Derivation> {
        let near = scene
            .stack
            .iter()
            .take(DEEPEST / 2)
            .map(|call| call.step)
            .filter(|&start| start + REACH >= step);
        let near: Vec<u64> = near.collect();
        let is_peer = |recording: &mut Recording, start| {
            recording
                .event(start)
                .is_some_and(|other| other.rule.language() == event.rule.language())
        };
        let root = near
            .into_iter()
            .rev()
            .find(|&start| is_peer(recording, start))
            .unwrap_or(step);
        let extent = recording.extent(root);
        let mut steps = Vec::new();
        let mut rules = Vec::new();
        recording.walk(extent, Direction::Forward, |_, number, other| {
            if other.rule.language() == event.rule.language() {
                steps.push(number);
                rules.push(other.rule.name);
            }
            if steps.len() >= MOST_STEPS && number > step {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        let scenes = recording.scenes(
            &steps,
            Detail {
                tokens: 40,
                frames: 1,
                definitions: false,
            },
        );

        let mut open: Vec<Derivation> = Vec::new();
        for ((number, rule), scene) in steps.into_iter().zip(rules).zip(scenes) {
            let Some(judgement) = scene.judgement else {
                break;
            };
            if let Some(term) = judgement.term {
                let progress = if number > step {
                    Progress::Ahead
                } else {
                    Progress::Inside
                };
                open.push(Derivation {
                    rule: rule.to_owned(),
                    term,
                    result: None,
                    step: number,
                    progress,
                    premises: Vec::new(),
                });
            }
            let innermost = open.last_mut()?;
            if number == step {
                innermost.progress = Progress::Current;
            } else if number < step && judgement.result.is_some() {
                innermost.progress = Progress::Done;
            }
            innermost.result = judgement.result;
            if innermost.result.is_some() && open.len() > 1 {
                conclude(&mut open);
            }
        }
        while open.len() > 1 {
            conclude(&mut open);
        }
        open.pop()
    }
}

fn conclude(open: &mut Vec<Derivation>) {
    let premise = open.pop().filter(|_| open.len() < DEEPEST);
    if let Some(conclusion) = open.last_mut() {
        conclusion.premises.extend(premise);
    }
}
