//! The interpreter gives formulas LPF's three values, and does not guess where it cannot tell.

use scopecert_eval::refute_quickly;

use crate::module;

const PRELUDE: &str = "
function Down(n: int): int = n == 0 ? 0 : Down(n - 1);
function Up(n: int): int = n == 5000 ? 0 : Up(n + 1);
function Power(n: int): int = n == 0 ? 1 : 2 * Power(n - 1);
var a: array<int, 1000>;
var i: int;
";

/// Which of "it is true", "it is false" and "it is undefined" survive the search.
fn survivors(formula: &str) -> [bool; 3] {
    let claims = [format!("({formula})"), format!("not ({formula})"), format!("not defined({formula})")];
    claims.map(|claim| refute_quickly(&module(&format!("{PRELUDE} lemma l() ensures {claim};")), 0).is_none())
}

#[test]
fn formulas_have_their_values() {
    let true_ones = [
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
    ];
    let false_ones =
        ["undefined and false", "defined(Down(-1))", "forall n: int :: 1 / n == 1", "forall n: int :: n * 2 != 600"];
    let undefined_ones = [
        "undefined and true",
        "undefined or false",
        "undefined <==> undefined",
        "1 / 0 == 0 || true",
        "[1][1] == 1",
        "{1 |-> 2}[2] == 2",
        "a[1000] == 0",
        "Down(-1) == 0",
        "forall n: int :: n != 0 or 1 / n == 0",
    ];
    for (value, formulas) in [&true_ones[..], &false_ones, &undefined_ones].into_iter().enumerate() {
        for formula in formulas {
            assert_eq!(survivors(formula), [0, 1, 2].map(|other| other == value), "{formula}");
        }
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
        assert!(survivors(formula)[0], "{formula}");
    }
}
