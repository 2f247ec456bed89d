//! `prove` ends in a verdict under a cap on memory, on many threads, and on the deepest sources that the limits allow.

use scopecert_base::limits::DEPTH;
use scopecert_tests::commands::{Folder, root};

use crate::folder_with;

#[cfg(target_os = "linux")]
#[test]
fn caps_and_threads_change_no_byte() {
    let folder = Folder::default();
    folder.write("a.scope", std::fs::read(root().join("certificates/schorr_waite.scope")).unwrap());
    let certificate = |script: &str| {
        folder.shell(&format!("{script} a.scope --fresh; scopecert-check a.scert --jobs 64")).exits(0);
        folder.read("a.scert")
    };
    let free = certificate("scopecert prove --jobs 64");
    assert!(certificate("ulimit -v 4000000; RAYON_NUM_THREADS=8 scopecert prove") == free);
    assert!(certificate("ulimit -v 900000; scopecert prove --jobs 64") == free);
}

#[cfg(target_os = "linux")]
#[test]
fn the_deepest_recursions_fit_under_a_cap() {
    let folder = folder_with(&format!(
        "function Up(k: int): int = k == 10000000 ? 0 : 1 + Up(k + 1);
         lemma deep() ensures Up(0) < 0;
         lemma nested(b: bool) ensures {}b{};",
        "(".repeat(DEPTH),
        ")".repeat(DEPTH)
    ));
    folder.shell("ulimit -v 900000; scopecert prove a.scope").exits(1).says("unknown  deep").says("refuted  nested");
    folder.shell("ulimit -v 900000; scopecert run a.scope deep").exits(2).says("a recursion is too deep");
}

/// Each shape makes a different part of the prover do work that grows as a power of the depth.
#[test]
fn nesting_just_under_the_limit_ends_in_a_verdict() {
    let nested = |before: &str, opener: &str, middle: &str, closer: &str, after: &str| {
        [before, &opener.repeat(DEPTH - 10), middle, &closer.repeat(DEPTH - 10), after].concat()
    };
    let claims = [
        nested("program loops { ", "while (b) { ", "", "}", "}"),
        nested("program variants { ", "while (n > 0) decreases n; { n := n - 1; ", "", "}", "}"),
        nested("program branches ensures n > 0; { ", "if (n > 0) { n := n - 1; ", "", "}", "n := 1; }"),
        nested("lemma remainders() requires n > 0; ensures 0 <= ", "n % ", "n", "", ";"),
        nested("lemma products() requires n > 0; ensures 0 < ", "(n + 1) * ", "n", "", ";"),
        nested("lemma unions(s: set<int>) ensures card(", "s union ", "s", "", ") == card(s);"),
    ];
    let folder = folder_with(&format!("var n: int, b: bool;\n{}", claims.join("\n")));
    let run = folder.run("scopecert prove a.scope --json").exits(1);
    let verdicts = run.json()["files"][0]["theorems"].as_array().unwrap().clone();
    assert_eq!(verdicts.len(), claims.len());
    for verdict in verdicts {
        assert!(
            verdict["status"] == "proved" || verdict["out_of"] == "work",
            "{}: {}",
            verdict["name"],
            verdict["status"]
        );
    }
    run.says("is unknown: it takes more work than one claim may");
}

#[test]
fn a_long_chain_of_definitions_ends_in_a_verdict() {
    let chain = String::from_iter((0..20_000).map(|number| format!("function F{number}(): int = F{}();", number + 1)));
    let folder =
        folder_with(&format!("var n: int; {chain} function F20000(): int = n; lemma l() ensures F19998() == n;"));
    folder.shell("ulimit -t 120; scopecert prove a.scope").exits(0);
}
