//! The parts of a machine's state ⟨K; F; A; C⟩.
//!
//! [`Row`] is released with a label for its only tag, in Rust and in JSON, and cannot gain a field.
//! So a register travels as its label, and this file alone writes and reads that spelling.

use serde::{Deserialize, Serialize};

use super::{Row, StepLanguage};

/// Which part of a machine's state a row shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Register {
    /// A frame of K that waits for a result, numbered from 1 at the bottom.
    Frame(u32),
    /// A count of the frames of K that are left out.
    EarlierFrames,
    /// `halt`, at the bottom of K.
    Bottom,
    /// F: how a result is added to the accumulator.
    Folder,
    /// A: the results so far.
    Accumulator,
    /// C: the terms still to run.
    Control,
    /// What the machine has halted with.
    Result,
}

impl Register {
    const UNNUMBERED: [Register; 6] = [
        Self::EarlierFrames,
        Self::Bottom,
        Self::Folder,
        Self::Accumulator,
        Self::Control,
        Self::Result,
    ];

    /// The register that `row` shows, as part of the state before or after a step of `language`.
    pub fn of(language: StepLanguage, row: &Row) -> Option<Register> {
        if !language.is_machine() {
            return None;
        }
        let frame = row.label.get(1..).and_then(|number| number.parse().ok());
        let mut candidates = Self::UNNUMBERED.into_iter().chain(frame.map(Self::Frame));
        candidates.find(|register| register.label() == row.label)
    }

    /// `row`, as the contents of this register.
    pub fn holding(self, row: Row) -> Row {
        Row {
            label: self.label(),
            ..row
        }
    }

    /// Whether it is part of K.
    pub fn is_continuation(self) -> bool {
        matches!(self, Self::Frame(_) | Self::EarlierFrames | Self::Bottom)
    }

    /// Its name in the specification. All of K's rows share one.
    pub fn name(self) -> &'static str {
        match self {
            Self::Frame(_) | Self::EarlierFrames | Self::Bottom => "K",
            Self::Folder => "F",
            Self::Accumulator => "A",
            Self::Control => "C",
            Self::Result => "halt",
        }
    }

    fn label(self) -> String {
        match self {
            Self::Frame(number) => format!("K{number}"),
            Self::EarlierFrames => "K…".to_owned(),
            Self::Bottom => "K0".to_owned(),
            _ => self.name().to_owned(),
        }
    }
}
