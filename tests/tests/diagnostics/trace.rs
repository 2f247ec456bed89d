//! `prove --trace`: what it shows, and that it changes nothing.

use crate::{LIST, folder_with};

const CLAIMS: &str = "
lemma positive(q: ptr<Node>)
  requires q != nil && defined(Length(q));
  ensures Length(q) > 0;

program count
  requires defined(Length(x));
  ensures n == Length(x);
{
  n := 0;
  p := x;
  while (p != nil) invariant n + Length(p) == Length(x); { n := n + 1; p := p->next; }
}
";

/// Each instance of the quantifier brings in the term that calls for the next.
const MATCHING_LOOP: &str = "
var a: array<int, 100>;
var n: int;
program rising
  requires 0 < n && n < 99;
  requires forall i: int :: 0 <= i && i < n ==> a[i] + i <= a[i + 1];
  ensures a[0] <= a[n];
{ skip; }
";

fn source() -> String {
    format!("{LIST}{CLAIMS}")
}

#[test]
fn it_shows_the_goals_the_instances_and_the_effort_of_one_claim() {
    let run = folder_with(&source()).run("scopecert prove --trace count a.scope").exits(0);
    assert!(run.stderr.starts_with("count\n"), "{}", run.stderr);
    for expected in ["goal: ", "search to depth", "unfolding of Length(", "steps: SAT", "in all: "] {
        assert!(run.stderr.contains(expected), "no {expected:?} in\n{}", run.stderr);
    }
    assert!(!run.stderr.contains("Length(q) > 0"), "the lemma's own proof is traced:\n{}", run.stderr);
    assert!(!run.stderr.contains('#'), "a variable has no name:\n{}", run.stderr);
}

#[test]
fn it_shows_a_matching_loop_as_a_source_that_reaches_the_depth() {
    let run = folder_with(MATCHING_LOOP).run("scopecert prove --trace rising a.scope").exits(1);
    let run = run.says("generation 3: at 0 + 1 + 1: forall").says("left open: a[0] <= a[n]");
    let (_, totals) = run.stderr.split_once("in all: ").unwrap();
    assert!(totals.lines().nth(1).unwrap().contains("up to generation 8: forall"), "{totals}");
}

#[test]
fn it_changes_neither_the_certificate_nor_standard_output() {
    let folder = folder_with(&source());
    let plain = folder.run("scopecert prove --fresh a.scope").exits(0);
    let certificate = folder.read("a.scert");
    for claim in ["positive", "count"] {
        std::fs::remove_file(folder.path("a.scert")).unwrap();
        let traced = folder.run(&format!("scopecert prove --trace {claim} a.scope")).exits(0);
        assert_eq!(traced.stdout, plain.stdout);
        assert_eq!(folder.read("a.scert"), certificate);
    }
}

#[test]
fn it_is_the_same_on_any_number_of_threads_and_with_a_proof_that_could_be_reused() {
    let folder = folder_with(&source());
    let trace = |options: &str| {
        let run = folder.run(&format!("scopecert prove {options} --trace count a.scope")).exits(0);
        run.stderr.lines().filter(|line| !line.starts_with("still proving")).collect::<Vec<_>>().join("\n")
    };
    let first = trace("--jobs 1");
    assert!(first.contains("search to depth"), "{first}");
    assert_eq!(trace("--jobs 4 --fresh"), first);
    assert_eq!(trace("--jobs 4"), first);
}

#[test]
fn it_leaves_json_alone() {
    let run = folder_with(&source()).run("scopecert prove --json --trace count a.scope").exits(0);
    assert!(run.json().is_object());
    assert!(run.stderr.contains("in all: "));
}

#[test]
fn a_claim_that_will_not_be_tried_is_an_error() {
    let folder = folder_with(&source());
    folder.run("scopecert prove --trace cuont a.scope").exits(2).says("`cuont`");
    folder.run("scopecert prove --only positive --trace count a.scope").exits(2).says("`count`");
    assert!(!folder.path("a.scert").exists());
}
