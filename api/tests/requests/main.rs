//! The requests, each asked as a worker's client asks it: in messages.

mod console;
mod documents;
mod downloads;
mod exports;
mod lessons;
mod notebook;
mod steps;
mod support;
