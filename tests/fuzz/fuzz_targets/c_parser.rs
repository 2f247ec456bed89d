//! The parser of C and ACSL, on whatever the preprocessor lets through, with its diagnostics.
#![no_main]

use libfuzzer_sys::fuzz_target;
use scopecert_fuzz::c::{check_error, preprocess};
use scopecert_syntax_c::parser::parse;

fuzz_target!(|input: &[u8]| {
    let mut files = Vec::new();
    if let Err(error) = preprocess(input, &mut files).and_then(|tokens| parse(&tokens)) {
        check_error(&error, &files);
    }
});
