//! C11 6.10.1

use crate::support::{gives, refuses};

fn holds(condition: &str) {
    gives(&format!("#if {condition}\nyes\n#endif\n#if !({condition})\nno\n#endif"), "yes");
}

#[test]
fn operators_bind_as_in_c() {
    holds("2 + 3 * 4 - 6 / 2 % 2 == 13 && 8 - 2 - 1 == 5 && 1 << 2 + 1 == 8");
    holds("(1 | 6 ^ 3 & 2) == 5 && 1 < 2 == 1 && !(3 > 2 > 1) && 2 <= 2 && 2 >= 2 && 1 != 2");
    holds("(0 ? 1 : 0 ? 2 : 3) == 3 && (1 || 0 && 0) && ~0 == -1 && +1 == - -1");
    holds("-7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4");
}

#[test]
fn arithmetic_is_that_of_intmax_t_and_uintmax_t() {
    holds("-1 > 0u && -1u == 18446744073709551615u && ~0u == -1 && 0xffffffffffffffff * -1 == 1");
    holds("2147483647 + 1 > 0 && 0xffffffff > -1 && 0x8000000000000000 > 0 && 1u << 63 << 1 == 0");
    holds("(1 ? -1 : 0u) > 0 && -1 >> 1u < 0 && (0u < 1) - 2 < 0 && !0u - 2 < 0");
    holds("010 == 8 && 0X1fULL == 31 && 5lu == 5 && 0 == 0L");
    holds(r"'a' == 97 && '\n' == 10 && '\0' == 0 && '\x41' == 65 && '\377' == -1 && '\'' == 39");
}

#[test]
fn what_is_undefined_is_refused_where_it_is_evaluated() {
    let faults = [
        ("1 / 0", "divides by zero"),
        ("1 % 0u", "divides by zero"),
        ("9223372036854775807 + 1", "overflows"),
        ("-(-9223372036854775807 - 1)", "overflows"),
        ("(-9223372036854775807 - 1) % -1", "overflows"),
        ("1 << 63", "overflows"),
        ("1u << 64", "too far"),
        ("1 >> -1", "negative amount"),
        ("-1 << 1", "negative value"),
    ];
    for (expression, fault) in faults {
        refuses(format!("#if {expression}\n#endif"), 1, fault);
        holds(&format!("(1 || {expression}) && !(0 && {expression}) && (1 ? 1 : {expression})"));
    }
}

#[test]
fn defined_sees_its_operand_unreplaced() {
    let macros = "#define A B\n#define HAS_A defined(A)\n";
    gives(&format!("{macros}#if defined A && defined(A) && !defined B && HAS_A && A == 0\nyes\n#endif"), "yes");
    holds("defined __LINE__ && __LINE__ > 0 && !defined __cplusplus && true == 0");
}

#[test]
fn a_malformed_condition_is_refused() {
    let faults = [
        ("", "expected an integer"),
        ("1 +", "expected an integer"),
        ("\"a\"", "expected an integer"),
        ("(1", "expected `)`"),
        ("1 ? 2", "expected `:`"),
        ("1 2", "expected an operator"),
        ("A = 1", "expected an operator"),
        ("defined()", "expected a name"),
        ("1.0", "cannot hold floating point"),
        ("08", "not a well-formed number"),
        ("1lL", "not a well-formed number"),
        ("9223372036854775808", "so large a constant"),
        ("0x10000000000000000", "so large a constant"),
        ("'ab'", "several characters"),
        ("sizeof(int) == 4", "`sizeof` is not a macro"),
    ];
    for (condition, fault) in faults {
        refuses(format!("#if {condition}\n#endif"), 1, fault);
    }
}

#[test]
fn only_the_first_group_that_holds_is_taken() {
    gives("#if 0\na\n#elif 1\nb\n#elif 1 / 0\nc\n#else\nd\n#endif", "b");
    gives("#ifdef A\n#if 1\na\n#else\nb\n#endif\n#else\n#ifndef A\nc\n#endif\n#endif A", "c");
}

#[test]
fn a_skipped_group_may_hold_anything() {
    let garbage = "it's \" é `\n#nonsense\n#error\n#include <no.h>\n#if ((\n#else x\n#endif\nwhat??!\n/* @ assert */";
    gives(&format!("#if 0\n{garbage}\n/*@ /@ ' */\n//@ assert x;\n#endif\na"), "a");
    gives("#if 0\n/*\n#else\n*/ \"/*\" don't /*\n#else\na\n#endif", "a");
    gives("#if 0\n/*@ assert x;\n#else\n*/\n#endif\na", "a");
}

#[test]
fn sections_must_match() {
    refuses("a\n#if 1\n", 2, "no `#endif`");
    refuses("#endif", 1, "no `#if`");
    refuses("#else", 1, "no `#if`");
    refuses("#if 0\n#else\n#elif 1\n#endif", 3, "cannot follow `#else`");
    refuses("#if 0\n#else if 1\n#endif", 2, "expected the end of the directive");
    refuses("#ifdef A && B\n#endif", 1, "expected the end of the directive");
    refuses("#if 0\n#elifdef A\n#endif", 2, "not a directive of C11");
}
