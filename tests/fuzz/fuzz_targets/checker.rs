//! The kernel on mutated trees, which pass the reader and reach the typing, the rules and the printer.
#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use scopecert_fuzz::{kernel, mutate};

fuzz_target!(|input: &[u8]| kernel::exercise(input));

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate::or_bytes(mutate::certificate::mutate(&data[..size], seed), data, size, max_size)
});
