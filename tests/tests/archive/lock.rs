//! Lock files: what `scopecert lock` writes, and what the checkers let through.

use scopecert_tests::commands::Folder;

use crate::assembled::{CHECKERS, GOOD, LONGER, OTHER, WRONG, assuming, bytes, folder};

fn locked(files: &[(&str, &str)]) -> Folder {
    let folder = folder(files);
    folder.shell("scopecert lock all > proofs.lock").exits(0);
    folder
}

#[track_caller]
fn gate(folder: &Folder, flags: &str, code: i32, message: &str) {
    for checker in CHECKERS {
        folder.run(&format!("{checker} --lock proofs.lock all {flags}")).exits(code).says(message);
        let document = folder.run(&format!("{checker} --lock proofs.lock all {flags} --json")).exits(code).json();
        assert_eq!(document["ok"], code == 0);
    }
}

#[test]
fn it_is_sorted_and_has_no_paths() {
    let folder = folder(&[("z.scert", GOOD), ("a.scert", &assuming("big", 1))]);
    let lock = folder.run("scopecert lock z.scert a.scert").exits(0).stdout;
    assert_eq!(lock, folder.run("scopecert lock . a.scert").exits(0).stdout);
    insta::assert_snapshot!(lock);
}

#[test]
fn no_lock_is_written_of_less_than_all() {
    let folder = folder(&[("a.scert", GOOD), ("b.scert", WRONG)]);
    folder.write("empty/notes.txt", "");
    for (paths, code, message) in
        [(".", 1, "b.scert is rejected"), ("a.scert c.scert", 2, "c.scert"), ("empty", 2, "no certificate")]
    {
        assert_eq!(folder.run(&format!("scopecert lock {paths}")).exits(code).says(message).stdout, "");
    }
}

#[test]
fn another_proof_a_move_and_a_new_theorem_pass() {
    let folder = locked(&[("all/a.scert", GOOD)]);
    gate(&folder, "", 0, "accepted");
    std::fs::remove_file(folder.path("all/a.scert")).unwrap();
    folder.write("all/moved/b.scert", bytes(&format!("{LONGER} {}", OTHER.replace("left", "right"))));
    gate(&folder, "", 0, "left (3 steps)");
}

#[test]
fn a_locked_theorem_must_be_there_and_be_proved() {
    let folder = locked(&[("all/a.scert", GOOD)]);
    let cases = [
        ("", "the locked theorem `left`"),
        (&GOOD.replace("left", "renamed"), "the locked theorem `left`"),
        (OTHER, "left: the statement is not the locked one"),
        ("(axiom left (requires (and a b)) (ensures a))", "the locked theorem `left`"),
        (&GOOD.replace("AND-E-1", "AND-E-2"), "left: step 0"),
    ];
    for (items, message) in cases {
        folder.write("all/a.scert", bytes(items));
        gate(&folder, "--allow left", 1, message);
    }
}

#[test]
fn two_theorems_of_one_name_are_both_required() {
    let folder = locked(&[("all/a.scert", GOOD), ("all/b.scert", OTHER)]);
    gate(&folder, "", 0, "accepted");
    folder.write("all/b.scert", bytes(GOOD));
    gate(&folder, "", 1, "the locked theorem `left`");
}

#[test]
fn an_axiom_is_admitted_by_its_statement() {
    let folder = locked(&[("all/a.scert", &assuming("big", 1))]);
    gate(&folder, "", 0, "assuming big");
    folder.write("all/a.scert", bytes(&assuming("renamed", 1)));
    gate(&folder, "", 0, "assuming renamed");
    folder.write("all/a.scert", bytes(&assuming("big", 2)));
    gate(&folder, "", 1, "the axiom `big`, whose statement is not the locked one");
    gate(&folder, "--allow big", 1, "whose statement is not the locked one");
    folder.write("all/a.scert", bytes(&assuming("new", 2)));
    gate(&folder, "", 1, "the axiom `new`, which is not allowed");
    gate(&folder, "--allow new", 0, "assuming new");
}

#[test]
fn a_locked_axiom_does_not_spread_to_another_theorem() {
    let folder = locked(&[("all/a.scert", &(assuming("big", 1) + GOOD))]);
    folder.write("all/a.scert", bytes(&(assuming("big", 1) + &GOOD.replace("(ensures a)", "(ensures a) (uses big)"))));
    gate(&folder, "", 1, "left: rests on the axiom `big`, which the lock does not list for it");
}

#[test]
fn an_editor_may_touch_it() {
    let folder = locked(&[("all/a.scert", GOOD)]);
    let lock = String::from_utf8(folder.read("proofs.lock")).unwrap();
    folder.write("proofs.lock", format!("\u{feff}{}", lock.replace('\n', "\t# reviewed\r\n\r\n")));
    gate(&folder, "", 0, "accepted");
    folder.write("all/a.scert", bytes(OTHER));
    gate(&folder, "", 1, "not the locked one");
    folder.write("proofs.lock", format!("<<<<<<< HEAD\n{lock}"));
    gate(&folder, "", 2, "proofs.lock:1: expected");
}
