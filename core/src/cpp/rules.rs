//! The kinds of preprocessor step.

use crate::trace::{Role, Rule, StepLanguage};

const fn rule(name: &'static str, role: Role) -> Rule {
    StepLanguage::Preprocessor.rule(name, role)
}

pub(super) static INVOKE: Rule = rule("invoke", Role::Opens);
pub(super) static ARGUMENT: Rule = rule("argument", Role::Works);
pub(super) static STRINGIZE: Rule = rule("stringize", Role::Works);
pub(super) static PASTE: Rule = rule("paste", Role::Works);
pub(super) static SUBSTITUTE: Rule = rule("substitute", Role::Works);
pub(super) static RESCAN: Rule = rule("rescan", Role::Closes);
pub(super) static COMPUTE: Rule = rule("compute", Role::Closes);
pub(super) static PAINT: Rule = rule("paint", Role::Works);
pub(super) static NO_CALL: Rule = rule("no-call", Role::Works);
pub(super) static DEFINED: Rule = rule("defined", Role::Works);
pub(super) static EXPAND_LINE: Rule = rule("directive", Role::Opens);
pub(super) static CONDITION: Rule = rule("condition", Role::Works);
pub(super) static PRAGMA: Rule = rule("pragma", Role::Works);
pub(super) static EMBED: Rule = rule("embed", Role::Works);
pub(super) static DEFINE: Rule = rule("define", Role::Declares);
pub(super) static UNDEF: Rule = rule("undef", Role::Declares);
pub(super) static INCLUDE: Rule = rule("include", Role::Declares);
pub(super) static LINE: Rule = rule("line", Role::Declares);
pub(super) static ERROR: Rule = rule("error", Role::Fails);
