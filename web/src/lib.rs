//! What the page and its worker share, none of which needs a browser.

pub mod link;
pub mod project;
pub mod protocol;
pub mod session;
