//! Claims that are proved with no hint, and claims like them that are false.

use scopecert_kernel::Role;
use scopecert_prover::outcome::Options;
use scopecert_tests::commands::Folder;
use scopecert_tests::docs;

pub fn source(name: &str) -> String {
    docs::read(&format!("tests/tests/prover/sources/{name}"))
}

/// How many claims the kernel accepts, with `allowed` assumed.
#[track_caller]
pub fn proved(text: &str, allowed: &[&str]) -> usize {
    let bytes = scopecert::prove_text(text).unwrap_or_else(|error| panic!("{error}"));
    let verdict = scopecert_kernel::check(&bytes, allowed).unwrap();
    verdict.theorems.iter().filter(|theorem| theorem.role == Role::Claim).count()
}

/// The claims that stay open when no counterexample stops the prover early.
pub fn open(text: &str) -> Vec<String> {
    let module = scopecert::internals::load_text("a.scope".as_ref(), text)
        .unwrap_or_else(|error| panic!("{}", error.render(false)));
    let attempts = scopecert_prover::prove(&module, Options::default()).claims.into_iter();
    attempts
        .filter(|attempt| !attempt.open.is_empty())
        .map(|attempt| module.module[attempt.claim].name.clone())
        .collect()
}

#[test]
fn a_loop_keeps_what_it_does_not_write() {
    assert_eq!(proved(&source("loops_keep.scope"), &[]), 8);
}

#[test]
fn a_loop_does_not_keep_what_a_pointer_may_reach() {
    let text = source("loops_keep.scope").replace(" and r != &t", "");
    assert_eq!(open(&text), ["a_variable_that_a_pointer_misses"]);
}

#[test]
fn branches_join_whatever_they_hold() {
    assert_eq!(proved(&source("control.scope"), &[]), 8);
}

#[test]
fn induction_finds_its_measure() {
    assert_eq!(proved(&source("induction.scope"), &[]), 8);
}

#[test]
fn repeated_empty_and_constant_parts_do_no_harm() {
    assert_eq!(proved(&source("corners.scope"), &[]), 32);
}

#[test]
fn an_axiom_with_no_parameter_is_used_unasked() {
    let text = "function F(k: int): int = F(k); axiom odd() ensures F(0) == 1; lemma follows() ensures F(0) > 0;";
    assert_eq!(proved(text, &["odd"]), 1);
}

#[test]
fn a_claim_does_not_rest_on_a_lemma_that_failed() {
    let text = "function F(k: int): int = F(k); lemma odd() ensures F(0) == 1; lemma follows() ensures F(0) > 0;";
    assert_eq!(open(text), ["odd", "follows"]);
}

#[test]
fn the_write_that_lost_a_fact_is_named() {
    let text = "record Node { next: ptr<Node> } var x, p: ptr<Node>;
        function Length(x: ptr<Node>): int = x == nil ? 0 : 1 + Length(x->next);
        program cut requires p != nil and Length(x) == 400; ensures Length(x) == 400; { p->next := nil; }";
    Folder::default()
        .write("a.scope", text)
        .run("scopecert prove a.scope")
        .exits(1)
        .says("this write may change `Length`");
}

#[test]
fn a_contradictory_precondition_is_reported_by_every_run() {
    let folder = Folder::default();
    folder.write("a.scope", "lemma vacuous(k: int) requires k < k; ensures k == 1;");
    for _ in 0..2 {
        folder.run("scopecert prove a.scope").exits(0).says("warning");
    }
}

/// Every step along a list that is a cycle falls into one class, which each round of the search goes through.
#[test]
fn a_search_round_a_cycle_spends_its_budget() {
    let text = "record Node { next: ptr<Node>, val: int } var x, y: ptr<Node>, i: int, a: array<int, 3>;
        function Length(p: ptr<Node>): int = p == nil ? 0 : 1 + Length(p->next);
        function Keys(p: ptr<Node>): set<int> = p == nil ? {} : {p->val} union Keys(p->next);
        program p requires defined(Length(x)) and x != nil and y != nil; ensures y->next != old(y); {
          y->val := y->val;
          while (x != nil) invariant card(Keys(y)) <= a[i] and defined(Length(x)); decreases Length(x); { x := x->next; }
        }";
    assert_eq!(open(text), ["p"]);
}
