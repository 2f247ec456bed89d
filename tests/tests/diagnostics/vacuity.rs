//! The warnings about claims that say nothing. Each file in `vacuous/` starts with a line `// expect: TEXT; TEXT`.

use scopecert::internals::LIBRARY;
use scopecert_tests::commands::{Folder, Run, root};

use crate::{folder_with, sources_in};

#[test]
fn a_claim_that_says_nothing_is_proved_with_a_warning_that_gives_the_reason() {
    for path in sources_in("tests/tests/diagnostics/vacuous") {
        let source = std::fs::read_to_string(&path).unwrap();
        let run = folder_with(&source).run("scopecert prove a.scope").exits(0).says(", but see the warning");
        let expected = source.lines().next().unwrap().strip_prefix("// expect: ").unwrap();
        // The report may quote the source, but never its first line.
        assert!(expected.split("; ").all(|text| run.stderr.contains(text)), "{path:?}\n{}", run.stderr);
    }
}

#[test]
fn no_example_no_library_file_and_no_near_miss_draws_one() {
    let folder = Folder::default();
    for (name, text) in LIBRARY {
        folder.write(&format!("library/{name}.scope"), text);
    }
    let copied = ["certificates", "tests/tests/diagnostics/meaningful"].map(|name| root().join(name));
    Run::of(folder.command("cp").arg("-R").args(copied).arg(".")).exits(0);
    let document = folder.run("scopecert prove library certificates --deny-warnings --json").exits(0).json();
    for file in document["files"].as_array().unwrap() {
        assert_eq!(file["diagnostics"], serde_json::json!([]), "{}", file["path"]);
    }
    folder.run("scopecert prove meaningful --deny-warnings").exits(0);
}

#[test]
fn a_precondition_that_cannot_be_settled_draws_a_note() {
    let folder = folder_with(
        "lemma l(a, b, c: int) requires a > 0 and b > 0 and a * a * a + b * b * b == c * c * c; ensures a > 0;",
    );
    let run = folder.run("scopecert prove a.scope --deny-warnings --json").exits(0);
    assert_eq!(run.json()["files"][0]["diagnostics"][0]["severity"], "note");
    run.says("note: no start was found that meets the precondition of `l`");
    assert_eq!(folder.run("scopecert prove a.scope --quiet").exits(0).stderr, "");
}

#[test]
fn so_does_a_loop_that_only_runs_show_to_be_endless() {
    let folder = folder_with(
        "record Node { next: ptr<Node> } var p: ptr<Node>;
         program ring requires p != nil and p->next != p and p->next->next == p; ensures p == nil;
         { while (p != nil) { p := p->next; } }
         program any ensures p == nil; { while (p != nil) { p := p->next; } }",
    );
    let run = folder.run("scopecert prove a.scope --deny-warnings").exits(0);
    assert!(!run.says("note: no run was found that reaches the postcondition of `ring`").stderr.contains("`any`"));
}

#[test]
fn the_caller_of_an_extern_whose_contract_cannot_be_met_draws_a_warning() {
    let folder = folder_with(
        "extern procedure pick(): int ensures result > 0 and result < 0; decreases _;
         procedure answer(): int ensures result == 42; { return pick(); }",
    );
    folder.run("scopecert prove a.scope").exits(0).says("nothing reaches the postcondition of `answer`");
}

/// The certificate of this source is made to note that its claim drew no warning.
#[test]
fn a_gate_does_not_take_a_certificates_word_that_there_is_no_warning() {
    let folder = folder_with("lemma l(k: int) requires k < k; ensures k > 0;");
    folder.run("scopecert prove a.scope").exits(0).says("warning");
    let (honest, unmarked) = (folder.read("a.scert"), b"\x81\x61k\x40");
    let at = honest.windows(unmarked.len()).position(|bytes| bytes == unmarked).unwrap() + 3;
    let mut marked = [&honest[..at], b"\x41\x01", &honest[at + 1..]].concat();
    scopecert_logic::certificate::write::seal(&mut marked);
    assert_eq!(folder.write("a.scert", marked).run("scopecert prove a.scope").exits(0).says("reused").stderr, "");
    folder.run("scopecert prove a.scope --deny-warnings").exits(1).says("is never true");
}

#[test]
fn a_failed_lemma_or_a_wrong_invariant_is_no_ground_for_a_warning() {
    let folder = folder_with(
        "var i: int;
         function F(k: int): int = k;
         lemma wrong(k: int) ensures F(k) < 1000000;
         lemma large(k: int) requires F(k) == 2 * 1000000 + 7; ensures k > 0;
         program long ensures i > 0; { i := 0; while (i < 1000000) invariant i == 0; { i := i + 1; } }",
    );
    for options in ["", "--only large --only long"] {
        let run = folder.run(&format!("scopecert prove a.scope {options}")).exits(1);
        assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    }
}

#[test]
fn the_reports() {
    let folder = folder_with(
        "record Node { next: ptr<Node>, key: int }
var a: array<int, 4>, i: int, p: ptr<Node>;
predicate Linked() = forall x: ptr<Node> :: x != nil ==> x->next != nil;
lemma both() requires i > 0; requires i < 0;
lemma overrun() requires forall k: int :: 0 <= k <= 4 ==> a[k] > 0;
lemma unallocated() requires Linked();
program fresh requires forall x: ptr<Node> :: x != nil ==> x->key > 0; { p := alloc(Node); }
program stuck ensures i == 1; { i := 0; while (i < 3) { skip; } }
program dead requires i > 0; { if (i < 0) { assert i == 9; } }
program half { while (i > 0) decreases i; { i := i - 1; } while (i < 0) { i := i + 1; } }
program never { while (i > 0) invariant i != i; { skip; } }
axiom up(k: int) ensures k > 0;
axiom down() ensures 1 < 0;
",
    );
    let report = folder.run("scopecert prove a.scope --quiet").exits(1).stderr;
    insta::assert_snapshot!(report[report.find("warning").unwrap()..]);
}
