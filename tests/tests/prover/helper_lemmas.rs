//! Claims that need a lemma which the source does not state, and the advice when such a lemma has no proof.

use crate::unaided::{open, proved, source};

#[test]
fn lemmas_about_sequences_are_conjectured() {
    assert_eq!(proved(&source("helper_lemmas/sequences.scope"), &[]), 5);
}

#[test]
fn facts_follow_from_the_definitions_of_a_structure() {
    assert_eq!(proved(&source("helper_lemmas/structures.scope"), &[]), 3);
}

#[test]
fn a_conjecture_that_only_passes_the_tests_proves_nothing() {
    assert_eq!(open(&source("helper_lemmas/false.scope")), ["adds_up", "counts_alike"]);
}

#[test]
fn the_advised_lemma_parses_and_closes_the_goal() {
    let text = source("helper_lemmas/collatz.scope");
    let report = scopecert::prove_text(&text).unwrap_err().to_string();
    let advised = &report[report.find("lemma same_end_helper_1").expect(&report)..];
    let trigger = advised.find("trigger").expect(&report);
    let lemma = &advised[..=trigger + advised[trigger..].find(';').expect(&report)];

    let assumed = lemma.replacen("lemma", "axiom", 1);
    let pasted = text.replace("lemma same_end(", &format!("{assumed}\nlemma same_end("));
    assert_eq!(proved(&pasted, &["same_end_helper_1"]), 1);
}
