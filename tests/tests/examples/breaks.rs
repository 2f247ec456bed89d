//! Each example program, broken in one place, is refuted.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use scopecert::internals::{Status, verify};
use scopecert::internals::{load, load_text};
use scopecert_logic::{Lowered, lower};
use scopecert_tests::docs;

use crate::{source, sources, stem};

/// The search finds no memory that meets this program's precondition, so its proof fails without a counterexample.
const BEYOND_THE_SEARCH: [&str; 2] = ["schorr_waite", "one_round"];

/// A file, one of its programs, some code that occurs once in it, and what takes its place.
fn breaks() -> impl Iterator<Item = [&'static str; 4]> {
    static ROWS: LazyLock<String> = LazyLock::new(|| docs::read("tests/tests/examples/breaks.txt"));
    let rows = ROWS.lines().filter(|row| !row.is_empty());
    rows.map(|row| Vec::from_iter(row.split(" | ").map(str::trim)).try_into().expect(row))
}

/// The module with the change made, in which the program is the only claim to be proved.
fn broken([file, program, code, mistake]: [&str; 4]) -> Lowered {
    let sound = load(&source(file)).unwrap().module;
    let index = sound.claims.position(|claim| claim.name == program).expect(program);
    let text = &sound.files[0].text;
    let end = sound.claims.get(index + 1).map_or(text.len(), |next| next.span.start);
    let start = sound.claims[index].span.start;
    let body = start + text[start..end].find("\n{").expect("the body starts a line");
    assert_eq!(text[body..end].matches(code).count(), 1, "`{code}` in {program}");
    let changed = [&text[..body], &text[body..].replacen(code, mistake, 1)].concat();
    let mut module = load_text(&source(file), &changed).unwrap().module;
    for (other, claim) in module.claims.iter_mut_enumerated() {
        claim.imported = other != index;
    }
    lower(module).ok().unwrap()
}

#[test]
fn a_broken_program_is_refuted() {
    let is_missed = |&row: &[&str; 4]| {
        let verification = verify(&broken(row), &scopecert_prover::prove, Default::default());
        assert!(verification.certificate.is_none(), "{row:?} is proved");
        let status = verification.claims[0].status;
        assert_ne!(status, Status::Proved, "{row:?}");
        status != Status::Refuted && row[..2] != BEYOND_THE_SEARCH
    };
    assert_eq!(Vec::from_iter(breaks().filter(is_missed)), [[""; 4]; 0]);
}

#[test]
fn every_program_has_a_break() {
    let mut programs = BTreeSet::new();
    for path in sources() {
        let own = load(&path).unwrap().module.claims.into_iter().filter(|claim| !claim.imported);
        let own = own.filter(|claim| claim.is_program());
        programs.extend(own.map(|claim| format!("{} {}", stem(&path), claim.name)));
    }
    let listed: BTreeSet<String> = breaks().map(|[file, program, ..]| format!("{file} {program}")).collect();
    assert_eq!(Vec::from_iter(programs.symmetric_difference(&listed)), [""; 0], "see breaks.txt");
}
