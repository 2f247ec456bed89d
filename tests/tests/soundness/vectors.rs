//! The stored conformance vectors are those that the cases give.

use std::collections::BTreeSet;

use scopecert_kernel::internals::{Certificate, Derivation, OPS, RULES, Rule, SCHEMAS, Term, Terms};
use scopecert_tests::vectors::{generate, stored};

#[test]
fn stored_vectors_are_up_to_date() {
    let (generated, stored) = (generate(), stored());
    let names: BTreeSet<&String> = generated.keys().chain(stored.keys()).collect();
    let stale: Vec<_> = names.into_iter().filter(|&name| generated.get(name) != stored.get(name)).collect();
    assert!(stale.is_empty(), "run `cargo run -p scopecert-tests --example vectors`: {stale:?}");
}

#[test]
fn every_rule_schema_and_operator_is_in_an_accepted_vector() {
    let (mut rules, mut schemas, mut ops) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for bytes in stored().values().filter(|bytes| scopecert_kernel::check(bytes, &[]).is_ok()) {
        let mut terms = Terms::default();
        let (certificate, mut derivation) = (Certificate::open(bytes, &mut terms).unwrap(), Derivation::new(terms));
        for index in 0..certificate.theorems.len() {
            let seen = certificate.check(index, &mut derivation, |step| {
                rules.insert(step.rule);
                schemas.extend(step.numbers.first().copied().filter(|_| step.rule == Rule::Axiom));
            });
            seen.unwrap();
            ops.extend((0..derivation.terms.count()).map(|node| derivation.terms[Term(node as u32)].op));
        }
    }
    assert_eq!((rules.len(), schemas.len(), ops.len()), (RULES.len(), SCHEMAS.len(), OPS.len()));
}
