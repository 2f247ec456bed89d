//! What a release wrote and read still works. See `tests/released/README.md`.

use std::path::PathBuf;

use scopecert_kernel::internals::{MAGIC, files_under};
use scopecert_tests::commands::{Folder, Run, root};
use serde_json::Value;

use crate::assembled::CHECKERS;

/// These follow the prover and the wording of messages, so only their type is held.
const FREE_TO_CHANGE: [&str; 13] = [
    "steps", "proof", "digest", "message", "notes", "help", "label", "errors", "error", "details", "checks", "reused",
    "budget",
];

fn release() -> PathBuf {
    root().join("tests/released/8f4846b")
}

fn copy() -> Folder {
    let folder = Folder::default();
    Run::of(folder.command("cp").arg("-R").arg(release().join("files/.")).arg(".")).exits(0);
    folder
}

/// Every key of `then` is in `now`, with the same value.
fn assert_kept(then: &Value, now: &Value, at: &str) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (key, value) in then {
                let (at, kept) = (format!("{at}.{key}"), now.get(key).unwrap_or_else(|| panic!("{at} has lost {key}")));
                match FREE_TO_CHANGE.contains(&key.as_str()) {
                    true => assert_eq!(std::mem::discriminant(value), std::mem::discriminant(kept), "{at}"),
                    false => assert_kept(value, kept, &at),
                }
            }
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            then.iter()
                .zip(now)
                .enumerate()
                .for_each(|(index, (then, now))| assert_kept(then, now, &format!("{at}[{index}]")));
        }
        _ => assert_eq!(then, now, "{at}"),
    }
}

#[test]
fn each_command_gives_its_exit_status_and_its_json() {
    let records: Vec<Value> = serde_json::from_slice(&std::fs::read(release().join("commands.json")).unwrap()).unwrap();
    assert!(records.len() > 10);
    for record in records {
        let command = record["command"].as_str().unwrap();
        let run = copy().run(command).exits(record["exit"].as_i64().unwrap() as i32);
        assert_kept(&record["output"], &run.json(), command);
    }
}

#[test]
fn its_sources_prove_what_its_locks_pin() {
    let folder = copy();
    folder.run("scopecert prove --fresh proofs").exits(0);
    assert_eq!(folder.run("scopecert check proofs --source proofs --exact --lock proofs.lock").exits(0).stderr, "");
    // A later example may give a locked name to another claim. Those all have procedures.
    let mut examples = files_under(&[root().join("certificates")], "scert");
    examples.retain(|file| std::fs::read(file).unwrap()[MAGIC.len() + 1] == 1);
    Run::of(folder.command("scopecert-check").args(["--lock", "examples.lock"]).args(examples)).exits(0);
}

#[test]
fn a_lock_with_an_ambiguous_name_opens_and_gives_the_cure() {
    let folder = copy();
    for checker in CHECKERS {
        let command = format!("{checker} twins --lock twins.lock");
        let run = folder.run(&command).exits(0).says("warning: twins.lock is ambiguous");
        run.says("`small` rest on any of 2 axioms named `helper`; run `scopecert lock -o twins.lock`");
        assert_eq!(folder.run(&format!("{command} --json")).json()["warnings"].as_array().unwrap().len(), 2);
    }
    folder
        .run("scopecert check twins --lock twins.lock --github")
        .exits(0)
        .says("::warning title=scopecert::twins.lock");
    folder.run("scopecert lock twins -o twins.lock").exits(0);
    assert_eq!(folder.run("scopecert-check twins --lock twins.lock").exits(0).stderr, "");
}
