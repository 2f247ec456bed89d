//! The table of axioms as text.

use std::collections::BTreeSet;

use scopecert_kernel::internals::SCHEMAS;

#[test]
fn every_line_parses() {
    let lines = include_str!("../../src/rules/axioms.txt").lines();
    let lines: Vec<_> = lines.filter(|line| !line.is_empty() && !line.starts_with("//")).collect();
    assert_eq!(lines.get(SCHEMAS.len()), None, "this line does not parse");
    assert_eq!(SCHEMAS.iter().map(|schema| schema.text).collect::<Vec<_>>(), lines);
}

#[test]
fn names_are_distinct() {
    let mut names = BTreeSet::new();
    for schema in SCHEMAS.iter() {
        assert!(names.insert(schema.name), "{} is there twice", schema.name);
    }
}
