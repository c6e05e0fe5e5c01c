//! The names that the linker gives to what it compiles, which messages and backtraces turn back
//! into the user's.

/// The function that runs one part of a cell.
pub const ENTRY: &str = "_mc_entry";
/// Stands before a procedure's name in that of its body.
pub const BODY_PREFIX: &str = "_mc_body_";
