//! `scopecert run`, and the drawings of memories.

use scopecert_tests::commands::{Folder, Run};

use crate::{LIST, folder_with};

const PROGRAMS: &str = "
var a: array<int, 100>;
program length
  given L: int;
  requires Length(x) == L;
  ensures n == L;
{
  n := 0;
  p := x;
  while (p != nil) invariant n + Length(p) == L; { n := n + 1; p := p->next; }
}
program short requires defined(Length(x)); ensures Length(x) < 3; { p := x; }
program wrong_hint { assert n == 0; }
program pick { n := a[i]; }
program never requires n < n; { skip; }
program spin { while (true) { skip; } }
program climb { while (true) { n := n + 1; } }
program square { n := 2; while (true) { n := n * n; } }
";

fn run(folder: &Folder, words: &[&str]) -> Run {
    Run::of(folder.command("scopecert").args(["run", "a.scope"]).args(words))
}

fn folder() -> Folder {
    folder_with(&format!("{LIST}{PROGRAMS}"))
}

#[test]
fn messages() {
    let folder = folder();
    let session = [
        (&["length", "x = {val: 5, next: {val: 6}}"][..], 0),
        (&["length", "x = Node#1; Node#1.next = Node#1", "L = 1"], 2),
        (&["short"], 1),
        (&["wrong_hint", "n = 1"], 1),
        (&["wrong_hint", "n = 1", "--no-hints"], 0),
        (&["pick", "a = [1, 3, ...]; a[2] = 0; i = 50"], 0),
        (&["never"], 2),
        (&["spin", ""], 0),
        (&["climb", "", "--steps", "1000"], 2),
        (&["square", ""], 2),
        (&["lenght"], 2),
    ];
    let session = session.map(|(words, code)| {
        let Run { stdout, stderr, .. } = run(&folder, words).exits(code);
        format!("$ scopecert run a.scope {words:?}\n{stdout}{stderr}")
    });
    insta::assert_snapshot!(session.join("\n"));
}

#[test]
fn bad_inputs_are_explained() {
    let (folder, deep) = (folder(), format!("x = {}", "{next: ".repeat(5000)));
    for (input, message) in [
        ("nn = 1", "there is no variable `nn`"),
        ("n", "expected `=`, found the end"),
        ("n = true", "expected an integer"),
        ("n = 1 2", "expected `;` or the end"),
        ("n = 1; n = 2", "given twice"),
        ("n = 1000000000000000000000000000000000000000", "expected an integer"),
        ("n = é", "expected an integer"),
        ("x = &n", "expected a `ptr<Node>`, found a `ptr<int>`"),
        ("x = Tree#1", "there is no record `Tree`"),
        ("x = {vall: 1}", "did you mean `val`?"),
        ("x = {val: 1", "expected `,` or `}`"),
        ("x->val = 1", "is not given an object"),
        ("a[100] = 1", "has no element 100"),
        ("a = [1, 2, 4, ...]", "equal steps"),
        ("a = [...]", "equal steps"),
        ("ptr#1 = nil", "has no type"),
        (&deep, "nests deeper"),
    ] {
        run(&folder, &["pick", input]).exits(2).says(message);
    }
}

#[test]
fn generated_runs_keep_what_is_given_and_repeat() {
    let folder = folder();
    let generate = |seed| run(&folder, &["length", "L = 3", "--runs", "20", "--seed", seed, "--json"]).exits(0).json();
    let document = generate("1");
    assert!(document["runs"].as_u64() > Some(1));
    assert!(document["run"]["end"].as_array().unwrap().contains(&serde_json::json!({"place": "n", "value": "3"})));
    assert_eq!(document, generate("1"));
    assert_eq!(run(&folder, &["length", "--runs", "10", "--json"]).exits(0).json()["runs"], 10);
    assert_eq!(run(&folder, &["short", "--json"]).exits(1).json()["run"]["kind"], "refuted");
    assert_eq!(run(&folder, &["never", "--json"]).exits(2).json()["ok"], false);
}

#[test]
fn a_trace_leaves_nothing_out() {
    let (folder, list) = (folder(), format!("x = {}nil{}", "{next: ".repeat(20), "}".repeat(20)));
    let moves = |words: &[&str]| run(&folder, words).exits(0).stdout.matches("p := p->next").count();
    assert!(moves(&["length", &list]) < 20);
    assert_eq!(moves(&["length", &list, "--trace"]), 20);
}

#[test]
fn a_drawing_has_each_object_and_link() {
    let folder = folder();
    let inputs = "x = Node#1; Node#1 = {next: Node#2}; Node#2 = {next: &var#1}";
    run(&folder, &["length", inputs, "--heap", "heap.svg"]).exits(0);
    insta::assert_snapshot!(String::from_utf8(folder.read("heap.svg")).unwrap());
    run(&folder, &["length", "--heap", "a.scope"]).exits(2).says("must end in .svg");
    run(&folder, &["length", "--heap", "no/heap.svg"]).exits(2).says("cannot write no/heap.svg");
}
