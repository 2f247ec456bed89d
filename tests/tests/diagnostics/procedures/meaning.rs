//! Each detail of the model, by claims that lie just on either side of it. The false ones are named `wrong...`.

use scopecert_eval::coverage::{Milestone, cover};
use scopecert_eval::{diagnose, refute_quickly};

use super::{NODES, claim_named};
use crate::module;
use crate::search::assert_replays;

/// The quick search refutes just the claims named `wrong...`, and their inputs repeat the run where they say so.
#[track_caller]
fn assert_verdicts(claims: &str) {
    let module = module(&format!("{NODES}{claims}")).module;
    for claim in module.own_claims() {
        let name = &module[claim].name;
        let found = refute_quickly(&module, claim);
        assert_eq!(found.is_some(), name.starts_with("wrong"), "{name}: {found:?}");
        if let Some(found) = found.filter(|found| found.trace.is_repeatable) {
            assert!(found.refutes_claim(), "{name}");
            assert_replays(&module, claim, &found);
        }
    }
}

#[test]
fn rows() {
    assert_verdicts(
        "var a: array<int, 3>; var n: int;
         lemma back(p: ptr<int>, i: int) requires p != nil; ensures (p + i) - p == i and (p + i) - i == p;
         lemma wrong_through_nil(p: ptr<int>) ensures defined(p + 1);
         lemma at_nil(p: ptr<int>) requires p == nil;
           ensures p + 0 == p and p - p == 0 and span(p, 0) == {} and span(p, 1) == {p} and not defined(span(p, 2));
         lemma wrong_one_row(p: ptr<int>, q: ptr<int>) requires p != nil and q != nil; ensures defined(p - q);
         lemma elements() ensures &a[0] + 2 == &a[2] and &a[2] - &a[0] == 2 and valid(span(&a[0], 3));
         lemma off_the_end() ensures not valid(&a[2] + 1) and not valid(&a[0] - 1) and not valid(&n + 1) and InHeap(&n + 1);
         lemma of_a_field(x: ptr<Node>) requires x != nil; ensures not valid(&x->val + 1) and not freeable(&x->val);
         lemma no_gaps(p: ptr<int>) requires valid(p) and valid(p + 2); ensures valid(p + 1);
         lemma wrong_next(p: ptr<int>) requires valid(p); ensures valid(p + 1);
         lemma wrong_last(p: ptr<int>) requires freeable(p); ensures not valid(p + 2);
         lemma wrong_first(p: ptr<int>) requires valid(p) and InHeap(p); ensures not valid(p - 1);
         lemma slices(p: ptr<int>) requires p != nil; ensures p[1..3] == [p[1], p[2]] and p[3..1] == [];
         lemma wrong_slices(p: ptr<int>) requires p != nil; ensures p[0..2] == p[1..3];
         lemma scopes(p: ptr<int>) requires p != nil; ensures card(scope(p[1..3])) == 2 and scope(valid(p)) == {};
         lemma wrong_long(p: ptr<int>) requires valid(span(p, 1000000000)); ensures p + 1000000000 in span(p, 1000000000);
         lemma wrong_arrays(p: ptr<array<int, 2>>) requires p != nil; ensures p[1][0] == p[0][1];
         lemma wrong_records(x: ptr<Node>) requires valid(x + 1); ensures (x + 1)->val == x->val;
         var u: ptr<int>;
         program unchecked requires u != nil; ensures valid(u) == old(valid(u)); { *u := 1; }",
    );
}

#[test]
fn allocation() {
    assert_verdicts(
        "procedure new(): ptr<Node> ensures fresh(result) and result->next == nil and not valid(result + 1);
         { return alloc(Node); }
         procedure apart(x: ptr<Node>): ptr<Node> requires valid(x); ensures result != x; { return alloc(Node); }
         procedure wrong_apart(x: ptr<Node>): ptr<Node> ensures result != x; { return alloc(Node); }
         procedure wrong_fresh(x: ptr<Node>): ptr<Node> requires freeable(x); ensures fresh(result); frees x;
         { free(x); return alloc(Node); }
         procedure cleared(x: ptr<Node>): ptr<Node> requires freeable(x); ensures result->next == nil; frees x;
         { x->next := x; free(x); return alloc(Node); }
         procedure wrong_kept(x: ptr<Node>): ptr<Node> requires freeable(x); ensures result == x ==> x->val == 5; frees x;
         { x->val := 5; free(x); return alloc(Node); }
         procedure wrong_dead(x: ptr<Node>) requires freeable(x); ensures x->val == old(x->val); frees x; { free(x); }
         procedure supposed(x: ptr<Node>) requires freeable(x); ensures after(x->val := 3, x->val) == 3; frees x; { free(x); }
         procedure untouched(x: ptr<Node>) requires x != nil; ensures x->val == old(x->val); { nothing(); }
         procedure nothing() { }
         procedure frees_nil() { var p: ptr<int> := nil; free(p); }
         procedure wrong_empty(n: int) requires n >= 0; { var p := alloc(int, n); }
         procedure wrong_leak() ensures forall p: ptr<Node> :: valid(p) ==> old(valid(p)); { var x := alloc(Node); }
         procedure wrong_all_live(x: ptr<Node>): int
           requires valid(x) and forall p: ptr<Node> :: valid(p) ==> p->val > 0; ensures result > 1; { return x->val; }
         procedure all_live(x: ptr<Node>): int
           requires valid(x) and forall p: ptr<Node> :: valid(p) ==> p->val > 0; ensures result > 0; { return x->val; }
         lemma wrong_dead_ones() ensures forall p: ptr<Node> :: p == nil or valid(p);",
    );
}

#[test]
fn frames() {
    assert_verdicts(
        "var n: int;
         procedure restores() { n := n + 1; n := n - 1; }
         procedure wrong_variable() { n := 0; }
         procedure everything() modifies *; { n := 0; }
         procedure wrong_everything(x: ptr<Node>) requires freeable(x); modifies *; { free(x); }
         procedure own_objects() { var p := alloc(int); *p := 1; var q := alloc(int); free(q); }
         procedure fields(x: ptr<Node>) requires x != nil and valid(Nodes(x)); modifies Nodes(x)->val; { x->val := 0; }
         procedure wrong_fields(x: ptr<Node>) requires x != nil and valid(Nodes(x)); modifies Nodes(x)->val; { x->next := nil; }
         procedure wrong_undefined(x: ptr<Node>) modifies x->val; { }
         procedure wrong_beyond(a: ptr<int>) requires valid(span(a, 9000)); modifies span(a, 8000); { a[8000] := 0; }
         procedure within(a: ptr<int>) requires valid(span(a, 9000)); modifies span(a, 8000); { a[7999] := 0; }
         procedure wrong_through_a_call() { everything(); }",
    );
}

#[test]
fn control_and_machine_integers() {
    assert_verdicts(
        "procedure inner_break(): int ensures result == 3;
         { var k := 0; for i in 0..3 { for j in 0..3 { k := k + 1; break; } } return k; }
         procedure steps_on(): int ensures result == 2; { var k := 0; for i in 0..3 { if (i == 1) { continue; } k := k + 1; } return k; }
         procedure wrong_no_result(n: int): int { if (n > 0) { return 1; } }
         procedure counts(): int ensures result == 3; { var k := 0; while (k < 3) decreases 3 - k; { k := k + 1; } return k; }
         procedure wrong_spins(k: int) { while (k != 0) decreases k; { k := -k; } }
         procedure spins(k: int) { while (k != 0) { k := -k; } }
         procedure in_range(b: u8, c: i64) ensures 0 <= b <= 255 and c < 9223372036854775808; { }
         procedure wrong_sum(b: u64, c: u64): u64 { return b + c; }
         procedure wrong_narrow(n: int): i16 requires n >= 0; { return n; }
         lemma wrong_fits(n: int) requires n >= 0; ensures defined(u32(n));",
    );
}

#[test]
fn memories_as_parameters() {
    assert_verdicts(
        "var n: int;
         predicate Same(m: memory, k: memory) = at(m, n) == at(k, n);
         lemma chain(a: memory, b: memory) requires Same(a, b) and Same(b, now); ensures Same(a, now);
         lemma wrong_same(m: memory) ensures Same(m, now);
         lemma wrong_live(m: memory, x: ptr<Node>) requires valid(x); ensures at(m, valid(x));
         procedure keeps() ensures Same(old, now); { }
         procedure wrong_keeps() ensures Same(old, now); modifies n; { n := n + 1; }",
    );
}

#[test]
fn externs() {
    assert_verdicts(
        "var n, other: int;
         extern procedure key(): int ensures result >= 1000;
         extern procedure bump() ensures n > old(n); modifies n;
         extern procedure make(): ptr<Node> ensures fresh(result);
         extern procedure drop(x: ptr<Node>) requires freeable(x); frees x;
         extern procedure never() ensures false;
         procedure large(): int ensures result > 999; { return key(); }
         procedure wrong_equal(): bool ensures result; { var a := key(); var b := key(); return a == b; }
         procedure grows() ensures n > old(n) and other == old(other); modifies n; { bump(); }
         procedure wrong_by_one() ensures n == old(n) + 1; modifies n; { bump(); }
         procedure wrong_frame() { bump(); }
         procedure made(x: ptr<Node>) requires valid(x); ensures x->val == old(x->val); { var y := make(); y->val := 1; free(y); }
         procedure wrong_dropped(x: ptr<Node>): int requires freeable(x); frees x; { drop(x); return x->val; }
         procedure wrong_frees(x: ptr<Node>) requires freeable(x); { drop(x); }
         procedure wrong_call(x: ptr<Node>) frees x; { drop(x); }
         procedure no_outcome() ensures false; { never(); }",
    );
}

#[test]
fn measures_are_lexicographic() {
    let module = module(
        "procedure later_may_rise(a: int, b: int) requires a >= 0; decreases a, b; { if (a > 0) { later_may_rise(a - 1, b + 5); } }
         procedure earlier_may_be_negative(a: int, b: int) decreases a, b; { if (b > 0) { earlier_may_be_negative(a, b - 1); } }
         procedure wrong_order(a: int, b: int) decreases b, a; { if (a > 0) { wrong_order(a - 1, b + 5); } }
         procedure wrong_negative(a: int) decreases a; { if (a > -3) { wrong_negative(a - 1); } }
         procedure partial(a: int) decreases a; { while (false) { } if (a == 0) { partial(1); } }
         procedure breaks(a: int) { while (true) decreases a; { if (a < 0) { break; } a := a - 1; } }
         procedure wrong_loop(a: int, b: int) { while (a > 0) decreases b, a; { a := a - 1; b := b + 1; } }
         procedure wrong_at_the_head(a: int) { while (false) decreases 1 / a; { } }",
    )
    .module;
    for claim in module.own_claims() {
        let found = diagnose(&module, claim, &|found| found.trace.is_real());
        assert_eq!(found.is_some(), module[claim].name.starts_with("wrong"), "{}: {found:?}", module[claim].name);
        assert!(!found.is_some_and(|found| found.refutes_claim()), "{}", module[claim].name);
    }
}

#[test]
fn coverage_goes_through_calls_and_early_exits() {
    let module = module(&format!(
        "{NODES}extern procedure key(): int ensures result > 5;
         procedure stays() {{ while (true) {{ }} }}
         procedure ends(x: ptr<Node>) requires x != nil and freeable(Nodes(x)); frees x;
         {{ while (true) {{ var k := key(); if (k > 6) {{ break; }} }} free(x); return; }}
         procedure never_ends() {{ stays(); }}
         procedure never_starts(x: ptr<Node>) requires freeable(x) and not valid(x); {{ }}"
    ))
    .module;
    let passed = |name| cover(&module, &module[claim_named(&module, name)], &[Milestone::End], 100_000).passed;
    assert_eq!(passed("ends").len(), 3);
    assert_eq!(Vec::from_iter(passed("never_ends")), [Milestone::Start]);
    assert!(passed("never_starts").is_empty());
}

#[test]
fn blocks_checks_and_locals_without_a_value() {
    assert_verdicts(
        "procedure make(): ptr<Node> { var fails: bool; if (fails) { return nil; } return alloc(Node); }
         procedure tested() { var p := make(); if (p != nil) { p->val := 1; } }
         procedure wrong_second_time() { var p := make(); var q := make(); if (p != nil) { q->val := 1; } }
         procedure wrong_nil() { var p: ptr<Node>; check p == nil; }
         procedure wrong_namesake() { block a { var x: bool; } var x: bool; check !x; }
         procedure in_range() { var x: u8; check 0 <= x && x <= 255; }
         procedure wrong_read(p: ptr<int>) requires p != nil; { check *p == *p; }
         procedure leaves() { block a { while (true) { block b { break a; } check false; } } }
         procedure wrong_after_inner() { block a { block b { break b; } check false; } }
         procedure breaks_the_loop() { while (true) { block a { break; } check false; } }",
    );
}

#[test]
fn changes_only_and_comprehensions() {
    assert_verdicts(
        "procedure named(x: ptr<Node>) requires valid(x); ensures changes_only(old, x->val); modifies *;
           { x->val := 1; }
         procedure wrong_field(x: ptr<Node>) requires valid(x); ensures changes_only(old, x->next); modifies *;
           { x->val := 1; }
         procedure put_back(p: ptr<int>) requires valid(p); ensures changes_only(old); { *p := *p + 1; *p := *p - 1; }
         procedure only_new() ensures changes_only(old); { var p := alloc(int); *p := 1; }
         procedure wrong_read_now(p: ptr<int>) requires valid(span(p, 2)) and *p == 0;
           ensures changes_only(old, p[*p]); modifies *; { *p := 1; }
         procedure read_on_entry(p: ptr<int>) requires valid(span(p, 2)) and *p == 0;
           ensures changes_only(old, p[old(*p)]); modifies *; { *p := 1; }
         procedure even(p: ptr<int>) requires valid(span(p, 4)); modifies { p[2 * k] | k: u8 :: k < 2 }; { p[2] := 1; }
         procedure wrong_odd(p: ptr<int>) requires valid(span(p, 4));
           modifies { p[2 * k] | k: u8 :: k < 2 }; { p[1] := 1; }
         procedure wrong_member(x: ptr<Node>, y: ptr<Node>) requires valid(Nodes(x)) and valid(y);
           modifies { q->val | q: ptr<Node> :: q in Nodes(x) }; { y->val := 1; }
         procedure cannot_tell(p: ptr<int>) requires valid(p);
           ensures changes_only(old, { p[k] | k: int :: k > 0 }); modifies { p[k] | k: int :: k > 0 }; { *p := 1; }
         extern procedure touch(p: ptr<int>) ensures changes_only(old, p[0]); modifies span(p, 2);
         procedure second_is_kept(p: ptr<int>) requires valid(span(p, 2)); modifies p[0]; { touch(p); }
         procedure wrong_first_is_kept(p: ptr<int>) requires valid(span(p, 2)); modifies p[1]; { touch(p); }",
    );
}
