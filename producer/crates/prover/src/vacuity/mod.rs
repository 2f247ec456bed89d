//! Finds the claims that say less than they seem to: nothing meets the precondition, or no run gets to the point.
//!
//! The evaluator goes first, since a few short runs clear most claims. Of what no run reached, the prover then tries to
//! show that none can. So a warning is certain, and its absence is not. No certificate depends on any of this.

mod allocation;
mod contradiction;
mod edge_values;
mod examiner;
mod facts;
mod flaw;
mod procedures;
mod reachability;

use scopecert_base::meter;
use scopecert_eval::coverage::{Milestone, cover};
use scopecert_ir::{Claim, ClaimId, ClaimKind, ExprKind, IndexVec, Module, Variant};
use scopecert_kernel::internals::Term;
use scopecert_logic::build::Build;
use scopecert_smt::Problem;

use crate::tactics::Prover;
use crate::tactics::strategy::{FIRST, QUICK, SURVEY};
use crate::tactics::theory::Theory;
use examiner::{Examiner, FIRST_STEPS, LATER_STEPS, checked_assertion};

pub use flaw::{BoundValue, Conflict, ConflictPart, Flaw, Undefined, UndefinedBecause, Vacuity, Witness};

/// The meter's limit for all the questions about one claim.
const MOST_WORK: usize = 100_000_000;

/// The flaws of one claim. `holds` tells which claims are known to be true, this one included.
pub(crate) fn examine(theory: &Theory, id: ClaimId, holds: &IndexVec<ClaimId, bool>) -> Vec<Vacuity> {
    let module = &theory.lowered.module;
    let mut flaws = Vec::from_iter(match module[id].procedure() {
        Some(_) => procedures::unused_measure(module, &module[id]),
        None => still_partial(module, &module[id]),
    });
    let milestones = milestones(module, &module[id]);
    if !milestones.is_empty() {
        // Past the limit, the flaws that were found so far still stand.
        meter::shared(MOST_WORK, || {
            let coverage = cover(module, &module[id], &milestones, FIRST_STEPS);
            check_milestones(Examiner::new(theory, id, holds, coverage, &mut flaws), &milestones);
        });
    }
    flaws.into_iter().map(|flaw| Vacuity::Claim(id, flaw)).collect()
}

/// Finds a program in which some loops have a `decreases` and others have none.
fn still_partial(module: &Module, claim: &Claim) -> Option<Flaw> {
    let with = claim.loops().find(|repeated| repeated.variant != Variant::Absent)?;
    let without = claim.loops().find(|repeated| repeated.variant == Variant::Absent)?;
    Some(Flaw::StillPartial { with: module[with.condition].span, without: module[without.condition].span })
}

/// The points that some run should pass, if the claim is to say what it seems to.
fn milestones(module: &Module, claim: &Claim) -> Vec<Milestone> {
    let mut milestones = Vec::new();
    // A lemma that ensures `false` means its requirements to contradict each other.
    if let (ClaimKind::Lemma { .. }, &[only]) = (&claim.kind, &claim.ensures[..])
        && matches!(module[only].kind, ExprKind::Bool(false))
    {
        return milestones;
    }
    if !claim.requires.is_empty() {
        milestones.push(Milestone::Start);
    }
    if claim.procedure().is_some() {
        milestones.extend(procedures::may_never_end(module, claim).then_some(Milestone::End));
        return milestones;
    }
    milestones.extend(
        claim.statements().filter_map(|statement| checked_assertion(module, statement)).map(Milestone::Assertion),
    );
    // A total program gets to its end from every start.
    if claim.total() == Some(false) {
        milestones.extend(claim.loops().map(|repeated| Milestone::Exit(module[repeated.condition].span)));
        milestones.push(Milestone::End);
    }
    milestones
}

fn check_milestones(mut examiner: Examiner, milestones: &[Milestone]) {
    if let Some(conflict) = precondition_conflict(&mut examiner) {
        // All that comes after it is unreached too, and saying so would add nothing.
        return examiner.flaws.push(Flaw::Precondition(conflict));
    }
    let is_missed = milestones.iter().any(|&milestone| milestone != Milestone::Start && !examiner.is_passed(milestone));
    if examiner.claim.procedure().is_some() {
        if is_missed {
            examiner.check_end_of_procedure();
        }
        return;
    }
    examiner.check_allocations();
    if is_missed {
        examiner.check_reachability();
    }
}

/// Why the precondition is never true, if it never is. The prover and the evaluator take turns, each with more effort,
/// until one of them settles it. If neither does, that is noted.
fn precondition_conflict(examiner: &mut Examiner) -> Option<Conflict> {
    let claim = examiner.claim;
    if claim.requires.is_empty() || examiner.is_passed(Milestone::Start) {
        return None;
    }
    let conflict = examiner.conflict(&claim.requires, Term::NOW, SURVEY);
    if conflict.is_some() || examiner.coverage.has_likely_start {
        return conflict;
    }
    if cover(examiner.module(), claim, &[Milestone::Start], LATER_STEPS).has_likely_start {
        return None;
    }
    let conflict = examiner.conflict(&claim.requires, Term::NOW, FIRST);
    if conflict.is_none() && examiner.is_proved {
        examiner.flaws.push(Flaw::NoStart);
    }
    conflict
}

/// The axioms that a short search finds to contradict each other.
pub(crate) fn contradictory_axioms(theory: &Theory) -> Option<Vacuity> {
    let module = &theory.lowered.module;
    let axioms: Vec<ClaimId> = module.axioms().filter(|&axiom| module[axiom].is_fact()).collect();
    if axioms.is_empty() {
        return None;
    }
    meter::shared(MOST_WORK, || {
        let mut prover = Prover::new(theory);
        let formulas: Vec<Term> = axioms.iter().flat_map(|&axiom| theory.formulas_of(axiom)).collect();
        prover.choose_lemmas(&formulas, axioms.iter().copied());

        // With no goal there is no term for a trigger to match, so each axiom gets one instance at arbitrary values.
        let mut facts = Vec::new();
        for &axiom in &axioms {
            let values = prover.parameters(&theory.lowered.claims[axiom].statement.parameters);
            facts.push(prover.claim_instance(axiom, Term::NOW, &values));
        }
        let refutation = prover.attempt(&Problem { facts, ..Problem::default() }, QUICK).ok()?;
        let cited = prover.smt.proof.trim(refutation).cited;
        let mut contradictory: Vec<ClaimId> = cited.into_iter().filter_map(|citation| citation.claim()).collect();
        contradictory.sort_unstable();
        Some(Vacuity::Axioms(contradictory))
    })?
}
