//! What a verdict says besides yes or no.

use scopecert_kernel::check;
use scopecert_kernel::internals::examine;

use crate::vectors::vector;

const USES_AN_AXIOM: &str = "statements/axiom-used.scert";

#[test]
fn its_digest_is_the_one_that_ends_the_file() {
    let bytes = vector(USES_AN_AXIOM);
    let verdict = check(&bytes, &["anything"]).unwrap();
    assert!(bytes.ends_with(&verdict.digest.unwrap()));
    assert_eq!(verdict.errors().count(), 0);
}

#[test]
fn an_axiom_that_is_not_allowed_is_named() {
    let error = check(&vector(USES_AN_AXIOM), &["another"]).unwrap_err();
    assert_eq!(error, "t: rests on the axiom `anything`, which is not allowed; `--allow anything` admits it");
}

#[test]
fn an_extern_procedure_that_is_not_allowed_is_named_as_one() {
    let error = check(&vector("procedures/extern-called.scert"), &[]).unwrap_err();
    assert_eq!(error, "f: rests on the extern procedure `e`, which is not allowed; `--allow e` admits it");
}

#[test]
fn its_errors_are_those_of_the_file_and_of_each_proof() {
    let mut truncated = vector(USES_AN_AXIOM);
    truncated.pop();
    for bytes in [truncated, vector("statements/last-step-proves-less.scert")] {
        let reason = check(&bytes, &[]).unwrap_err();
        assert_eq!(Vec::from_iter(examine(&bytes, 1, false).errors()), [&reason]);
    }
}
