//! The terms of ACSL.

use crate::support::{ends_with, lemma};

#[track_caller]
fn term_is(term: &str, expected: &str) {
    ends_with(&lemma(term), &format!("(lemma l [] {expected})"));
}

#[test]
fn operators_have_the_precedence_and_the_grouping_of_the_manual() {
    term_is("a <==> b ==> c || d ^^ e && f", "(Iff a (Implies b (Or c (Xor d (And e f)))))");
    term_is("a && b ^^ c || d ==> e <==> f", "(Iff (Implies (Or (Xor (And a b) c) d) e) f)");
    term_is("a ==> b ==> c <==> d <==> e", "(Iff (Iff (Implies a (Implies b c)) d) e)");
    term_is("a <==> b ? c : d ? e : f ==> g", "(? (Iff a b) c (? d e (Implies f g)))");
    term_is("a && b | c ^ d & e == f", "(And a (BitOr b (BitXor c (BitAnd d (chain e [Equal:f])))))");
    term_is(r"a + 1 \in s && !b \in t", "(And (in (Add a 1) s) (in (Not b) t))");
    term_is("a << b - c - d * -e", "(ShiftLeft a (Subtract (Subtract b c) (Multiply d (Minus e))))");
    term_is("&*p->a[1].b", "(& (* (. (index (. (* p) a) 1) b)))");
}

#[test]
fn comparisons_make_a_chain_unless_they_are_in_brackets() {
    term_is("a == b < c + 1 <= d", "(chain a [Equal:b Less:(Add c 1) AtMost:d])");
    term_is("a > b >= c == d", "(chain a [Greater:b AtLeast:c Equal:d])");
    term_is("(a < b) != (c > d)", "(chain (chain a [Less:b]) [NotEqual:(chain c [Greater:d])])");
}

#[test]
fn a_binder_runs_as_far_right_as_it_can() {
    term_is(r"a && !\exists T i; b ==> c ? d : e", "(And a (Not (exists [i:T] (? (Implies b c) d e))))");
    term_is(r"x == \let y = \let z = 1; z; y + 1", "(chain x [Equal:(let y (let z 1 z) (Add y 1))])");
    term_is(r"c ? \forall T i; a : b", "(? c (forall [i:T] a) b)");
}

#[test]
fn a_list_of_binders_may_change_its_type() {
    term_is(r"\forall T *a, v, integer m, n; p", "(forall [a:*T v:T m:Mathematical n:Mathematical] p)");
    term_is(
        r"\forall int* a, *b, c[], T *d, boolean e; p",
        "(forall [a:*Int b:*Int c:(array _ Int) d:*T e:Boolean] p)",
    );
    term_is(r"\forall set<\list<T>> s, set<struct n *> t; p", "(forall [s:(set (list T)) t:(set *n#0)] p)");
}

#[test]
fn a_binder_hides_a_type() {
    term_is(
        r"(\forall int i, T; (T) - 1) && (T) - 1",
        "(And (forall [i:Int T:Int] (Subtract T 1)) (cast T (Minus 1)))",
    );
    term_is(
        r"\let integer = (integer) - 1; (integer) - 1",
        "(let integer (cast Mathematical (Minus 1)) (Subtract integer 1))",
    );
    term_is(r"\forall int set; (set < 1)", "(forall [set:Int] (chain set [Less:1]))");
    ends_with(r"typedef int boolean; /*@ predicate p(boolean b) = b; */", "(p [] [b:boolean] _ b)");
}

#[test]
fn the_names_of_formulas_are_dropped() {
    term_is(r#"valid: "a name": T: default: requires: p"#, "p");
    term_is("(T: p) && q", "(And p q)");
    term_is("p && named: q ==> r", "(And p (Implies q r))");
    term_is("c ? a : b", "(? c a b)");
    term_is("c ? p && a : named: b", "(? c (And p a) b)");
    term_is("c ? d ? (n: a) : b : e", "(? c (? d a b) e)");
}

#[test]
fn ranges_sets_and_lists() {
    term_is(r"\valid(a + (0..n-1))", r"(\valid [] [(Add a (.. 0 (Subtract n 1)))])");
    term_is("a[..][c ? 1 : 2 ..][..n]", "(index (index (index a (.. _ _)) (.. (? c 1 2) _)) (.. _ n))");
    term_is("{ a[i] | 1 | integer i; i < n }", "(each (BitOr (index a i) 1) [i:Mathematical] (chain i [Less:n]))");
    term_is("{ {}, { a | b }, { p | T *p } }", "(set [(set []) (set [(BitOr a b)]) (each p [p:*T] _)])");
    term_is("[| a, b |] ^ [||]", "(BitXor (list [a b]) (list []))");
}

#[test]
fn applications_and_constants() {
    term_is(r"F{K, L}(\at(x, Pre), \old(y), G{L}, \novel)", r"(F [K L] [(at x Pre) (\old [] [y]) (G [L] []) \novel])");
    term_is(r"F(36893488147419103232, '\xff', 0x10u)", "(F [] [36893488147419103232 -1 16])");
    term_is("sizeof(T *) + sizeof(x)", "(Add (sizeof-type *T) (sizeof x))");
}
