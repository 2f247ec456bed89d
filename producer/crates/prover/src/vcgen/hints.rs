//! `assert` and `use`, which mean the same in a lemma and in a program.

use scopecert_base::source::Span;
use scopecert_ir::{ClaimId, ExprId, Obligation};
use scopecert_kernel::internals::Term;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use super::discharge::{Discharger, Mode};
use super::origin::Origin;
use crate::source_terms::closed;

impl Discharger<'_> {
    /// `context ⊢ goal` for `assert written;`, by induction on `measure` if the hint names one.
    pub fn assertion(&mut self, context: &Problem, goal: Term, measure: Option<Term>, written: ExprId) -> Thm {
        let origin = Origin::of(self.module(), Obligation::Assertion, written);
        match measure {
            Some(measure) => self.by_induction(context, goal, measure, &mut Vec::new(), origin),
            None => self.discharge(context, goal, origin),
        }
    }

    /// Opens the `forall`s that `goal` starts with, and proves the rest by induction over their variables.
    ///
    /// `opened` has the variables of those that are open already, outermost first. `measure` mentions them as bound
    /// variables, as the body of the `forall` did.
    fn by_induction(
        &mut self,
        context: &Problem,
        goal: Term,
        measure: Term,
        opened: &mut Vec<Term>,
        origin: Origin,
    ) -> Thm {
        if let View::Forall { ty, .. } = self.view(goal) {
            let variable = self.proof().variable_for(goal, ty);
            let body = self.opened(goal, variable);
            opened.push(variable);
            let thm = self.by_induction(context, body, measure, opened, origin.body(self.module()));
            return self.proof().for_all_intro(goal, variable, &context.hypotheses, thm);
        }
        let measure = closed(self.terms_mut(), measure, opened);
        let problem = Problem { goal: Some(goal), ..context.clone() };
        let mut scheme = self.prover.written_scheme(&problem, measure);
        if !opened.is_empty() {
            scheme.variables.clone_from(opened);
        }
        let induction = self.prover.start_induction(&problem, &scheme);
        let step = self.discharge(&induction.step, goal, origin);
        self.prover.finish_induction(induction, step)
    }

    /// The instance that `use lemma(arguments);` names. It holds whatever its arguments are, and helps where they meet
    /// the lemma's requirements. There is none if the lemma has no proof.
    pub fn instance(&mut self, lemma: ClaimId, memory: Term, arguments: &[Term], span: Span) -> Option<Thm> {
        if !self.failed[lemma] {
            return Some(self.prover.claim_instance(lemma, memory, arguments));
        }
        if self.mode != Mode::Skip {
            self.give_up(Origin::at(Obligation::Use, span));
        }
        None
    }
}
