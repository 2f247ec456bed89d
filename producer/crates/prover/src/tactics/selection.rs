//! Chooses among the hypotheses of a long procedure. Each invariant and each assertion stays a hypothesis of all later
//! goals, and a goal needs few of them.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::{Effort, Problem};
use tracing::debug_span;

use super::prover::Prover;
use super::strategy::{Folds, Selection};

impl Prover<'_> {
    /// One search with some of the hypotheses, unless the goal is of another kind.
    pub(super) fn by_selection(
        &mut self,
        problem: &Problem,
        selection: Selection,
        folds: Folds,
        effort: Effort,
    ) -> Option<Thm> {
        let hypotheses = self.selected(problem, selection)?;
        let mut selected = Problem { hypotheses, by_ranges: true, ..problem.clone() };
        if let Folds::Leaning(leaning) = folds {
            selected.leaning = leaning;
        } else if folds == Folds::Opaque {
            selected.opaque = self.recursive_functions_in(&[&selected.hypotheses, problem.goal.as_slice()].concat());
        }
        let (kept, all) = (selected.hypotheses.len(), problem.hypotheses.len());
        let _span = debug_span!("selection", message = %format_args!("with {kept} of {all} hypotheses")).entered();
        self.smt.solve(&selected, effort).ok()
    }

    fn selected(&mut self, problem: &Problem, selection: Selection) -> Option<Vec<Term>> {
        let goal = problem.goal?;
        let needed = self.recursive_functions_in(&[goal]);
        let mut dropped = problem.hypotheses.clone();
        dropped.retain(|&hypothesis| !self.is_ground(hypothesis));
        let is_related =
            |prover: &Self, formula| prover.recursive_functions_in(&[formula]).iter().all(|one| needed.contains(one));
        match selection {
            Selection::Ground if !self.is_ground(goal) => return None,
            Selection::Ground => {}
            Selection::Latest(count) => dropped.truncate(dropped.len().saturating_sub(count)),
            Selection::SameFunctions if needed.is_empty() => return None,
            Selection::SameFunctions => dropped
                .retain(|&formula| !self.recursive_functions_in(&[formula]).iter().any(|one| needed.contains(one))),
            Selection::SameMemories => {
                let memories = self.memories_read_by(goal);
                dropped.retain(|&formula| {
                    !is_related(self, formula)
                        || !self.memories_read_by(formula).iter().all(|one| memories.contains(one))
                });
            }
            Selection::Related => dropped.retain(|&formula| !is_related(self, formula)),
            Selection::All => dropped.clear(),
        }
        let is_kept = |&one: &Term| !dropped.contains(&one) && (selection == Selection::All || !self.lists_cases(one));
        Some(problem.hypotheses.iter().copied().filter(is_kept).collect())
    }

    /// Whether `formula` is `A or B` or `not (A and B)`, with quantifiers on both sides. That is how behaviors are said
    /// to be complete and disjoint. Hardly any goal needs it, and a search would go through each case.
    fn lists_cases(&self, formula: Term) -> bool {
        let sides = match self.view(formula) {
            View::Or(a, b) => [a, b],
            View::Not(both) if self.op(both) == Op::And => [0, 1].map(|position| self.operand(both, position)),
            _ => return false,
        };
        sides.into_iter().all(|side| !self.is_ground(side))
    }

    /// The variables from which the memories are made that `formula` reads.
    fn memories_read_by(&mut self, formula: Term) -> Vec<Term> {
        let functions = &self.theory.functions;
        let unfolded = functions.without_abbreviations(self.terms_mut(), formula);
        let memories = self.surface(unfolded).into_iter().filter(|&part| self.ty(part) == Term::MEMORY);
        memories.map(|memory| self.origin(memory)).collect()
    }

    /// The frames, and the hypotheses that need no instance and no unfolding of a recursive function.
    pub(super) fn ground_hypotheses(&self, hypotheses: &[Term]) -> Vec<Term> {
        hypotheses.iter().copied().filter(|&one| self.is_ground(one)).collect()
    }

    fn is_ground(&self, formula: Term) -> bool {
        let is_quantifier = |part: Term| match self.view(part) {
            View::Forall { ty, .. } => !matches!(self.op(ty), Op::PointerType | Op::AnyPointerType),
            _ => false,
        };
        let has_quantifier = |root: Term| self.surface(root).into_iter().any(is_quantifier);
        let is_simple = |function: usize| {
            !self.theory.functions[function].recursive && !has_quantifier(self.terms().declarations[function].body)
        };
        !has_quantifier(formula) && self.functions_in(&[formula]).into_iter().all(is_simple)
    }

    fn recursive_functions_in(&self, formulas: &[Term]) -> Vec<usize> {
        let mut functions = self.functions_in(formulas);
        functions.retain(|&function| self.theory.functions[function].recursive);
        functions
    }
}
