//! `show`, `--tree`, `--statements` and the lock, on certificates that the prover wrote.

use std::collections::BTreeSet;

use scopecert_inspect::accepted::AcceptedCertificate;
use scopecert_inspect::proof::outline::{LineKind, Outline};
use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::{Folder, Run, root};
use scopecert_tests::docs;

const UPDATE: &str = "format-spec/frozen/bst_update.scert";

fn scopecert(arguments: &str) -> Run {
    let folder = Folder::default();
    Run::of(folder.command("scopecert").args(arguments.split(' ')).current_dir(root()))
}

#[test]
fn the_lock_has_every_claim() {
    let expected = docs::read("certificates/proofs.lock");
    let is_current = scopecert("lock certificates").exits(0).stdout == expected;
    assert!(is_current, "review the statements, then run `scopecert lock certificates > certificates/proofs.lock`");
}

#[test]
fn the_summary_agrees_with_the_check() {
    let text = scopecert(&format!("show {UPDATE}")).exits(0).stdout;
    let file = &scopecert(&format!("check --json {UPDATE}")).exits(0).json()["files"][0];
    let theorems = file["theorems"].as_array().unwrap();
    for claim in theorems.iter().filter(|theorem| theorem["role"] == "claim") {
        assert!(["name", "statement", "proof"].iter().all(|key| text.contains(claim[key].as_str().unwrap())));
    }
    assert!(text.contains(file["digest"].as_str().unwrap()) && text.contains("program update // partial"));
    let rules = text.split_once("\nRules\n").unwrap().1.lines();
    let uses: u64 = rules.map(|line| line.split_whitespace().last().unwrap().parse::<u64>().unwrap()).sum();
    assert_eq!(uses, theorems.iter().map(|theorem| theorem["steps"].as_u64().unwrap()).sum::<u64>());
}

#[test]
fn the_tree_has_each_step_once_and_each_scope_function() {
    let text = scopecert(&format!("show {UPDATE} update_outline --tree")).exits(0).stdout;
    let count = |part: &str| text.lines().filter(|line| line.contains(part)).count();
    assert_eq!([" ASSIGN-ST", "proof that the write is safe: #", " WHILE-ST", " IF-ST"].map(count), [4, 4, 1, 1]);
    for function in ["Dom", "Map", "MapP", "NodeSet", "isHBST"] {
        assert!(text.contains(&format!("\nSCOPE-FUNC {function}\n")) && text.contains(&format!("\n  𝔐({function})(x")));
    }
    // A step that is only named is written out elsewhere, and none is written twice.
    let step = |line: &str| line.split_once('#')?.1.split_once(' ')?.0.parse::<usize>().ok();
    let (named, written): (Vec<_>, Vec<_>) =
        text.lines().partition(|line| line.ends_with(", as above") || line.ends_with(", continued below"));
    let written: Vec<usize> = written.into_iter().filter_map(step).collect();
    let distinct = BTreeSet::from_iter(written.iter().copied());
    assert!(named.into_iter().all(|line| distinct.contains(&step(line).unwrap())));
    assert_eq!((written.len(), distinct.len()), (written[0] + 1, written[0] + 1));
}

#[test]
fn an_annotated_program_is_the_program_of_the_statement() {
    let words = |text: &str| {
        let lines = text.lines().map(str::trim).filter(|line| !line.starts_with("decreases "));
        let words = lines.flat_map(|line| line.split(' ')).filter(|word| !["{", "}", "else", "skip;"].contains(word));
        words.collect::<Vec<_>>().join(" ")
    };
    let mut programs = 0;
    for path in files_under(&[root().join("certificates")], "scert") {
        let bytes = std::fs::read(&path).unwrap();
        let archive = AcceptedCertificate::check(&bytes, 1).unwrap();
        for theorem in archive.contents.claims_and_axioms() {
            let statement = archive.contents.statement(theorem);
            // The outline of a procedure repeats the code that is proved by cases.
            if archive.contents.is_procedure(theorem) {
                continue;
            }
            let Some((_, program)) = statement.split_once("\n{\n") else { continue };
            let code =
                Outline::of(&archive, theorem).unwrap().lines.into_iter().filter(|line| line.kind == LineKind::Code);
            assert_eq!(
                words(&code.map(|line| line.pieces.join(" ") + "\n").collect::<String>()),
                words(program),
                "{path:?}"
            );
            programs += 1;
        }
    }
    assert!(programs >= 10);
}
