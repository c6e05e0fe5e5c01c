//! Tests of the command, and tests that need gcc as an oracle.

mod against_gcc;
mod command;
mod properties;
mod support;
