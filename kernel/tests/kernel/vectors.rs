//! The conformance vectors, each with the error or the digests that the index gives.

use scopecert_kernel::internals::hex;

use crate::outcome::outcome;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../format-spec/vectors");

pub fn vector(file: &str) -> Vec<u8> {
    std::fs::read(format!("{FOLDER}/{file}")).unwrap()
}

fn index() -> Vec<Vec<String>> {
    let index = String::from_utf8(vector("index.tsv")).unwrap();
    let field = |field: &str| if field == "-" { String::new() } else { field.to_owned() };
    let rows: Vec<Vec<String>> = index.lines().skip(1).map(|line| line.split('\t').map(field).collect()).collect();
    assert!(rows.len() > 500);
    rows
}

#[test]
fn every_vector_has_the_outcome_in_the_index() {
    for row in index() {
        assert_eq!(outcome(&vector(&row[0]))[..], row[1..], "{}", row[0]);
    }
}

/// This also prints every statement and every fault.
#[test]
fn the_public_check_agrees() {
    for row in index() {
        let (bytes, verdict) = (vector(&row[0]), &row[1]);
        assert_eq!(scopecert_kernel::check(&bytes, &[]).is_ok(), verdict == "accepted", "{}", row[0]);
        if verdict == "assumes" {
            let axioms: Vec<&str> = row[4].split(',').collect();
            let found = scopecert_kernel::check(&bytes, &axioms).unwrap();
            let last = found.theorems.last().unwrap();
            assert_eq!((found.assumptions(last).collect(), &hex(&last.statement)), (axioms, &row[5]), "{}", row[0]);
        }
    }
}

#[test]
fn a_rejection_shows_each_formula_on_its_side() {
    let error = scopecert_kernel::check(&vector("statements/last-step-proves-less.scert"), &[]).unwrap_err();
    assert_eq!(error, "t: wrong last step\n  expected: x ⊢ x_1\n  found:    x ⊢ x");
}
