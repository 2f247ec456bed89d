//! The certificates that the producer wrote, changed as files and step by step.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use scopecert_kernel::internals::{Certificate, Derivation, Step, TRAILER_BYTES, Terms, files_under, reached};
use scopecert_tests::commands::root;
use scopecert_tests::effort;
use scopecert_tests::notation::cbor::{Cbor, sealed};
use scopecert_tests::semantics::judge::Claim;
use scopecert_tests::semantics::sample::Universe;

use crate::mutants::{decoded, encoded, mutate_files};
use crate::perturb::perturb;
use crate::tally::{Tally, put_on_trial};

/// The most bytes of a theorem with its lemmas that is mutated as a file.
const SMALL: usize = 20_000;

fn real_certificates() -> Vec<Vec<u8>> {
    let files = files_under(&[root().join("certificates")], "scert");
    assert!(!files.is_empty());
    files.iter().map(|file| std::fs::read(file).unwrap()).collect()
}

/// For each theorem, a file of it and the lemmas and procedures that it needs.
fn slices(bytes: &[u8]) -> Vec<Cbor> {
    let (certificate, file) = (Certificate::open(bytes, &mut Terms::default()).unwrap(), decoded(bytes));
    let theorems = &certificate.theorems;
    let edges: Vec<Vec<usize>> = theorems.iter().map(|one| [&one.uses[..], &one.callees].concat()).collect();
    let needs = (0..theorems.len()).map(|index| reached(&edges, vec![index]));
    let size = |need: &BTreeSet<usize>| need.iter().map(|&at| theorems[at].proof.rest.len()).sum::<usize>();
    let slice = |need: BTreeSet<usize>| {
        let mut slice = file.clone();
        let sections = std::mem::take(slice.parts()[2].parts());
        *slice.parts()[2].parts() = need.iter().map(|&at| sections[at].clone()).collect();
        // The declaration of a procedure must go with its theorem, which has the same name.
        let left_out = (0..sections.len()).filter(|at| !need.contains(at) && theorems[*at].measure.is_some());
        let names: Vec<Cbor> = left_out.map(|at| sections[at].clone().parts()[0].clone()).collect();
        slice.parts()[1].parts().retain_mut(|declaration| !names.contains(&declaration.parts()[0]));
        slice
    };
    needs.filter(|need| size(need) <= SMALL).map(slice).collect()
}

#[test]
fn what_a_real_certificate_proves_is_true() {
    let (mut tally, mut rng) = (Tally::default(), Rng::with_seed(9));
    for bytes in real_certificates() {
        assert!(put_on_trial("theorem", &bytes, &mut BTreeSet::new(), &mut tally, &mut rng));
    }
    println!("{tally}");
    assert!(tally.total().exercised * 2 > tally.total().accepted);
}

#[test]
fn what_a_mutated_certificate_proves_is_true() {
    let seeds: Vec<Cbor> = real_certificates().iter().flat_map(|bytes| slices(bytes)).collect();
    assert!(mutate_files(&seeds, 3000 * effort()).0["new statement"].exercised > 3);
}

/// The steps before it stand, so this reaches every step of a proof that a changed file would not.
#[test]
fn what_a_mutated_step_of_a_real_proof_concludes_is_true() {
    let (mut tally, mut rng) = (Tally::default(), Rng::with_seed(6));
    for bytes in real_certificates() {
        let mut terms = Terms::default();
        let (certificate, mut derivation) = (Certificate::open(&bytes, &mut terms).unwrap(), Derivation::new(terms));
        let universe = Universe::new(&derivation.terms, 60, &mut rng);
        for index in (0..certificate.theorems.len()).filter(|&index| certificate.theorems[index].assumptions.is_empty())
        {
            let mut by_rule = BTreeMap::<_, Vec<_>>::new();
            let mut numbers = 0..;
            let keep = |step: &Step| {
                by_rule.entry(step.rule).or_default().push((numbers.next().unwrap(), step.clone()));
            };
            certificate.check(index, &mut derivation, keep).unwrap();
            derivation.terms.fuel = usize::MAX;
            for steps in by_rule.values().cycle().take(by_rule.len() * 3 * effort()) {
                let (number, step) = rng.choice(steps).unwrap();
                let Some(step) = perturb(&mut derivation.terms, step, *number, &mut rng) else { continue };
                let kind = format!("{:?}", step.rule);
                match derivation.apply(&step) {
                    Ok(at) => {
                        tally.accepted(&kind, &derivation.terms, &universe, &Claim::of_step(&derivation, at), &mut rng)
                    }
                    Err(_) => tally.count(&kind, false),
                }
            }
        }
    }
    println!("{tally}");
    assert!(tally.total().exercised > 100);
}

#[test]
fn a_real_certificate_is_rejected_with_a_bit_changed_or_a_last_step_dropped() {
    let (mut shortened, mut rng) = (Tally::default(), Rng::with_seed(7));
    let is_valid = |bytes: &[u8]| scopecert_tests::outcome::outcome(bytes)[0] != "rejected";
    for mut bytes in real_certificates() {
        assert!(is_valid(&bytes));
        for _ in 0..20 * effort() {
            let (at, bit) = (rng.usize(..bytes.len()), 1 << rng.u8(..8));
            assert!(!is_valid(&bytes[..at]) && !is_valid(&sealed(&bytes[..at.min(bytes.len() - TRAILER_BYTES - 1)])));
            bytes[at] ^= bit;
            assert!(!is_valid(&bytes));
            bytes[at] ^= bit;
        }
        for mut file in slices(&bytes) {
            // An axiom has no steps.
            let Cbor::Array(proof) = &mut file.parts()[2].parts().last_mut().unwrap().parts()[6].parts()[0] else {
                continue;
            };
            proof[1].parts().pop();
            shortened.count("proof", is_valid(&encoded(&file)));
        }
    }
    // The step before the last may happen to prove the goal too.
    assert!(shortened.total().accepted * 20 < shortened.total().tried, "{shortened}");
}
