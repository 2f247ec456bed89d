//! What the two targets for the kernel share.

use std::collections::HashMap;

use scopecert_kernel::internals::{
    CUT_SHORT, Certificate, Derivation, Literal, MAGIC, Printer, TRAILER_BYTES, Term, Terms, digest, examine,
};

/// How many of the newest nodes are printed. A mutation's near copy of a node is among them.
const PRINTED_NODES: usize = 48;

/// Gives `input` a correct digest, then reads, checks and prints it.
///
/// Panics if the kernel does, if it derives a contradiction from no axiom, or if two terms print alike.
pub fn exercise(input: &[u8]) {
    let covered = &input[..input.len().saturating_sub(TRAILER_BYTES)];
    // The version follows the magic and the head of the array.
    let version = covered.get(MAGIC.len() + 1).map_or(1, |&version| version.into());
    let sealed = [covered, &[0x58, 32], &digest(version, "certificate", [covered])].concat();
    let verdict = examine(&sealed, 1, true);

    let mut terms = Terms::default();
    let Ok(certificate) = Certificate::open(&sealed, &mut terms) else {
        return assert!(!verdict.file_errors.is_empty(), "a malformed certificate has no error");
    };
    let mut derivation = Derivation::new(terms);
    for (index, theorem) in certificate.theorems.iter().enumerate() {
        if certificate.check(index, &mut derivation, |_| ()).is_err() {
            assert!(verdict.theorems[index].error.is_some(), "a wrong proof has no error");
        }
        // The steps before a wrong one were accepted too, and so must be true.
        let lemmas_hold = theorem.uses.iter().all(|&used| verdict.theorems[used].error.is_none());
        if lemmas_hold && theorem.assumptions.is_empty() {
            let mut sequents = (0..derivation.steps()).filter_map(|step| derivation.sequent(step).ok());
            assert!(!sequents.any(is_absurd), "`{}` derives a contradiction", theorem.name);
        }
    }
    assert_printed_apart(&derivation.terms);
}

fn assert_printed_apart(terms: &Terms) {
    let (mut printer, mut seen) = (Printer::without_names(terms), HashMap::new());
    printer.limit = 200;
    let newest = (0..terms.count() as u32).rev().map(Term).take(PRINTED_NODES);
    for term in newest.filter(|&term| terms[term].ty != Term::NONE || terms.is_program(term)) {
        let text = printer.term(term);
        if terms[term].open == 0 && !text.ends_with(CUT_SHORT) {
            assert!(seen.insert((terms[term].ty, text.clone()), term).is_none(), "two terms print as `{text}`");
        }
    }
}

fn is_absurd(sequent: &[Literal]) -> bool {
    sequent.iter().all(|literal| [Literal::left(Term::TRUE), Literal::right(Term::FALSE)].contains(literal))
}
