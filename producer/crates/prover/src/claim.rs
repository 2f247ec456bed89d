//! From one claim to its section.

use scopecert_base::meter::Exhausted;
use scopecert_kernel::internals::{Goal, Term};
use scopecert_logic::build::Build;
use scopecert_logic::model::Body;

use super::fingerprint::{fingerprint, hint_terms};
use crate::outcome::OpenGoal;
use crate::tactics::Prover;
use crate::tactics::theory::{Proved, Theory};
use crate::vcgen::obligations::Obligations;
use crate::vcgen::{lemma, program};

#[derive(Default)]
pub struct Tried {
    pub proved: Option<Proved>,
    pub open: Vec<OpenGoal>,
    pub stopped: Option<Exhausted>,
    pub reused: bool,
}

impl Tried {
    pub fn reused(proved: Proved) -> Self {
        Tried { proved: Some(proved), reused: true, ..Tried::default() }
    }

    pub fn stopped(exhausted: Exhausted) -> Self {
        Tried { stopped: Some(exhausted), ..Tried::default() }
    }
}

/// `failed` tells which lemmas have been found to have no proof.
pub fn try_claim(theory: &Theory, index: usize, failed: &[bool], is_refuted: &dyn Fn() -> bool) -> Tried {
    let (claim, mut prover) = (&theory.module.claims[index], Prover::new(theory));
    let mut formulas = match &theory.goals[index] {
        Goal::Sequent(sequent) => sequent.iter().map(|literal| literal.formula()).collect(),
        Goal::Triple(triple) => vec![triple.pre, triple.program, triple.post],
    };
    let start = prover.variable(Term::MEMORY, 0);
    for term in hint_terms(claim) {
        formulas.extend(prover.terms_mut().expand(term, Some(start)));
    }
    let is_available = |&earlier: &usize| !failed[earlier] && matches!(theory.goals[earlier], Goal::Sequent(_));
    prover.choose_lemmas(&formulas, (0..index).filter(is_available));
    let mut obligations = Obligations::new(prover, failed, is_refuted);
    let last = match (&claim.body, &theory.goals[index]) {
        (Body::Lemma { induction, hints, .. }, _) => {
            Some(lemma::prove(&mut obligations, claim, induction.as_ref(), hints))
        }
        (Body::Program(commands), Goal::Triple(triple)) => {
            Some(program::prove(&mut obligations, claim, *triple, commands, &formulas))
        }
        _ => None,
    };
    let Obligations { prover, open, .. } = obligations;
    let proved = open.is_empty().then(|| {
        let mut proved = prover.section(claim.name.clone(), claim.role(), claim.names.clone(), &claim.statement, last);
        proved.section.fingerprint = fingerprint(theory, claim).0;
        proved
    });
    Tried { proved, open, ..Tried::default() }
}
