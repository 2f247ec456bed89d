//! A claim that is proved stays so when its source is spelt in another way.

mod respell;

use scopecert_tests::docs;

use crate::unaided::{open, proved, source};
use respell::respelt;

/// Each takes a fraction of a second. Between them they have lists, trees, sequences, arrays and procedures.
const EXAMPLES: [&str; 8] =
    ["arrays", "bst", "dlist", "list_loops", "list_recursion", "union_find", "selection_sort", "sort_permutation"];

/// `SCOPECERT_EFFORT` multiplies the number of spellings.
#[test]
fn examples_are_proved_in_other_spellings() {
    for name in EXAMPLES {
        let text = docs::read(&format!("certificates/{name}.scope"));
        for seed in 0..2 * scopecert_tests::effort() as u64 {
            let other = respelt(&text, seed);
            assert_ne!(other, text);
            assert_eq!(open(&other), [""; 0], "{name}, seed {seed}:\n{other}");
        }
    }
}

#[test]
fn a_definition_is_recognised_however_it_is_spelt() {
    assert_eq!(proved(&source("stability/definitions.scope"), &[]), 8);
}

#[test]
fn a_definition_that_only_looks_alike_is_not_taken_for_another() {
    assert_eq!(open(&source("stability/lookalikes.scope")), ["ends", "keeps"]);
}
