//! Proves a goal after an `if` once for each branch.
//!
//! The memory after an `if` is the conditional `c ? a : b`, which is called a *join*. An induction, or a lemma about a
//! write, cannot see through it to the writes that made `a` and `b`. So the sequent is proved twice, with each branch
//! in the place of the join:
//!
//! ```text
//! c, Γ(a) ⊢ G(a)        not c, Γ(b) ⊢ G(b)
//! ────────────────────────────────────────
//!       Γ(c ? a : b) ⊢ G(c ? a : b)
//! ```
//!
//! The logic has three values, so `c` might be neither true nor false. But Γ says that the memory is defined, and then
//! so is `c`.

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::derived_rules::Branch;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::Problem;
use tracing::debug_span;

use super::prover::Prover;
use super::strategy::{EACH_BRANCH, EACH_PATH, MAX_JOINS_SPLIT};

/// How one case is proved.
type CaseTactic<'a> = &'a dyn Fn(&mut Prover, &Problem) -> Option<Thm>;

/// The side of a sequent that a formula is on.
#[derive(Clone, Copy)]
enum Side {
    Hypothesis,
    Goal,
}

impl Prover<'_> {
    /// Splits on the last join in the latest memory, if the goal mentions that join.
    pub(super) fn by_branches(&mut self, problem: &Problem) -> Option<Thm> {
        self.last_join(problem)?;
        self.by_cases(problem, &|prover, case| prover.attempt(case, EACH_BRANCH).ok())
    }

    /// Splits on the last few joins, so that the goal's memory is one run of writes. That is for the tactics about
    /// linked structures, so a goal about none is left alone.
    pub(super) fn by_paths(&mut self, problem: &Problem) -> Option<Thm> {
        if !self.follows_links(problem) {
            return None;
        }
        self.forwarded(problem, |prover, problem| prover.by_paths_within(problem, MAX_JOINS_SPLIT))
    }

    fn by_paths_within(&mut self, problem: &Problem, joins: usize) -> Option<Thm> {
        if joins == 0 || self.last_join(problem).is_none() {
            return self.attempt(problem, EACH_PATH).ok();
        }
        self.by_cases(problem, &|prover, case| prover.by_paths_within(case, joins - 1))
    }

    /// The last join in the latest memory, if the goal mentions it.
    fn last_join(&self, problem: &Problem) -> Option<Term> {
        let mut join = self.latest_defined_memory(&problem.hypotheses)?;
        while let View::Store { memory: earlier, .. } = self.view(join) {
            join = earlier;
        }
        (self.op(join) == Op::If && self.mentions(problem.goal?, join)).then_some(join)
    }

    /// Proves the two cases of the last join, each by `tactic`.
    fn by_cases(&mut self, problem: &Problem, tactic: CaseTactic) -> Option<Thm> {
        // Go back past the writes after the join. A memory that is defined after a write was defined before it.
        let mut thms = Vec::new();
        let mut join = self.latest_defined_memory(&problem.hypotheses)?;
        while let View::Store { memory: earlier, .. } = self.view(join) {
            thms.push(self.smt.proof.strict(join, 0));
            join = earlier;
        }
        let View::If { condition, then, otherwise } = self.view(join) else { return None };
        let goal = problem.goal?;

        let _span = debug_span!("branches", message = %format_args!("split on {}", self.smt.show(condition))).entered();
        thms.push(self.smt.proof.axiom(axiom::if_defined(condition, then, otherwise)));
        for taken in [true, false] {
            let branch = Branch::of(self, join, taken);
            thms.push(self.in_branch(problem, join, branch, tactic)?);
        }
        Some(self.smt.proof.derive(&problem.hypotheses, goal, &thms))
    }

    /// The `m` of the last hypothesis of the form `defined(m)`, where `m` is a memory.
    fn latest_defined_memory(&self, hypotheses: &[Term]) -> Option<Term> {
        let mut defined = hypotheses.iter().rev().filter_map(|&formula| self.terms().inside(Op::Defined, formula));
        defined.find(|&term| self.ty(term) == Term::MEMORY)
    }

    /// Proves one case.
    ///
    /// ```text
    ///       guard, Γ(branch) ⊢ G(branch)
    /// ───────────────────────────────────────
    /// guard, defined(join), Γ(join) ⊢ G(join)
    /// ```
    fn in_branch(&mut self, problem: &Problem, join: Term, branch: Branch, tactic: CaseTactic) -> Option<Thm> {
        let goal = problem.goal?;
        let guard = branch.guard(self);
        let _span = debug_span!("branch", message = %format_args!("case {}", self.smt.show(guard))).entered();
        let mut thms =
            vec![self.smt.proof.axiom(branch.axiom), self.smt.proof.axiom(axiom::same_defined_1(join, branch.value))];

        let mut hypotheses = vec![guard];
        for &hypothesis in &problem.hypotheses {
            hypotheses.push(self.with_branch_for_join(hypothesis, Side::Hypothesis, join, branch.value, &mut thms));
        }
        let inner_goal = self.with_branch_for_join(goal, Side::Goal, join, branch.value, &mut thms);
        let case = Problem { hypotheses, goal: Some(inner_goal), ..problem.clone() };
        thms.push(tactic(self, &case)?);

        let mut given = problem.hypotheses.clone();
        given.extend([guard, self.def(join)]);
        Some(self.smt.proof.derive(&given, goal, &thms))
    }

    /// From the formula `F(join)`, makes `F(branch)`. Adds to `thms` the steps that lead from one to the other:
    ///
    /// ```text
    /// join ≡ branch, F(join) ⊢ F(branch)        for a hypothesis
    /// join ≡ branch, F(branch) ⊢ F(join)        for the goal
    /// ```
    ///
    /// Both also need that the two memories are defined.
    fn with_branch_for_join(
        &mut self,
        formula: Term,
        side: Side,
        join: Term,
        branch: Term,
        thms: &mut Vec<Thm>,
    ) -> Term {
        // SUBST replaces only a variable. So it is applied to two variables, and the memories are put in afterwards.
        let join_variable = self.smt.proof.variable_for(join, Term::MEMORY);
        let branch_variable = self.smt.proof.variable_for(branch, Term::MEMORY);
        let general = self.replaced(formula, |_, node| (node == join).then_some(join_variable));
        let result = self.substituted(general, &[(join_variable, branch)]);
        if result == formula {
            return result;
        }
        let substitution = self.smt.proof.rule(Rule::Subst, &[join_variable, branch_variable, general]);
        thms.push(self.smt.proof.instance(substitution, &[(join_variable, join), (branch_variable, branch)]));
        thms.push(self.smt.proof.axiom(match side {
            Side::Hypothesis => axiom::same_true_1(formula, result),
            Side::Goal => axiom::same_true_2(formula, result),
        }));
        result
    }
}
