//! Proves a sequent by FUNC-IND, on a measure that is given or chosen.

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::Prover;

/// What an induction is on.
#[derive(Clone, PartialEq, Eq)]
pub struct Scheme {
    /// An integer term.
    pub measure: Term,
    /// The variables for which the hypothesis may take other values.
    pub variables: Vec<Term>,
    /// The application that the measure was taken from.
    pub call: Option<Term>,
}

/// An induction whose step is being proved.
pub struct Induction {
    scheme: Scheme,
    premise: Term,
    /// The sequent as one formula.
    claim: Term,
    /// The sequent with the induction hypothesis.
    pub step: Problem,
}

impl Prover<'_> {
    pub fn start_induction(&mut self, problem: &Problem, scheme: &Scheme) -> Induction {
        // What does not change stays one formula, which each instance of the hypothesis then finds true at once.
        let is_fixed = |&formula: &Term| !scheme.variables.iter().any(|&variable| self.mentions(formula, variable));
        let (fixed, varying): (Vec<Term>, Vec<Term>) = problem.hypotheses.iter().partition(|formula| is_fixed(formula));
        let premise = self.conjunction(&[fixed, varying].concat());
        let claim = self.entailment(premise, problem.goal.unwrap_or(Term::FALSE));
        let hypothesis = self.terms_mut().induction_hypothesis(claim, scheme.measure, &scheme.variables);
        let hypothesis = hypothesis.expect("the measure is an integer and the variables are logical ones");
        self.smt.note_induction_hypothesis(hypothesis, &scheme.variables, claim, scheme.call);
        let mut step = Problem { induction: Some(hypothesis), ..problem.clone() };
        step.hypotheses.push(hypothesis);
        Induction { scheme: scheme.clone(), premise, claim, step }
    }

    /// The sequent itself, from the proof of its step.
    pub fn finish_induction(&mut self, Induction { scheme, premise, claim, mut step }: Induction, proved: Thm) -> Thm {
        let (hypothesis, goal) = (Vec::from_iter(step.hypotheses.pop()), step.goal.unwrap_or(Term::FALSE));
        let rules = self.smt.proof.entailment_rules(premise, goal);
        let inward = [&rules[..], &self.smt.proof.disjoin(premise), &[proved]].concat();
        let inner = self.smt.proof.derive(&hypothesis, claim, &inward);
        let whole = self.smt.proof.step(
            Rule::FuncInd,
            &[],
            &[&[claim, scheme.measure], &scheme.variables[..]].concat(),
            &[inner],
        );
        let mut outward = self.smt.proof.conjoin(premise, &step.hypotheses);
        outward.extend(rules.into_iter().chain([whole]));
        self.smt.proof.derive(&step.hypotheses, goal, &outward)
    }

    /// The applications of recursive functions in `formulas`, outside memories and free of bound variables.
    pub fn recursive_calls(&self, formulas: &[Term]) -> Vec<Term> {
        let nodes = formulas.iter().flat_map(|&formula| self.surface(formula));
        let calls = nodes.filter(|&term| self.smt.is_recursive_call(term) && self.terms()[term].open == 0);
        calls.collect::<indexmap::IndexSet<Term>>().into_iter().collect()
    }

    pub(super) fn moving_arguments(&self, call: Term) -> Vec<Term> {
        let arguments = self.arguments(call);
        self.theory.functions[self.callee(call)].moving.iter().map(|&position| arguments[position]).collect()
    }

    pub fn logical_variables(&self, formulas: &[Term]) -> Vec<Term> {
        let nodes = formulas.iter().flat_map(|&formula| self.subterms(formula));
        let variables = nodes.filter(|&term| self.op(term) == Op::Variable && self.ty(term) != Term::MEMORY);
        variables.collect::<indexmap::IndexSet<Term>>().into_iter().collect()
    }

    /// `variables`, and those that move together with one of them in some call.
    pub(super) fn moving_with(&self, mut variables: Vec<Term>, calls: &[Term]) -> Vec<Term> {
        let groups: Vec<Vec<Term>> = calls.iter().map(|&call| self.moving_arguments(call)).collect();
        let leaders = variables.clone();
        for group in groups.iter().filter(|group| group.iter().any(|argument| leaders.contains(argument))) {
            for &argument in group {
                if self.op(argument) == Op::Variable && !variables.contains(&argument) {
                    variables.push(argument);
                }
            }
        }
        variables
    }

    /// The scheme for a measure that the user wrote: an application, or an integer.
    pub fn written_scheme(&mut self, problem: &Problem, written: Term) -> Scheme {
        let mut formulas = [&problem.hypotheses[..], problem.goal.as_slice()].concat();
        formulas.iter_mut().for_each(|formula| *formula = self.without_predicates(*formula));
        let calls = self.recursive_calls(&formulas);
        if self.ty(written) == Term::INT && !self.smt.is_recursive_call(written) {
            let variables = self.moving_with(self.logical_variables(&[written]), &calls);
            return Scheme { measure: written, variables, call: None };
        }
        let variables = self.moving_with(self.logical_variables(&self.moving_arguments(written)), &calls);
        Scheme { measure: self.height(written), variables, call: Some(written) }
    }

    pub(super) fn height(&mut self, call: Term) -> Term {
        let [symbol, memory, arguments] = self.slots(call);
        self.node(Op::Height, &[symbol, if self.is_pure_call(call) { Term::NOW } else { memory }, arguments])
    }

    /// A measure that the recursive calls lower whether or not `call` is defined.
    pub(super) fn size(&mut self, call: Term) -> Option<Term> {
        let (function, arguments) = (&self.theory.functions[self.callee(call)], self.arguments(call));
        let position = *function.moving.iter().find(|&&position| self.op(arguments[position]) == Op::Variable)?;
        let argument = arguments[position];
        match self.op(self.ty(argument)) {
            Op::SeqType => Some(self.node(Op::Len, &[argument])),
            Op::SetType => Some(self.node(Op::Card, &[argument])),
            Op::IntType => {
                let body = self.unfolded(call);
                let passed = self
                    .recursive_calls(&[body])
                    .into_iter()
                    .filter_map(|inner| self.arguments(inner).get(position).copied());
                let rises = passed.into_iter().any(|next| self.op(next) == Op::Add);
                let is_bound = |&test: &Term| {
                    matches!(self.op(test), Op::Less | Op::AtMost | Op::Equal)
                        && self.slots(test)[..2].contains(&argument)
                };
                let [a, b, _] = self.slots(self.subterms(body).into_iter().find(is_bound)?);
                let (bound, one) = (if a == argument { b } else { a }, self.number(1));
                let distance = self.node(Op::Subtract, &if rises { [bound, argument] } else { [argument, bound] });
                Some(self.node(Op::Add, &[distance, one]))
            }
            _ => None,
        }
    }
}
