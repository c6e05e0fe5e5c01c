//! The rules of the two machines.

use crate::trace::{Role, Rule, StepLanguage};

/// What the shared machine calls each of its moves.
pub(super) struct Rules {
    pub start: Rule,
    pub value: Rule,
    pub arguments: Rule,
    pub end_arguments: Rule,
    pub end_body: Rule,
    pub halt: Rule,
    pub error: Rule,
}

const fn ml99(name: &'static str, role: Role) -> Rule {
    StepLanguage::Metalang99.rule(name, role)
}

const fn macrolop(name: &'static str, role: Role) -> Rule {
    StepLanguage::Macrolop.rule(name, role)
}

pub(super) static METALANG99: Rules = Rules {
    start: ml99("start", Role::Opens),
    value: ml99("v", Role::Works),
    arguments: ml99("args", Role::Opens),
    end_arguments: ml99("end", Role::Applies),
    end_body: ml99("end", Role::Closes),
    halt: ml99("end", Role::Closes),
    error: ml99("error", Role::Fails),
};
pub(super) static OPERATION: Rule = ml99("op", Role::Opens);
pub(super) static CALL_UNEVAL: Rule = ml99("callUneval", Role::Opens);
pub(super) static ABORT: Rule = ml99("abort", Role::Works);
pub(super) static FATAL: Rule = ml99("fatal", Role::Fails);

/// Macrolop's rules are big steps, so one shows when it is entered, applied and concluded.
pub(super) static MACROLOP: Rules = Rules {
    start: macrolop("eval", Role::Opens),
    value: macrolop("final", Role::Works),
    arguments: macrolop("macro-call", Role::Opens),
    end_arguments: macrolop("macro-call", Role::Applies),
    end_body: macrolop("macro-call", Role::Closes),
    halt: macrolop("eval", Role::Closes),
    error: macrolop("error", Role::Fails),
};
