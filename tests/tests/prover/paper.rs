//! The paper's proofs keep the paper's shape and size.

use scopecert_kernel::Role;
use scopecert_tests::commands::{Folder, root};
use scopecert_tests::docs;

#[test]
fn every_assignment_of_the_outline_is_the_papers_own_rule() {
    let (folder, bytes) =
        (Folder::default(), scopecert::prove_file(root().join("certificates/bst_update.scope")).unwrap());
    assert!(bytes.len() < 150_000, "{} bytes", bytes.len());
    let tree = folder.write("a.scert", bytes).run("scopecert show a.scert update_outline --tree").exits(0).stdout;
    assert_eq!(tree.matches("the paper's rule").count(), 4);
    assert!(tree.contains("SCOPE-FUNC"));
}

#[test]
fn insertion_rests_on_no_more_lemmas_than_the_papers_eight() {
    let verdict =
        scopecert_kernel::check(&std::fs::read(root().join("certificates/bst_insert.scert")).unwrap(), &[]).unwrap();
    let stated = verdict.theorems.iter().filter(|theorem| theorem.role != Role::Derived && theorem.name != "insert");
    assert!(stated.count() <= 8);
}

#[test]
fn insertion_needs_none_of_its_lemmas() {
    let bytes = scopecert::prove_file(root().join("tests/corpus/prove/bst_insert.scope")).unwrap();
    let theorems = scopecert_kernel::check(&bytes, &[]).unwrap().theorems.into_iter();
    let claims = theorems.filter(|theorem| theorem.role == Role::Claim).map(|theorem| theorem.name);
    assert_eq!(Vec::from_iter(claims), ["insert"]);
}

#[test]
fn schorr_waite_takes_at_most_sixty_more_lines() {
    let lines = |path| docs::read(path).lines().filter(|line| !line.trim().is_empty()).count();
    assert!(lines("certificates/schorr_waite.scope") - lines("tests/corpus/prove/schorr_waite.scope") <= 60);
}
