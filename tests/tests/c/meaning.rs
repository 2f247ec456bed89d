//! What is proved of C, and what never is.

use std::path::PathBuf;

use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::{Folder, root};
use serde_json::Value;

/// Proves copies of the files in one run, and returns the report on each.
fn prove(files: &[PathBuf], flags: &str, code: i32) -> Vec<Value> {
    let folder = Folder::default();
    for file in files {
        folder.write(file.file_name().unwrap().to_str().unwrap(), std::fs::read(file).unwrap());
    }
    let reports = folder.run(&format!("scopecert prove --c . --json {flags}")).exits(code).json();
    if code == 0 {
        folder.run("scopecert check . --c --source . --exact").exits(0);
    }
    reports["files"].as_array().unwrap().clone()
}

fn corpus(kind: &str) -> Vec<PathBuf> {
    files_under(&[root().join("tests/corpus/c").join(kind)], "c")
}

fn source(name: &str) -> [PathBuf; 1] {
    [root().join("tests/tests/c/sources").join(name)]
}

fn names_with<'a>(report: &'a Value, status: &str) -> Vec<&'a str> {
    let theorems = report["theorems"].as_array().unwrap().iter();
    theorems.filter(|theorem| theorem["status"] == status).map(|theorem| theorem["name"].as_str().unwrap()).collect()
}

#[test]
fn the_true_corpus_is_proved_with_nothing_assumed() {
    assert!(prove(&corpus("prove"), "", 0).len() >= 11);
}

#[test]
fn each_file_of_the_false_corpus_is_refuted() {
    let reports = prove(&corpus("refute"), "", 1);
    assert!(reports.len() >= 27);
    for report in reports {
        assert!(!names_with(&report, "refuted").is_empty(), "{}", report["source"]);
    }
}

#[test]
fn each_rule_proves_its_true_claim_under_its_c_name() {
    let report = &prove(&source("true.c"), "", 0)[0];
    let proved = names_with(report, "proved");
    for name in ["mutual_recursion", "exists", "max", "_point", "point", "len", "skip", "alloc", "main"] {
        assert!(proved.contains(&name), "{name} is not among {proved:?}");
    }
}

#[test]
fn no_false_neighbour_is_proved() {
    let report = &prove(&source("false.c"), "", 1)[0];
    assert_eq!(names_with(report, "proved"), [""; 0]);
    assert!(names_with(report, "refuted").len() > names_with(report, "unknown").len());
}

#[test]
fn a_missing_variant_refutes_nothing() {
    let folder = Folder::default();
    folder.write("x.c", "//@ terminates \\true;\nvoid f(unsigned n) { while (n) n--; }\n");
    folder.run("scopecert prove x.c").exits(1).says("`f` is unknown: cannot show that it terminates");
}
