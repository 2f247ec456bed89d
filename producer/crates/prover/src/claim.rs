//! From one claim to its section of the certificate.

use scopecert_base::meter::Exhausted;
use scopecert_ir::{ClaimId, ClaimKind, IndexVec};
use scopecert_kernel::internals::{Goal, Term};
use scopecert_logic::build::Build;

use crate::fingerprint::Hints;
use crate::outcome::OpenGoal;
use crate::source_terms::expanded;
use crate::tactics::Prover;
use crate::tactics::theory::{Proved, Theory};
use crate::vcgen::{Discharger, lemma, program};

/// How one try at a claim ended.
pub enum Tried {
    Proved(Proved),
    /// The proof was kept from an earlier certificate.
    Reused(Proved),
    Open(Vec<OpenGoal>),
    Stopped(Exhausted),
}

impl Tried {
    pub fn proof(&self) -> Option<&Proved> {
        match self {
            Tried::Proved(proved) | Tried::Reused(proved) => Some(proved),
            Tried::Open(_) | Tried::Stopped(_) => None,
        }
    }
}

/// `failed` tells which lemmas have been found to have no proof. The claim may use every other one before it.
pub fn try_claim(
    theory: &Theory,
    id: ClaimId,
    failed: &IndexVec<ClaimId, bool>,
    is_refuted: &dyn Fn() -> bool,
) -> Tried {
    let module = &theory.lowered.module;
    let claim = &module[id];
    let stated = &theory.lowered.claims[id];
    let hints = Hints::of(claim);

    let mut prover = Prover::new(theory);
    prover.smt.name_parameters(&stated.statement.parameters, &stated.names[..claim.parameters.len()]);
    let mut formulas: Vec<Term> = match &theory.goals[id] {
        Goal::Sequent(sequent) => sequent.iter().map(|literal| literal.formula()).collect(),
        Goal::Triple(triple) if claim.is_axiom() => vec![triple.pre, triple.post],
        Goal::Triple(triple) => vec![triple.pre, triple.program, triple.post],
    };
    formulas.extend(hints.exprs.iter().map(|&expr| expanded(prover.terms_mut(), theory.lowered.term(expr))));
    prover.choose_lemmas(&formulas, theory.lemmas_before(id).filter(|&lemma| !failed[lemma]));

    let mut discharger = Discharger::new(prover, failed, is_refuted);
    let last_step = match (&claim.kind, &theory.goals[id]) {
        (ClaimKind::Lemma { induction, hints, .. }, _) => Some(lemma::prove(&mut discharger, claim, *induction, hints)),
        (ClaimKind::Procedure(_), _) => {
            discharger.give_up(crate::vcgen::origin::Origin::at(scopecert_ir::Obligation::Postcondition, claim.span));
            None
        }
        (_, Goal::Triple(triple)) => Some(program::prove(&mut discharger, claim, *triple, &formulas)),
        // An axiom has a section with no proof.
        (_, Goal::Sequent(_)) => None,
    };
    if !discharger.open.is_empty() {
        return Tried::Open(discharger.open);
    }
    let mut proved =
        discharger.prover.section(claim.name.clone(), stated.role, stated.names.clone(), &stated.statement, last_step);
    proved.section.fingerprint = hints.fingerprint(theory).digest;
    Tried::Proved(proved)
}
