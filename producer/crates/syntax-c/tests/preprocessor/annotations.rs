//! ACSL's comments become tokens, and none is ever lost.

use scopecert_syntax_c::token::TokenKind::{AnnotationEnd, AnnotationStart, Number, Symbol, Word};

use crate::support::{Program, gives, refuses, spanned};

#[test]
fn an_annotation_is_its_tokens_between_a_start_and_an_end() {
    let tokens = Program::with_main("//@ \\result 0..n\n//@\nx").unit("main.c").unwrap();
    let kinds: Vec<_> = tokens.iter().map(|token| token.kind).collect();
    assert_eq!(
        kinds,
        [AnnotationStart, Word, Number, Symbol, Word, AnnotationEnd, AnnotationStart, AnnotationEnd, Word]
    );
    gives(
        "/*@ a ==> b <==> c --> d <--> [|e|] ^^ f[..1] 1.5 */ a==>b",
        "/*@ a ==> b <==> c --> d <--> [| e |] ^^ f [ .. 1 ] 1.5 */ a == > b",
    );
}

#[test]
fn margins_and_inner_comments_are_white_space() {
    gives("/*@ requires a; // it's so\n  @ ensures \"@//\";\n  @@*/", "/*@ requires a ; ensures \"@//\" ; */");
    gives("/*@ a // b */ c", "/*@ a */ c");
    gives("//@ a /* b */ c // d\ne", "//@ a c  e");
}

#[test]
fn ghost_code_holds_annotations() {
    gives("/*@ ghost /@ assert a;\n @ @/ b; //@ assert c;\n*/", "/*@ ghost /@ assert a ; @/ b ; //@ assert c ;  */");
    refuses("/*@ ghost\n/@ assert a; */", 2, "not closed within the annotation");
    refuses("/*@ ghost /@ //@ a\n @/ */", 1, "cannot hold a third");
}

#[test]
fn unicode_symbols_get_their_ascii_spellings() {
    gives(
        "#define integer int\n/*@ ∀ ∃ ⇒ ⇔ ∧ ∨ ¬ ≤ ≥ ≠ ≡ ≢ ⊻ − ∈ ℤ 𝔹 */",
        "/*@ \\forall \\exists ==> <==> && || ! <= >= != == != ^^ - \\in integer boolean */",
    );
    assert_eq!(spanned("/*@∀x≤1*/"), ["/*@", "∀", "x", "≤", "1", "*/"]);
    refuses("a ≤ b", 1, "unexpected character U+2264");
}

#[test]
fn macros_are_replaced_and_may_be_written_in_acsl() {
    gives("#define N 8\n#define valid 0\n/*@ \\valid(a+(0..N)) */", "/*@ \\valid ( a + ( 0 .. 8 ) ) */");
    gives(
        "#define ROW(valid, n) n ≥ 0 ==> \\valid(valid[0..n])\n/*@ ROW(a, m) */",
        "/*@ m >= 0 ==> \\valid ( a [ 0 .. m ] ) */",
    );
    gives("#define F(a) a\n/*@ F */ (1)", "/*@ F */ ( 1 )");
    refuses("#define F(a) a\n/*@ F(1 */ )", 2, "are not closed");
}

#[test]
fn no_macro_takes_a_clause_away() {
    gives(
        "#define NDEBUG\n#include <assert.h>\nassert(a); /*@ assert (a); for b: assert (c); */",
        "( ( void ) 0 ) ; /*@ assert ( a ) ; for b : assert ( c ) ; */",
    );
    gives("#include <stdbool.h>\n/*@ \\true != false */", "/*@ \\true != 0 */");
    gives("#define invariant(a)\n#define variant 3\n/*@ loop invariant (variant); */", "/*@ loop invariant ( 3 ) ; */");
}

#[test]
fn an_annotation_within_a_directive_or_the_use_of_a_macro_is_refused() {
    refuses("#define CHECK /*@ assert a; */", 1, "cannot stand in a macro's body");
    refuses("/*@ assert a; */ #define A", 1, "any other directive");
    refuses("#if 0\n# /*@ assert a; */ endif", 2, "any other directive");
    refuses("#define DROP(a)\nDROP(\n/*@ assert a; */)", 3, "within a use of the macro `DROP`");
    refuses("#define F(a) a\nF //@ assert a;\n(1)", 2, "within a use of the macro `F`");
    gives("#define F(a) a\nF /*@ (a) */ ;", "F /*@ ( a ) */ ;");
}

#[test]
fn a_mistyped_annotation_is_refused() {
    for comment in
        ["/* @ requires a; */", "// @ assert a;", "/**@ requires a; */", "/*\n * @ensures a;\n */", "///@ loop"]
    {
        refuses(comment, 1, "looks like an annotation");
    }
    gives("/*@pre a; */", "/*@ pre a ; */");
}

#[test]
fn doxygen_and_annotations_out_of_use_are_comments() {
    gives("/** @param a x */ /*@{*/ /** @returns 1 */ /**@brief b */ /* @invariant c */ //@}\n//@brief d", "");
    gives("// //@ assert a;\n////@ assert a;\n/* ask me @ home, or check */", "");
}
