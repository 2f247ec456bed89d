//! C11 6.10.3, and the directives that need no other file. What is expected is what gcc gives.

use scopecert_syntax_c::preprocessor::MacroSetting;

use crate::support::{Program, gives, refuses, spanned};

#[test]
fn a_replacement_is_scanned_again_with_what_follows_it() {
    gives("#define TWICE(n) (n + n)\n#define ALIAS TWICE\nALIAS\n(ALIAS(1))", "( ( 1 + 1 ) + ( 1 + 1 ) )");
    gives("#define SUM(a, b) a + b\n#define OPEN SUM(1,\nOPEN (2, 3))", "1 + ( 2 , 3 )");
    gives("#define F(a) a\nF + F(F)(1)", "F + F ( 1 )");
    gives("#define F (a)\n#define NONE() 0\nF(1) NONE() NONE", "( a ) ( 1 ) 0 NONE");
    gives("#define N 1\nN\n#undef N\nN\n#define N 2\nN", "1 N 2");
}

#[test]
fn a_macro_is_never_replaced_within_itself() {
    gives("#define ping pong!\n#define pong ping?\nping pong", "ping ? ! pong ! ?");
    gives("#define row row[1]\n#define SAME(a) a\nSAME(SAME(row))", "row [ 1 ]");
    gives("#define left(a) a - right\n#define right(a) left(a)\nleft(1)(2)", "1 - 2 - right");
    gives("#define EMPTY\n#define F() 1\n#define SCAN(a) a\nF EMPTY () SCAN(F EMPTY ())", "F ( ) 1");
}

#[test]
fn stringizing_keeps_spellings_and_single_spaces() {
    let quoting = "#define Q(...) #__VA_ARGS__\n#define X(a) Q(a)\n#define N 4\n#define EMPTY\n#define ID(a) a\n";
    let quoted = |source: &str, expected| gives(&format!("{quoting}{source}"), expected);
    quoted("Q(N) X(N) Q() Q( a ,\n b/**/c+d )", r#""N" "4" "" "a , b c+d""#);
    quoted(r#"Q("a\n" '"' \t <: @)"#, r#""\"a\\n\" '\"' \t <: @""#);
    quoted("X([ID(1 EMPTY)]) X([ID(EMPTY 1)]) X([ID( 1 )])", r#""[1 ]" "[ 1]" "[1]""#);
    refuses("#define Q(a) #a\nQ(\\)", 2, "cannot make a string literal");
}

#[test]
fn pasting_takes_its_operands_as_they_are_written() {
    let pasting = "#define P(a, b) a ## b\n#define X(a, b) P(a, b)\n#define N 4\n#define N2 made\n";
    gives(&format!("{pasting}P(N, N) X(N, N) P(N, 2) P(<, <=) P(u, 'a') P(1 x, y 2)"), "NN 44 made <<= u'a' 1 xy 2");
    gives("#define P(a, b, c) [a ## b ## c]\nP(,,) P(p,,r) P(,q,) P(,q,r)", "[ ] [ pr ] [ q ] [ qr ]");
    gives("#define Q(a) #a\n#define X(a) Q(a)\n#define TWO # ## #\nX(l TWO r)", "\"l ## r\"");
    gives("#define P(a, b) a %:%: b\n#define F(a) a\nP(x, F(1, 2))", "xF ( 1 , 2 )");
    refuses(format!("{pasting}P(/, /)"), 5, "cannot make one token of `/` and `/`");
}

#[test]
fn variable_arguments_keep_their_commas() {
    gives(
        "#define F(first, ...) first: [__VA_ARGS__]\nF(1, 2, (3, 4)) F(1,) F(1)",
        "1 : [ 2 , ( 3 , 4 ) ] 1 : [ ] 1 : [ ]",
    );
    gives("#define LOG(a, rest...) f(a, ## rest)\nLOG(1) LOG(1,) LOG(1, 2)", "f ( 1 ) f ( 1 , ) f ( 1 , 2 )");
}

#[test]
fn a_token_of_a_body_has_the_span_of_the_outermost_use() {
    let source = "#define ONE 1\n#define NEXT(n) n + ONE\na NEXT( b ) ONE";
    assert_eq!(spanned(source), ["a", "b", "NEXT( b )", "NEXT( b )", "ONE"]);
}

#[test]
fn a_macro_may_be_defined_again_only_in_the_same_way() {
    gives("#define F(a) (a + 1)\n#define F( a )  (a /* one */ +  1) \nF(2)", "( 2 + 1 )");
    for second in ["F(a) (a+1)", "F(b) (b + 1)", "F (a + 1)", "F(a, ...) (a + 1)"] {
        refuses(format!("#define F(a) (a + 1)\n#define {second}"), 2, "defined again");
    }
    gives("#define NULL 0\n#include <limits.h>\n#define INT_MAX 32767\nINT_MAX", "32767");
}

#[test]
fn a_malformed_definition_or_use_is_refused() {
    refuses("#define", 1, "needs the name of a macro");
    refuses("#define 1 2", 1, "needs the name of a macro");
    refuses("#define defined 1", 1, "cannot be defined");
    refuses("#undef __LINE__", 1, "cannot be defined or undefined");
    refuses("#undef A B", 1, "expected the end of the directive");
    refuses("#define F(a", 1, "not closed");
    refuses("#define F(a,) a", 1, "are names");
    refuses("#define F(a, a) a", 1, "already has a parameter");
    refuses("#define F(..., a) a", 1, "no parameter can follow");
    refuses("#define F(a) #b", 1, "followed by a parameter");
    refuses("#define F(a) a ##", 1, "a token on each side");
    refuses("#define F(a) __VA_ARGS__", 1, "needs `...`");
    refuses("#define F(...) __VA_OPT__(,)", 1, "not part of C11");
    refuses("#define F(a) a\nF(1, 2)", 2, "takes 1 argument, and is given 2");
    refuses("#define F() 1\nF(1)", 2, "takes 0 arguments, and is given 1");
    refuses("#define F(a, b, ...) a\nF(1)", 2, "takes at least 2 arguments");
    refuses("#define F(a) a\nF(1\n#if 1\n)\n#endif", 2, "are not closed");
}

#[test]
fn the_predefined_macros_hold_no_path_and_no_time() {
    gives(
        "__STDC__ __STDC_VERSION__ __STDC_HOSTED__ __x86_64__ __LP64__ __SCOPECERT__ __FRAMAC__",
        "1 201112L 1 1 1 1 1",
    );
    gives("#define HERE __FILE__ __LINE__\n/*\n*/ a\\\n HERE", "a \"main.c\" 4");
    refuses("__DATE__", 1, "`__DATE__` is not supported");
    refuses("#define NOW __TIME__\nNOW", 2, "`__TIME__` is not supported");
}

#[test]
fn line_changes_only_the_predefined_macros() {
    gives("#define N 70\n#line N\n__LINE__\n#line 9 \\\n\"/gen/p.y\"\n\n__LINE__ __FILE__", "70 10 \"p.y\"");
    refuses("#line 100\n#error stop", 2, "stop");
    for operands in ["", "0", "0x10", "2147483648", "1 name"] {
        refuses(format!("#line {operands}"), 1, "`#line` takes a number");
    }
}

#[test]
fn only_harmless_pragmas_pass() {
    gives("#pragma GCC diagnostic ignored \"-Wall\"\n#pragma message(\"hi\")\n#\n#warning it's old\na", "a");
    gives("#define DO(a) _Pragma(#a)\na DO(GCC diagnostic ignored \"-Wall\") b", "a b");
    refuses("#pragma pack(1)", 1, "the pragma `pack` is not supported");
    refuses("#pragma GCC optimize(\"wrapv\")", 1, "`GCC optimize`");
    refuses("\n_Pragma(\"pack(1)\")", 2, "`pack`");
    refuses("_Pragma(pack)", 1, "takes one string literal");
}

#[test]
fn other_directives_are_errors() {
    refuses("#error it can't  work", 1, "#error it can't  work");
    refuses("#inlcude <stddef.h>", 1, "`#inlcude` is not a directive");
    refuses("#include_next <stddef.h>", 1, "`#include_next` is not a directive");
}

#[test]
fn settings_define_and_undefine_in_order() {
    let define = |text: &str| MacroSetting::Define(text.to_owned());
    let undefine = |text: &str| MacroSetting::Undefine(text.to_owned());
    let mut program = Program::with_main("A B F(2) [E] __FRAMAC__");
    program.settings.macros =
        vec![define("A"), define("B=1"), undefine("B"), define("F(x)=x==1"), define("E="), undefine("__FRAMAC__")];
    assert_eq!(program.text(), "1 B 2 == 1 [ ] __FRAMAC__");
    program.settings.macros = vec![define("A=1\nint x;")];
    assert!(program.refusal().contains("cannot hold a line break"));
}
