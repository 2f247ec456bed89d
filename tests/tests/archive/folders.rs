//! Which files a folder stands for, in every command that takes one.

use crate::assembled::{CHECKERS, GOOD, OTHER, WRONG, bytes, folder};

const TRUE: &str = "lemma yes() ensures true;";

#[test]
fn an_extension_counts_in_any_letter_case() {
    let folder = folder(&[("all/a.scert", GOOD), ("all/BAD.SCERT", WRONG), ("other/a.scert", GOOD)]);
    for command in CHECKERS.into_iter().chain(["scopecert lock"]) {
        folder.run(&format!("{command} all")).exits(1).says("BAD.SCERT");
    }
    folder.run("scopecert diff all other").exits(2).says("BAD.SCERT");
    folder.write("src/a.scope", TRUE).write("src/BAD.SCOPE", "lemma no() ensures false;");
    folder.run("scopecert prove src").exits(1).says("src/BAD.SCOPE: NOT PROVED");
    folder.run("scopecert check src --source src").exits(1).says("no: stale: src/BAD.SCOPE:1");
}

#[test]
fn a_certificate_in_capitals_is_replaced_and_not_left_behind() {
    let folder = folder(&[("A.SCERT", GOOD)]);
    folder.write("A.SCOPE", TRUE).run("scopecert prove .").exits(0);
    assert_eq!(folder.run("scopecert check . --source . --exact").exits(0).stdout.matches("accepted").count(), 1);
}

#[test]
fn a_walk_skips_what_is_hidden_unless_it_is_named() {
    let folder = folder(&[("all/a.scert", GOOD), ("copy/a.scert", GOOD), ("copy/.old/a.scert", OTHER)]);
    folder.write("all/._a.scert", "\0\u{5}\u{16}\u{7}").run("scopecert lock all -o proofs.lock").exits(0);
    folder.run("scopecert diff all copy").exits(0);
    folder.write("all/.backup/a.scert", bytes(GOOD)).write("all/a.scert", bytes(""));
    for checker in CHECKERS {
        folder.run(&format!("{checker} all")).exits(0);
        folder.run(&format!("{checker} all --lock proofs.lock")).exits(1).says("the locked theorem `left`");
        folder.run(&format!("{checker} all/.backup --lock proofs.lock")).exits(0);
        folder.run(&format!("{checker} all/._a.scert")).exits(1);
    }
    folder.write("src/a.scope", TRUE).write("src/.#a.scope", "user@host.1234").run("scopecert prove src").exits(0);
    folder.run("scopecert check src --source src --exact").exits(0);
    folder.run("scopecert prove src/.#a.scope").exits(2);
}
