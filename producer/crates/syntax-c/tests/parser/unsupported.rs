//! What is outside the subset is named in the syntax, and what follows it is still read.

use crate::outline::Outline;
use crate::support::{ends_with, function, items, lemma};

#[track_caller]
fn names(source: &str, what: &str) {
    let outline = items(&format!("{source}\nint after;")).outline();
    assert!(outline.contains(&format!("<{what}")) && outline.ends_with(" {after:Int}]"), "{source}: {outline}");
}

#[test]
fn in_declarations() {
    for (source, what) in [
        ("long double x;", "floating point"),
        ("_Complex float x;", "a complex number"),
        ("unsigned __int128 x;", "`__int128`"),
        ("int volatile x;", "`volatile`"),
        ("int *volatile p;", "`volatile`"),
        ("volatile struct s;", "`volatile`"),
        ("_Atomic int x;", "`_Atomic`"),
        ("_Atomic(int) x;", "`_Atomic`"),
        ("_Alignas(8) int x;", "`_Alignas`"),
        ("typeof(1 + 1) x;", "`typeof`"),
        ("union u { int a; };", "a `union`"),
        ("struct s { int a : 1, : 0; };", "a bit-field"),
        ("struct s { struct { int a; }; };", "an anonymous member"),
        ("struct s { };", "a struct with no member"),
        ("struct s { int a; _Static_assert(0, \"\"); };", "a `_Static_assert` inside a struct"),
        ("struct s { int a; } __attribute__((__packed__));", "the attribute `packed`"),
        ("enum __attribute__((packed)) e { A }; enum e x;", "the attribute `packed`"),
        ("enum e *p;", "an `enum` before its definition"),
        ("int x __attribute__((unused, aligned(8)));", "the attribute `aligned`"),
        ("int g(void) __asm__(\"h\");", "inline assembly"),
        ("__asm__(\"nop\");", "inline assembly"),
        ("int g(int, ...);", "a variadic function"),
        ("int g(a, b) int a; char b; { return a; }", "a function definition in the old style"),
        ("void g(int a[static 3]);", "`static` in the brackets"),
        ("void g(struct s { int a; } x);", "a type that is defined in a parameter list"),
        ("int a[] = { [0 ... 3] = 1 };", "a range of indices"),
    ] {
        names(source, what);
    }
}

#[test]
fn what_concerns_a_declared_thing_spoils_all_its_type_but_leaves_a_function_one() {
    ends_with("_Thread_local int *p, q;", "{p:<`_Thread_local`> q:<`_Thread_local`>}");
    ends_with("__attribute__((weak)) int g(int a) {}", "(_ {g:(fn [a:Int] <the attribute `weak`>)} [])");
    ends_with("union u { enum { A } a; } x;", "{(enum #1 [A:_]) (struct u#0 [:<a `union`> a:#1]) x:<a `union`>}");
}

#[test]
fn in_statements_and_expressions() {
    for (statements, what) in [
        ("1.5; ", "floating point"),
        ("09e-1;", "floating point"),
        ("0x1p3;", "floating point"),
        ("L'a';", "a wide character"),
        ("'ab';", "a constant of several characters"),
        ("\"a\" L\"b\";", "a wide string"),
        ("\"é\";", "a character outside ASCII"),
        ("_Alignof(int);", "`_Alignof`"),
        ("_Generic(x, int: 1, default: 2);", "`_Generic`"),
        ("x = ({ 1; });", "a statement expression"),
        ("a ?: b;", "`?:`"),
        ("(*g)(1);", "a call through a function pointer"),
        ("sizeof(struct s { int a; });", "a type that is defined in an expression"),
        ("p = &&x;", "the address of a label"),
        ("goto *p;", "a computed `goto`"),
        ("switch (a) case 1 ... 2: ;", "a range of cases"),
        ("asm volatile (\"\" : : : \"memory\");", "inline assembly"),
        ("__attribute__((assume(0)));", "the attribute `assume`"),
        ("int g(void) { }", "a nested function"),
        ("union u;", "a `union`"),
        ("/*@ requires p; behavior b: ensures q; */ s;", "a statement contract"),
        ("/*@ admit p; */", "`admit`"),
        ("/*@ invariant p; */", "an `invariant` without `loop`"),
        ("/*@ check loop invariant p; */ for (;;);", "`check loop invariant`"),
        ("/*@ loop allocates p; */ for (;;);", "`loop allocates`"),
        ("/*@ loop pragma UNROLL 2; */ for (;;);", "`loop pragma`"),
        ("/*@ loop variant n for R; */ for (;;);", "a measure"),
        ("g(1) /*@ ghost (2) */;", "a ghost argument"),
        ("if (c) s; /*@ ghost else t; */", "a ghost `else`"),
    ] {
        names(&function(statements), what);
    }
}

#[test]
fn in_contracts_and_definitions() {
    for (source, what) in [
        ("/*@ check requires p; */ void g(void);", "`check requires`"),
        ("/*@ behavior b: admit ensures p; */ void g(void);", "`admit ensures`"),
        ("/*@ returns p; */ void g(void);", "a `returns` clause"),
        ("/*@ decreases n for R; */ void g(void);", "a measure"),
        ("void g(void) /*@ ghost (int a) */ {}", "a ghost parameter"),
        ("/*@ ghost int g; */", "a global ghost variable"),
        ("/*@ ghost /@ requires p; @/ void g(void) {} */", "a ghost function"),
        ("/*@ check lemma l: p; */", "`check lemma`"),
        (r"/*@ inductive P{L}(int a) { case c{L}: \forall int a; P(a); } */", "an `inductive`"),
        ("/*@ axiomatic A { logic int F(int *a) reads a[0..1]; } */", "a predicate or a logic function with no body"),
        ("/*@ logic set<B> F{L}<A, B>(A a) = (B) a; */", "a polymorphic definition"),
        ("/*@ type r = { int a; int b; }; */", "a logic type definition"),
        ("/*@ type t<A> = N | C(A); predicate P(t<int> a) = p; */", "the logic type `t`"),
        (r"/*@ global invariant i: \forall int a; p; */", "a global invariant"),
        ("/*@ type invariant i(int a) = p; */", "a type invariant"),
        ("/*@ model struct s { int a; }; */", "a model field"),
    ] {
        names(source, what);
    }
}

#[test]
fn in_terms() {
    for (term, what) in [
        (r"\forall real x; p", "the type `real`"),
        ("x < 0.5", "floating point"),
        ("F(\"a\")", "a string literal"),
        (r"\sum(0, n, \lambda integer i; a[i])", r"`\lambda`"),
        (r"s == { t \with .a = { u \with [0] = 1 } }", r"`\with`"),
        ("s == (T){ .a = 1 }", "a struct or an array written out"),
        ("a --> b", "`-->`"),
        ("a <--> b", "`<-->`"),
        ("a *^ 2", "`*^`"),
        (r"\type(int *)", r"`\type`"),
    ] {
        names(&lemma(term), what);
    }
}
