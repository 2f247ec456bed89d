//! Moves between a state and the kernel's assertions.
//!
//! The Hoare rules speak of `now` and of locals, and the tactics see only their values. Under the state's assertion, a
//! formula and the same with those values in it are equivalent, by SUBST.

use scopecert_ir::ExprId;
use scopecert_kernel::internals::{Op, Rule, Term, has};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::executor::Executor;
use super::state::{Path, State};
use crate::vcgen::origin::Origin;
use crate::vcgen::transitions::Transition;

impl<'t> Executor<'_, 't> {
    /// `now ≡ memory ∧ x ≡ v ∧ … ∧ facts`
    pub fn assertion(&mut self, state: &State) -> Term {
        let mut conjuncts: Vec<Term> = state.values().into_iter().map(|(node, value)| self.same(node, value)).collect();
        conjuncts.push(state.facts);
        self.conjunction(&conjuncts)
    }

    /// `term` with the state's values for `now` and the locals.
    pub fn in_state(&mut self, state: &State, term: Term) -> Term {
        self.substituted(term, &state.values())
    }

    /// The value of an expression of the source.
    pub fn value(&mut self, state: &State, expr: ExprId) -> Term {
        let term = state.bindings.term(self.terms_mut(), expr);
        self.in_state(state, term)
    }

    /// What a goal at this point may assume: the facts, and that the memory and each value are defined.
    pub fn context(&mut self, state: &State) -> Problem {
        let mut hypotheses = self.flattened(Op::And, state.facts);
        hypotheses.retain(|&hypothesis| hypothesis != Term::TRUE);
        // The memory comes last, where a tactic that splits on a join looks for it.
        for (_, value) in state.values().into_iter().rev() {
            let defined = self.def(value);
            if !matches!(self.op(value), Op::Variable | Op::Number | Op::Nil) && !hypotheses.contains(&defined) {
                hypotheses.push(defined);
            }
        }
        Problem { hypotheses, facts: state.instances.clone(), ..Problem::default() }
    }

    /// `context ⊢ goal`, or else a stand-in for it and a report.
    pub fn discharge(&mut self, state: &State, goal: Term, origin: Origin) -> Thm {
        let context = self.context(state);
        self.discharger.branches.clone_from(&state.branches);
        self.discharger.discharge(&context, goal, origin)
    }

    /// The same for each of `goals` in turn.
    pub fn discharge_all(&mut self, state: &State, goals: &[(Term, Origin)]) -> Vec<Thm> {
        goals.iter().map(|&(goal, origin)| self.discharge(state, goal, origin)).collect()
    }

    /// The steps from the state's assertion to the hypotheses of its context.
    pub fn unpacked(&mut self, state: &State) -> Vec<Thm> {
        let assertion = self.assertion(state);
        let proof = self.proof();
        let mut steps = proof.split_conjunction(assertion);
        steps.push(proof.axiom(axiom::true_axiom()));
        // A value is defined because `now` or its local is, and they are the same.
        for (node, value) in state.values() {
            steps.extend([proof.total(node), proof.axiom(axiom::same_defined_1(node, value))]);
        }
        steps
    }

    /// `assertion ⊢ goal`, from steps that take the hypotheses of the context to `goal`.
    pub fn conclude(&mut self, state: &State, goal: Term, thms: &[Thm]) -> Thm {
        let assertion = self.assertion(state);
        let steps = [&self.unpacked(state), thms].concat();
        self.proof().derive(&[assertion], goal, &steps)
    }

    /// The steps from the state's assertion to `term ≡ term[values]`, for some of the state's `values`.
    pub fn substitution(&mut self, term: Term, values: &[(Term, Term)]) -> Vec<Thm> {
        let mut steps = Vec::new();
        let mut stages = vec![term];
        let mut stage = term;
        for &(node, value) in values {
            if !self.terms().has(stage, has::NOW | has::PROCEDURE) {
                break;
            }
            let next = self.substituted(stage, &[(node, value)]);
            if next != stage {
                steps.push(self.proof().rule(Rule::Subst, &[node, value, stage]));
                stages.push(next);
                stage = next;
            }
        }
        steps.push(self.proof().chain(&stages));
        steps
    }

    /// The steps between `formula` and the same with the state's values in it. SAME-TRUE-1 as the `direction` leads to
    /// the values, and SAME-TRUE-2 back from them.
    pub fn transport(&mut self, state: &State, formula: Term, direction: fn(Term, Term) -> Axiom) -> Vec<Thm> {
        let there = self.in_state(state, formula);
        let mut steps = self.substitution(formula, &state.values());
        steps.push(self.proof().axiom(direction(formula, there)));
        steps
    }

    /// The state with more facts.
    pub fn with_facts(&mut self, state: &State<'t>, facts: &[Term]) -> State<'t> {
        State { facts: self.conjunction(&[&[state.facts], facts].concat()), ..state.clone() }
    }

    /// Adds those of `facts` that are new to the state. `thms` take the hypotheses of its context to them.
    pub fn add_facts(&mut self, path: &mut Path<'t>, facts: &[Term], thms: &[Thm]) {
        let known = self.flattened(Op::And, path.state.facts);
        let mut new: Vec<Term> = Vec::new();
        for &fact in facts {
            if fact != Term::TRUE && !known.contains(&fact) && !new.contains(&fact) {
                new.push(fact);
            }
        }
        if new.is_empty() {
            return;
        }
        let after = self.with_facts(&path.state, &new);
        let (from, to) = (self.assertion(&path.state), self.assertion(&after));
        new.push(path.state.facts);
        let steps = [thms, &self.proof().conjoin(to, &new)].concat();
        path.transitions.push(Transition::Entailment { from, thm: self.conclude(&path.state, to, &steps) });
        path.state = after;
    }

    /// Makes it a fact that the present memory is defined, for formulas that will speak of it after it is gone.
    pub fn keep_memory(&mut self, path: &mut Path<'t>) {
        if self.op(path.state.memory) != Op::Variable {
            let defined = self.def(path.state.memory);
            self.add_facts(path, &[defined], &[]);
        }
    }

    /// The transitions from `exists names :: body` to `body`.
    pub fn naming(&mut self, names: &[Term], mut body: Term) -> Vec<Transition> {
        let mut transitions = Vec::new();
        for &variable in names.iter().rev() {
            transitions.push(Transition::Naming { variable, body });
            body = self.there_is(variable, body);
        }
        transitions.reverse();
        transitions
    }

    /// The steps from a formula to `exists names :: formula`, which is `closed`.
    pub fn hiding(&mut self, names: &[Term], closed: Term) -> Vec<Thm> {
        let mut steps: Vec<Thm> = names.iter().map(|&name| self.proof().total(name)).collect();
        steps.extend(self.proof().witness(closed, names).steps);
        steps
    }
}
