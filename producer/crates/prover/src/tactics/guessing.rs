//! The search that tries each `forall` at guessed values: at its bounds, and where an index such as `k + 1` is solved
//! for `k`. Most goals need no such instance, and all would pay for them, so this search comes after the plain ones.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::{Effort, Leaning, Problem};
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

    /// The same search with a leaning, if the problem has a fold of a row.
    pub(super) fn by_leaning(&mut self, problem: &Problem, effort: Effort, leaning: Leaning) -> Option<Thm> {
        let formulas: Vec<Term> = problem.hypotheses.iter().copied().chain(problem.goal).collect();
        let has_fold = self.functions_in(&formulas).into_iter().any(|one| self.theory.functions[one].fold.is_some());
        if !has_fold || !self.is_about_rows(&formulas) {
            return None;
        }
        let _span = debug_span!("leaning", message = %format!("leaning on {leaning:?}").to_lowercase()).entered();
        self.smt.solve(&Problem { guesses: true, leaning, ..problem.clone() }, effort).ok()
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
