//! A digest of a claim's hints, by which a later run knows that they have not changed.

use std::collections::BTreeSet;

use scopecert_kernel::internals::{Statement, Term, digest};
use scopecert_logic::certificate::write;
use scopecert_logic::model::{Body, Claim, Command, Hint};

use crate::tactics::theory::Theory;

const FINGERPRINT_BYTES: usize = 16;
/// Follows the fingerprint of a claim in which `vacuity` found nothing, so that a run which keeps the proof need not
/// look again. Change it when `vacuity` learns to find more.
pub const CLEARED: u8 = 1;

/// A stored fingerprint without its last byte, if that is a mark, and the mark.
pub fn split_mark(stored: &[u8]) -> (&[u8], Option<u8>) {
    match stored.split_last() {
        Some((&mark, rest)) if rest.len() % FINGERPRINT_BYTES == 0 => (rest, Some(mark)),
        _ => (stored, None),
    }
}

/// The terms of the hints, the lemmas that they use, and a letter for each thing in the order in which it stands.
#[derive(Default)]
struct Hints {
    terms: Vec<Term>,
    used: Vec<usize>,
    outline: String,
}

impl Hints {
    fn of(claim: &Claim) -> Self {
        let mut found = Hints::default();
        match &claim.body {
            Body::Axiom { .. } => {}
            Body::Lemma { induction, hints, .. } => {
                induction.iter().for_each(|measure| found.add('m', &[measure.term]));
                hints.iter().for_each(|hint| found.hint(hint));
            }
            Body::Program(commands) => found.block(commands),
        }
        found
    }

    fn add(&mut self, letter: char, terms: &[Term]) {
        self.outline.push(letter);
        self.terms.extend(terms);
    }

    fn hint(&mut self, hint: &Hint) {
        match hint {
            Hint::Assert { formula, induction } => {
                self.add('a', &[formula.term]);
                induction.iter().for_each(|measure| self.add('m', &[measure.term]));
            }
            Hint::Use { claim, arguments, .. } => {
                self.add('u', arguments);
                self.used.push(*claim);
            }
            Hint::Let { value, .. } => self.add('l', &[value.term]),
        }
    }

    fn block(&mut self, commands: &[Command]) {
        for command in commands {
            match command {
                Command::Skip | Command::Assign { .. } | Command::Alloc { .. } => self.add(';', &[]),
                Command::If { then, otherwise, .. } => {
                    [then, otherwise].into_iter().for_each(|branch| self.block(branch))
                }
                Command::While(repeated) => {
                    repeated.invariants.iter().for_each(|invariant| self.add('i', &[invariant.term]));
                    repeated.variant.iter().for_each(|variant| self.add('d', &[variant.term]));
                    self.block(&repeated.body);
                }
                Command::Hint(hint) => self.hint(hint),
                Command::AssertOnly(formula) => self.add('o', &[formula.term]),
                Command::Label { .. } => self.add(':', &[]),
            }
        }
        self.add('}', &[]);
    }
}

/// In source form.
pub fn hint_terms(claim: &Claim) -> Vec<Term> {
    Hints::of(claim).terms
}

/// The fingerprint, which is empty where there is no hint, and the declarations that the hints name.
pub fn fingerprint(theory: &Theory, claim: &Claim) -> (Vec<u8>, BTreeSet<usize>) {
    let (Hints { terms, used, outline }, mut named) = (Hints::of(claim), BTreeSet::new());
    if terms.is_empty() && used.is_empty() {
        return (Vec::new(), named);
    }
    let listed = Statement { parameters: Vec::new(), requires: terms, ensures: Vec::new(), program: None };
    let encoded = write::statement(&theory.terms, &listed, &mut named);
    let text = used.iter().fold(outline, |text, &lemma| text + " " + &theory.module.claims[lemma].name);
    (digest("hints", [&encoded[..], text.as_bytes()])[..FINGERPRINT_BYTES].to_vec(), named)
}
