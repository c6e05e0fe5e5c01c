//! The compact record of a step.

use crate::source::Loc;

/// A kind of step in some language.
#[derive(Debug, PartialEq, Eq)]
pub struct Rule {
    /// Its language as text; [`Self::language`] gives it as a type.
    pub lang: &'static str,
    /// The name that users see.
    pub name: &'static str,
    /// What the debugger needs to know about it.
    pub role: Role,
}

/// What a step does to the tree of calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Starts a call of its subject. The steps of that call follow, deeper than this one.
    Opens,
    /// Hands the enclosing call its evaluated arguments; its subject is what gets called.
    Applies,
    /// Works within the enclosing call.
    Works,
    /// Ends the enclosing call, and shows its result.
    Closes,
    /// Only changes what is defined or being read.
    Declares,
    /// Reports an error.
    Fails,
}

/// What is cheap to tell about a step. The full picture is its [`Scene`](super::Scene).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// The kind of step, whose role tells how it opens or closes a call.
    pub rule: &'static Rule,
    /// How many unfinished calls surround it.
    pub depth: u32,
    /// The macro concerned, for [`Engine::name`](super::Engine::name).
    pub subject: u32,
    /// Where the redex is written.
    pub at: Loc,
    /// A position in the code that is running.
    pub scope: Loc,
    /// A position in the code that the step enters, or the scope again.
    pub target: Loc,
    /// Whether it only serves a step of another language, as expanding an `_IMPL` serves the
    /// machine.
    pub is_detail: bool,
}

impl Event {
    /// Whether the step goes into its subject's definition.
    pub fn enters(&self) -> bool {
        matches!(self.rule.role, Role::Opens | Role::Applies) && self.target != self.scope
    }

    /// The least depth of the steps that belong to the call which this step starts.
    pub fn inner_depth(&self) -> u32 {
        self.depth + u32::from(self.rule.role != Role::Applies)
    }
}
