//! The parser and the type checker, with their diagnostics. A source that loads must give statements that the kernel
//! reads, and that print as a source with the same digests.
#![no_main]

use std::path::Path;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use scopecert::internals::{SourceError, load_text};
use scopecert_fuzz::mutate;
use scopecert_kernel::internals::{CUT_SHORT, examine};
use scopecert_kernel::{Finding, Verdict};
use scopecert_logic::Lowered;
use scopecert_logic::certificate::statements_only;

fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    // Only the built-in library can be imported: the folder does not exist, and these are the ways out of it.
    if !["\"/", "\"\\", ".."].iter().any(|escape| text.contains(escape)) {
        match load(&text) {
            Ok(module) => round_trip(&module),
            Err(error) => assert!(!error.render(false).is_empty() && error.json().is_array()),
        }
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate::or_bytes(mutate::source::mutate(&data[..size], seed), data, size, max_size)
});

fn load(text: &str) -> Result<Lowered, SourceError> {
    load_text(Path::new("no-such-folder/input.scope"), text)
}

fn round_trip(module: &Lowered) {
    let first = statements(module);
    let texts = first.definitions.iter().chain(first.theorems.iter().map(|theorem| &theorem.text));
    let printed = texts.map(String::as_str).collect::<Vec<_>>().join("\n");
    // In format 2 the kernel prints frames and exits as it has them, which no source can say.
    let version = statements_only(module)[scopecert_kernel::internals::MAGIC.len() + 1];
    if printed.contains(CUT_SHORT) || version > 1 {
        return;
    }
    let reloaded = load(&printed).unwrap_or_else(|error| panic!("{printed}\n{}", error.render(false)));
    let digests = |theorems: &[Finding]| theorems.iter().map(|theorem| theorem.statement).collect::<Vec<_>>();
    assert_eq!(digests(&first.theorems), digests(&statements(&reloaded).theorems), "{printed}");
}

/// What the kernel makes of the module's claims, without their proofs.
fn statements(module: &Lowered) -> Verdict {
    let verdict = examine(&statements_only(module), 1, true);
    assert!(verdict.file_errors.is_empty(), "the kernel refuses a well-typed source: {:?}", verdict.file_errors);
    verdict
}
