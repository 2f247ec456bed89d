//! The search that tries each `forall` at guessed values: at its bounds, and where an index such as `k + 1` is solved
//! for `k`. Most goals need no such instance, and all would pay for them, so this search comes after the plain ones.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::{Effort, Problem};
use tracing::debug_span;

use super::prover::Prover;

impl Prover<'_> {
    pub(super) fn by_guessing(&mut self, problem: &Problem, effort: Effort) -> Option<Thm> {
        let mut formulas = problem.hypotheses.iter().chain(&problem.goal);
        if !formulas.any(|&formula| !self.integer_quantifiers(formula).is_empty()) {
            return None;
        }
        let _span = debug_span!("guessing", message = "with guessed instances").entered();
        self.smt.solve(&Problem { guesses: true, ..problem.clone() }, effort).ok()
    }

    /// The `forall`s over integers in a formula, and in the predicates that it calls. Frames such as
    /// `forall i :: a[i]@k ≡ a[i]@m` are left out.
    pub(super) fn integer_quantifiers(&mut self, formula: Term) -> Vec<Term> {
        let unfolded = self.without_predicates(formula);
        let mut found = self.surface(unfolded);
        found.retain(|&part| match self.view(part) {
            View::Forall { ty, body } => {
                matches!(self.op(ty), Op::IntType | Op::SignedType | Op::UnsignedType) && self.op(body) != Op::Same
            }
            _ => false,
        });
        found
    }
}
