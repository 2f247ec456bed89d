//! From one claim to its section of the certificate.

use scopecert_base::inferred::InferredClause;
use scopecert_base::meter::Exhausted;
use scopecert_ir::{ClaimId, ClaimKind, IndexVec};
use scopecert_kernel::internals::{Goal, Term};
use scopecert_logic::Lowered;
use scopecert_logic::build::Build;
use scopecert_logic::certificate::write;

use crate::fingerprint::Hints;
use crate::outcome::OpenGoal;
use crate::source_terms::expanded;
use crate::tactics::Prover;
use crate::tactics::theory::{Proved, Theory};
use crate::vcgen::conditions::Condition;
use crate::vcgen::{Discharger, lemma, procedure, program};

/// How one try at a claim ended.
pub enum Tried {
    Proved(Proved),
    /// The proof was kept from an earlier certificate.
    Reused(Proved),
    /// The `advice` is what inference has found that might close one of the goals.
    Open {
        goals: Vec<OpenGoal>,
        advice: Vec<InferredClause>,
    },
    Stopped(Exhausted),
}

impl Tried {
    pub fn open(goals: Vec<OpenGoal>) -> Self {
        Tried::Open { goals, advice: Vec::new() }
    }

    pub fn proof(&self) -> Option<&Proved> {
        match self {
            Tried::Proved(proved) | Tried::Reused(proved) => Some(proved),
            Tried::Open { .. } | Tried::Stopped(_) => None,
        }
    }
}

/// `failed` tells which lemmas have been found to have no proof. The claim may use every other one before it.
/// `is_mended` is asked when a goal stays open: see `Discharger::is_mended`.
pub fn try_claim(
    theory: &Theory,
    id: ClaimId,
    failed: &IndexVec<ClaimId, bool>,
    is_refuted: &dyn Fn() -> bool,
    is_mended: &dyn Fn() -> bool,
) -> Tried {
    let (mut discharger, formulas) = start(theory, None, id, failed, is_refuted);
    discharger.is_mended = is_mended;
    prove(discharger, id, &formulas)
}

/// The same, with the hints that the claim has in `revision`. No counterexample is looked for.
pub fn try_revised(theory: &Theory, revision: &Lowered, id: ClaimId, failed: &IndexVec<ClaimId, bool>) -> Tried {
    let (discharger, formulas) = start(theory, Some(revision), id, failed, &|| false);
    prove(discharger, id, &formulas)
}

/// The conditions of a program or a procedure, with the hints that it has in `revision`, and the state to prove them in.
pub fn conditions_of<'t>(
    theory: &'t Theory<'t>,
    revision: &'t Lowered,
    id: ClaimId,
    failed: &'t IndexVec<ClaimId, bool>,
) -> (Discharger<'t>, Vec<Condition>) {
    let claim = &revision.module[id];
    let (mut discharger, formulas) = start(theory, Some(revision), id, failed, &|| false);
    let conditions = match theory.goals[id] {
        Goal::Triple(triple) if claim.is_program() => program::conditions(&mut discharger, claim, triple, &formulas),
        Goal::Triple(triple) => procedure::conditions(&mut discharger, id, triple, &formulas),
        Goal::Sequent(_) => Vec::new(),
    };
    (discharger, conditions)
}

/// The state in which a claim is proved, and all that the claim says, its hints included.
fn start<'t>(
    theory: &'t Theory<'t>,
    revision: Option<&'t Lowered>,
    id: ClaimId,
    failed: &'t IndexVec<ClaimId, bool>,
    is_refuted: &'t dyn Fn() -> bool,
) -> (Discharger<'t>, Vec<Term>) {
    let lowered = revision.unwrap_or(theory.lowered);
    let claim = &lowered.module[id];
    let stated = &lowered.claims[id];

    let mut prover = Prover::new(theory);
    if let Some(revision) = revision {
        prover.terms_mut().clone_from(&revision.terms);
    }
    prover.smt.name_parameters(&stated.statement.parameters, &stated.names[..claim.parameters.len()]);
    let mut formulas = formulas_of(theory, id);
    formulas.extend(Hints::of(claim).exprs.iter().map(|&expr| expanded(prover.terms_mut(), lowered.term(expr))));
    prover.choose_lemmas(&formulas, theory.lemmas_before(id).filter(|&lemma| !failed[lemma]));
    (Discharger::new(prover, failed, is_refuted).with_hints_of(lowered), formulas)
}

fn prove(mut discharger: Discharger, id: ClaimId, formulas: &[Term]) -> Tried {
    let theory = discharger.prover.theory;
    let claim = &discharger.module()[id];
    let stated = &theory.lowered.claims[id];
    let last_step = match (&claim.kind, &theory.goals[id]) {
        (ClaimKind::Lemma { induction, hints, .. }, _) => Some(lemma::prove(&mut discharger, claim, *induction, hints)),
        // An axiom or an `extern` procedure has a section with no proof.
        _ if claim.is_axiom() => None,
        (ClaimKind::Procedure(_), Goal::Triple(triple)) => {
            Some(procedure::prove(&mut discharger, id, *triple, formulas))
        }
        (_, Goal::Triple(triple)) => Some(program::prove(&mut discharger, claim, *triple, formulas)),
        (_, Goal::Sequent(_)) => unreachable!("only a lemma or an axiom has a sequent as its goal"),
    };
    if !discharger.open.is_empty() {
        return Tried::open(discharger.open);
    }
    let mut proved =
        discharger.prover.section(claim.name.clone(), stated.role, stated.names.clone(), &stated.statement, last_step);
    if let Some(procedure) = &stated.procedure {
        let section = &mut proved.section;
        section.measure = Some(write::measure(&theory.terms, &procedure.measure, &mut section.declarations));
    }
    proved.section.fingerprint = Hints::of(&theory.lowered.module[id]).fingerprint(theory).digest;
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
