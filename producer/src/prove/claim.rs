//! From one claim to its section.

use scopecert_kernel::internals::{Goal, Role, Term};

use super::fingerprint::{fingerprint, hint_terms};
use super::obligations::Obligations;
use super::{lemma, program};
use crate::model::{Body, Claim};
use crate::outcome::{Contradiction, OpenGoal};
use crate::prover::Prover;
use crate::prover::build::Build;
use crate::prover::solver::Problem;
use crate::prover::strategy::{GLANCE, QUICK};
use crate::prover::theory::{Proved, Theory};

pub struct Tried {
    pub proved: Option<Proved>,
    pub open: Vec<OpenGoal>,
    pub contradictions: Vec<Contradiction>,
    pub reused: bool,
}

impl Tried {
    pub fn reused(proved: Proved) -> Self {
        Tried { proved: Some(proved), open: Vec::new(), contradictions: Vec::new(), reused: true }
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
    let (last, mut contradictions) = match (&claim.body, &theory.goals[index]) {
        (Body::Lemma { induction, hints, .. }, _) => {
            (Some(lemma::prove(&mut obligations, claim, induction.as_ref(), hints)), Vec::new())
        }
        (Body::Program(commands), Goal::Triple(triple)) => {
            let (last, invariants) = program::prove(&mut obligations, claim, *triple, commands, &formulas);
            (Some(last), invariants.into_iter().map(|span| Contradiction::Invariant { claim: index, span }).collect())
        }
        _ => (None, Vec::new()),
    };
    let Obligations { mut prover, open, .. } = obligations;
    if last.is_some() && !claim.imported && requires_too_much(&mut prover, claim) {
        contradictions.insert(0, Contradiction::Precondition { claim: index });
    }
    let proved = open.is_empty().then(|| {
        let mut proved = prover.section(claim.name.clone(), claim.role(), claim.names.clone(), &claim.statement, last);
        proved.section.fingerprint = fingerprint(theory, claim).0;
        // No later run keeps a section with a longer fingerprint, so each finds the contradiction and warns again.
        proved.section.fingerprint.extend((!contradictions.is_empty()).then_some(0));
        proved
    });
    Tried { proved, open, contradictions, reused: false }
}

/// A lemma that ensures `false` means its requirements to contradict each other.
fn requires_too_much(prover: &mut Prover, claim: &Claim) -> bool {
    let expanded = claim.statement.requires.iter().map(|&formula| prover.terms_mut().expand(formula, Some(Term::NOW)));
    let hypotheses: Vec<Term> = expanded.flatten().collect();
    let is_meant = matches!(claim.body, Body::Lemma { .. }) && claim.statement.ensures == [Term::FALSE];
    !hypotheses.is_empty() && !is_meant && prover.solve(&Problem { hypotheses, ..Problem::default() }, GLANCE).is_ok()
}

/// The axioms that a short search finds to contradict each other.
pub fn contradictory_axioms(theory: &Theory) -> Option<Contradiction> {
    let claims = &theory.module.claims;
    let axioms: Vec<usize> = theory.module.with_role(Role::Assumed).collect();
    axioms.first()?;
    let (mut prover, mut facts) = (Prover::new(theory), Vec::new());
    let formulas: Vec<Term> = axioms.iter().flat_map(|&axiom| prover.formulas_of(axiom)).collect();
    prover.choose_lemmas(&formulas, axioms.iter().copied());
    for &axiom in &axioms {
        let values = prover.parameters(&claims[axiom].statement.parameters);
        facts.push(prover.claim_instance(axiom, Term::NOW, &values));
    }
    let refutation = prover.attempt(&Problem { facts, ..Problem::default() }, QUICK).ok()?;
    let mut guilty: Vec<usize> =
        prover.proof.trim(refutation).cited.into_iter().filter_map(|cited| cited.claim()).collect();
    guilty.sort_unstable();
    Some(Contradiction::Axioms(guilty))
}
