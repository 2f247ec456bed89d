//! What an edit to a source does to the digests, the lock, `--source` and `diff`.

use scopecert_tests::commands::{Folder, Run};
use serde_json::{Value, json};

const SOURCE: &str = "\
record Node { next: ptr<Node>, val: int }
var head, p: ptr<Node>;
var i, n: int;
function Weight(x: ptr<Node>): int = x->val + 1;
function Pair(x: ptr<Node>): int = Weight(x) + Weight(x->next);
predicate Heavy(x: ptr<Node>) = exists w: int :: w > 0 and Pair(x) == w;
lemma heavy_is_there(x: ptr<Node>) requires Heavy(x); ensures x != nil;
lemma successor(k: int) ensures forall m: int :: m > k ==> m >= k + 1;
program count
  requires n >= 0;
  ensures i == n;
{
  i := 0;
  while (i < n) invariant i <= n; decreases n - i; { i := i + 1; }
}
";

/// `old.scert` and `proofs.lock` are of `SOURCE`, and `new.scope` is `SOURCE` with each text replaced.
fn edited(edits: &[(&str, &str)]) -> Folder {
    let (folder, mut source) = (Folder::default(), SOURCE.to_owned());
    for (from, to) in edits {
        assert!(source.contains(from), "{from}");
        source = source.replace(from, to);
    }
    folder.write("old.scope", SOURCE).write("new.scope", source);
    folder.shell("scopecert prove old.scope new.scope; rm old.scope; scopecert lock old.scert > proofs.lock").exits(0);
    folder
}

/// The value of `key` for each theorem, by name.
fn by_name(theorems: &Value, key: &str) -> Value {
    theorems.as_array().unwrap().iter().map(|one| (one["name"].as_str().unwrap(), one[key].clone())).collect()
}

fn digests(folder: &Folder, certificate: &str, kind: &str) -> Value {
    by_name(&folder.run(&format!("scopecert-check --json {certificate}")).exits(0).json()["files"][0]["theorems"], kind)
}

fn changes(folder: &Folder) -> Value {
    by_name(&folder.run("scopecert diff --json old.scert new.scert").json()["theorems"], "change")
}

fn diff(folder: &Folder) -> Run {
    folder.run("scopecert diff old.scert new.scert")
}

#[track_caller]
fn assert_statements_are_kept(folder: &Folder) {
    let [old, new] = ["old.scert", "new.scert"].map(|certificate| digests(folder, certificate, "statement"));
    assert!(
        ["count", "successor", "heavy_is_there"].iter().all(|name| old[name].is_string() && old[name] == new[name])
    );
    folder.run("scopecert-check --lock proofs.lock new.scert").exits(0);
}

#[test]
fn layout_and_comments_change_no_byte() {
    let folder = edited(&[("; ", ";\r\n\t// a note\n"), (" == ", "/* is */=="), ("forall", "∀"), ("!=", "≠")]);
    assert!(folder.read("old.scert") == folder.read("new.scert"));
    assert_eq!(diff(&folder).exits(0).stdout, "3 same\n");
}

#[test]
fn order_and_bound_names_change_no_statement() {
    let (items, program) = SOURCE.split_at(SOURCE.find("program").unwrap());
    let reversed = items.lines().rev().fold(program.to_owned(), |text, line| text + line + "\n");
    let names =
        [("x", "node"), ("enodeists", "exists"), ("nenodet", "next"), ("w:", "v:"), ("w >", "v >"), ("= w", "= v")];
    let folder = edited(&[&[(SOURCE, &reversed[..]), ("k", "j"), ("head, p", "p, head")], &names[..]].concat());
    assert_statements_are_kept(&folder);
    folder.run("scopecert diff --statements old.scert new.scert").exits(0);
    folder.run("scopecert check old.scert --source new.scope").exits(0);
}

#[test]
fn another_invariant_changes_only_the_proof() {
    let folder = edited(&[("invariant i <= n;", "invariant i <= n and 0 <= i;")]);
    assert_statements_are_kept(&folder);
    assert_ne!(digests(&folder, "old.scert", "proof")["count"], digests(&folder, "new.scert", "proof")["count"]);
    assert_eq!(changes(&folder), json!({"count": "proof", "successor": "same", "heavy_is_there": "same"}));
    diff(&folder)
        .exits(1)
        .says("proof changed      count\n    in while (i < n):\n    + invariant 0 <= i;\n    steps: ");
    folder.run("scopecert diff --statements old.scert new.scert").exits(0);
    folder.run("scopecert check old.scert --source new.scope").exits(0);
}

#[test]
fn another_statement_fails_the_lock_and_is_shown_in_a_few_lines() {
    let cases = [
        ("count", "ensures i == n", "ensures i >= n", "- ensures i == n;\n+ ensures n <= i;"),
        ("count", "n >= 0;", "n >= 0; requires n < 9;", "+ requires n < 9;"),
        ("count", "i := 0", "i := n", "at line 1 of the program:\n- i := 0;\n+ i := n;"),
        (
            "count",
            "decreases n - i;",
            "",
            "- program count // total\n+ program count // partial\nat line 2 of the program:\n- while (i < n)\n- decreases _;\n- {\n+ while (i < n) {",
        ),
        (
            "heavy_is_there",
            "val + 1",
            "val + 2",
            "function Weight changed (through Heavy, Pair):\n- x->val + 1;\n+ x->val + 2;",
        ),
        (
            "heavy_is_there",
            "val: int",
            "val: int, mark: bool",
            "record Node changed:\n- record Node { next: ptr<Node>, val: int }\n+ record Node { next: ptr<Node>, val: int, mark: bool }",
        ),
    ];
    for (name, from, to, lines) in cases {
        let folder = edited(&[(from, to)]);
        assert_ne!(digests(&folder, "old.scert", "statement")[name], digests(&folder, "new.scert", "statement")[name]);
        folder
            .run("scopecert-check --lock proofs.lock new.scert")
            .exits(1)
            .says(&format!("{name}: the statement is not"));
        let shown =
            format!("statement changed  {name}\n    {}\n1 statement changed, 2 same\n", lines.replace('\n', "\n    "));
        assert_eq!(diff(&folder).exits(1).stdout, shown);
        assert_eq!(changes(&folder)[name], "statement");
        folder.run("scopecert diff --statements old.scert new.scert").exits(1);
        let stale = folder.run("scopecert check old.scert --source new.scope").exits(1);
        stale.says(&format!("{name}: stale: new.scope:")).says(&lines.replace('\n', "\n    "));
    }
}

#[test]
fn an_unrelated_lemma_leaves_the_others_the_same() {
    let lemma = "function Aaa(s: seq<int>): int = len(s);\nlemma aaa(s: seq<int>) ensures Aaa(s) >= 0;\nrecord Node";
    let folder = edited(&[("record Node", lemma)]);
    for flag in ["", "--fresh"] {
        folder.shell(&format!("cp old.scert new.scert; scopecert prove new.scope {flag}")).exits(0);
        let expected = json!({"aaa": "added", "count": "same", "successor": "same", "heavy_is_there": "same"});
        assert_eq!(changes(&folder), expected);
    }
    assert_statements_are_kept(&folder);
    folder.run("scopecert diff new.scert old.scert").exits(1).says("removed            aaa\n1 removed, 3 same");
    let stale = folder.run("scopecert check old.scert --source new.scope --github").exits(1);
    stale.says("::error file=new.scope,line=2,title=scopecert::aaa: stale");
}

#[test]
fn a_certificate_outlives_its_source() {
    let folder = edited(&[("i := 0", "i := n")]);
    folder.shell("rm new.scope; test -z \"$(find . -name '*.scope')\"").exits(0);
    folder.run("scopecert-check old.scert").exits(0).says("proved   count");
    folder.run("scopecert show old.scert").exits(0).says("program count // total").says("function Weight(");
    folder.run("scopecert show old.scert count").exits(0).says("  invariant i <= n;\n");
    diff(&folder).exits(1).says("- i := 0;");
    // What the kernel prints is a source again, of the same statements.
    folder.shell("scopecert-check --statements old.scert > printed.scope").exits(0);
    folder.run("scopecert check old.scert --source printed.scope").exits(0);
}

#[test]
fn a_rename_is_noticed() {
    let folder = edited(&[("lemma successor", "lemma next_number")]);
    assert_eq!(diff(&folder).exits(1).stdout, "renamed            successor -> next_number\n1 renamed, 2 same\n");
    let theorems = &folder.run("scopecert diff --json old.scert new.scert").exits(1).json()["theorems"];
    assert_eq!(by_name(theorems, "renamed_from")["next_number"], "successor");
    assert_eq!(
        (&changes(&folder)["successor"], &changes(&folder)["next_number"]),
        (&json!("removed"), &json!("added"))
    );
}

#[test]
fn a_source_folder_is_matched_file_by_file() {
    let folder = edited(&[("i := 0", "i := n")]);
    folder.shell("mkdir a b; cp new.scope a/x.scope; cp new.scert a/x.scert; cp old.scert b/x.scert").exits(0);
    folder.write("b/x.scope", SOURCE).run("scopecert check a b --source a --source b").exits(0);
    folder
        .write("a/x.scope", SOURCE)
        .run("scopecert check a b --source a --source b")
        .exits(1)
        .says("stale: a/x.scope:9");
    folder.write("a/x.scope", "lemma").run("scopecert check a b --source a").exits(2).says("b/x.scert: accepted");
    folder.run("scopecert check a --source none.scope").exits(2).says("none.scope");
}
