//! The requests, each asked as a worker's client asks it: through JSON.

mod documents;
mod exports;
mod lessons;
mod notebook;
mod steps;
mod support;
