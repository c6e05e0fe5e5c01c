//! The call tree, one level at a time.

use serde::{Deserialize, Serialize};

use crate::trace::{Detail, Direction, Recording, Role};

/// How many calls one request lists.
const PAGE: usize = 50;

/// A shown call, whose own calls [`Children::within`] lists from its steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Node {
    /// The step that starts it.
    pub step: u64,
    /// The first step after it.
    pub end: u64,
    /// The call as it is written.
    pub text: String,
    /// How many of its steps are shown.
    pub shown: u64,
    /// Whether it makes calls that are shown.
    pub has_children: bool,
}

/// Some of the calls that one call makes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Children {
    /// The calls, in order.
    pub nodes: Vec<Node>,
    /// Whether more follow the last.
    pub has_more: bool,
}

impl Children {
    /// The outermost shown calls among `steps`.
    pub fn within(recording: &mut Recording, steps: std::ops::Range<u64>) -> Children {
        let first_call = |recording: &mut Recording, steps| {
            recording.find_shown(steps, Direction::Forward, u32::MAX, |event| {
                event.rule.role == Role::Opens
            })
        };
        let mut nodes = Vec::new();
        let mut next = first_call(recording, steps.clone());
        while let Some(step) = next.filter(|_| nodes.len() < PAGE) {
            let end = recording.extent(step).end;
            let shown = recording.position_of(end - 1) - recording.position_of(step) + 1;
            nodes.push(Node {
                step,
                end,
                text: String::new(),
                shown,
                has_children: first_call(recording, step + 1..end).is_some(),
            });
            next = first_call(recording, end..steps.end);
        }
        let starts: Vec<u64> = nodes.iter().map(|node| node.step).collect();
        for (node, scene) in nodes.iter_mut().zip(recording.scenes(
            &starts,
            Detail {
                tokens: 48,
                frames: 0,
                definitions: false,
            },
        )) {
            node.text = scene
                .before
                .last()
                .map(|row| row.marked_part().text())
                .unwrap_or_default();
        }
        Children {
            nodes,
            has_more: next.is_some(),
        }
    }
}
