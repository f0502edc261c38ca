//! Gives libFuzzer's inputs to the parser that the variable `PARSER` names.

#![no_main]

use std::sync::LazyLock;

static PARSER: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    let name = std::env::var("PARSER").unwrap_or_default();
    tautline::fuzzing::entry(&name).expect("PARSER names a parser")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| PARSER(bytes));
