//! A proof of a procedure depends on its own body, and on its callees' contracts alone.

use scopecert_tests::commands::Folder;

use super::proved_anew;

const SOURCE: &str = "\
function Size(n: int): int = n;
function Limit(): int = 10;

procedure double(n: int): int
  ensures result == 2 * n;
{ return n + n; }

procedure quadruple(n: int): int
  ensures result == 4 * n;
{ var twice := double(n); return double(twice); }

procedure sixteenfold(n: int): int
  ensures result == 16 * n;
{ var four := quadruple(n); return quadruple(four); }

procedure ping(n: int)
  requires n >= 0;
  decreases Size(n), 1;
{ pong(n); }

procedure pong(n: int)
  requires n >= 0;
  decreases n, 0;
{ if (n > 0) { ping(n - 1); } }
";

#[track_caller]
fn after_edit(from: &str, to: &str) -> Vec<String> {
    assert!(SOURCE.contains(from), "no {from:?} to edit");
    let folder = Folder::default();
    assert_eq!(proved_anew(folder.write("a.scope", SOURCE), "").len(), 5);
    let anew = proved_anew(folder.write("a.scope", SOURCE.replace(from, to)), "");
    let with_reuse = folder.read("a.scert");
    proved_anew(&folder, "--fresh");
    assert!(with_reuse == folder.read("a.scert"), "a fresh run finds other bytes");
    anew
}

#[test]
fn the_names_of_locals_and_unused_functions_concern_no_proof() {
    assert_eq!(after_edit("twice", "doubled"), [""; 0]);
    assert_eq!(after_edit("= 10;", "= 11;"), [""; 0]);
}

#[test]
fn a_changed_body_is_proved_again_without_its_callers() {
    assert_eq!(after_edit("return n + n;", "return 3 * n - n;"), ["double"]);
    assert_eq!(after_edit("n > 0", "n > 1"), ["pong"]);
}

#[test]
fn a_changed_contract_is_proved_again_with_its_direct_callers() {
    assert_eq!(after_edit("result == 2 * n", "result == n * 2"), ["double", "quadruple"]);
    assert_eq!(
        after_edit("ensures result == 2 * n;", "requires n == n; ensures result == 2 * n;"),
        ["double", "quadruple"]
    );
}

#[test]
fn a_changed_measure_concerns_the_calls_within_its_cycle() {
    assert_eq!(after_edit("Size(n), 1", "Size(n), 2"), ["ping", "pong"]);
    assert_eq!(after_edit("Size(n: int): int = n;", "Size(n: int): int = n + 0;"), ["ping", "pong"]);
}

#[test]
fn a_caller_is_proved_again_when_its_callee_leaves_their_cycle() {
    assert_eq!(after_edit("{ if (n > 0) { ping(n - 1); } }", "{ }"), ["ping", "pong"]);
}

#[test]
fn a_kept_caller_fails_with_its_callee() {
    let folder = Folder::default();
    proved_anew(folder.write("a.scope", SOURCE), "");
    folder.write("a.scope", SOURCE.replace("return n + n;", "return n;"));
    let document = folder.run("scopecert prove a.scope --json").exits(1).json();
    let theorems = document["files"][0]["theorems"].as_array().unwrap().iter();
    let proved: Vec<_> = theorems.filter(|one| one["status"] == "proved").map(|one| &one["name"]).collect();
    assert_eq!(proved, ["ping", "pong"]);
}
