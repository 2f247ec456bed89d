//! Any sequence of tokens ends in a result, and no result is deeper than the limit allows.

use scopecert_base::limits::{C_DEPTH, NAME};
use scopecert_base::threads;
use scopecert_syntax_c::parser::parse;

use crate::support::{function, items, lemma, refusal, tokens};

/// A source for each way in which the syntax nests, with `levels` repetitions.
fn nested_sources(levels: usize) -> Vec<String> {
    let nest = |open: &str, inside: &str, close: &str| [&open.repeat(levels), inside, &close.repeat(levels)].concat();
    let expressions = [("(", ")"), ("!", ""), ("(T)", ""), ("g(", ")"), ("a = ", ""), ("a ? b : ", "")];
    let chains = [("", " + a"), ("", "[0]"), ("", ".a")];
    let statements = [("{", "}"), ("if (c) s; else ", ""), ("/*@ loop variant n; */ while (c) ", "")];
    let terms = [("(", ")"), ("!", ""), ("{", "}"), ("a ==> ", ""), (r"\forall T i; ", ""), ("", " < a")];
    let mut sources = vec![
        format!("int {};", nest("(", "x", ")")),
        format!("int {};", nest("*", "x", "")),
        format!("int {};", nest("", "x", "[1]")),
        // A parameter and its function type are a level each.
        format!("void {}x{};", "g(int ".repeat(levels.div_ceil(2)), ")".repeat(levels.div_ceil(2))),
        format!("int x = {};", nest("{", "1", "}")),
        nest("struct { ", "int a;", "} a;"),
        format!("/*@ {} */", nest("axiomatic A { ", "", "}")),
    ];
    sources.extend(expressions.iter().chain(&chains).map(|(open, close)| function(&(nest(open, "a", close) + ";"))));
    sources.extend(statements.iter().map(|(open, close)| function(&nest(open, ";", close))));
    sources.extend(terms.iter().chain(&chains).map(|(open, close)| lemma(&nest(open, "a", close))));
    sources
}

#[test]
fn nesting_is_read_up_to_the_limit_and_no_further() {
    threads::run(1, || {
        for source in nested_sources(C_DEPTH - 5) {
            items(&source);
        }
        for source in nested_sources(C_DEPTH + 1) {
            assert!(refusal(&source).message.contains("levels deep"), "{source}");
        }
    });
}

#[test]
fn chains_within_chains_add_up() {
    let chain = " + a".repeat(C_DEPTH / 2);
    assert!(refusal(&format!("int x = (a{chain}){chain};")).message.contains("levels deep"));
    assert_eq!(items(&format!("int x = (a{chain}) * (a{chain});")).len(), 1);
}

#[test]
fn length_is_not_depth() {
    let source = function(&"x: if (a) b = c + d; /*@ assert a < b < c; */".repeat(2 * C_DEPTH));
    assert_eq!(items(&source).len(), 2);
    assert_eq!(items(&format!("int a[] = {{ {} }};", "[0] = 1 + 1,".repeat(2 * C_DEPTH))).len(), 1);
}

#[test]
fn what_is_copied_is_limited() {
    assert!(refusal(&format!("int {};", "a".repeat(NAME + 1))).message.contains("longer than"));
    assert!(refusal(&lemma(&format!(r"\forall set<T {}> a; p", "*".repeat(64)))).message.contains("at most 64"));
    assert!(refusal(&function(&format!("/*@ for {} a: assert p; */", "a,".repeat(64)))).message.contains("at most 64"));
}

const VARIED: &str = r#"
    typedef struct s { int a : 1; union { char *b[2]; }; } T; enum e { A = 'a', B };
    /*@ axiomatic X { type t<A>; logic set<set<A>> F{L}<A>(A a) reads a; inductive P(T a) { case c: p; } } */
    /*@ ghost int g; */ int old(a) int a; { asm("" : :); } _Static_assert(1, "");
    /*@ requires n: \forall T *p, integer i; c ? p[0..i] : { i | int i; \let j = [| 1 |]; j };
        behavior b: assumes (T) a < b; assigns a \from \at(b, L); complete behaviors b; */
    __attribute__((cold)) static int (f)(T t, ...) /*@ ghost (int g) */ {
        x: switch (sizeof(T)) { case 1: default: goto x; }
        /*@ for b: loop invariant p; loop variant n; */ for (T u = { .a = 1 }; u->a; g(1, "a")) do ; while (0);
        if (a) /*@ ghost { /@ check p; @/ } */ return ({ 1; }); else (T){ 0 }.a++;
    }"#;

/// Each token in turn is dropped, is made the last, and is replaced by others.
#[test]
fn a_damaged_source_gives_a_result_or_an_error_with_a_place() {
    let whole = tokens(VARIED);
    parse(&whole).unwrap();
    for index in 0..whole.len() {
        let (before, after) = (&whole[..index], &whole[index + 1..]);
        let replaced = whole[index % 7..].chunks(7).map(|others| [before, &others[..1], after].concat());
        for damaged in replaced.chain([before.to_vec(), [before, after].concat()]) {
            if let Err(error) = parse(&damaged) {
                assert!(error.span().is_some_and(|span| span.start <= span.end && span.end <= VARIED.len()));
            }
        }
    }
}
