//! What every language shows of its work: steps, and a way back to any of them.
//!
//! The trace is the evaluation. An [`Engine`] reports each step to a [`Probe`], and can save and
//! restore its whole state. A [`Recording`] keeps only those checkpoints and a count of the steps
//! between them; whatever else is asked about a step, it finds by running that stretch again.

mod breaking;
mod call_at;
mod engine;
mod event;
mod filter;
mod format;
mod frozen;
mod language;
mod layout;
mod output;
mod playback;
mod probe;
mod recording;
mod register;
mod revision;
mod scene;

pub(crate) use breaking::{Breaker, line_end};
pub use call_at::{CallAt, Provider, UsedMacro};
pub use engine::{Branch, Budget, Engine};
pub use event::{Event, Role, Rule};
pub use filter::{Filter, Opened, Sieve};
pub(crate) use frozen::Frozen;
pub use language::StepLanguage;
pub use layout::{Layout, Line};
pub use output::{Output, SourceLine};
pub(crate) use playback::Playback;
pub use probe::Probe;
pub use recording::{Direction, Mark, Recording};
pub use register::Register;
pub use revision::Revision;
pub use scene::{
    Call, Definition, Detail, Judgement, Origin, Piece, RecordedStep, Row, Scene, TokenKind,
    text_of,
};
