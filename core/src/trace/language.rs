//! The languages in which a step can be taken.

use serde::{Deserialize, Serialize};

use super::{Role, Rule};

/// Whose rule a step follows. One run may mix two: C's preprocessor hands `ML99_EVAL` to a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub enum StepLanguage {
    /// The C preprocessor.
    #[serde(rename = "cpp")]
    Preprocessor,
    /// The Metalang99 machine.
    #[serde(rename = "ml99")]
    Metalang99,
    /// Macrolop's operational semantics.
    #[serde(rename = "macrolop")]
    Macrolop,
    /// MetaC.
    #[serde(rename = "metac")]
    Metac,
    /// Metamorphic syntax macros.
    #[serde(rename = "syntax")]
    Syntax,
    /// The language of an engine from another crate.
    #[serde(rename = "other")]
    Other,
}

impl StepLanguage {
    const OURS: [StepLanguage; 5] = [
        Self::Preprocessor,
        Self::Metalang99,
        Self::Macrolop,
        Self::Metac,
        Self::Syntax,
    ];

    /// Its name in JSON and on the command line, which [`Rule::lang`] holds.
    pub const fn code(self) -> &'static str {
        match self {
            Self::Preprocessor => "cpp",
            Self::Metalang99 => "ml99",
            Self::Macrolop => "macrolop",
            Self::Metac => "metac",
            Self::Syntax => "syntax",
            Self::Other => "other",
        }
    }

    /// Its name for people.
    pub fn title(self) -> &'static str {
        match self {
            Self::Preprocessor => "Preprocessor",
            Self::Metalang99 => "Metalang99 machine",
            Self::Macrolop => "Macrolop",
            Self::Metac => "MetaC",
            Self::Syntax => "Syntax macros",
            Self::Other => "Another language",
        }
    }

    /// Whether its state is a machine's ⟨K; F; A; C⟩ rather than text.
    pub fn is_machine(self) -> bool {
        matches!(self, Self::Metalang99 | Self::Macrolop)
    }

    /// Declares one of its rules.
    pub const fn rule(self, name: &'static str, role: Role) -> Rule {
        Rule {
            lang: self.code(),
            name,
            role,
        }
    }
}

impl Rule {
    /// The language that declared it.
    pub fn language(&self) -> StepLanguage {
        let mut ours = StepLanguage::OURS.into_iter();
        ours.find(|language| language.code() == self.lang)
            .unwrap_or(StepLanguage::Other)
    }
}
