//! What each statement becomes.

use std::collections::BTreeSet;

use scopecert_ir::{Obligation, StatementKind};

use crate::shown::{Shown, body};
use crate::{last_claim, with_declarations};

#[track_caller]
fn assert_bodies(header: &str, cases: &[(&str, &str)]) {
    for (written, expected) in cases {
        assert_eq!(body(&with_declarations(&format!("procedure {header} {{ {written} }}"))), *expected, "{written}");
    }
}

#[test]
fn a_result_goes_straight_to_a_local_of_its_type() {
    assert_bodies(
        "m(k: int, b: u8)",
        &[
            ("var x := one();", "x <- one()"),
            ("k := one();", "k <- one()"),
            ("b := low(b);", "b <- low(Narrow(Widen(b)))"),
            ("var x := low(k);", "t1 <- low(Narrow(k)); x := Widen(t1)"),
            ("b := one();", "t0 <- one(); b := Narrow(t0)"),
            ("one();", "t0 <- one()"),
        ],
    );
}

#[test]
fn the_address_of_a_place_is_saved_before_a_call() {
    assert_bodies(
        "m(x: ptr<Node>)",
        &[
            ("x->val := one();", "t0 := val(x); t1 <- one(); Assign(t0, t1)"),
            ("total := one();", "t0 <- one(); Assign(&total, t0)"),
            ("byte := low(1);", "t0 <- low(Narrow(1)); Assign(&byte, Narrow(Widen(t0)))"),
            ("x->val := 1;", "Assign(val(x), 1)"),
        ],
    );
}

#[test]
fn alloc_and_free_are_calls() {
    assert_bodies(
        "m(x: ptr<Node>, k: int)",
        &[
            ("x := alloc(Node);", "x <- Alloc[Node](1)"),
            ("x->next := alloc(Node, k);", "t0 := next(x); t1 <- Alloc[Node](k); Assign(t0, t1)"),
            ("var a := alloc(ptr<u8>, 2);", "a <- Alloc[ptr<u8>](2)"),
            (
                "var a := alloc(array<int, 3>); a[0][1] := 2;",
                "a <- Alloc[array<int, 3>](1); Assign(Element(Shift(a, 0), 1), 2)",
            ),
            ("free(x); free(nil);", "Free(x); Free(Nil)"),
        ],
    );
}

#[test]
fn a_for_loop_is_a_while_loop_with_a_step() {
    assert_bodies(
        "m(k: int)",
        &[
            (
                "for i in 0..k - 1 invariant i != 9; { continue; }",
                "t0 := Subtract(k, 1); Require[Range](AtMost(0, t0)); i := 0; While(Less(i, t0), \
                 And(AtMost(0, i), AtMost(i, t0)), Not(Equal(i, 9)), Subtract(t0, i)) {Continue()} {i := Add(i, 1)}",
            ),
            (
                "for total in total..5 { break; }",
                "t0 := Load(&total); Require[Range](AtMost(t0, 5)); total := t0; While(Less(total, 5), \
                 And(AtMost(t0, total), AtMost(total, 5)), Subtract(5, total)) {Break()} {total := Add(total, 1)}",
            ),
        ],
    );
}

#[test]
fn what_a_for_loop_adds_has_the_span_of_its_range_and_shares_no_expression() {
    let module = with_declarations("procedure m(k: int) { for i in (k)..(2 * k) { } }");
    let claim = last_claim(&module);
    let repeated = claim.loops().next().unwrap();
    assert_eq!(module.text(module[repeated.condition].span), "(k)..(2 * k)");
    let roots = claim.statements().flat_map(|statement| statement.expressions());
    let parts: Vec<_> = roots.flat_map(|root| module.subexpressions(root)).collect();
    assert_eq!(BTreeSet::from_iter(&parts).len(), parts.len());
}

#[test]
fn check_is_a_statement_unless_it_can_be_a_name() {
    for written in ["check b;", "check (b);", "check(b);"] {
        assert_bodies("m(b: bool)", &[(written, "Require[Check](b)")]);
    }
    assert_bodies("m(b: bool)", &[("check (b) && b;", "Require[Check](AndThen(b, b))")]);
    assert_bodies("m(check: bool, block: int)", &[("check := true; block := 1;", "check := true; block := 1")]);
    let module = with_declarations("procedure check(b: bool) { } procedure m(b: bool) { check (b); check b; }");
    assert_eq!(body(&module), "check(b); Require[Check](b)");
}

#[test]
fn a_returned_value_is_converted() {
    assert_bodies(
        "m(): u8",
        &[("return 1;", "Return(Narrow(1))"), ("return one();", "t0 <- one(); Return(Narrow(t0))")],
    );
}

#[test]
fn an_end_that_can_be_reached_requires_a_result() {
    for (written, reaches_end) in [
        ("", true),
        ("return 1;", false),
        ("if (b) { return 1; }", true),
        ("if (b) { return 1; } else { return 2; }", false),
        ("while (b) { return 1; }", true),
        ("while (true) { if (b) { return 1; } }", false),
        ("while (true) { if (b) { break; } }", true),
        ("while (true) { while (b) { break; } for i in 0..1 { break; } }", false),
        ("for i in 0..1 { return 1; }", true),
        ("block out { return 1; }", false),
        ("block out { if (b) { break out; } return 1; }", true),
        ("block out { while (true) { for i in 0..1 { break out; } } }", true),
        ("block out { block out { break out; } return 1; }", false),
        ("while (true) { block out { break out; } }", false),
        ("while (true) { block out { break; } }", true),
    ] {
        let module = with_declarations(&format!("procedure m(b: bool): int {{ {written} }}"));
        let last = last_claim(&module).body().last().unwrap();
        let is_required = matches!(last.kind, StatementKind::Require { obligation: Obligation::Result, .. });
        assert_eq!(is_required, reaches_end, "{written}");
        assert!(!is_required || module.text(last.span) == "}");
    }
}

#[test]
fn a_ghost_is_set_by_hints_and_is_no_local() {
    let module = with_declarations(
        "procedure m(x: ptr<Node>) { ghost var g := Nodes(x); var y := x; g := g \\ {y}; ghost var b: u8 := card(g); }",
    );
    assert_eq!(body(&module), "ghost g := Nodes(x); y := x; ghost g := Minus(g, Set(y)); ghost b := Narrow(Card(g))");
    let shown = Shown::new(&module);
    let locals = &shown.claim.procedure().unwrap().locals;
    assert_eq!(Vec::from_iter(locals.iter().map(|&local| shown.variable(local))), ["y"]);
}

#[test]
fn a_parameter_in_the_body_is_its_present_value_except_inside_old() {
    assert_bodies(
        "m(k: int)",
        &[
            ("var j := 0; assert k == old(k + j);", "j := 0; Hint(Equal(k, Old(Add('k, j))))"),
            ("label top; assert at(top, k + 1) == at(old, k);", "Label(); Hint(Equal(At[top](Add(k, 1)), Old('k)))"),
            ("let v = k; assert only v == k;", "Hint(k); AssertOnly(Equal('v, k))"),
            ("var total := total; total := 1;", "total := Load(&total); total := 1"),
        ],
    );
}

#[test]
fn a_measure_counts_sets_and_sequences() {
    assert_bodies(
        "m(x: ptr<Node>, b: u8)",
        &[(
            "while (true) decreases Nodes(x), [b], b; { }",
            "While(true, Card(Nodes(x)), Len(Seq(Widen(b))), Widen(b)) {} {}",
        )],
    );
    let module = with_declarations("program m { while (true) decreases {total}; { byte := byte + 1; } }");
    assert_eq!(
        body(&module),
        "While(true, Card(Set(Load(&total)))) {Assign(&byte, Narrow(Add(Widen(Load(&byte)), 1)))} {}"
    );
}

#[test]
fn what_is_surely_not_meant_draws_a_warning() {
    for (written, warned) in [
        ("return; k := 1; k := 2;", &["k := 1"][..]),
        ("while (k > 0) { break; k := 1; } for i in 0..k { continue; k := 2; }", &["k := 1", "k := 2"]),
        ("if (k > 0) { return; } else { return; } k := 1;", &["k := 1"]),
        ("if (k > 0) { return; } k := 1;", &[]),
        ("var j := k; label top; assert old(j) == at(top, k);", &["old(j)", "at(top, k)"]),
        ("var j := k; assert old(k) == old(cells[j]);", &[]),
    ] {
        let module = with_declarations(&format!("procedure m(k: int) {{ {written} }}"));
        let places = module.warnings.iter().map(|warning| module.text(warning.span().unwrap()));
        assert_eq!(Vec::from_iter(places), warned, "{written}");
    }
}
