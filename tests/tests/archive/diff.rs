//! `diff` on assumptions, lemmas, folders and bad input.

use crate::assembled::{GOOD, LONGER, OTHER, WRONG, assuming, folder};

const PROVED: &str = "(lemma kept (ensures true) (TRUE true))";

#[test]
fn new_assumptions_come_first_and_count_as_a_statement() {
    let assumed = "(axiom given (ensures true)) (lemma kept (ensures true) (uses given) (LEMMA 0))";
    let folder = folder(&[("old.scert", &format!("{GOOD} {PROVED}")), ("new.scert", &format!("{OTHER} {assumed}"))]);
    insta::assert_snapshot!(folder.run("scopecert diff old.scert new.scert").exits(1).stdout);
    let folder = super::assembled::folder(&[
        ("old.scert", &format!("(axiom given (ensures true)) {PROVED}")),
        ("new.scert", assumed),
    ]);
    folder
        .run("scopecert diff --statements old.scert new.scert")
        .exits(1)
        .says("NEW ASSUMPTION     kept rests on given");
    folder.run("scopecert diff --statements new.scert old.scert").exits(0);
}

#[test]
fn a_changed_axiom_is_a_new_assumption() {
    let folder = folder(&[("old.scert", &assuming("big", 1)), ("new.scert", &assuming("big", 2))]);
    insta::assert_snapshot!(folder.run("scopecert diff old.scert new.scert").exits(1).stdout);
}

#[test]
fn a_lemma_that_becomes_an_axiom_is_a_new_assumption() {
    let folder = folder(&[("old.scert", PROVED), ("new.scert", "(axiom kept (ensures true))")]);
    let run = folder.run("scopecert diff --statements old.scert new.scert").exits(1);
    run.says("NEW ASSUMPTION     axiom kept").says("was proved, and is now an axiom");
    folder.run("scopecert diff new.scert old.scert").exits(1).says("was an axiom, and is now proved");
}

#[test]
fn folders_are_compared_file_by_file() {
    let folder = folder(&[
        ("old/a.scert", GOOD),
        ("new/a.scert", LONGER),
        ("old/deep/b.scert", GOOD),
        ("new/deep/b.scert", OTHER),
        ("old/gone.scert", &assuming("big", 1)),
        ("new/come.scert", &assuming("big", 1)),
    ]);
    insta::assert_snapshot!(folder.run("scopecert diff old new").exits(1).stdout);
    let document = folder.run("scopecert diff old new --json").exits(1).json();
    let first = &document["theorems"][0];
    assert!(
        document["version"] == 1 && first["path"] == "a.scert" && first["name"] == "left" && first["change"] == "proof"
    );
    folder.run("scopecert diff old old").exits(0).says("7 same");
}

#[test]
fn what_cannot_be_compared_exits_2() {
    let folder = folder(&[("good.scert", GOOD), ("all/wrong.scert", WRONG)]);
    folder.write("empty/notes.txt", "");
    for (arguments, message) in [
        ("good.scert", "<NEW>"),
        ("good.scert none.scert", "cannot read none.scert"),
        ("all/wrong.scert good.scert", "all/wrong.scert is rejected: wrong: step 0"),
        ("all/wrong.scert all/wrong.scert", "is rejected"),
        ("empty all", "is rejected"),
        ("good.scert all", "all is a folder, and good.scert is not"),
        ("empty empty", "neither folder has a certificate"),
    ] {
        assert_eq!(folder.run(&format!("scopecert diff {arguments}")).exits(2).says(message).stdout, "");
        assert_eq!(folder.run(&format!("scopecert diff --json {arguments}")).exits(2).json()["ok"], false);
    }
}
