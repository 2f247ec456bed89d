//! The stored conformance vectors are those that the cases give.

use std::collections::BTreeSet;

use scopecert_kernel::internals::{OPS, RULES, SCHEMAS};
use scopecert_tests::vectors::{generate, stored};

use crate::usage::Usage;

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
        let usage = Usage::of(bytes);
        rules.extend(usage.rules);
        schemas.extend(usage.schemas);
        ops.extend(usage.operators);
    }
    assert_eq!((rules.len(), schemas.len(), ops.len()), (RULES.len(), SCHEMAS.len(), OPS.len()));
}
