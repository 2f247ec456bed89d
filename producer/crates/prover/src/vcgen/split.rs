//! Takes a goal apart before any search. Small goals are easier, and one that fails says more about what is wrong.

use scopecert_ir::Obligation;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use super::discharge::{Discharger, Mode};
use super::origin::Origin;
use crate::tactics::strategy::Tactic;

/// What to do with each part of a goal that cannot be split further.
#[derive(Clone, Copy)]
pub enum Leaves<'s> {
    /// Try this strategy, and give the whole goal up if it fails.
    Try(&'s [Tactic]),
    /// Try everything, and report the part as open if that fails. See `Discharger::prove_or_report`.
    ProveOrReport,
}

impl Discharger<'_> {
    /// `context ⊢ goal`, if `strategy` proves each part of it. A failure is not reported.
    pub fn try_prove(&mut self, context: &Problem, goal: Term, strategy: &[Tactic]) -> Option<Thm> {
        let nowhere = Origin::at(Obligation::Assertion, Default::default());
        self.split(context, goal, nowhere, Leaves::Try(strategy))
    }

    /// `context ⊢ goal`, from the parts of conjunctions, `forall`s and predicates.
    pub fn split(&mut self, context: &Problem, goal: Term, origin: Origin, leaves: Leaves) -> Option<Thm> {
        let hypotheses = &context.hypotheses[..];
        if let Some(known) = self.proof().evident(hypotheses, goal).or_else(|| self.prover.recall(hypotheses, goal)) {
            return Some(known);
        }
        let module = self.module();
        let thm = match self.view(goal) {
            View::And(a, b) => {
                let [left_origin, right_origin] = origin.conjuncts(module);
                let left = self.split(context, a, left_origin, leaves)?;
                let right = self.split(context, b, right_origin, leaves)?;
                let both = self.proof().axiom(axiom::and_i(a, b));
                self.proof().derive(hypotheses, goal, &[left, right, both])
            }
            View::Forall { ty, .. } => {
                let variable = self.proof().variable_for(goal, ty);
                let body = self.opened(goal, variable);
                let thm = self.split(context, body, origin.body(module), leaves)?;
                self.proof().for_all_intro(goal, variable, hypotheses, thm)
            }
            View::Implies(condition, conclusion)
                if self.prover.smt.relates_memories() && self.has_parts(conclusion) =>
            {
                self.by_cases(context, condition, conclusion, origin, leaves)?
            }
            View::Call { memory, arguments, .. } if self.is_predicate_call(goal) => {
                self.by_definition(context, goal, [memory, arguments], origin, leaves)?
            }
            _ => return self.prove_leaf(&Problem { goal: Some(goal), ..context.clone() }, origin, leaves),
        };
        // A proof that rests on a goal that was left open must not be found again by a later pass.
        if self.open.is_empty() && self.mode != Mode::Skip {
            self.prover.remember(goal, thm);
        }
        Some(thm)
    }

    fn has_parts(&self, goal: Term) -> bool {
        matches!(self.op(goal), Op::And | Op::Forall) || self.is_predicate_call(goal)
    }

    /// `condition ==> conclusion`, from the parts of the conclusion where the condition is true. If the condition may
    /// be undefined, the goal is taken as a whole.
    fn by_cases(
        &mut self,
        context: &Problem,
        condition: Term,
        conclusion: Term,
        origin: Origin,
        leaves: Leaves,
    ) -> Option<Thm> {
        let goal = self.node(Op::Implies, &[condition, conclusion]);
        let is_defined = self.def(condition);
        let Some(defined) = self.try_prove(context, is_defined, self.first) else {
            return self.prove_leaf(&Problem { goal: Some(goal), ..context.clone() }, origin, leaves);
        };
        let mut supposing = context.clone();
        supposing.hypotheses.push(condition);
        let concluded = self.split(&supposing, conclusion, origin.conclusion(self.module()), leaves)?;
        let proof = self.proof();
        let thms = [
            defined,
            concluded,
            proof.axiom(axiom::excluded_middle(condition)),
            proof.axiom(axiom::implies_i_1(condition, conclusion)),
            proof.axiom(axiom::implies_i_2(condition, conclusion)),
        ];
        Some(proof.derive(&context.hypotheses, goal, &thms))
    }

    fn prove_leaf(&mut self, leaf: &Problem, origin: Origin, leaves: Leaves) -> Option<Thm> {
        match leaves {
            Leaves::Try(strategy) => self.attempt(leaf, strategy).ok(),
            Leaves::ProveOrReport => self.prove_or_report(leaf, origin),
        }
    }

    /// An application of a predicate is true if its body is, and its `operands` are defined: the memory and the
    /// arguments.
    fn by_definition(
        &mut self,
        context: &Problem,
        call: Term,
        operands: [Term; 2],
        origin: Origin,
        leaves: Leaves,
    ) -> Option<Thm> {
        let body = self.unfolded(call);
        let mut thms = vec![self.proof().unfold(call), self.proof().axiom(axiom::same_true_2(call, body))];
        for operand in operands {
            let defined = self.def(operand);
            thms.push(self.split(context, defined, origin.as_a_whole(), leaves)?);
        }
        // Of a conjunction it helps to know which part fails. Otherwise the application is the better thing to point
        // at.
        let body_origin = match self.lowered().function_at(self.callee(call)) {
            Some(predicate) if self.op(body) == Op::And => {
                Origin::of(self.module(), origin.obligation, self.module()[predicate].body)
            }
            _ => origin.as_a_whole(),
        };
        thms.push(self.split(context, body, body_origin, leaves)?);
        Some(self.proof().derive(&context.hypotheses, call, &thms))
    }

    /// `context ⊢ goal`, or else a stand-in for it and entries in `open`. The cheap tactics go first on every part,
    /// since most goals need no more, and the search for a counterexample is then never made.
    pub fn discharge(&mut self, context: &Problem, goal: Term, origin: Origin) -> Thm {
        if self.mode == Mode::Skip {
            return self.skip(context, goal, Some(origin));
        }
        let _span = tracing::debug_span!("obligation", message = %origin.heading(self.module())).entered();
        if let Some(thm) = self.try_prove(context, goal, self.first) {
            return thm;
        }
        let found = if self.mode == Mode::Quick {
            self.give_up(origin);
            None
        } else {
            self.prove_conjunction_whole(context, goal)
                .or_else(|| self.split(context, goal, origin, Leaves::ProveOrReport))
        };
        found.unwrap_or_else(|| self.proof().leave_open(&context.hypotheses, goal))
    }
}
