//! What the page and its workers share.

pub mod api;
pub mod protocol;
pub mod session;
pub mod worker;
