//! Keeps the tables of `kernel/AUDIT.md` in step with the rules, the sources and the vectors.

use std::collections::BTreeSet;
use std::path::PathBuf;

use scopecert_kernel::internals::{RULES, files_under};
use scopecert_tests::commands::root;
use scopecert_tests::docs::{self, read};

use crate::coded_rows;
use crate::usage::Usage;

const PAGE: &str = "kernel/AUDIT.md";

fn is_listed(patterns: &str, vector: &str) -> bool {
    patterns.split(' ').any(|pattern| vector.starts_with(pattern.trim_end_matches('*')))
}

#[test]
fn every_rule_has_its_code_and_its_argument() {
    let page = read(PAGE);
    let rows = coded_rows(&page, 4);
    assert_eq!(rows.len(), RULES.len());
    for (code, (row, form)) in rows.iter().zip(RULES).enumerate() {
        assert_eq!(row[0], code.to_string());
        let anchor = row[1].strip_prefix(&format!("[{}](#", form.name)).expect(form.name).trim_end_matches(')');
        let section = page.split("\n### ").find(|section| docs::anchor(section.lines().next().unwrap()) == anchor);
        assert!(section.expect(anchor).contains(form.name), "#{anchor} does not argue for {}", form.name);
        let source = read(&format!("kernel/src/rules/{}", row[2]));
        let (before, _) = source.split_once(&format!("fn {}(", row[3])).expect(&row[3]);
        let comment = before.rsplit_once(&format!("    /// {}", form.name)).expect(form.name).1;
        assert!(comment.contains("```text") && !comment.contains("fn "), "`{}` does not state {}", row[3], form.name);
    }
}

#[test]
fn every_rule_lists_vectors_that_use_it_and_vectors_that_break_it() {
    let index = read("format-spec/vectors/index.tsv");
    let files = index.lines().skip(1).map(|line| line.split('\t').next().unwrap());
    let usage = |file| Usage::of(&std::fs::read(root().join("format-spec/vectors").join(file)).unwrap());
    let vectors: Vec<(&str, Usage)> = files.map(|file| (file, usage(file))).collect();
    for (row, form) in coded_rows(&read(PAGE), 5).iter().zip(RULES) {
        for pattern in row[4].split(' ') {
            assert!(vectors.iter().any(|(file, _)| is_listed(pattern, file)), "no vector fits {pattern}");
        }
        let listed = || vectors.iter().filter(|(file, _)| is_listed(&row[4], file)).map(|(_, usage)| usage);
        assert!(listed().any(|one| one.is_valid && one.rules.contains(&form.rule)), "none uses {}", form.name);
        assert!(listed().any(|one| one.fails_at == Some(form.rule)), "none fails at {}", form.name);
    }
}

#[test]
fn every_group_of_axioms_has_its_argument() {
    let (page, table) = (read(PAGE), read("kernel/src/rules/axioms.txt"));
    let groups: Vec<&str> =
        table.split("\n\n// ").skip(1).map(|group| group.split([':', '.', '\n']).next().unwrap()).collect();
    let rows = page.split_once("| Group |").unwrap().1.lines().skip(2).take_while(|line| !line.is_empty());
    assert_eq!(rows.map(|row| row.split('|').nth(1).unwrap().trim()).collect::<Vec<_>>(), groups);
}

#[test]
fn every_source_file_is_linked() {
    let (page, kernel) = (read(PAGE), root().join("kernel"));
    let linked: BTreeSet<PathBuf> = docs::targets(&page).into_iter().map(PathBuf::from).collect();
    for file in files_under(&[kernel.join("src")], "rs") {
        assert!(linked.contains(file.strip_prefix(&kernel).unwrap()), "{PAGE} leaves out {}", file.display());
    }
}
