//! Short files that ask for endless work or stack meet a limit. These run on a test's own small stack.

use scopecert_base::limits;

use crate::support::{Program, gives, refuses};

/// The macros `M1` to `M<count>`, each of which is `body` with the one before it in place of `@`.
fn chain(count: usize, body: &str) -> String {
    let define = |number: usize| format!("#define M{number} {}\n", body.replace('@', &format!("M{}", number - 1)));
    (1..=count).map(define).collect()
}

fn nest(depth: usize, open: &str, inside: &str, close: &str) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn macros_that_double_meet_a_limit() {
    refuses(format!("{}#define M0\nM60", chain(60, "@ @")), 62, "tokens in the expansions of macros");
    refuses(format!("#define D(a) a a\n{}", nest(60, "D(", "x", ")")), 2, "tokens in the expansions of macros");
    refuses(
        format!("#define P(a) a ## a\n#define X(a) P(a)\n{}", nest(60, "X(", "x", ")")),
        3,
        "bytes in the expansions",
    );
    refuses(format!("#define Q(a) #a\n#define X(a) Q(a)\n{}", nest(60, "X(", "x", ")")), 3, "bytes in the expansions");
}

#[test]
fn a_unit_has_a_limited_number_of_tokens() {
    let row = ";".repeat(limits::TOKENS / 100);
    refuses(format!("#define ROW {row}\n{};", "ROW ".repeat(100)), 2, "tokens in a translation unit");
    refuses(format!("#if 0\n{row}{row}\n#endif\n#include \"main.c\""), 2, "tokens in a file and all that it includes");
}

#[test]
fn macros_nest_up_to_their_limit() {
    let depth = limits::MACRO_DEPTH;
    gives(&format!("#define F(a) a\n{}", nest(depth, "F(", "x", ")")), "x");
    refuses(format!("#define F(a) a\n{}", nest(depth + 1, "F(", "x", ")")), 2, "levels of macros");
    refuses(format!("{}M{}", chain(depth + 1, "@"), depth + 1), depth + 2, "levels of macros");
}

#[test]
fn conditionals_nest_up_to_their_limit() {
    let depth = limits::IF_DEPTH;
    gives(&nest(depth, "#if 1\n", "x\n", "#endif\n"), "x");
    refuses(nest(depth + 1, "#if 0\n", "", "#endif\n"), depth + 1, "levels of `#if`");
}

#[test]
fn conditions_nest_up_to_their_limit() {
    let depth = limits::CONDITION_DEPTH;
    for (open, close) in
        [("(", ")"), ("+ ", ""), ("0 ? 0 : ", ""), ("1 || 1 && 1 | 1 ^ 1 & 1 == 1 < 1 << 1 + 1 * (", ")")]
    {
        gives(&format!("#if {}\nx\n#endif", nest(depth, open, "1", close)), "x");
        refuses(format!("#if {}\n#endif", nest(depth + 1, open, "1", close)), 1, "levels in the condition");
    }
    gives(&format!("#if {}1\nx\n#endif", "1 + ".repeat(50_000)), "x");
}

#[test]
fn a_cycle_of_includes_meets_a_limit() {
    refuses("#include \"main.c\"", 1, "levels of `#include`");
    let guarded = Program::with_main("#include \"a.h\"")
        .and("a.h", "#ifndef A\n#define A\n#include \"main.c\"\na\n#endif")
        .text();
    assert_eq!(guarded, "a");
}

#[test]
fn includes_that_double_meet_a_limit() {
    let doubling = |last: &str| {
        let twice = |number: usize| format!("#include \"{number}.h\"\n").repeat(2);
        let mut program = Program::with_main(twice(40)).and("0.h", last);
        for number in 1..=40 {
            program = program.and(&format!("{number}.h"), twice(number - 1));
        }
        program.refusal()
    };
    assert!(doubling("").contains("uses of `#include`"));
    assert!(doubling(&format!("/*{}*/", " ".repeat(100_000))).contains("bytes of included text"));
}
