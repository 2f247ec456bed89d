//! Finds the inductions that might prove a sequent.
//!
//! A condition of a program speaks of one pointer, such as the value of a variable, where an induction needs any.
//! So the sequent is first simplified and that term replaced by a variable. None of this needs a proof: the general
//! sequent is proved by itself, and the solver then derives the condition from an instance of it.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_smt::Problem;

use super::Prover;
use super::induction::Scheme;

#[derive(Clone)]
pub struct Plan {
    pub general: Problem,
    pub scheme: Scheme,
    /// The terms that the new variables of `general` stand for.
    pub values: Vec<(Term, Term)>,
}

impl Prover<'_> {
    /// The likeliest first.
    pub(super) fn plans(&mut self, problem: &Problem) -> Vec<Plan> {
        let Some(goal) = problem.goal else { return Vec::new() };
        let mut done = FxHashMap::default();
        let mut simplify = |prover: &mut Self, formula: Term| {
            let formula = prover.without_predicates(formula);
            prover.smt.simplified(formula, &mut done)
        };
        let mut hypotheses = indexmap::IndexSet::<Term>::new();
        for &hypothesis in problem.hypotheses.iter().filter(|&&hypothesis| Some(hypothesis) != problem.induction) {
            let simple = simplify(self, hypothesis);
            hypotheses.extend(self.flattened(Op::And, simple));
        }
        let (hypotheses, goal): (Vec<Term>, Term) = (hypotheses.into_iter().collect(), simplify(self, goal));
        let simple = Problem { hypotheses, goal: Some(goal), facts: problem.facts.clone(), induction: None };
        let (known, wanted) = (self.recursive_calls(&simple.hypotheses), self.recursive_calls(&[goal]));
        let calls = [&known[..], &wanted].concat();
        let mut ranked: Vec<(usize, Plan)> = Vec::new();
        for (position, &call) in calls.iter().enumerate() {
            let Some(root) = self.roots(call).into_iter().find(|&root| self.may_vary(root)) else { continue };
            let shares_root = |&other: &Term| self.roots(other).contains(&root);
            let (is_wanted, is_variable) = (wanted.iter().any(shares_root), self.op(root) == Op::Variable);
            if !(is_variable || is_wanted && position < known.len()) {
                continue;
            }
            // A second measure for the same variable seldom succeeds where the first has failed.
            let repeats = calls[..position].iter().filter(|other| shares_root(other)).count();
            let rank =
                2 * repeats + usize::from(!is_wanted && !wanted.is_empty()) + 2 * usize::from(position >= known.len());
            let plan = if is_variable {
                self.on_variable(&simple, call, &calls, position < known.len())
            } else {
                self.on_term(&simple, call, root)
            };
            ranked.extend(plan.into_iter().enumerate().map(|(later, plan)| (rank + 3 * later, plan)));
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        let mut plans: Vec<Plan> = Vec::new();
        for (_, plan) in ranked {
            if !plans.iter().any(|earlier| earlier.scheme == plan.scheme) {
                plans.push(plan);
            }
        }
        plans
    }

    /// What a call recurses on. For the target of a logical variable, that is the variable.
    fn roots(&self, call: Term) -> Vec<Term> {
        let pointer = |argument: Term| {
            let address = (self.op(argument) == Op::Load).then(|| self.operand(argument, 1));
            address.filter(|&address| self.op(address) == Op::Variable).unwrap_or(argument)
        };
        self.moving_arguments(call).into_iter().map(pointer).collect()
    }

    fn may_vary(&self, root: Term) -> bool {
        matches!(self.op(root), Op::Variable | Op::Address) || self.op(root) == Op::Load && self.ty(root) != Term::BOOL
    }

    fn on_variable(&mut self, problem: &Problem, call: Term, calls: &[Term], is_known: bool) -> Vec<Plan> {
        let own = self.roots(call).into_iter().filter(|&argument| self.op(argument) == Op::Variable).collect();
        let variables = self.moving_with(own, calls);
        let (height, size) = (self.height(call), self.size(call));
        let measures = if is_known { [Some(height), size] } else { [size, Some(height)] };
        let mut schemes: Vec<Scheme> = measures
            .into_iter()
            .flatten()
            .map(|measure| Scheme { measure, variables: variables.clone(), call: Some(call) })
            .collect();
        let all = self.logical_variables(&[&problem.hypotheses[..], problem.goal.as_slice()].concat());
        if all.len() > variables.len() && self.routine.is_none() {
            schemes.push(Scheme { variables: all, ..schemes[0].clone() });
        }
        schemes.into_iter().map(|scheme| Plan { general: problem.clone(), scheme, values: Vec::new() }).collect()
    }

    fn on_term(&mut self, problem: &Problem, call: Term, root: Term) -> Vec<Plan> {
        let variable = self.smt.proof.variable_for(root, self.ty(root));
        let mut formulas = [&problem.hypotheses[..], problem.goal.as_slice(), &[call]].concat();
        formulas.iter_mut().for_each(|formula| *formula = self.outside_memories(*formula, root, variable));
        let is_about_it = |prover: &Self, term: Term| {
            prover.recursive_calls(&[term]).into_iter().any(|call| prover.surface(call).contains(&variable))
        };
        // `f(root) == A` holds of the root alone, so `A` gives way to `f(root)`.
        for position in 0..problem.hypotheses.len() {
            let [a, b, _] = self.slots(formulas[position]);
            for (own, name) in if self.op(formulas[position]) == Op::Equal { vec![(a, b), (b, a)] } else { Vec::new() }
            {
                let is_literal = matches!(self.op(name), Op::Empty | Op::Number | Op::True | Op::False | Op::Nil);
                if is_about_it(self, own) && !is_literal && !self.surface(name).contains(&variable) {
                    formulas.iter_mut().for_each(|formula| *formula = self.outside_memories(*formula, name, own));
                    formulas[position] = self.def(own);
                }
            }
        }
        let (call, goal) = (formulas.pop().unwrap_or(call), formulas.pop());
        formulas.retain(|&formula| is_about_it(self, formula) || !self.surface(formula).contains(&variable));
        let scheme = Scheme { measure: self.height(call), variables: vec![variable], call: Some(call) };
        let general = Problem { hypotheses: formulas, goal, ..problem.clone() };
        vec![Plan { general, scheme, values: vec![(variable, root)] }]
    }

    fn outside_memories(&mut self, formula: Term, from: Term, to: Term) -> Term {
        self.replaced(
            formula,
            |terms, node| if node == from { Some(to) } else { (terms[node].ty == Term::MEMORY).then_some(node) },
        )
    }
}
