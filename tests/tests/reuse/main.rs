//! After an edit, `prove` keeps exactly the proofs that the edit does not concern.

mod instances;
mod procedures;

use scopecert_kernel::internals::{Certificate, Terms};
use scopecert_logic::certificate::write::seal;
use scopecert_tests::commands::Folder;

const SOURCE: &str = "\
record Node { next: ptr<Node>, val: int }
var x: ptr<Node>;
var i, n: int;

function Length(p: ptr<Node>): int = p == nil ? 0 : 1 + Length(p->next);
function Double(k: int): int = k + k;
function Floor(): int = 0;

lemma natural(p: ptr<Node>)
  requires defined(Length(p));
  ensures Length(p) >= 0;

lemma doubled(k: int)
  ensures Double(k) == 2 * k;

lemma positive(p: ptr<Node>)
  requires defined(Length(p));
  ensures Length(p) + 5 > 0;
  use natural(p);

program mark
  requires x != nil and defined(Length(x));
  ensures Length(x) == old(Length(x));
{ x->val := 1; }

program count
  requires n >= 0;
  ensures i == n;
{
  i := 0;
  while (i < n)
    invariant Floor() <= i and i <= n;
  { i := i + 1; }
}
";
const ALL: [&str; 5] = ["natural", "doubled", "positive", "mark", "count"];

fn proved() -> Folder {
    let folder = Folder::default();
    folder.write("a.scope", SOURCE);
    assert_eq!(proved_anew(&folder, ""), ALL);
    folder
}

/// Proves the source, has the certificate checked against it, and lists the claims that were not reused.
#[track_caller]
fn proved_anew(folder: &Folder, flags: &str) -> Vec<String> {
    let document = folder.run(&format!("scopecert prove a.scope --json {flags}")).exits(0).json();
    folder.run("scopecert check a.scert --source a.scope").exits(0);
    let theorems = document["files"][0]["theorems"].as_array().unwrap().iter();
    theorems.filter(|one| one["reused"] == false).map(|one| one["name"].as_str().unwrap().to_owned()).collect()
}

#[track_caller]
fn edited(from: &str, to: &str) -> String {
    assert!(SOURCE.contains(from), "no {from:?} to edit");
    SOURCE.replace(from, to)
}

#[track_caller]
fn after_edit(from: &str, to: &str) -> Vec<String> {
    proved_anew(proved().write("a.scope", edited(from, to)), "")
}

#[test]
fn no_edit_keeps_every_byte() {
    let folder = proved();
    let before = folder.read("a.scert");
    assert_eq!(proved_anew(&folder, ""), [""; 0]);
    assert_eq!(folder.read("a.scert"), before);
}

#[test]
fn fresh_keeps_nothing_and_finds_the_same_bytes() {
    let folder = proved();
    let before = folder.read("a.scert");
    assert_eq!(proved_anew(&folder, "--fresh"), ALL);
    assert_eq!(folder.read("a.scert"), before);
}

#[test]
fn comments_parameter_names_and_unused_declarations_concern_no_proof() {
    assert_eq!(after_edit("lemma doubled", "// Twice.\n\nlemma   doubled"), [""; 0]);
    assert_eq!(after_edit("(k: int)\n  ensures Double(k) == 2 * k", "(m: int) ensures Double(m) == 2 * m"), [""; 0]);
    assert_eq!(after_edit("record Node", "var a: bool;\nfunction A(): int = 1;\nrecord Node"), [""; 0]);
}

#[test]
fn a_new_claim_alone_is_proved() {
    assert_eq!(after_edit("lemma natural", "lemma first(k: int) ensures k <= k;\nlemma natural"), ["first"]);
}

#[test]
fn a_changed_statement_is_proved_again() {
    assert_eq!(after_edit("== 2 * k", "== k * 2"), ["doubled"]);
    assert_eq!(after_edit("x->val := 1", "x->val := 2"), ["mark"]);
    assert_eq!(after_edit("requires n >= 0", "requires n >= 1"), ["count"]);
}

#[test]
fn a_changed_hint_is_proved_again() {
    assert_eq!(after_edit("and i <= n;", "and i < n + 1;"), ["count"]);
    assert_eq!(after_edit("use natural(p);", "use natural(p); assert Length(p) >= 0;"), ["positive"]);
}

#[test]
fn a_proof_depends_on_what_its_lemmas_state_and_not_on_their_proofs() {
    assert_eq!(after_edit("ensures Length(p) >= 0;", "ensures Length(p) >= -1;"), ["natural", "positive"]);
    assert_eq!(after_edit("ensures Length(p) >= 0;", "ensures Length(p) >= 0; assert 1 < 2;"), ["natural"]);
}

#[test]
fn a_changed_definition_concerns_the_statements_and_hints_that_reach_it() {
    assert_eq!(after_edit("= k + k", "= k + k + 0"), ["doubled"]);
    assert_eq!(after_edit("Floor(): int = 0", "Floor(): int = -1"), ["count"]);
    assert_eq!(after_edit("val: int }", "val: int, seen: bool }"), ["natural", "positive", "mark"]);
}

#[test]
fn an_old_proof_does_not_carry_a_claim_that_has_become_false() {
    for (from, to) in [("= k + k", "= k + 1"), ("i := i + 1", "i := i + 2"), ("0 : 1 + Length", "-1 : 1 + Length")] {
        let folder = proved();
        let before = folder.read("a.scert");
        folder.write("a.scope", edited(from, to)).run("scopecert prove a.scope").exits(1);
        assert_eq!(folder.read("a.scert"), before);
    }
}

#[test]
fn a_file_that_is_no_certificate_is_replaced() {
    let folder = proved();
    let good = folder.read("a.scert");
    let mut flipped = good.clone();
    flipped[good.len() / 2] ^= 1;
    for damaged in [&flipped[..], &good[..good.len() / 2], b"", b"text"] {
        assert_eq!(proved_anew(folder.write("a.scert", damaged), ""), ALL);
        assert_eq!(folder.read("a.scert"), good);
    }
}

#[test]
fn a_wrong_proof_under_a_good_digest_is_not_kept() {
    let folder = proved();
    let good = folder.read("a.scert");
    let theorems = Certificate::open(&good, &mut Terms::default()).unwrap().theorems;
    assert!(theorems.len() > ALL.len(), "a routine lemma is among them");
    for proof in theorems.iter().map(|theorem| theorem.proof) {
        for position in [proof.end - proof.rest.len(), proof.end - 1] {
            let mut damaged = good.clone();
            damaged[position] = 0xff;
            seal(&mut damaged);
            assert_ne!(proved_anew(folder.write("a.scert", damaged), ""), [""; 0]);
            assert_eq!(folder.read("a.scert"), good);
        }
    }
}
