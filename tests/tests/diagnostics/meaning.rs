//! The interpreter gives formulas LPF's three values, and does not guess where it cannot tell.

use scopecert_eval::{diagnose, refute_quickly};
use scopecert_ir::ClaimId;

use crate::module;

const PRELUDE: &str = "
record Node { next: ptr<Node>, val: int }
function Down(n: int): int = n == 0 ? 0 : Down(n - 1);
function Up(n: int): int = n == 5000 ? 0 : Up(n + 1);
function Power(n: int): int = n == 0 ? 1 : 2 * Power(n - 1);
function Length(q: ptr<Node>): int = q == nil ? 0 : 1 + Length(q->next);
function Sum(n: int): int = n <= 0 ? 0 : a[n - 1] + Sum(n - 1);
function Reciprocal(n: int): int = 1 / n;
var a: array<int, 1000>;
var i, j: int, u: ptr<int>, r: Node;
";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Truth {
    True,
    False,
    Undefined,
}

/// The values that the search does not rule out for a formula.
fn possible_values(formula: &str) -> Vec<Truth> {
    let mut possible = Vec::new();
    for (value, prefix) in [(Truth::True, ""), (Truth::False, "not "), (Truth::Undefined, "not defined")] {
        let lowered = module(&format!("{PRELUDE} lemma l() ensures {prefix}({formula});"));
        if refute_quickly(&lowered.module, ClaimId::new(0)).is_none() {
            possible.push(value);
        }
    }
    possible
}

fn assert_all_are(value: Truth, formulas: &[&str]) {
    for formula in formulas {
        assert_eq!(possible_values(formula), [value], "{formula}");
    }
}

#[test]
fn formulas_have_their_values() {
    assert_all_are(
        Truth::True,
        &[
            "undefined or true",
            "undefined ==> true",
            "false ==> undefined",
            "true || 1 / 0 == 0",
            "-7 / 2 == -3 and -7 % 2 == -1 and 7 / -2 == -3 and -5 % -3 == -2",
            "{1 |-> 2} ++ {1 |-> 3} == {1 |-> 3}",
            "{3, 1} \\ {1} == {3} and max({1, 4}) == 4 and tail([1, 2]) ^ [2] == [2, 2]",
            "exists n: int :: 6 / n == 3",
            "forall n: int :: n < 0 or n + 1 > 0",
            "after(i := 3, i) == 3 and scope(a[2]) == {&a[2]}",
            "&a[999] in Block(&a)",
        ],
    );
    assert_all_are(
        Truth::False,
        &["undefined and false", "defined(Down(-1))", "forall n: int :: 1 / n == 1", "forall n: int :: n * 2 != 600"],
    );
    assert_all_are(
        Truth::Undefined,
        &[
            "undefined and true",
            "undefined or false",
            "undefined <==> undefined",
            "1 / 0 == 0 || true",
            "[1][1] == 1",
            "{1 |-> 2}[2] == 2",
            "a[1000] == 0",
            "Down(-1) == 0",
            "forall n: int :: n != 0 or 1 / n == 0",
        ],
    );
}

#[test]
fn a_literal_is_strict_and_its_last_entry_counts() {
    assert_all_are(Truth::True, &["{1 |-> 2, 3 |-> 4, 1 |-> 5} == {3 |-> 4, 1 |-> 5}", "card({1, 2, 1}) == 2"]);
    assert_all_are(Truth::Undefined, &["1 in {1, 1 / 0}", "head([1, 1 / 0]) == 1", "{1 |-> 1 / 0, 1 |-> 2}[1] == 2"]);
}

#[test]
fn a_chain_stops_at_its_first_false_link() {
    assert_all_are(Truth::True, &["1 < 2 <= 2 < 3", "3 > 2 >= 2"]);
    assert_all_are(Truth::False, &["1 < 2 < 2", "2 < 1 < 1 / 0"]);
    assert_all_are(Truth::Undefined, &["1 < 2 < 1 / 0", "1 / 0 < 2 < 1"]);
}

#[test]
fn exists_is_the_dual_of_forall() {
    assert_all_are(
        Truth::True,
        &["exists n: int :: 1 / n == 1", "exists b: bool :: b", "exists m, n: int :: m == 40 and n == m + 1"],
    );
    assert_all_are(Truth::False, &["exists n: int :: 0 < n < 1", "exists q: ptr<Node> :: q == nil and q != nil"]);
    assert_all_are(Truth::Undefined, &["exists n: int :: n == 0 and 1 / n == 0", "exists b: bool :: b && undefined"]);
}

#[test]
fn a_scope_has_what_is_read_on_the_path_that_is_taken() {
    assert_all_are(
        Truth::True,
        &[
            "scope(i + j) == {&i, &j} and scope(&i) == {} and scope(&a[i]) == {&i}",
            "scope({i |-> [j]}) == {&i, &j}",
            "scope(true ? i : j) == {&i} and scope(false && i > 0) == {} and scope(false || i > 0) == {&i}",
            "scope(1 < 0 < i) == {} and scope(0 < 1 < i) == {&i}",
            "after(i := 2, scope(Sum(i))) == {&i, &a[0], &a[1]}",
            "after(r.next := nil, scope(Length(&r))) == {&r.next}",
            "after(u := nil, scope(*u)) == {&u, nil}",
        ],
    );
}

#[test]
fn a_scope_needs_only_conditions_addresses_and_arguments() {
    assert_all_are(
        Truth::True,
        &[
            "scope(i / 0) == {&i}",
            "scope(1 / 0 == 0 ? 1 : 2) == {}",
            "scope(Reciprocal(0)) == {}",
            "after(*(nil : ptr<int>) := 0, scope(i)) == {&i}",
        ],
    );
    assert_all_are(
        Truth::Undefined,
        &[
            "scope(i / 0 == 0 ? 1 : 2) == {&i}",
            "scope(a[1000]) == {}",
            "scope(Reciprocal(1 / 0)) == {}",
            "scope(Down(-1)) == {}",
            "after(r.next := &r, scope(Length(&r))) == {&r.next}",
            "after(*(nil : ptr<int>) := 0, scope(Down(0))) == {}",
        ],
    );
}

#[test]
fn at_reads_the_memory_of_its_label() {
    let is_broken = |assertion: &str| {
        let body = format!("i := 1; label one; i := 2; label two; i := 3; assert {assertion};");
        let lowered = module(&format!("{PRELUDE} program p requires i == 0; {{ {body} }}"));
        diagnose(&lowered.module, ClaimId::new(0), &|_| true).is_some()
    };
    for assertion in [
        "at(one, i) == 1 and at(two, i) == 2 and i == 3",
        "at(one, at(two, i)) == 2 and at(one, old(i)) == 0 and old(at(one, i)) == 1",
        "at(one, after(i := i + 10, i)) == 11 and after(i := 10, at(one, i)) == 1",
        "at(two, scope(Sum(i))) == {&i, &a[0], &a[1]}",
        "at(two, exists n: int :: n == i and n + 1 == 3)",
    ] {
        assert!(!is_broken(assertion), "{assertion}");
        assert!(is_broken(&format!("not ({assertion})")), "{assertion}");
    }
}

#[test]
fn what_is_beyond_the_interpreter_is_not_refuted() {
    for formula in [
        "Up(0) == 0",
        "Down(100000000) == 0",
        "Power(200) > Power(199)",
        "exists n: int :: n * n == 1000000014000000049",
        "exists s: set<int> :: card(s) == 9",
        "exists q: ptr<int> :: q != nil and *q == 77",
        "not (forall n: int :: n % 1009 != 1000)",
        "forall n: int :: exists m: int :: m > n * n + 1000",
    ] {
        assert!(possible_values(formula).contains(&Truth::True), "{formula}");
    }
}
