//! Lock files: what `scopecert lock` writes, and what the checkers let through.

use scopecert_tests::commands::Folder;

use crate::assembled::{CHECKERS, GOOD, LONGER, OTHER, WRONG, assuming, bytes, folder};

fn locked(files: &[(&str, &str)]) -> Folder {
    let folder = folder(files);
    folder.shell("scopecert lock all -o proofs.lock").exits(0);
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
    gate(&folder, "", 2, "proofs.lock:1: this is a merge conflict's marker");
}

#[test]
fn however_it_is_saved_it_gates_the_same() {
    let folder = locked(&[("all/a.scert", &(assuming("big", 1) + GOOD))]);
    let clean = String::from_utf8(folder.read("proofs.lock")).unwrap();
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    let is_name = |word: &str| ["big", "left", "positive", "t"].contains(&word);
    let shouted =
        |word: &str| if is_name(word.trim_end_matches([' ', '\n', '@'])) { word.into() } else { word.to_uppercase() };
    let forms: [Vec<u8>; 9] = [
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "\u{2028}").into(),
        clean.replace('\n', " \t\n\n").replace(' ', "\u{a0}").into(),
        clean.trim_end().into(),
        format!("\u{feff}{clean}\u{feff}{clean}\u{1a}").into(),
        utf16(&format!("\u{feff}{}", clean.replace('\n', "\r\n")), u16::to_le_bytes),
        utf16(&clean, u16::to_be_bytes),
        [b"# gepr\xfcft\n", clean.as_bytes()].concat(),
        String::from_iter(clean.split_inclusive([' ', '\n', '@']).map(shouted)).into(),
    ];
    for form in forms {
        folder.write("proofs.lock", form).write("all/a.scert", bytes(&(assuming("big", 1) + GOOD)));
        gate(&folder, "", 0, "assuming big");
        folder.write("all/a.scert", bytes(&(assuming("big", 1) + OTHER)));
        gate(&folder, "", 1, "left: the statement is not the locked one");
    }
}

#[test]
fn one_that_would_gate_less_than_it_seems_to_says_why() {
    let folder = locked(&[("all/a.scert", &(assuming("big", 1) + GOOD))]);
    let clean = String::from_utf8(folder.read("proofs.lock")).unwrap();
    let cases: [(Vec<u8>, _, _); 11] = [
        (clean.replace('\n', " ").into(), 2, "has no entry outside a comment"),
        ("# reviewed\n\n".into(), 2, "has no entry, only comments"),
        ("\u{feff}".into(), 2, "is empty"),
        (clean.replace("\ntheorem t", " theorem t").into(), 2, "several entries"),
        (clean[..clean.len() - 9].into(), 2, "expected a digest"),
        (clean.replace("theorem left", "\u{1b}[1mtheorem left").into(), 2, "colour codes"),
        (clean.replace("\ntheorem", "\n# theorem").into(), 0, "no `theorem` line"),
        (bytes(GOOD), 2, "it is a certificate, and a lock file is needed"),
        ("version https://git-lfs.github.com/spec/v1\n".into(), 2, "git lfs pull"),
        (clean.replace("theorem left", "theorem LEFT").into(), 1, "there is `left`, but letter case counts"),
        (clean.replace("\ntheorem left", " # fine theorem left").into(), 0, "has run into this comment"),
    ];
    for (lock, code, message) in cases {
        folder.write("proofs.lock", lock);
        gate(&folder, "", code, message);
    }
    folder.write("proofs.lock", clean.replace("\ntheorem left", "\n# theorem left"));
    assert_eq!(folder.run("scopecert-check --lock proofs.lock all").exits(0).stderr, "");
}

/// Two files have an axiom `big`, and the claim of one comes to rest on the axiom of the other.
#[test]
fn an_axiom_cannot_be_swapped_for_a_locked_one_of_its_name() {
    let folder = locked(&[
        ("all/a.scert", &assuming("big", 1)),
        ("all/b.scert", &assuming("big", 2).replace("positive", "toy")),
    ]);
    assert_eq!(folder.run("scopecert-check --lock proofs.lock all").exits(0).stderr, "");
    folder.write("all/a.scert", bytes(&assuming("big", 2)));
    for flags in ["", "--allow big"] {
        gate(&folder, flags, 1, "positive: rests on the axiom `big`, whose statement is not the locked one");
    }
}

#[test]
fn a_bare_name_means_the_axiom_of_its_own_file_or_else_of_another() {
    let folder =
        folder(&[("a.scert", &assuming("big", 1)), ("b.scert", &assuming("big", 2).replace("positive", "toy"))]);
    let script = "for name in a b; do scopecert lock $name.scert | sed 's/@[0-9a-f]*//' > $name.lock; done
                  grep ^axiom a.lock > axioms.lock; grep ^theorem a.lock > theorems.lock";
    folder.shell(script).exits(0);
    assert_eq!(folder.run("scopecert-check --lock a.lock --lock b.lock .").exits(0).stderr, "");
    folder.run("scopecert-check --lock theorems.lock --lock axioms.lock a.scert").exits(0);
    folder.write("a.scert", bytes(&assuming("big", 2))).run("scopecert-check --lock a.lock --lock b.lock .").exits(1);
}

#[test]
fn each_of_two_lines_of_one_theorem_must_be_met() {
    let resting_on = |axioms: &str| {
        let declared = assuming("big", 1) + "(axiom other (ensures (< 1 0)))";
        declared + &GOOD.replace("(ensures a)", &format!("(ensures a) (uses {axioms})"))
    };
    let folder =
        locked(&[("all/a.scert", GOOD), ("all/b.scert", &resting_on("big")), ("all/c.scert", &resting_on("other"))]);
    gate(&folder, "", 0, "accepted");
    folder.write("all/c.scert", bytes(&resting_on("big other")));
    gate(&folder, "", 1, "which the lock does not list for it");
    folder.write("all/c.scert", bytes(&resting_on("other"))).write("all/a.scert", bytes(&resting_on("big")));
    gate(&folder, "", 1, "is proved only from axioms that one of its lines does not list");
    folder.run("scopecert check all --lock proofs.lock --shard 1/3").exits(1).says("is proved only from axioms");
}

#[test]
fn a_changed_statement_is_reported_once() {
    let folder = locked(&[("all/a.scert", GOOD)]);
    folder.write("all/a.scert", bytes(OTHER));
    for checker in CHECKERS {
        let run = folder.run(&format!("{checker} --lock proofs.lock all")).exits(1).says("`scopecert diff ");
        assert_eq!(run.stdout.matches("error:").count(), 1, "{}", run.stdout);
    }
}

#[test]
fn a_failure_leaves_the_reviewed_lock() {
    let folder = locked(&[("all/a.scert", GOOD)]);
    let reviewed = folder.read("proofs.lock");
    assert_eq!(folder.run("scopecert lock all").exits(0).stdout.as_bytes(), reviewed);
    folder.write("wrong.scert", bytes(WRONG)).write("none.scope", "").run("scopecert prove none.scope").exits(0);
    for (script, code, message) in [
        ("scopecert lock all wrong.scert -o proofs.lock", 1, "is rejected"),
        ("scopecert lock absent -o proofs.lock", 2, "cannot read"),
        ("scopecert lock none.scert -o proofs.lock", 2, "no claim to lock"),
        ("ulimit -f 0; scopecert lock all -o proofs.lock", 2, "cannot write proofs.lock"),
        ("scopecert lock all -o all/a.scert", 2, "would overwrite"),
        ("scopecert lock all -o B.SCOPE", 2, "would overwrite"),
    ] {
        folder.shell(script).exits(code).says(message);
        assert_eq!((folder.read("proofs.lock"), folder.read("all/a.scert")), (reviewed.clone(), bytes(GOOD)));
    }
}
