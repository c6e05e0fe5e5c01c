//! The unfinished calls, for a step's call stack and a diagnostic's chain.

use super::token::Token;
use super::{Preprocessor, Purpose};
use crate::trace::Call;

/// What an unfinished call is doing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Activity {
    Collecting,
    ExpandingArgument,
    Replacing,
    Rescanning,
}

impl Activity {
    /// The words that go before the macro's name.
    pub fn phrase(self) -> &'static str {
        match self {
            Activity::Collecting => "collecting the arguments of",
            Activity::ExpandingArgument => "expanding an argument of",
            Activity::Replacing => "replacing",
            Activity::Rescanning => "expanding",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct OpenCall {
    pub name: Token,
    pub activity: Activity,
    /// The step that invoked it.
    pub step: u32,
}

impl Preprocessor {
    /// One item for each frame and expansion, innermost first. A frame that is no call gives
    /// `None`.
    pub(super) fn open_calls(&self) -> impl Iterator<Item = Option<OpenCall>> {
        let mut frames = self.state.frames.iter().rev().peekable();
        let mut expansions = self.state.expansions.iter().rev();
        std::iter::from_fn(move || {
            if let Some(frame) =
                frames.next_if(|frame| frame.outer_expansions as usize >= expansions.len())
            {
                let activity = match frame.purpose {
                    Purpose::Collecting => Activity::Collecting,
                    Purpose::Argument => Activity::ExpandingArgument,
                    Purpose::Refused => Activity::Replacing,
                    Purpose::Directive | Purpose::Host => return Some(None),
                };
                return Some(Some(OpenCall {
                    name: frame.name,
                    activity,
                    step: frame.step,
                }));
            }
            let expansion = expansions.next()?;
            Some(Some(OpenCall {
                name: expansion.name,
                activity: Activity::Rescanning,
                step: expansion.step,
            }))
        })
    }

    pub(super) fn describe_call(&self, call: OpenCall) -> Call {
        let definition = self.lookup(call.name.symbol());
        let is_library_macro = definition.is_none_or(|definition| definition.name.at.is_library());
        Call {
            name: self.text(call.name).to_owned(),
            activity: call.activity.phrase(),
            is_internal: call.name.at.is_library() && is_library_macro,
            span: self.span_of(call.name),
            step: call.step.into(),
        }
    }

    /// Adds the unfinished calls outside those that a scene lists itself.
    pub(super) fn complete_stack(&self, stack: &mut Vec<Call>) {
        let calls = self.open_calls().take(self.probe.detail.calls());
        for (index, open) in calls.flatten().enumerate() {
            let call = self.describe_call(open);
            // A host ends its own list with the evaluator, whose expansion is the innermost.
            let is_listed = index == 0
                && open.activity == Activity::Rescanning
                && stack
                    .last()
                    .is_some_and(|last| last.span == call.span && last.name == call.name);
            if !is_listed {
                stack.push(call);
            }
        }
    }
}
