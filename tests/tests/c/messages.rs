//! Reports on C speak of its lines, in its names and its words.

use scopecert_tests::commands::{Folder, Run};
use serde_json::Value;

const HEADERS: &str = "#include <assert.h>\n#include <stdlib.h>\n#include <string.h>\n";

/// Proves `text`, which starts on line 4 and must fail.
fn refute(folder: &Folder, text: &str) -> Run {
    let run = folder.write("a.c", format!("{HEADERS}{text}\n")).run("scopecert prove a.c --json").exits(1);
    let report = run.stderr.lines().filter(|line| !line.contains("run it again"));
    for word in report.flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_')) {
        let is_foreign = word.starts_with('_') && word.contains(char::is_alphabetic);
        assert!(!is_foreign && !["nil", "modifies", "procedure", "i32"].contains(&word), "{word} in\n{}", run.stderr);
    }
    run
}

fn last_theorem(run: &Run) -> Value {
    run.json()["files"][0]["theorems"].as_array().unwrap().last().unwrap().clone()
}

/// The text of `a.c` at a span of the JSON.
fn text_at(folder: &Folder, span: &Value) -> String {
    let [start, end] = ["start", "end"].map(|key| span[key].as_u64().unwrap() as usize);
    String::from_utf8(folder.read("a.c")[start..end].to_vec()).unwrap()
}

/// A false function `f`; its `obligation` in JSON; the C that is marked; and a part of the report.
const FAULTS: &[[&str; 4]] = &[
    ["int f(int a) { return a + 1; }", "fits", "a + 1", "signed overflow"],
    ["int f(long a) { return a; }", "fits", "a", "the type that it is converted to"],
    ["void f(char c) { c += 1; }", "fits", "c += 1", "the type that it is converted to"],
    ["unsigned f(unsigned a, unsigned b) { return a / b; }", "division", "b", "division by zero"],
    ["int f(int *p) { return *p; }", "nil", "p", "start: p = NULL"],
    ["int *f(int *p) { return p + 1; }", "pointer-arithmetic", "p", "pointer arithmetic"],
    ["int t[4]; int *f(unsigned char n) { return t + n; }", "pointer-arithmetic", "t + n", "`n` is"],
    ["unsigned f(unsigned n) { return 1u << n; }", "shift", "1u << n", "a shift is undefined"],
    ["unsigned f(int n) { return n < 40 ? 0 : 1u << (n + 9) % 4; }", "fits", "(n + 9)", "signed overflow"],
    ["int f(int c) { int x; if (c) x = 1; return x; }", "uninitialised", "x", "has not been written"],
    ["void f(int a) { assert(a == a && a < 5); }", "assert-call", "a < 5", "an `assert` fails"],
    ["void f(int a) { /*@ assert a < 5; */ }", "assertion", "a < 5", "an `assert` is false"],
    ["int f(int c) { if (c) return 1; }", "result", "}", "without a `return`"],
    ["//@ exits \\false;\nvoid f(void) { abort(); }", "exits", "abort()", "`exits \\false`"],
    ["int g, h;\n//@ assigns g;\nvoid f(void) { h = 1; }", "modifies", "g", "`assigns` does not name"],
    ["void f(void) { int *p = malloc(4); *p = 1; }", "nil", "p", "p = NULL"],
    ["void f(void) { int *p = malloc(4); free(p); free(p); }", "freeable", "p", "int#1 is freed here"],
    ["int f(void) { int *p; { int x = 1; p = &x; } return *p; }", "valid", "*p", "p = &x"],
    ["int f(void) { int x, *p = &x; return 1 / (*p == 1 ? 0 : 1); }", "division", "(*p == 1 ? 0 : 1)", "x = 1"],
    ["int f(unsigned char i) { const char *s = \"ab\"; return s[i]; }", "valid", "s[i]", "s = &\"ab\"[0]"],
    ["void f(void) { char a[2], b[3]; memcpy(a, b, 3); }", "valid", "memcpy(a, b, 3)", "the array a has 2 elements"],
    ["void f(void) { char a[4]; memcpy(a, a + 1, 2); }", "check", "memcpy(a, a + 1, 2)", "is undefined for these"],
    ["struct t { int sec; }; int f(struct t t) { return -t.sec; }", "fits", "-t.sec", "t.sec = -2147483648"],
    [
        "void f(int n) { int s = 0; /*@ loop assigns i; */ for (int i = 0; i < n; i++) s = 5; }",
        "loop-assigns",
        "loop assigns i;",
        "leaves out s, which changes from 0 to 5",
    ],
    [
        "void f(int n) { /*@ loop invariant n > 0; */ while (n > 0) n--; }",
        "invariant-on-entry",
        "n > 0",
        "a `loop invariant` is false on entry",
    ],
];

#[test]
fn each_fault_is_named_and_marked_and_can_be_run_again() {
    for [text, obligation, marked, words] in FAULTS {
        let folder = Folder::default();
        let run = refute(&folder, text).says(words);
        let theorem = last_theorem(&run);
        let found = &theorem["counterexample"];
        assert_eq!((&theorem["name"], &theorem["status"]), (&"f".into(), &"refuted".into()), "{text}");
        assert_eq!(found["obligation"], *obligation, "{text}");
        assert_eq!(text_at(&folder, &found["span"]), *marked, "{text}");

        let command = run.stderr.lines().find_map(|line| line.split_once("run it again: ")).expect(text).1;
        let again = folder.shell(&format!("{command} --json")).exits(1).json();
        assert_eq!((&again["run"]["obligation"], &again["run"]["span"]), (&found["obligation"], &found["span"]));
    }
}

#[test]
fn only_the_users_claims_are_listed_under_their_own_names() {
    let folder = Folder::default();
    let text = "//@ lemma len: \\length(\\Cons(1, \\Nil)) == 1;
        //@ ensures \\result >= \\max(a, b);
        int max(int a, int b) { return a < b ? b : a; }
        int head(int a) { free(calloc_one()); return max(a, a); }";
    let make = "int *calloc_one(void) { int *p = malloc(4); free(p); return NULL; }";
    folder.write("a.c", format!("{HEADERS}//@ ensures \\result == \\null;\n{make}\n{text}"));
    let document = folder.run("scopecert prove a.c --json").exits(0).json();
    let theorems = document["files"][0]["theorems"].as_array().unwrap();
    let names = Vec::from_iter(theorems.iter().map(|theorem| theorem["name"].as_str().unwrap()));
    assert_eq!(names, ["len", "calloc_one", "max", "head"]);
}

#[test]
fn the_details_of_a_translation_are_not_explained() {
    let text = "//@ ensures \\result >= a;\nunsigned f(unsigned a) { a = a + 1; return a; }";
    let run = refute(&Folder::default(), text).says("`a` is 4294967295");
    let path = last_theorem(&run)["counterexample"]["path"].clone();
    let effects = Vec::from_iter(path.as_array().unwrap().iter().map(|step| step["effect"].as_str().unwrap()));
    assert_eq!(effects, ["a = 0", "returns 0"]);

    let through_null = refute(&Folder::default(), "//@ ensures *p == 0;\nvoid f(int *p) { }");
    assert!(!through_null.stderr.contains("when this is"));
    through_null.says("`*p` is 1").says("a read through NULL gives some value");
}

#[test]
fn a_fault_in_a_macro_or_a_header_is_shown_where_it_is_written() {
    let folder = Folder::default();
    folder.write("twice.h", "static int twice(int x)\n{\n    return x * 2;\n}\n");
    let run = refute(&folder, "#include \"twice.h\"\n#define NEXT(n) ((n) + 1)\nint f(int y) { return NEXT(y); }");
    run.says("twice.h:3:12").says("a.c:6:23");
}

#[test]
fn a_run_that_exits_has_no_result() {
    let folder = Folder::default();
    folder.write("a.c", format!("{HEADERS}int f(_Bool stop) {{ if (stop) exit(1); return 7; }}"));
    for (input, exited, result) in [("stop=1", true, Value::Null), ("stop=0", false, "7".into())] {
        let run = folder.run(&format!("scopecert run a.c f {input} --json")).exits(0).json();
        assert_eq!((&run["run"]["exited"], &run["run"]["result"]), (&exited.into(), &result));
    }
}

#[test]
fn an_open_goal_gets_advice_in_acsl() {
    let text = "//@ lemma cubes: \\forall integer a, b, c; a > 0 && b > 0 ==> a * a * a + b * b * b != c * c * c;";
    let run = refute(&Folder::default(), text).says("cannot show that the lemma holds").says("as a `lemma`");
    assert_eq!(last_theorem(&run)["open"][0]["span"]["line"], 4);
}
