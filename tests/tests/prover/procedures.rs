//! Procedures that are proved with no hint, and procedures like them that are false.

use std::fmt::Write;

use crate::unaided::{open, proved, source};

/// Each row is some text of the source, what takes its place, and the one claim that is then false.
#[track_caller]
fn assert_only_true_claims_are_proved(name: &str, count: usize, mistakes: &[[&str; 3]]) {
    let text = source(&format!("procedures/{name}.scope"));
    assert_eq!(proved(&text, &[]), count);
    for &[right, wrong, claim] in mistakes {
        assert_eq!(text.matches(right).count(), 1, "{right}");
        let error = scopecert::prove_text(&text.replace(right, wrong)).expect_err(wrong).to_string();
        assert!(error.contains(&format!("error: `{claim}` ")), "{error}");
    }
}

#[test]
fn paths_are_followed_or_merged_and_loops_are_left_early() {
    let mistakes = [
        ["if (f > 0) { n := n + 1;", "if (f > 0) { n := n + 2;", "count_positive"],
        ["if (e) { bump(); }", "if (e) { bump(); bump(); }", "calls_on_many_paths"],
        ["a[i] > sum", "a[i] >= sum", "has_pair"],
        ["decreases weeks, days;", "decreases days, weeks;", "count_down"],
    ];
    assert_only_true_claims_are_proved("control", 5, &mistakes);
}

#[test]
fn a_list_is_split_where_it_is_written() {
    let mistakes =
        [["p->later := nil;", "", "drop_last"], ["p->later->cost < cost", "p->cost < cost", "insert_in_order"]];
    assert_only_true_claims_are_proved("deep_writes", 4, &mistakes);
}

#[test]
fn a_call_keeps_what_it_cannot_touch() {
    let mistakes = [
        ["clear(a + k, n - k);", "clear(a, n - k);", "clear_the_back"],
        [" and stray !in Items(s)", "", "drop_a_stray"],
        [" and q !in Anything(x)", "", "touch_another"],
        ["{s, s->items}", "{s}", "dispose"],
        ["modifies table, *b;", "modifies table[0], *b;", "fill_in"],
        ["span(pair, 2)", "span(pair, 1)", "clear_first"],
        ["clear(&digits[2], 8);", "clear(&digits[2], 9);", "clear_an_array_and_a_row"],
    ];
    assert_only_true_claims_are_proved("frames", 14, &mistakes);
}

#[test]
fn named_blocks_are_left_and_nothing_is_known_of_a_local_without_a_value() {
    let mistakes = [
        ["found := j; break search;", "found := j; break round;", "find"],
        ["check small <= 255;", "check small <= 254;", "set_in_one_branch"],
        ["check n <= 0 || small == 3;", "check small == 3;", "set_in_one_branch"],
        ["last := i;", "if (i > 0) { last := i; }", "set_in_a_loop"],
        ["kept := 1;", "if (i == 0) { kept := 1; }", "declared_in_a_loop"],
    ];
    assert_only_true_claims_are_proved("blocks", 5, &mistakes);
}

#[test]
fn changes_only_keeps_the_rest_across_a_loop_or_a_call() {
    let mistakes = [
        [" and p !in Nodes(x)", "", "count_beside_a_list"],
        ["old(s->size == s->room) ==> changes_only(old)", "changes_only(old)", "push"],
        ["k < i and", "k < i - 1 and", "clear_rows"],
        ["a[2 * i] := 0;", "a[i] := 0;", "clear_even"],
        ["drop(head);", "drop(head); *other := 1;", "drop_all"],
    ];
    assert_only_true_claims_are_proved("changes_only", 13, &mistakes);
}

#[test]
fn a_guard_is_dropped_only_where_it_is_decided() {
    let mistakes = [
        ["(n == 0 ? 4294967295 : n - 1)", "n - 1", "before"],
        ["ensures a != nil ==> result", "ensures result", "first_or_zero"],
        ["if (a[i] == 0)", "if (a[i] <= 0)", "count_zeros"],
    ];
    assert_only_true_claims_are_proved("guarded", 5, &mistakes);
}

#[test]
fn a_caller_is_not_proved_without_its_callee() {
    let text = "procedure two(): int ensures result == 2; { return 3; }
        procedure four(): int ensures result == 4; { var half := two(); return 2 * half; }
        procedure alone() { }";
    assert_eq!(open(text), ["two", "four"]);
}

#[test]
fn a_written_trigger_may_be_a_read_of_a_machine_integer() {
    let text = "function Odd(k: int): bool = Odd(k);
        axiom all_odd(a: ptr<u8>, i: int) requires a != nil; ensures Odd(a[i] + 0); trigger a[i];
        procedure p(a: ptr<u8>) requires valid(a); ensures Odd(a[0] + 0); { }";
    assert_eq!(proved(text, &["all_odd"]), 1);
}

#[test]
fn a_cycle_of_a_thousand_procedures_is_total() {
    const LENGTH: usize = 1000;
    let mut text = String::new();
    for position in 0..LENGTH {
        let next = (position + 1) % LENGTH;
        let contract = "requires n >= 0; ensures result == 0; decreases n;";
        let body = format!("if (n == 0) {{ return 0; }} return p{next}(n - 1);");
        writeln!(text, "procedure p{position}(n: int): int {contract} {{ {body} }}").unwrap();
    }
    let verdict = scopecert_kernel::check(&scopecert::prove_text(&text).unwrap(), &[]).unwrap();
    assert_eq!(verdict.theorems.iter().filter(|theorem| theorem.total == Some(true)).count(), LENGTH);
}
