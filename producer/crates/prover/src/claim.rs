//! From one claim to its section of the certificate.

use scopecert_base::meter::Exhausted;
use scopecert_ir::{ClaimId, ClaimKind, IndexVec};
use scopecert_kernel::internals::{Goal, Term};
use scopecert_logic::build::Build;
use scopecert_logic::certificate::write;

use crate::fingerprint::Hints;
use crate::outcome::OpenGoal;
use crate::source_terms::expanded;
use crate::tactics::Prover;
use crate::tactics::theory::{Proved, Theory};
use crate::vcgen::{Discharger, lemma, procedure, program};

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
    let mut formulas = formulas_of(theory, id);
    formulas.extend(hints.exprs.iter().map(|&expr| expanded(prover.terms_mut(), theory.lowered.term(expr))));
    prover.choose_lemmas(&formulas, theory.lemmas_before(id).filter(|&lemma| !failed[lemma]));

    let mut discharger = Discharger::new(prover, failed, is_refuted);
    let last_step = match (&claim.kind, &theory.goals[id]) {
        (ClaimKind::Lemma { induction, hints, .. }, _) => Some(lemma::prove(&mut discharger, claim, *induction, hints)),
        // An axiom or an `extern` procedure has a section with no proof.
        _ if claim.is_axiom() => None,
        (ClaimKind::Procedure(_), Goal::Triple(triple)) => {
            Some(procedure::prove(&mut discharger, id, *triple, &formulas))
        }
        (_, Goal::Triple(triple)) => Some(program::prove(&mut discharger, claim, *triple, &formulas)),
        (_, Goal::Sequent(_)) => unreachable!("only a lemma or an axiom has a sequent as its goal"),
    };
    if !discharger.open.is_empty() {
        return Tried::Open(discharger.open);
    }
    let mut proved =
        discharger.prover.section(claim.name.clone(), stated.role, stated.names.clone(), &stated.statement, last_step);
    if let Some(procedure) = &stated.procedure {
        let section = &mut proved.section;
        section.measure = Some(write::measure(&theory.terms, &procedure.measure, &mut section.declarations));
    }
    proved.section.fingerprint = hints.fingerprint(theory).digest;
    Tried::Proved(proved)
}

/// All that a claim says, apart from its hints. For a procedure that includes the contracts of its callees.
fn formulas_of(theory: &Theory, id: ClaimId) -> Vec<Term> {
    let Goal::Triple(triple) = theory.goals[id] else { return theory.formulas_of(id) };
    let Some(procedure) = &theory.lowered.claims[id].procedure else {
        return vec![triple.pre, triple.program, triple.post];
    };
    let declaration = theory.terms.declaration(procedure.symbol);
    let mut formulas = vec![triple.pre, triple.post];
    // The checks in the goal's form of the body would hide which kinds of place it reads.
    if declaration.source != Term::NONE {
        formulas.push(declaration.source);
    }
    formulas.extend(&declaration.contract.measure);
    formulas.extend(theory.lowered.module[id].callees().flat_map(|callee| theory.formulas_of(callee)));
    formulas
}
