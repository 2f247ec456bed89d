//! `scopecert prove`: its files, exit codes and JSON, and what it leaves behind when it cannot finish.

use scopecert_tests::commands::{Folder, Run, root};
use serde_json::Value;

use crate::folder_with;

const TRUE: &str = "var i: int;\nlemma next(k: int) ensures k + 1 > k;\nprogram set ensures i == 1; { i := 1; }\n";
const FALSE: &str =
    "lemma next(k: int) ensures k + 1 > k;\nlemma back(k: int) ensures k - 1 > k;\nlemma no() ensures false;\n";

fn listing(folder: &Folder) -> String {
    folder.shell("ls -A | xargs").stdout.trim().to_owned()
}

fn theorems(document: &Value) -> impl Iterator<Item = &Value> {
    document["files"].as_array().unwrap().iter().flat_map(|file| file["theorems"].as_array().unwrap())
}

#[test]
fn no_claim_of_the_false_corpus_is_proved() {
    let folder = Folder::default();
    Run::of(folder.command("cp").arg("-R").arg(root().join("tests/corpus")).arg(".")).exits(0);
    let document = folder.run("scopecert prove corpus/refute --json").exits(1).json();
    // A false procedure is named `wrong...`, since its file may also have true ones for it to call.
    let is_false = |theorem: &&Value| {
        !theorem["span"]["path"].as_str().unwrap().contains("procedures")
            || theorem["name"].as_str().unwrap().starts_with("wrong")
    };
    let statuses = theorems(&document).filter(is_false).map(|theorem| &theorem["status"]);
    assert_eq!(Vec::from_iter(statuses), ["refuted"; 44 + 27]);
    assert_eq!(folder.shell("find . -name '*.scert'").stdout, "");
}

#[test]
fn json_agrees_with_the_checker() {
    let folder = folder_with(&format!(
        "function F(k: int): int = F(k);\naxiom odd() ensures F(0) == 1;\nlemma l() ensures F(0) > 0; use odd();\n{TRUE}"
    ));
    let proved = folder.run("scopecert prove a.scope --json").exits(0).says("the axiom `odd` is not true").json();
    let checked = folder.run("scopecert-check a.scert --allow odd --json").exits(0).json();
    assert_eq!(
        (&proved["version"], &proved["ok"], &proved["files"][0]["path"]),
        (&1.into(), &true.into(), &"a.scope".into())
    );
    assert_eq!(proved["files"][0]["digest"], checked["files"][0]["digest"]);
    assert_eq!(Vec::from_iter(theorems(&proved).map(|theorem| &theorem["name"])), ["l", "next", "set"]);
    for theorem in theorems(&proved) {
        let other = theorems(&checked).find(|other| other["name"] == theorem["name"]).unwrap();
        for key in ["status", "statement", "proof", "assumptions", "steps"] {
            assert_eq!(theorem[key], other[key], "{key}");
        }
    }
    folder.run("scopecert prove a.scope").exits(0).says("assuming odd");
}

#[test]
fn every_failure_is_reported_and_the_old_certificate_stays() {
    let folder = folder_with(TRUE);
    let before = (folder.run("scopecert prove a.scope --json").exits(0).json(), folder.read("a.scert"));
    folder.write("a.scope", FALSE);
    let run = folder.run("scopecert prove a.scope").exits(1).says("`back` is refuted").says("`no` is refuted");
    assert!(!run.says("a.scert stays as it was").stderr.contains('\u{1b}'));
    let document = folder.run("scopecert prove a.scope --json --heap a.svg").exits(1).json();
    let [next, back, _] = Vec::from_iter(theorems(&document))[..] else { panic!("{document}") };
    assert_eq!(
        (&next["status"], &next["statement"]),
        (&"proved".into(), &before.0["files"][0]["theorems"][0]["statement"])
    );
    let (span, shown) = (&back["counterexample"]["span"], &back["diagnostics"][0]["spans"][0]);
    assert_eq!([&span["line"], &span["column"], &span["end_column"]], [2, 28, 37]);
    assert_eq!((&shown["start"], &shown["end"]), (&span["start"], &span["end"]));
    folder.write("a.scope", "lemma").run("scopecert prove a.scope").exits(2);
    assert_eq!(folder.read("a.scert"), before.1);
    assert_eq!(listing(&folder), "a.scert a.scope a.svg");
}

#[test]
fn proofs_are_reused_unless_fresh_or_damaged() {
    let folder = folder_with(TRUE);
    let reused = |flags: &str| {
        let document = folder.run(&format!("scopecert prove a.scope --json {flags}")).exits(0).json();
        theorems(&document).filter(|theorem| theorem["reused"] == true).count()
    };
    assert_eq!([reused(""), reused(""), reused("--fresh"), reused("-o b.scert")], [0, 2, 0, 0]);
    let good = folder.read("a.scert");
    assert_eq!(folder.read("b.scert"), good);
    for back in (36..good.len()).step_by(good.len() / 25) {
        let mut damaged = good.clone();
        damaged[good.len() - back] ^= 1;
        scopecert_logic::certificate::write::seal(&mut damaged);
        folder.write("a.scert", damaged).run("scopecert prove a.scope").exits(0);
        folder.run("scopecert check a.scert --source a.scope").exits(0);
    }
}

#[test]
fn one_bad_source_hides_no_other() {
    let folder = Folder::default();
    folder.write("d/1.scope", "lemma").write("d/2.scope", FALSE).write("d/ü 3/3.scope", TRUE).write("d/notes.txt", "");
    let document = folder.run("scopecert prove d missing.scope --json").exits(2).json();
    let files = document["files"].as_array().unwrap();
    assert_eq!(Vec::from_iter(files.iter().map(|file| &file["ok"])), [false, false, true, false]);
    assert_eq!(files[0]["diagnostics"][0]["spans"][0]["line"], 1);
    assert!(folder.path("d/ü 3/3.scert").is_file());
}

#[test]
fn bad_usage_costs_no_file() {
    let folder = folder_with(TRUE);
    folder.write("b.scope", TRUE).write("c.scert", TRUE).shell("mkdir empty; ln -s b.scope link").exits(0);
    for (arguments, message) in [
        ("", "required"),
        ("empty", "no source to prove"),
        ("a.scope b.scope -o x.scert", "`-o` names one certificate"),
        ("a.scope -o b.scope", "names a source"),
        ("a.scope -o link", "names a source"),
        ("c.scert", "names a source"),
        ("a.scope -o proofs.lock", "names a lock"),
        ("a.scope -o empty", "it is a folder"),
        ("a.scope -o no/x.scert", "its folder does not exist"),
    ] {
        assert_eq!(
            folder.run(&format!("scopecert prove {arguments} --json")).exits(2).says(message).json()["ok"],
            false
        );
    }
    assert_eq!(["a.scope", "b.scope", "c.scert"].map(|name| folder.read(name)), [TRUE.as_bytes(); 3]);
    assert_eq!(listing(&folder), "a.scope b.scope c.scert empty link");
}

#[test]
fn links_and_permissions_survive() {
    let script = "umask 022; scopecert prove a.scope -o real.scert; ls -l real.scert; chmod 640 real.scert
                  ln -s real.scert a.scert; scopecert prove a.scope; test -L a.scert; ls -l real.scert";
    folder_with(TRUE).shell(script).exits(0).says("-rw-r--r--").says("-rw-r-----");
}

#[test]
fn a_full_disk_leaves_the_old_certificate() {
    let folder = folder_with(TRUE);
    folder.write("a.scert", "old").shell("ulimit -f 0; scopecert prove a.scope").exits(2).says("cannot write a.scert");
    assert_eq!((listing(&folder), folder.read("a.scert")), ("a.scert a.scope".to_owned(), b"old".to_vec()));
}

#[test]
fn a_closed_pipe_changes_nothing() {
    let folder = folder_with(TRUE);
    folder.write("b.scope", FALSE);
    for (arguments, code) in [(&["a.scope"][..], 0), (&["b.scope"], 1), (&["b.scope", "--json"], 1)] {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = folder.command("scopecert");
        Run::of(command.arg("prove").args(arguments).stdout(closed.try_clone().unwrap()).stderr(closed)).exits(code);
    }
    folder.run("scopecert-check a.scert").exits(0);
}

/// The signal comes once the first certificate is written, while many others are still to be.
#[cfg(unix)]
#[test]
fn ctrl_c_leaves_whole_certificates_only() {
    use std::io::BufRead;
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::default();
    for number in 0..2000 {
        folder.write(&format!("d/{number:04}-with-a-name-that-fills-the-pipe.scope"), TRUE);
    }
    let mut child =
        folder.command("scopecert").args(["prove", "d"]).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let mut output = std::io::BufReader::new(child.stdout.take().unwrap());
    output.read_line(&mut String::new()).unwrap();
    folder.shell(&format!("kill -INT {}", child.id())).exits(0);
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert_eq!(folder.shell("find d -name '.*'").stdout, "");
    folder.run("scopecert-check d").exits(0);
}
