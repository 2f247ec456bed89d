//! Writes deep in linked structures that are proved with no hint, and programs like them that are false.

use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::root;

use crate::unaided::{proved, source};

#[test]
fn each_write_is_proved_with_no_hint() {
    let files = files_under(&[root().join("tests/tests/prover/sources/heap")], "scope");
    assert_eq!(files.len(), 21);
    for file in files {
        assert_eq!(proved(&std::fs::read_to_string(&file).unwrap(), &[]), 1, "{file:?}");
    }
}

#[test]
fn a_write_that_is_left_out_or_misplaced_is_refuted() {
    let mistakes = [
        ["unlink_from_a_doubly_linked_list", "p->fw->bw := p->bw;", "p->fw->bw := p;"],
        ["add_at_the_back_of_a_ring", "h->bwd := n;", ""],
        ["extract_the_maximum", "p->right := p->right->left;", "p->right := nil;"],
        ["insert_at_a_link", "n->link := *at_;", ""],
        ["remove_from_a_nested_list", "Apart(top) and o in", "o in"],
    ];
    for [name, right, wrong] in mistakes {
        let text = source(&format!("heap/{name}.scope"));
        assert_eq!(text.matches(right).count(), 1, "{right}");
        let error = scopecert::prove_text(&text.replace(right, wrong)).expect_err(name).to_string();
        assert!(error.contains(" is refuted: "), "{error}");
    }
}
