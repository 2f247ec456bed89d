//! `tests/corpus/gaps` has one small claim for each kind of reasoning that takes a method of its own, and
//! `tests/corpus/ports` has routines after other verifiers' benchmarks. None has a lemma or a hint added.

use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::root;

/// The files under `folder` of which some claim is not proved, and how many files there are.
fn unproved(folder: &str) -> (Vec<String>, usize) {
    let files = files_under(&[root().join("tests/corpus").join(folder)], "scope");
    let failing = files.iter().filter(|file| scopecert::prove_file(file).is_err());
    (failing.map(|file| file.file_stem().unwrap().to_str().unwrap().to_owned()).collect(), files.len())
}

#[test]
fn every_gap_is_closed() {
    assert_eq!(unproved("gaps"), (vec![], 39));
}

#[test]
fn the_routines_about_the_heap_are_proved() {
    assert_eq!(unproved("ports/heap"), (vec![], 17));
}

#[test]
fn the_routines_about_values_are_proved() {
    assert_eq!(unproved("ports/values"), (vec![], 33));
}
