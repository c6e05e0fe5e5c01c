#![no_main]

#[path = "../../core/tests/engines/parsers.rs"]
mod parsers;

libfuzzer_sys::fuzz_target!(|input: &[u8]| parsers::feed(input));
