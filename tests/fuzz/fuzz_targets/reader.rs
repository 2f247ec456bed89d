//! The kernel on mutated bytes, which mostly end in the reader.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| scopecert_fuzz::kernel::exercise(input));
