//! Fuzzes the parser that the variable `PARSER` names.

#![no_main]

#[path = "../../core/tests/engines/parsers.rs"]
mod parsers;

static PARSER: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| std::env::var("PARSER").unwrap());

libfuzzer_sys::fuzz_target!(|input: &[u8]| parsers::feed(&PARSER, input, input.len() % 8 == 0));
