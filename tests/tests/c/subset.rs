//! What is outside the subset is refused, with the construct and its line.

use scopecert_tests::commands::Folder;

const PRELUDE: &str = "#include <stdlib.h>\nint g, h(int); struct s { int a; };\n";

/// Each text stands on line 3, and the message must have the words beside it.
fn assert_refused(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let folder = Folder::default();
        folder.write("x.c", format!("{PRELUDE}{text}\n"));
        folder.run("scopecert prove x.c").exits(2).says(words).says("x.c:3:");
        assert!(!folder.path("x.scert").exists());
    }
}

#[test]
fn c_that_is_out() {
    assert_refused(&[
        ("#include <stdio.h>", "stdio.h"),
        ("double unused;", "floating point"),
        ("int f(void) { return 1.5 > 1; }", "floating point"),
        ("int f(volatile int *p) { return *p; }", "volatile"),
        ("struct b { int x : 3; };", "bit-field"),
        ("union u { int a; long b; };", "union"),
        ("int f(int *p) { return *(char *)p; }", "conversion from `int *` to `char *`"),
        ("long f(int *p) { return (long)p; }", "conversion from `int *` to `long`"),
        ("void *f(int *p) { return p; }", "conversion from `int *` to `void *`"),
        ("void *f(void) { return malloc(4); }", "not converted to a pointer to objects"),
        ("int f(int (*k)(int)) { return 0; }", "function pointer"),
        ("int f(void) { return h != 0; }", "function pointer"),
        ("int f(int n) { int a[n]; return 0; }", "variable-length array"),
        ("int f(int n, int a[n]) { return 0; }", "variable-length array"),
        ("int f(int n, ...);", "variadic"),
        ("void f(void) { again: goto again; }", "`goto`"),
        ("void f(void) { goto in; { in: ; } }", "`goto`"),
        ("void f(int n) { switch (n) { case 0: while (n) { case 1: ; } } }", "`case`"),
        ("void f(void) { __asm__(\"nop\"); }", "assembly"),
        ("int a[2] = { 1, [0] = 2 };", "overrides"),
        ("int m[2][2]; int *const row = m[5];", "outside the array"),
        ("const int k = (1 / 0, 2);", "undefined"),
    ]);
}

#[test]
fn an_expression_that_depends_on_the_order() {
    let texts = [
        "int f(int i) { return i++ + i; }",
        "void f(int i) { i = i++; }",
        "void f(int *a, int i) { a[i] = i++; }",
        "int f(int *p, int *q) { return (*p = 1) + *q; }",
        "int f(struct s *p, int *q) { return p->a++ + *q; }",
        "int f(void) { return g + h(1); }",
        "int f(void) { return h(1) + h(2); }",
        "void f(void) { g += h(1); }",
        "int k(int, int); int f(int i) { return k(i++, i); }",
        "void f(int i) { int a[2] = { i++, i }; }",
        "int f(int d) { return (abort(), 1) + 1 / d; }",
    ];
    assert_refused(&texts.map(|text| (text, "order of evaluation")));
}

#[test]
fn an_expression_that_does_not() {
    let folder = Folder::default();
    let text = "struct stack { int cells[4], depth; };
        //@ assigns \\nothing;
        int pure(int);
        void f(char *to, char *from, struct stack *s, int i, int *p) {
            *to++ = *from++; s->cells[s->depth++] = i; i = pure(i++); *p = pure(1) + pure(*p); i = (i++, i);
        }";
    folder.write("x.c", text).run("scopecert translate x.c").exits(0).says("procedure f(");
}

#[test]
fn acsl_that_is_out_or_wrong() {
    assert_refused(&[
        ("/*@ ensure \\true; */ void f(void) {}", "ensures"),
        ("/* @ ensures \\false; */ void f(void) {}", "@"),
        ("int f(int n) { return n /*@ assert n > 0; */ + 1; }", "annotation"),
        ("void f(void) { /*@ loop invariant \\false; */ g = 1; }", "loop"),
        ("void f(void) { /*@ ensures \\false; */ g = 1; }", "statement contract"),
        ("/*@ inductive p(integer n) { case z: p(0); } */", "inductive"),
        ("/*@ logic integer k(integer n); */", "body"),
        ("/*@ lemma l: \\forall real x; x == x; */", "real"),
        ("/*@ ensures \\initialized(p); */ void f(int *p) {}", "`\\initialized`"),
        ("/*@ ensures \\at(g, Init) == 0; */ void f(void) {}", "`Init`"),
        ("/*@ exits g > 0; */ void f(void) {}", "`exits`"),
        ("/*@ requires \\result > 0; */ int f(void) { return 1; }", "`\\result`"),
        ("/*@ ensures h(1) == 1; */ void f(void) {}", "C function"),
        ("/*@ complete behaviors none; */ void f(void) {}", "no behavior `none`"),
        ("/*@ assigns 1; */ void f(void) {}", "not a location"),
        ("/*@ predicate p{K, L}(int *a) = *a == 0; */", "several labels"),
        ("/*@ predicate p(integer n) = \\forall integer k; k < n ==> p(k); */", "no quantifier"),
        ("/*@ logic int next(int n) = n + 1; */", "expected `int`"),
        ("void f(void) { /*@ ghost g = 1; */ }", "only ghost variables"),
        ("int f(void) { /*@ ghost int n = 1; */ return n; }", "is a ghost"),
        ("void f(void) { /*@ ghost return; */ }", "may not return"),
        ("void f(void) { /*@ ghost while (1) {} */ }", "needs a `loop variant`"),
    ]);
}

#[test]
fn a_construct_spoils_only_its_function() {
    let folder = Folder::default();
    let text = "//@ assigns \\nothing; ensures \\result == 1;\nint spoilt(void) { return 1.0; }
        //@ ensures \\result == 1;\nint caller(void) { return spoilt(); }\nvoid other(void) {}\n";
    folder.write("x.c", text).run("scopecert prove x.c").exits(2);
    folder.run("scopecert prove x.c --only spoilt").exits(2).says("floating point");
    folder.run("scopecert prove x.c --only other").exits(0);
    let report = folder.run("scopecert prove x.c --only caller --json").exits(0).json();
    assert_eq!(report["files"][0]["theorems"][0]["assumptions"], serde_json::json!(["spoilt"]));
}

#[test]
fn what_is_not_claimed_draws_a_note() {
    let folder = Folder::default();
    folder.write("x.c", "int a, b;\n//@ assigns a \\from b; allocates \\nothing;\nvoid f(void) { a = 1; }\n");
    folder.run("scopecert prove x.c").exits(0).says("`\\from` is not claimed").says("`allocates` is not claimed");
}

#[test]
fn what_would_blow_up_meets_a_limit() {
    let chain = |first: &str, next: &dyn Fn(usize) -> String| first.to_owned() + &(1..60).map(next).collect::<String>();
    let lets =
        chain("//@ lemma l: \\forall integer x0;", &|n| format!(" \\let x{n} = x{0} + x{0};", n - 1)) + " x59 > 0;";
    let predicates = chain("/*@ predicate p0 = \\true;", &|n| format!(" predicate p{n} = p{0} && p{0};", n - 1))
        + " logic integer f = p59 ? 1 : 0; */";
    let structs = chain("struct t0 { char a; };", &|n| format!(" struct t{n} {{ struct t{0} a, b; }};", n - 1))
        + " void f(struct t59 *p) { *p = *p; }";
    assert_refused(&[(&lets, "100000 parts"), (&predicates, "1000000 terms"), (&structs, "more than 1024")]);
}
