//! Loops whose invariants and measures the prover finds.

use scopecert_tests::commands::Folder;
use scopecert_tests::manual::follow;
use serde_json::Value;

use crate::unaided::{open, source};

const COUNT: &str = "procedure count(n: int): int requires n >= 0; ensures result == n;
    { var done := 0; while (done < n) decreases _; { done := done + 1; } return done; }";

/// The `theorems` of `prove --json`, which must prove them all.
fn theorems(folder: &Folder, text: &str) -> Vec<Value> {
    let report = folder.write("a.scope", text).run("scopecert prove --json a.scope").exits(0).json();
    report["files"][0]["theorems"].as_array().unwrap().clone()
}

fn inferred(theorem: &Value) -> &[Value] {
    theorem["inferred"].as_array().unwrap()
}

/// `text` with each inferred clause before the body of its loop, and without `decreases _;`.
fn pasted(text: &str, theorems: &[Value]) -> String {
    let mut lines: Vec<String> = text.lines().map(|line| line.replace("decreases _;", "")).collect();
    for clause in theorems.iter().flat_map(inferred) {
        let line = &mut lines[clause["span"]["line"].as_u64().unwrap() as usize - 1];
        let body = line.find(" { ").unwrap_or(line.len() - 1);
        line.insert_str(body, &format!(" {} ", clause["clause"].as_str().unwrap()));
    }
    lines.join("\n")
}

/// Each claim needs an inferred clause. With those pasted in, it is the same statement and needs none.
fn is_proved_and_can_be_pasted(name: &str, count: usize) {
    let text = source(&format!("inference/{name}"));
    let before = theorems(&Folder::default(), &text);
    let after = theorems(&Folder::default(), &pasted(&text, &before));
    assert_eq!(before.len(), count);
    for (before, after) in before.iter().zip(&after) {
        assert!(!inferred(before).is_empty() && inferred(after).is_empty(), "{before}\n{after}");
        assert_eq!(before["statement"], after["statement"]);
    }
}

#[test]
fn loops_over_integers() {
    is_proved_and_can_be_pasted("integers.scope", 8);
}

#[test]
fn loops_over_arrays() {
    is_proved_and_can_be_pasted("arrays.scope", 5);
}

#[test]
fn loops_over_lists() {
    is_proved_and_can_be_pasted("lists.scope", 4);
}

#[test]
fn what_only_the_runs_bear_out_is_not_proved() {
    assert_eq!(open(&source("inference/wrong.scope")), ["fails_late", "stalls_late"]);
}

#[test]
fn a_kept_proof_keeps_its_clauses_until_a_name_in_them_changes() {
    let folder = Folder::default();
    let first = theorems(&folder, COUNT).remove(0);
    let second = theorems(&folder, COUNT).remove(0);
    assert_eq!(second["reused"], true);
    assert_eq!(first["inferred"], second["inferred"]);

    let renamed = theorems(&folder, &COUNT.replace("done", "k")).remove(0);
    assert_eq!(renamed["reused"], false);
    assert_eq!(inferred(&renamed).last().unwrap()["clause"], "decreases n - k;");
}

#[test]
fn the_certificate_is_the_same_on_any_number_of_threads() {
    let folder = Folder::default();
    folder.write("a.scope", source("inference/lists.scope"));
    folder.run("scopecert prove -j1 -o one.scert a.scope").exits(0);
    folder.run("scopecert prove -j4 -o four.scert a.scope").exits(0);
    assert_eq!(folder.read("one.scert"), folder.read("four.scert"));
}

#[test]
fn the_page_prints_what_is_shown() {
    assert_eq!(follow("docs/inference.md", &Folder::default()), 3);
}
