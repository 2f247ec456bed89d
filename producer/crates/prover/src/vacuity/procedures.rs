//! What makes a procedure say less than it seems to, apart from its precondition.

use scopecert_eval::coverage::{Milestone, cover};
use scopecert_ir::{Callee, Claim, ClaimId, Module, StatementKind, Variant};

use super::examiner::{Examiner, LATER_STEPS};
use super::flaw::Flaw;
use crate::tactics::Prover;
use crate::vcgen::{Discharger, procedure};

/// Finds a procedure that has a `decreases` and is partial all the same, which leaves that measure unchecked.
pub fn unused_measure(module: &Module, claim: &Claim) -> Option<Flaw> {
    let own = claim.procedure().filter(|own| !own.total)?;
    // A `for` has a step, and a measure that nobody wrote.
    let loops = claim.loops().filter(|repeated| repeated.step.is_empty());
    let mut measures = [&own.variant].into_iter().chain(loops.map(|repeated| &repeated.variant));
    let measure = module[*measures.find_map(|variant| variant.stated().first())?].span;
    if let Some(endless) = claim.loops().find(|repeated| repeated.variant == Variant::Absent) {
        return Some(Flaw::UnusedMeasure { measure, cause: module[endless.condition].span });
    }
    // A recursion that has its measures is partial only because of some other call, so those go first.
    let calls = claim.statements().filter_map(|statement| {
        let StatementKind::Call { callee: Callee::Procedure(callee), .. } = statement.kind else { return None };
        let callee = module[callee].procedure().filter(|callee| !callee.total)?;
        Some((callee.cycle == own.cycle && callee.variant != Variant::Absent, statement.span))
    });
    let (_, cause) = calls.min_by_key(|&(has_measure, _)| has_measure)?;
    Some(Flaw::UnusedMeasure { measure, cause })
}

/// Whether the procedure might be proved although no run of it ends. One that is total does end, unless the contract of
/// an `extern` procedure cannot be met.
pub fn may_never_end(module: &Module, claim: &Claim) -> bool {
    let is_extern = |id: ClaimId| module[id].is_axiom();
    !claim.is_axiom() && !claim.ensures.is_empty() && (claim.total() == Some(false) || claim.callees().any(is_extern))
}

impl Examiner<'_> {
    /// For a procedure whose end no run was seen to reach.
    pub fn check_end_of_procedure(&mut self) {
        if !self.is_proved {
            return;
        }
        let theory = self.prover.theory;
        let none_failed = self.module().claims.iter().map(|_| false).collect();
        let mut discharger = Discharger::new(Prover::new(theory), &none_failed, &|| false);
        if procedure::never_ends(&mut discharger, self.id) {
            self.flaws.push(Flaw::UnreachedPostcondition);
        } else if let Some(condition) = self.coverage.endless
            && !cover(self.module(), self.claim, &[Milestone::End], LATER_STEPS).passed.contains(&Milestone::End)
        {
            self.flaws.push(Flaw::NoEnd(condition));
        }
    }
}
