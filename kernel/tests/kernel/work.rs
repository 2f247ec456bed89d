//! What the kernel charges. A higher charge could reject a stored certificate, and a lower one could let a small
//! file cost much, so neither may change unnoticed.

use scopecert_kernel::internals::{Certificate, Derivation, Terms};

use crate::limits::allowance;
use crate::vectors::vector;

/// The units spent on opening `bytes`, and on the last proof after the proofs `before`; and the nodes then held.
fn work(bytes: &[u8], before: &[usize]) -> (usize, usize, usize) {
    let mut terms = Terms::default();
    let certificate = Certificate::open(bytes, &mut terms).unwrap();
    let (opening, last) = (allowance(bytes.len()) - terms.fuel, certificate.theorems.len() - 1);
    let mut derivation = Derivation::new(terms);
    for &index in before.iter().chain([&last]) {
        certificate.check(index, &mut derivation, |_| ()).unwrap();
    }
    (opening, allowance(certificate.theorems[last].proof.rest.len()) - derivation.terms.fuel, derivation.terms.count())
}

#[test]
fn each_kind_of_work_has_its_charge() {
    let expected = [
        ("statements/axiom-behind-a-lemma", 63, 2),
        ("statements/digest-with-lemma", 229, 3),
        ("arithmetic/products", 0, 199),
        ("arithmetic/products-in-any-order", 0, 313),
        ("lpf/cut-chain", 56, 20),
        ("lpf/inst-at-once", 72, 44),
        ("lpf/inst-now", 104, 41),
        ("lpf/record-block", 221, 16),
        ("functions/unfold", 468, 39),
        ("writes/assign", 444, 169),
        ("calls/contract", 495, 849),
        ("calls/recursion-by-three", 193, 279),
        ("exits/exit", 0, 93),
        ("operators/no-part", 74, 374),
        ("unsound/extern-through-a-cycle-of-calls", 209, 91),
    ];
    let found = expected.map(|(name, ..)| {
        let (opening, proof, _) = work(&vector(&format!("{name}.scert")), &[]);
        (name, opening, proof)
    });
    assert_eq!(found, expected);
}

/// Otherwise a verdict could depend on which thread checked what.
#[test]
fn a_proof_costs_the_same_whatever_was_checked_before() {
    let bytes = vector("writes/assign.scert");
    assert_eq!(work(&bytes, &[0]), work(&bytes, &[]));
}
