//! No word of procedures is reserved, and a source's own name wins over a built-in one.

use scopecert_syntax::words::{CLAUSES, CONTEXTUAL, FUNCTIONS, ITEMS, MACHINE_INTEGERS, POINTER_FUNCTIONS, TYPES};

use crate::module_of;
use crate::shown::{body, ensures};

fn unreserved_words() -> Vec<&'static str> {
    [ITEMS, CLAUSES, CONTEXTUAL, TYPES, MACHINE_INTEGERS, FUNCTIONS, POINTER_FUNCTIONS].concat()
}

/// `text` with `word` for each `@`: as it is, and with each of its blanks as the end of a line.
fn layouts(text: &str, word: &str) -> [String; 2] {
    let text = text.replace('@', word);
    [text.replace(' ', "\n"), text]
}

#[test]
fn each_word_can_name_a_variable() {
    let source = "var @: int; procedure m(): int ensures @ > 0; modifies @; \
                  { @ := 1; assert 0 < @ by induction @; var k := @; return @; }";
    for word in unreserved_words() {
        for text in layouts(source, word) {
            let module = module_of(&text);
            assert_eq!(ensures(&module), format!("Less(0, Load(&{word}))"));
            assert!(body(&module).starts_with(&format!("Assign(&{word}, 1)")), "{word}");
        }
    }
}

#[test]
fn each_word_can_name_a_local() {
    let source = "procedure m(): int { var @ := 0; @ := 1; for j in @..@ invariant true; { } return @; }";
    for word in unreserved_words() {
        for text in layouts(source, word) {
            let body = body(&module_of(&text));
            assert!(body.starts_with(&format!("{word} := 0; {word} := 1; t1 := {word}; t2 := {word};")), "{body}");
            assert!(body.ends_with(&format!("Return({word})")), "{body}");
        }
    }
}

#[test]
fn each_word_but_return_can_name_a_procedure() {
    let source = "extern procedure @(k: int): int; procedure m(k: int) { @(k); k := @(k); }";
    let foreign = ["delete", "switch", "do", "assume", "malloc", "insert"];
    for word in unreserved_words().into_iter().chain(foreign).filter(|&word| word != "return") {
        for text in layouts(source, word) {
            assert_eq!(body(&module_of(&text)), format!("t0 <- {word}(k); k <- {word}(k)"));
        }
    }
}

#[test]
fn a_function_wins_over_a_built_in_one() {
    for word in [POINTER_FUNCTIONS, MACHINE_INTEGERS, &["free", "now", "result"]].concat() {
        let module = module_of(&format!("function {word}(k: int): bool = true; lemma l() ensures {word}(1);"));
        assert_eq!(ensures(&module), format!("{word}(1)"));
    }
}

#[test]
fn a_record_wins_over_a_built_in_type() {
    for word in [MACHINE_INTEGERS, &["memory"]].concat() {
        let module = module_of(&format!("record {word} {{ f: bool }} lemma l(r: ptr<{word}>) ensures r->f;"));
        assert_eq!(ensures(&module), "Load(f('r))");
    }
}

#[test]
fn a_parameter_wins_over_result() {
    let module = module_of("extern procedure m(result: bool): int ensures result;");
    assert_eq!(ensures(&module), "'result");
}

#[test]
fn a_name_of_another_kind_leaves_the_built_in_one() {
    let module = module_of(
        "var valid: bool, u8: u8, now: int; extern procedure span(); predicate P(m: memory) = true;
         lemma l() ensures valid(span(&u8, 1)) and P(now);",
    );
    assert_eq!(ensures(&module), "And(Valid(Span(&u8, 1)), P(Now))");
}

#[test]
fn a_function_named_at_keeps_a_variable_named_now() {
    let module = module_of("var now: int; function at(j, k: int): bool = true; lemma l() ensures at(now, 1);");
    assert_eq!(ensures(&module), "at(Load(&now), 1)");
}
