//! Proves a condition after an `if` once for each branch. Lemmas about a write, and inductions, need to see the
//! writes themselves and not a conditional memory.

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::Prover;
use super::strategy::FIRST;

impl Prover<'_> {
    /// Splits on the last join of the last memory that the hypotheses call defined.
    pub(super) fn by_branches(&mut self, problem: &Problem) -> Option<Thm> {
        let defined =
            problem.hypotheses.iter().rev().filter_map(|&hypothesis| self.terms().inside(Op::Defined, hypothesis));
        let (mut join, mut thms) = (defined.into_iter().find(|&term| self.ty(term) == Term::MEMORY)?, Vec::new());
        while self.op(join) == Op::Store {
            thms.push(self.smt.proof.strict(join, 0));
            join = self.operand(join, 0);
        }
        let goal = problem.goal.filter(|&goal| self.op(join) == Op::If && self.mentions(goal, join))?;
        let [c, a, b] = self.slots(join);
        thms.push(self.smt.proof.axiom(axiom::if_defined(c, a, b)));
        for (guard, name, branch) in [(c, "IF-TRUE", a), (self.negation(c), "IF-FALSE", b)] {
            let mut steps = vec![
                self.smt.proof.axiom_by_name(name, "cab", &[c, a, b]),
                self.smt.proof.axiom(axiom::same_defined_1(join, branch)),
            ];
            let mut hypotheses = vec![guard];
            for &hypothesis in &problem.hypotheses {
                hypotheses.push(self.in_memory(hypothesis, join, branch, "SAME-TRUE-1", &mut steps));
            }
            let inner = self.in_memory(goal, join, branch, "SAME-TRUE-2", &mut steps);
            steps.push(self.attempt(&Problem { hypotheses, goal: Some(inner), ..problem.clone() }, FIRST).ok()?);
            let given = [&problem.hypotheses[..], &[guard, self.def(join)]].concat();
            thms.push(self.smt.proof.derive(&given, goal, &steps));
        }
        Some(self.smt.proof.derive(&problem.hypotheses, goal, &thms))
    }

    /// `formula` with `branch` for `join`. Adds the steps between the two, in the direction that `axiom` gives.
    fn in_memory(&mut self, formula: Term, join: Term, branch: Term, axiom: &str, steps: &mut Vec<Thm>) -> Term {
        let [from, to] = [join, branch].map(|memory| self.smt.proof.variable_for(memory, Term::MEMORY));
        let general = self.replaced(formula, |_, node| (node == join).then_some(from));
        let moved = self.substituted(general, &[(from, branch)]);
        if moved != formula {
            let equal = self.smt.proof.rule(Rule::Subst, &[from, to, general]);
            steps.extend([
                self.smt.proof.instance(equal, &[(from, join), (to, branch)]),
                self.smt.proof.axiom_by_name(axiom, "ab", &[formula, moved]),
            ]);
        }
        moved
    }
}
