//! Tests of the command, and tests that need gcc as an oracle.

mod against_gcc;
mod command;
mod guards;
mod kernel;
mod layers;
mod links;
mod properties;
mod rewinding;
mod service;
mod snapshots;
mod step_text;
mod support;
mod syntax;
