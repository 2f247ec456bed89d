//! The certificates of `format-spec/frozen` check for ever. If a test here fails, mend the kernel, not the files.

use std::collections::BTreeSet;
use std::path::PathBuf;

use scopecert_kernel::Role;
use scopecert_kernel::internals::{files_under, hex};
use scopecert_tests::commands::root;
use scopecert_tests::docs::read;

use crate::usage::Usage;

fn frozen() -> Vec<PathBuf> {
    files_under(&[root().join("format-spec/frozen")], "scert")
}

#[test]
fn each_is_accepted_with_the_digests_in_the_index() {
    let index = read("format-spec/frozen/index.tsv");
    let rows: Vec<Vec<&str>> = index.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let allowed: Vec<&str> = rows.iter().flat_map(|row| row[2].split(',')).collect();
    let mut expected = rows.iter();
    for path in frozen() {
        let verdict = scopecert_kernel::check(&std::fs::read(&path).unwrap(), &allowed).unwrap();
        for theorem in verdict.theorems.iter().filter(|theorem| theorem.role != Role::Assumed) {
            let axioms: Vec<&str> =
                theorem.assumptions.iter().map(|&axiom| &verdict.theorems[axiom].name[..]).collect();
            let axioms = if axioms.is_empty() { "-".to_owned() } else { axioms.join(",") };
            let (statement, proof) = (hex(&theorem.statement), hex(&theorem.proof.unwrap()));
            let found = vec![path.file_name().unwrap().to_str().unwrap(), &theorem.name, &axioms, &statement, &proof];
            assert_eq!(Some(&found), expected.next());
        }
    }
    assert_eq!(expected.next(), None);
}

#[test]
fn they_use_every_code_of_version_1() {
    let usage = Usage::of(&std::fs::read(root().join("format-spec/frozen/rules.scert")).unwrap());
    assert_eq!(usage.operators.iter().map(|&op| op as usize).collect::<BTreeSet<_>>(), (0..90).collect());
    assert_eq!(usage.rules.iter().map(|&rule| rule as usize).collect::<BTreeSet<_>>(), (0..26).collect());
    assert_eq!(usage.schemas, (0..176).collect());
}
