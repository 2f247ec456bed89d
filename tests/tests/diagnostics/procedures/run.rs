//! `scopecert run` on procedures.

use scopecert_tests::commands::{Folder, Run};

use super::NODES;
use crate::folder_with;

fn folder() -> Folder {
    folder_with(&format!(
        "{NODES}var total: int;
procedure sum(a: ptr<u8>, n: int): int requires n >= 0 and valid(span(a, n));
{{ var s := 0; for i in 0..n {{ s := s + a[i]; }} return s; }}
procedure second(x: ptr<Node>): int {{ return (x + 1)->val; }}
procedure move(x: ptr<Node>): ptr<Node> requires freeable(x); frees x;
{{ var y := alloc(Node, 2); y->val := x->val; free(x); return y; }}
extern procedure key(): int ensures result > 10;
extern procedure add(k: int) ensures total == old(total) + k; modifies total;
extern procedure never() ensures false;
procedure two_keys(): int modifies total; {{ var a := key(); var b := key(); add(a + b); return total; }}
procedure stuck() {{ never(); }}"
    ))
}

fn run(folder: &Folder, arguments: &[&str]) -> Run {
    Run::of(folder.command("scopecert").args(["run", "a.scope"]).args(arguments))
}

#[test]
fn runs_are_printed_with_their_results() {
    let folder = folder();
    let runs = [
        ["sum", "a = [5, 1]; n = 2"],
        ["sum", "a = &u8#1[1]; u8#1 = [5, 1, 4]; live(u8#1) = 4; n = 1"],
        ["second", "x = [{val: 1}, {val: 2}]"],
        ["move", "x = {val: 7}"],
        ["two_keys", "total = 100"],
        ["two_keys", "key() = [20, 30]"],
    ];
    insta::assert_snapshot!(String::from_iter(runs.map(|arguments| run(&folder, &arguments).exits(0).stdout + "\n")));
    assert_eq!(run(&folder, &["sum", "a = [200, 100]; n = 2", "--json"]).exits(0).json()["run"]["result"], "300");
    run(&folder, &["sum"]).exits(0).says("nothing failed in 100 runs");
}

#[test]
fn what_cannot_be_run_is_explained() {
    let folder = folder();
    for (arguments, message) in [
        (["sum", "a = [256]"], "256 does not fit `u8`"),
        (["sum", "a = [1, 2]; n = 3"], "the row of u8#1 has length 2"),
        (["move", "x = Node#1; live(Node#1) = 0"], "Node#1 is dead"),
        (["move", "live(total) = 0"], "a variable is always live"),
        (["move", "live(Node#1) = -1"], "a row cannot have length -1"),
        (["move", "m@total = 1"], "there is no parameter `m` of type `memory`"),
        (["two_keys", "key() = [3]"], "found no outcome of a call of `key`"),
        (["stuck", ""], "found no outcome of a call of `never`"),
        (["key", ""], "has no body to run"),
    ] {
        run(&folder, &arguments).exits(2).says(message);
    }
}

#[test]
fn a_drawing_shows_dead_objects_and_rows() {
    let folder = folder();
    run(&folder, &["move", "x = {val: 7}", "--heap", "heap.svg"]).exits(0);
    let drawing = String::from_utf8(folder.read("heap.svg")).unwrap();
    // Only the second of the two states has them.
    for part in ["<rect class=\"dead\"", ">dead<", ">row of 2<"] {
        assert_eq!(drawing.matches(part).count(), 1, "{part}");
    }
}
