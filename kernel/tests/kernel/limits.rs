//! Both sides of the limits that no stored vector can reach: the size of a file, and the work for each byte.

use scopecert_kernel::internals::{Certificate, Derivation, MAX_FILE_BYTES, Op, Rule, Terms};

use crate::outcome::outcome;
use crate::writer::{Part, file, theorem};

/// As `verdict.md` states it.
pub fn allowance(bytes: usize) -> usize {
    (1 << 14) + 64 * bytes
}

#[test]
fn a_file_may_have_two_to_the_thirty_bytes() {
    let zeros = vec![0; (1 << 30) + 1];
    assert_eq!(outcome(&zeros)[3], "the size of a file, which is 1 GiB");
    assert_eq!(outcome(&zeros[..MAX_FILE_BYTES])[3], "the magic bytes of a certificate");
    assert_eq!(MAX_FILE_BYTES, 1 << 30);
}

/// A proof that multiplies out a sum of 2^11 ones.
fn padded_proof(padding: usize) -> Vec<u8> {
    let mut part = Part::default();
    let one = part.node(Op::Number, &[1]);
    let sum = (0..11).fold(one, |sum, _| part.node(Op::Add, &[sum, sum]));
    let absurd = part.node(Op::Less, &[sum, sum]);
    part.step(Rule::Arith, &[1, absurd]);
    part.padded(padding).proof()
}

#[test]
fn a_proof_is_accepted_exactly_when_its_own_bytes_pay_for_its_work() {
    // What another theorem leaves over must not help.
    let statement = Part::default().statement(&[], &[], None);
    let rich = theorem("rich", &statement, &[], &padded_proof(1000));
    let with = |proof: &[u8]| file(&[], &[rich.clone(), theorem("t", &statement, &[], proof)]);

    let (bytes, mut terms) = (with(&padded_proof(1000)), Terms::default());
    let (certificate, mut derivation) = (Certificate::open(&bytes, &mut terms).unwrap(), Derivation::new(terms));
    certificate.check(1, &mut derivation, |_| ()).unwrap();
    let work = allowance(padded_proof(1000).len()) - derivation.terms.fuel;

    let enough = (0..1000).find(|&padding| allowance(padded_proof(padding).len()) >= work).unwrap();
    assert_eq!(outcome(&with(&padded_proof(enough)))[0], "accepted");
    assert_eq!(outcome(&with(&padded_proof(enough - 1)))[3], "work for each byte");
}

/// A file whose statement has one deep formula for each of many `requires`.
fn padded_statement(padding: usize) -> Vec<u8> {
    let mut part = Part::default();
    let truth = part.node(Op::True, &[]);
    let deep = (0..1000).fold(truth, |formula, _| part.node(Op::Not, &[formula]));
    file(&[], &[theorem("t", &part.padded(padding).statement(&[], &[deep; 600], None), &[], &Part::default().proof())])
}

#[test]
fn statements_are_accepted_exactly_when_the_file_pays_for_their_work() {
    let (bytes, mut terms) = (padded_statement(5000), Terms::default());
    Certificate::open(&bytes, &mut terms).unwrap();
    let work = allowance(bytes.len()) - terms.fuel;

    let paddings: Vec<usize> = (0..5000).collect();
    let enough = paddings.partition_point(|&padding| allowance(padded_statement(padding).len()) < work);
    assert_eq!(outcome(&padded_statement(enough))[0], "accepted");
    assert_eq!(outcome(&padded_statement(enough - 1))[3], "work for each byte");
}

#[test]
fn the_last_unit_of_work_may_be_spent() {
    let mut terms = Terms::default();
    terms.fuel = 5;
    assert!(terms.spend(6).is_err() && terms.spend(5).is_ok() && terms.spend(1).is_err());
}
