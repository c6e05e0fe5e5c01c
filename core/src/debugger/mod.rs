//! The debugger: what can be asked of a [`Recording`](crate::trace::Recording), in any language.
//!
//! Every answer is plain data, sized for a screen rather than for the run.

mod derivation;
mod editor;
mod navigate;
mod profile;
mod provenance;
mod tree;
mod view;

pub use derivation::{Derivation, Progress};
pub use editor::{BranchView, Hover, MacroView, branches, hover, invocation_at, macros, macros_at};
pub use navigate::{Breakpoint, Motion, Outcome, navigate};
pub use profile::{Flame, Profile, ProfileRow};
pub use provenance::{Link, Provenance};
pub use tree::{Children, Node};
pub use view::{CallView, StepView};
