//! Drawing MetaC's steps. Each file but `rows` gives the journal a way to note the steps of one
//! activity.

mod errors;
mod filling;
mod matching;
mod reading;
mod rows;

pub(super) use matching::explain_mismatch;
pub(super) use rows::{binding_rows, bracketed, flat, quoted, scene, text_row};
