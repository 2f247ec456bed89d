//! Claims about arrays and rows that are proved with no hint, and claims like them that are false.

use crate::unaided::{open, proved, source};

/// The claims that stay open when `from` is replaced by `to` in a source.
fn open_after(name: &str, from: &str, to: &str) -> Vec<String> {
    open(&source(name).replace(from, to))
}

#[test]
fn instances_are_guessed() {
    assert_eq!(proved(&source("arrays/witnesses.scope"), &[]), 7);
}

#[test]
fn a_guess_is_no_witness_unless_it_fits() {
    assert_eq!(open_after("arrays/witnesses.scope", "x % 2 == 0", "x % 3 == 0"), ["half"]);
}

#[test]
fn what_holds_of_neighbours_extends_to_all() {
    assert_eq!(proved(&source("arrays/neighbours.scope"), &[]), 3);
}

#[test]
fn an_order_does_not_extend_across_a_gap() {
    assert_eq!(open_after("arrays/neighbours.scope", "0 < k < n ==>", "0 < k < n and k != 5 ==>"), ["descending"]);
}

#[test]
fn a_slice_of_an_array_holds_its_elements() {
    assert_eq!(proved(&source("arrays/slices.scope"), &[]), 2);
}

#[test]
fn folds_need_no_lemmas() {
    assert_eq!(proved(&source("arrays/folds.scope"), &[]), 7);
}

#[test]
fn a_write_within_its_range_does_not_keep_a_fold() {
    assert_eq!(open_after("arrays/folds.scope", "a[n] := 0;", "a[n - 1] := 0;"), ["write_beyond"]);
}

#[test]
fn folds_of_rows_pass_calls() {
    assert_eq!(proved(&source("arrays/rows.scope"), &[]), 4);
}

#[test]
fn a_library_of_lemmas_about_rows_needs_no_hints() {
    assert_eq!(proved(&source("arrays/lemmas.scope"), &[]), 12);
}

#[test]
fn an_induction_on_an_index_needs_its_base() {
    assert_eq!(open_after("arrays/lemmas.scope", "step[0] == height[0]", "step[0] <= height[0]"), ["steps_add_up"]);
}

#[test]
fn a_chain_of_lemmas_needs_each_link() {
    assert_eq!(open_after("arrays/lemmas.scope", "at(m1, a[k]) <= bar <", "bar <"), ["raised_one"]);
}
