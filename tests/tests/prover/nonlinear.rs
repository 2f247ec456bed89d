//! Products, quotients and powers of unknowns.

use crate::unaided::{open, proved, source};

/// The names of the claims of a source.
fn claims(text: &str) -> Vec<&str> {
    let headings = text.lines().filter_map(|line| line.split_once(' '));
    let claims = headings.filter(|(word, _)| ["lemma", "program", "procedure"].contains(word));
    claims.filter_map(|(_, rest)| rest.split('(').next()).collect()
}

#[track_caller]
fn assert_all_proved(name: &str) {
    let text = source(&format!("nonlinear/{name}.scope"));
    assert_eq!(proved(&text, &[]), claims(&text).len());
}

#[test]
fn loops_keep_polynomial_invariants() {
    assert_all_proved("loops");
}

#[test]
fn products_and_quotients_obey_their_laws() {
    assert_all_proved("laws");
}

#[test]
fn the_result_of_a_function_may_be_a_factor() {
    assert_all_proved("functions");
}

#[test]
fn powers_need_no_lemma() {
    assert_all_proved("powers");
}

#[test]
fn products_fit_machine_integers_and_index_rows() {
    assert_all_proved("machine");
}

#[test]
fn false_neighbours_stay_open() {
    let text = source("nonlinear/false.scope");
    assert_eq!(open(&text), claims(&text));
}
