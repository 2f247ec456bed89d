//! Contracts, definitions, and the annotations among statements.

use crate::outline::Outline;
use crate::support::{body_is, ends_with, items};

#[track_caller]
fn contract_is(clauses: &str, expected: &str) {
    ends_with(&format!("/*@ {clauses} */ void f(void);"), expected);
}

#[test]
fn a_contract_has_its_clauses_in_any_order() {
    contract_is("ensures result: q; requires p;", "([(ensures q) (requires p)] [])");
    contract_is("terminates t; decreases n; exits exits;", "([(terminates t) (decreases n) (exits exits)] [])");
    contract_is(r"frees p, q; allocates \nothing;", "([(frees [p q]) (allocates [])] [])");
    contract_is(r"assigns a, b \from c; assigns \nothing;", "([(assigns [a b] [c]) (assigns [] _)] [])");
    contract_is(r"assigns \result \from \nothing;", r"([(assigns [\result] [])] [])");
}

#[test]
fn a_clause_belongs_to_the_behavior_before_it() {
    contract_is(
        "requires r; behavior default: assumes a; ensures p; complete behaviors; ensures q;
         behavior b: assumes c; assumes d; disjoint behaviors default, b;",
        "([(requires r) (complete []) (disjoint [default b])] [(default [a] [(ensures p) (ensures q)]) (b [c d] [])])",
    );
}

#[test]
fn a_parameter_hides_a_type_in_the_contract_before_it() {
    let source = "typedef int T; /*@ requires (T) - 1 > (real) - 1; */ void f(int T, int real);";
    ends_with(source, "([(requires (chain (Subtract T 1) [Greater:(Subtract real 1)]))] [])");
}

#[test]
fn consecutive_annotations_are_one() {
    let source = "//@ lemma l: p;\n//@ requires a &&\n//@\n//@   b;\n/*@ ensures c; */ void f(void) {}";
    let expected = "[(lemma l [] p) (([(requires (And a b)) (ensures c)] []) {f:(fn [] Void)} [])]";
    assert_eq!(items(source).outline(), expected);
    body_is(
        "//@ assert p;\n//@ loop invariant q;\n//@ loop\n//@ variant n;\nwhile (c);",
        "(assert [] p) (loop [(invariant [] q) (variant [] n)] _ c _ Empty)",
    );
}

#[test]
fn definitions_have_their_labels_parameters_and_results() {
    ends_with("/*@ predicate P{K, L}(int *a, integer n) = q; */", "(P [K L] [a:*Int n:Mathematical] _ q)");
    ends_with("/*@ logic set<char *> F(int a[]) = s; */", "(F [] [a:(array _ Int)] (set *Char) s)");
    ends_with("/*@ logic unsigned *N = p; */", "(N [] [] *UInt p)");
    let source = "/*@ axiomatic A { axiom a{L}: p; lemma b: q; } */";
    assert_eq!(items(source).outline(), "[(axiom a [L] p) (lemma b [] q)]");
}

#[test]
fn an_annotation_before_a_body_is_part_of_it() {
    body_is("if (c) /*@ assert bound: p; */ s; else t;", "(if c [(assert [] p) s] t)");
    body_is("if (c) /*@ ghost g++; */ s; t;", "(if c [(ghost [(postfix Add g)]) s] _) t");
    body_is("if (c) /*@ loop invariant p; */ do s; while (d); else t;", "(if c (do [(invariant [] p)] _ d _ s) t)");
}

#[test]
fn a_for_names_the_behaviors_of_what_follows() {
    body_is("/*@ for a, b: check p; check loop: q; */", "(assert [a b] p) (assert [] q)");
    body_is(
        "x: /*@ loop invariant p; for a: loop invariant q; loop assigns i; loop variant n; */ for (;;);",
        "(label x) (loop [(invariant [] p) (invariant [a] q) (assigns [a] [i] _) (variant [] n)] _ _ _ Empty)",
    );
}

#[test]
fn ghost_code_is_c() {
    body_is("//@ ghost L: ;\n//@ assert p;\n", "(ghost [(label L) Empty]) (assert [] p)");
    body_is("//@ ghost int T = 1;\n//@ ghost T * x;\n", "(ghost [{T:Int=1}]) (ghost [(Multiply T x)])");
    body_is(
        "/*@ ghost /@ loop invariant p; @/ /@ loop variant n; @/ while (n-->0) { /@ assert q; @/ } */",
        "(ghost [(loop [(invariant [] p) (variant [] n)] _ (Greater (postfix Subtract n) 0) _ [(assert [] q)])])",
    );
}
