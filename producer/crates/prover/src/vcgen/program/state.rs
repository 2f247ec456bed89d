//! Moves between a state and the kernel's assertions.
//!
//! The Hoare rules speak of `now`, and the tactics see only the memory term of the state. Under the assertion
//! `now ≡ memory ∧ facts`, a formula and the same with `memory` for `now` are equivalent, by SUBST.

use scopecert_ir::ExprId;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::initial_memory;
use scopecert_smt::Problem;

use super::executor::Executor;
use super::path::{Path, State};
use crate::source_terms::Bindings;
use crate::vcgen::transitions::Transition;

impl<'t> Executor<'_, 't> {
    /// The path from the precondition `pre`, which is `now ≡ initial memory ∧ requires`, to the first statement.
    pub fn start(&mut self, pre: Term) -> Path<'t> {
        let memory = initial_memory(self.terms_mut());
        let bindings = Bindings::new(self.discharger.lowered());
        let said: Vec<Term> =
            self.claim.requires.iter().map(|&clause| bindings.term(self.terms_mut(), clause)).collect();
        let requires = self.conjunction(&said);
        let mut path = Path::starting_at(State { memory, facts: Term::TRUE, instances: Vec::new(), bindings, said });
        self.assume(&mut path, pre, requires);
        path
    }

    /// `now ≡ memory ∧ facts`
    pub fn assertion(&mut self, state: &State) -> Term {
        let named = if state.memory == Term::NOW { Term::TRUE } else { self.same(Term::NOW, state.memory) };
        self.conjunction(&[named, state.facts])
    }

    /// An expression of a contract or a hint, as a term about `now`.
    pub fn about_now(&mut self, state: &State, expr: ExprId) -> Term {
        state.bindings.term(self.terms_mut(), expr)
    }

    /// The same, in the memory of `state`.
    pub fn in_memory(&mut self, state: &State, expr: ExprId) -> Term {
        state.bindings.term_in(self.terms_mut(), expr, state.memory)
    }

    /// That the memory is defined, which says that no write so far was through `nil`. A variable always is.
    fn memory_is_defined(&mut self, state: &State) -> Term {
        if matches!(self.op(state.memory), Op::Variable | Op::Now) { Term::TRUE } else { self.def(state.memory) }
    }

    /// Makes it a fact that the present memory is defined, for formulas that will speak of it after it is gone.
    pub fn keep_memory(&mut self, path: &mut Path) {
        let defined = self.memory_is_defined(&path.state);
        self.add_fact(path, defined, &[]);
    }

    /// What a goal at this point may assume.
    pub fn context(&mut self, state: &State) -> Problem {
        let defined = self.memory_is_defined(state);
        let mut hypotheses = self.flattened(Op::And, state.facts);
        if !hypotheses.contains(&defined) {
            hypotheses.push(defined);
        }
        hypotheses.retain(|&hypothesis| hypothesis != Term::TRUE);
        Problem { hypotheses, facts: state.instances.clone(), ..Problem::default() }
    }

    /// `assertion ⊢ goal`, from steps that take the hypotheses of the context to `goal`.
    pub fn conclude(&mut self, state: &State, goal: Term, thms: &[Thm]) -> Thm {
        let assertion = self.assertion(state);
        let proof = self.proof();
        // The memory is defined because `now` is, and they are the same.
        let defined = [proof.total(Term::NOW), proof.axiom(axiom::same_defined_1(Term::NOW, state.memory))];
        let mut steps = proof.split_conjunction(assertion);
        steps.push(proof.axiom(axiom::true_axiom()));
        steps.extend(defined);
        steps.extend(thms);
        proof.derive(&[assertion], goal, &steps)
    }

    /// The same for a goal about `now`, from steps that reach it in the memory of `state`.
    pub fn conclude_about_now(&mut self, state: &State, goal: Term, thms: &[Thm]) -> Thm {
        let back_to_now = self.transport(state, goal, axiom::same_true_2);
        self.conclude(state, goal, &[thms, &back_to_now].concat())
    }

    /// The steps between `formula`, about `now`, and the same in the memory of `state`. SAME-TRUE-1 as the `direction`
    /// leads away from `now`, and SAME-TRUE-2 back to it.
    fn transport(&mut self, state: &State, formula: Term, direction: fn(Term, Term) -> Axiom) -> Vec<Thm> {
        let there = self.at(formula, state.memory);
        if there == formula {
            return Vec::new();
        }
        let same = self.proof().rule(Rule::Subst, &[Term::NOW, state.memory, formula]);
        vec![same, self.proof().axiom(direction(formula, there))]
    }

    /// The steps that put together and take apart those of `formulas` that are conjunctions.
    pub fn and_rules(&mut self, formulas: &[Term]) -> Vec<Thm> {
        let mut thms = Vec::new();
        for &formula in formulas {
            if self.op(formula) == Op::And {
                thms.extend(self.proof().and_rules(formula));
            }
        }
        thms
    }

    /// Goes on from the assertion `from`, which is that of the state and `formula`, about `now`. The formula becomes a
    /// fact.
    pub fn assume(&mut self, path: &mut Path, from: Term, formula: Term) {
        let state = &mut path.state;
        let before = self.assertion(state);
        let fact = self.at(formula, state.memory);
        state.facts = self.conjunction(&[state.facts, fact]);
        let after = self.assertion(state);
        let mut thms = self.and_rules(&[from, before, state.facts, after]);
        thms.extend(self.transport(state, formula, axiom::same_true_1));
        path.transitions.push(Transition::Entailment { from, thm: self.proof().derive(&[from], after, &thms) });
    }

    /// Adds a fact to the state. `thms` take the hypotheses of its context to that fact.
    pub fn add_fact(&mut self, path: &mut Path, fact: Term, thms: &[Thm]) {
        let before = path.state.clone();
        let from = self.assertion(&before);
        path.state.facts = self.conjunction(&[before.facts, fact]);
        let after = self.assertion(&path.state);
        let thms = [thms, &self.and_rules(&[path.state.facts, after])].concat();
        path.transitions.push(Transition::Entailment { from, thm: self.conclude(&before, after, &thms) });
    }

    /// Goes on from the assertion `formula`, about `now`, and forgets all else. The memory gets a new name `m`:
    /// `formula ⊢ ∃m. now ≡ m ∧ formula[m/now]`.
    pub fn restart_from(&mut self, path: &mut Path, formula: Term) {
        let variable = self.new_name(Term::MEMORY);
        path.state.memory = variable;
        path.state.facts = self.at(formula, variable);
        path.state.instances.clear();

        let body = self.assertion(&path.state);
        let exists = self.there_is(variable, body);
        let witnessed = self.substituted(body, &[(variable, Term::NOW)]);
        let mut thms = self.and_rules(&[witnessed]);
        thms.push(self.proof().reflexive(Term::NOW));
        thms.push(self.proof().exists_intro(variable, body, Term::NOW));
        let thm = self.proof().derive(&[formula], exists, &thms);
        path.transitions.push(Transition::Entailment { from: formula, thm });
        path.transitions.push(Transition::Naming { variable, body });
    }
}
