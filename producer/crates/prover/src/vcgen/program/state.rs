//! What is known at a point of the program, and how it passes to and from formulas about `now`.

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::model::Located;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::Walker;
use super::links::Link;

#[derive(Clone)]
pub struct State {
    /// With `now` itself here, the facts are the whole assertion.
    pub memory: Term,
    /// A conjunction that only grows, so that what was known before a loop or a branch stays a part of it.
    pub facts: Term,
    /// The instances that `use` has named.
    pub instances: Vec<Thm>,
    /// The values of the variables of `let` and `label`.
    pub bindings: Vec<(Term, Term)>,
    /// What the user has said of `now` on the way here, which a loop may turn out to keep.
    pub said: Vec<Term>,
}

impl Walker<'_, '_> {
    pub(super) fn start(&mut self, pre: Term) -> (State, Vec<Link>) {
        let (memory, mut links) = (self.variable(Term::MEMORY, 0), Vec::new());
        let mut state =
            State { memory, facts: Term::TRUE, instances: Vec::new(), bindings: Vec::new(), said: Vec::new() };
        state.said = self.claim.requires.iter().map(|written| self.expanded(&state, written)).collect();
        let requires = self.conjunction(&state.said);
        self.assume(&mut state, &mut links, pre, requires);
        (state, links)
    }

    pub(super) fn assertion(&mut self, state: &State) -> Term {
        let named = if state.memory == Term::NOW { Term::TRUE } else { self.same(Term::NOW, state.memory) };
        self.conjunction(&[named, state.facts])
    }

    /// A formula of the source, about `now`.
    pub(super) fn expanded(&mut self, state: &State, written: &Located) -> Term {
        self.expanded_term(state, written.term)
    }

    fn expanded_term(&mut self, state: &State, term: Term) -> Term {
        let start = self.variable(Term::MEMORY, 0);
        let term = self.terms_mut().expand(term, Some(start)).expect("a typed formula expands");
        self.substituted(term, &state.bindings)
    }

    /// A term of the source, in the present memory.
    pub(super) fn here(&mut self, state: &State, term: Term) -> Term {
        let term = self.expanded_term(state, term);
        self.at(term, state.memory)
    }

    /// `true` where that goes without saying.
    fn memory_is_defined(&mut self, state: &State) -> Term {
        if matches!(self.op(state.memory), Op::Variable | Op::Now) { Term::TRUE } else { self.def(state.memory) }
    }

    /// Makes it a fact that the present memory is defined, for formulas that will speak of it after it is gone.
    pub(super) fn keep_memory(&mut self, state: &mut State, links: &mut Vec<Link>) {
        let defined = self.memory_is_defined(state);
        self.add_fact(state, links, defined, &[]);
    }

    pub(super) fn context(&mut self, state: &State) -> Problem {
        let defined = self.memory_is_defined(state);
        let mut hypotheses = self.flattened(Op::And, state.facts);
        hypotheses.extend((!hypotheses.contains(&defined)).then_some(defined));
        hypotheses.retain(|&hypothesis| hypothesis != Term::TRUE);
        Problem { hypotheses, facts: state.instances.clone(), ..Problem::default() }
    }

    /// `assertion ⊢ goal`, from steps that take the hypotheses of the context to `goal`.
    pub(super) fn conclude(&mut self, state: &State, goal: Term, thms: &[Thm]) -> Thm {
        let assertion = self.assertion(state);
        let proof = self.proof();
        let defined = [proof.total(Term::NOW), proof.axiom(axiom::same_defined_1(Term::NOW, state.memory))];
        let steps = [&proof.disjoin(assertion)[..], &[proof.axiom(axiom::true_axiom())], &defined, thms].concat();
        proof.derive(&[assertion], goal, &steps)
    }

    /// The same for a goal about `now`, from steps that reach it in the present memory.
    pub(super) fn conclude_now(&mut self, state: &State, goal: Term, thms: &[Thm]) -> Thm {
        let moved = self.moved(state, goal, "SAME-TRUE-2");
        self.conclude(state, goal, &[thms, &moved].concat())
    }

    /// The steps between `formula` and the same in the present memory, in the direction that `axiom` gives.
    fn moved(&mut self, state: &State, formula: Term, axiom: &str) -> Vec<Thm> {
        let there = self.at(formula, state.memory);
        if there == formula {
            return Vec::new();
        }
        vec![
            self.proof().rule(Rule::Subst, &[Term::NOW, state.memory, formula]),
            self.proof().axiom_by_name(axiom, "ab", &[formula, there]),
        ]
    }

    /// The rules of those of `formulas` that are conjunctions.
    pub(super) fn and_rules(&mut self, formulas: &[Term]) -> Vec<Thm> {
        let ands: Vec<Term> = formulas.iter().copied().filter(|&formula| self.op(formula) == Op::And).collect();
        ands.into_iter().flat_map(|and| self.proof().and_rules(and)).collect()
    }

    /// Goes on from `from`, which is the assertion of `state` and `formula`, about `now`.
    pub(super) fn assume(&mut self, state: &mut State, links: &mut Vec<Link>, from: Term, formula: Term) {
        let (before, fact) = (self.assertion(state), self.at(formula, state.memory));
        state.facts = self.conjunction(&[state.facts, fact]);
        let after = self.assertion(state);
        let thms =
            [self.and_rules(&[from, before, state.facts, after]), self.moved(state, formula, "SAME-TRUE-1")].concat();
        links.push(Link::Entail { from, thm: self.proof().derive(&[from], after, &thms) });
    }

    /// Adds a fact that `thms` take the context to.
    pub(super) fn add_fact(&mut self, state: &mut State, links: &mut Vec<Link>, fact: Term, thms: &[Thm]) {
        let (before, from) = (state.clone(), self.assertion(state));
        state.facts = self.conjunction(&[state.facts, fact]);
        let after = self.assertion(state);
        let thms = [thms, &self.and_rules(&[state.facts, after])].concat();
        links.push(Link::Entail { from, thm: self.conclude(&before, after, &thms) });
    }

    /// Goes on from `formula`, about `now`, with a new name for the memory.
    pub(super) fn enter(&mut self, state: &mut State, links: &mut Vec<Link>, formula: Term) {
        let variable = self.name(Term::MEMORY);
        (state.memory, state.facts, state.instances) = (variable, self.at(formula, variable), Vec::new());
        let body = self.assertion(state);
        let (exists, instance) = (self.there_is(variable, body), self.substituted(body, &[(variable, Term::NOW)]));
        let mut thms = self.and_rules(&[instance]);
        thms.extend([self.proof().reflexive(Term::NOW), self.proof().exists_intro(variable, body, Term::NOW)]);
        links.push(Link::Entail { from: formula, thm: self.proof().derive(&[formula], exists, &thms) });
        links.push(Link::Name { variable, body });
    }
}
