//! The search finds counterexamples to false claims, and none to true ones.

use scopecert::internals::{load, load_text};
use scopecert_eval::counterexample::Counterexample;
use scopecert_eval::run::{Ending, Request, run};
use scopecert_eval::{diagnose, refute_quickly};
use scopecert_ir::{ClaimId, Module};
use scopecert_tests::commands::root;

use crate::{module, own_claims, sources_in};

/// The inputs that a report prints must break the claim in the same place.
pub fn assert_replays(module: &Module, claim: ClaimId, found: &Counterexample) {
    let name = &module[claim].name;
    let inputs = Vec::from_iter(found.trace.inputs.iter().map(ToString::to_string));
    let request = Request {
        inputs: &inputs,
        runs: None,
        seed: 0,
        checks_hints: false,
        keeps_every_move: false,
        steps: 50_000_000,
    };
    let Ending::Broken(again) = run(module, claim, &request).unwrap() else { panic!("{name} holds on {inputs:?}") };
    assert_eq!(again.broken, found.broken, "{name}");
    assert_eq!(again.explanation.frames[0].span, found.explanation.frames[0].span, "{name}");
}

/// Every claim of the file must be refuted by the quick search, and its counterexample must replay. Returns their
/// number.
fn assert_all_refuted_quickly(module: &Module) -> usize {
    for claim in own_claims(module) {
        let found = refute_quickly(module, claim).expect(&module[claim].name);
        assert!(found.refutes_claim());
        assert_replays(module, claim, &found);
    }
    own_claims(module).count()
}

#[test]
fn every_false_claim_of_the_corpus_is_refuted_quickly_and_replays() {
    let mut count = 0;
    for path in sources_in("tests/corpus/refute").into_iter().filter(|path| path.parent().unwrap().ends_with("refute"))
    {
        count += assert_all_refuted_quickly(&load(&path).unwrap().module);
    }
    assert_eq!(count, 44);
}

/// With `SCOPECERT_EFFORT`, the deep search runs too, and must not break a hint either.
#[test]
fn no_true_claim_is_refuted() {
    for path in ["tests/corpus/prove", "certificates", "producer/library"].into_iter().flat_map(sources_in) {
        let module = load(&path).unwrap().module;
        for claim in own_claims(&module) {
            let found = if scopecert_tests::effort() > 1 {
                diagnose(&module, claim, &|found| found.trace.is_real())
            } else {
                refute_quickly(&module, claim)
            };
            assert!(found.is_none(), "{}: {}: {found:?}", path.display(), module[claim].name);
        }
    }
}

#[test]
fn slips_in_real_programs_are_refuted() {
    for (file, name, right, wrong) in [
        ("list_programs", "reverse", "x->next := y;", "x->next := nil;"),
        ("list_programs", "length", "n := 0;", "n := 1;"),
        ("list_programs", "find", "p != nil && p->val != v", "p->val != v && p != nil"),
        ("list_programs", "append", "x != nil and Nodes(x) inter Nodes(y) == {} and", "x != nil and"),
        ("list_programs", "insert_sorted", "p->next->val < v", "p->val < v"),
        ("list_programs", "insert_sorted", "q->next := p->next;", ""),
        ("bst_update", "update", "k < p->K", "k > p->K"),
        ("bst_insert", "insert", "k < (*p)->K", "k > (*p)->K"),
        ("arrays", "fill", "while (i < N)", "while (i <= N)"),
        ("arrays", "fill", "while (i < N)", "while (i < N - 1)"),
        ("arrays", "binary_search", "lo := mid + 1;", "lo := mid;"),
        ("arrays", "binary_search", "hi := mid; }", "hi := mid - 1; }"),
        ("arrays", "insertion_sort", "j > 0 &&", "j > 1 &&"),
        ("schorr_waite", "mark", "p->m == 3", "p->m == 2"),
    ] {
        let path = root().join(format!("tests/corpus/prove/{file}.scope"));
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(text.contains(right), "{right}");
        let module = load_text(&path, &text.replace(right, wrong)).unwrap().module;
        let claim = module.claims.position(|claim| claim.name == name).unwrap();
        let found = diagnose(&module, claim, &|_| false).unwrap_or_else(|| panic!("{name} with `{wrong}`"));
        assert_replays(&module, claim, &found);
    }
}

#[test]
fn odd_starts_replay() {
    let lowered = module(
        "record R { f: int, link: ptr<ptr<R>>, cells: array<int, 20> }
         var r, s: ptr<R>; var b: array<bool, 50>; var deep: ptr<ptr<ptr<int>>>; var row: ptr<array<int, 3>>;
         lemma foreign() ensures InHeap(r);
         lemma any_pointer(q: Ptr) ensures InHeap(q);
         lemma chain() requires ***deep >= 0; ensures ***deep == 0;
         lemma through_a_link() requires (*r->link)->f == 2; ensures r->f == 2;
         lemma flags() ensures b[7] == b[41];
         lemma rows() requires row != nil; ensures (*row)[1] == (*row)[2];
         lemma collections(m: map<ptr<R>, seq<set<int>>>) requires r in dom(m); ensures m[r] == [];
         program names_the_new_object given old_one: ptr<R>; ensures r != old_one; { r := alloc(R); }
         program second_object ensures s->cells[3] == 0; { r := alloc(R); s := alloc(R); }",
    );
    let module = &lowered.module;
    for claim in own_claims(module) {
        let found = diagnose(module, claim, &|_| false).expect(&module[claim].name);
        assert_replays(module, claim, &found);
    }
}

#[test]
fn a_negative_constant_is_tried_with_both_signs() {
    let lowered = module(
        "const LOW = -4321;
         lemma sum(n: int) ensures n + LOW != 0;
         lemma difference(n: int) ensures n - LOW != 0;",
    );
    assert_eq!(assert_all_refuted_quickly(&lowered.module), 2);
}

/// No guess would find these values, so each claim is refuted only if its parameters are computed.
#[test]
fn parameters_that_the_precondition_defines_are_computed() {
    let lowered = module(
        "var a: array<int, 6>;
         function Upto(n: int): set<int> = n <= 0 ? {} : {n} union Upto(n - 1);
         predicate Inner(s: set<int>, n: int) = card(s) > 0 and Upto(n) == s;
         predicate Outer(n: int, t: set<int>) = Inner(t, n + 3);
         lemma direct(s: set<int>) requires card(s) > 0 and s == Upto(9); ensures false;
         lemma through_predicates(s: set<int>) requires Outer(6, s); ensures false;
         lemma domain(m: map<int, bool>) requires card(dom(m)) > 0 && dom(m) == Upto(9); ensures false;
         lemma of_a_scope(s: set<Ptr>) requires card(s) > 0 and s == scope([a[0], a[1], a[2], a[3], a[4]]);
           ensures false;",
    );
    assert_eq!(assert_all_refuted_quickly(&lowered.module), 4);
}
