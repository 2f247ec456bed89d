//! What is not well formed. In each source, a `$` marks where the error starts.

use crate::support::{function, lemma, refusal};

/// `words` are in the error's message or in its help.
#[track_caller]
fn refuses(marked: &str, words: &str) {
    let error = refusal(&marked.replace('$', ""));
    let text = format!("{} {}", error.message, error.help.join(" "));
    assert!(text.contains(words), "{marked}: {text}");
    assert_eq!(error.span().map(|span| span.start), marked.find('$'), "{marked}: {text}");
}

#[test]
fn an_error_in_c_says_what_was_expected() {
    refuses("int x $int y;", "expected `;`, but found `int`");
    refuses("void f(void) ${", "expected `}`, but found the end of the file");
    refuses("$main() {}", "expected a type");
    refuses("void f($size_t);", "`size_t` is not the name of one");
    refuses("$short long x;", "do not make one type");
    refuses("$struct s { int a; } int x;", "is a `;` missing");
    refuses("static $extern int x;", "one storage class");
    refuses("void f($static int x);", "`static` cannot stand here");
    refuses("void f(int a, $void);", "cannot have the type `void`");
    refuses("struct s { int a; }; $struct s { int a; };", "defined twice");
    refuses("struct s; $union s *p;", "declared with `struct`");
    refuses("enum e ${ };", "at least one constant");
    refuses(&function("if (c) $int x;"), "a declaration cannot stand here");
    refuses(&function("x = $T;"), "expected an expression");
    refuses(&function("$else x;"), "this `else`");
}

#[test]
fn a_constant_must_be_well_formed() {
    for number in ["08", "0x", "0b2", "1lL", "1uu", "1e", "0x1e+1"] {
        refuses(&format!("int x = ${number};"), "not a well-formed number");
    }
    refuses("int x = $18446744073709551616;", "too large");
    refuses(r"int x = $'\400';", "does not fit in a byte");
    refuses(r#"char *p = $"\x100000000";"#, "does not fit in a byte");
    refuses(r"int x = $'\q';", "unknown escape");
}

#[test]
fn a_misspelt_word_gets_a_suggestion() {
    refuses("/*@ $require p; */ void f(void);", "did you mean `requires`?");
    refuses("/*@ requires p; $ensure q; */ void f(void);", "did you mean `ensures`?");
    refuses("/*@ complete $behaviours; */ void f(void);", "did you mean `behaviors`?");
    refuses("$unsinged x;", "did you mean `unsigned`?");
    refuses(&lemma(r"\forall $interger i; p"), "did you mean `integer`?");
    refuses(&function("/*@ $asert p; */"), "did you mean `assert`?");
    refuses(&function("/*@ loop $invarient p; */ for (;;);"), "did you mean `invariant`?");
    refuses(&function("$retrun x;"), "did you mean `return`?");
    refuses(&function("whlie (c) ${}"), "did you mean `while`?");
}

#[test]
fn an_error_in_a_term_says_what_is_wrong() {
    refuses(&lemma("$a < b > c"), "one way");
    refuses(&lemma("$a != b != c"), "one way");
    refuses(&lemma("$a < b != c"), "one way");
    refuses(&lemma(r"a \in b $\in c"), "without brackets");
    refuses(&lemma("a $= b"), "equality is written `==`");
    refuses(&lemma("x == a $: b"), "expected `;`");
    refuses(&lemma(r"\valid(a + 0 $.. n)"), "a range needs brackets");
    refuses("/*@ requires p $*/ void f(void);", "found the end of the annotation");
    refuses("/*@ $assumes p; */ void f(void);", "only in a behavior");
}

#[test]
fn a_contract_needs_its_one_function() {
    for next in ["", "int x;", "void f(void), g(void);", "void (*f)(void);", "typedef void f(void);", "; void f(void);"]
    {
        refuses(
            &format!("/*@ $requires p; */ {next}"),
            "just before the declaration or the definition of one function",
        );
    }
    refuses("/*@ requires p; */ /*@ $lemma l: q; */ void f(void);", "between it and its function");
}

#[test]
fn the_clauses_of_a_loop_need_their_loop() {
    for next in ["", "s;", "x: for (;;);", "{ for (;;); }", "/*@ ghost g++; */ for (;;);"] {
        refuses(&function(&format!("/*@ $loop invariant p; */ {next}")), "just before a loop");
    }
    refuses(&function("/*@ loop invariant p; */ /*@ $assert q; */ for (;;);"), "expected `loop`");
}

#[test]
fn an_annotation_in_an_odd_place_is_refused() {
    refuses("int x = 1 + $/*@ assert p; */ 2;", "inside an expression");
    refuses("int x = 1 $/*@ assert p; */ + 2;", "inside an expression");
    refuses("struct s { int a; $/*@ ghost int b; */ };", "inside a struct");
    refuses("enum e { A, $/*@ assert p; */ B };", "inside an `enum`");
    refuses("void f($/*@ requires p; */ int a);", "inside a parameter list");
    refuses("void f(void) $/*@ requires p; */ {}", "between the head of a function and its body");
    refuses("static $/*@ requires p; */ void f(void);", "an annotation cannot stand where a type is expected");
    refuses("/*@ $assert p; */", "outside a function");
    refuses(&function("/*@ $lemma l: p; */"), "inside a function");
    refuses(&function("if (c) s; /*@ assert p; */ $else t;"), "before an `else`");
    refuses(&function("do s; $/*@ loop invariant p; */ while (c);"), "an annotation cannot stand");
    refuses(&function("/*@ ghost if (c) $*/ s;"), "expected a statement");
    refuses(&function("/*@ ghost { $*/ }"), "expected `}`");
}
