//! The inductions that follow the recursion of pure functions, after the recursion analysis of Boyer and Moore.
//!
//! A call suggests one *case* for each recursive call in its body: the substitution that turns it into that call.
//!
//! | Call | Case |
//! | --- | --- |
//! | `Take(n, s)` | `n := n - 1, s := tail(s)` |
//! | `Onto(s, done)` | `s := tail(s), done := [head(s)] ^ done` |
//! | `Has(x, s ^ t)` | `s := tail(s)`, since the tail of `s ^ t` is `tail(s) ^ t` |
//! | `Even(m + n)` | `m := m - 2` |
//!
//! Cases of different calls that agree on a variable are merged, so that `Take(n, s)` and `Zip(s, t)` move all three.
//! The step is given the induction hypothesis at each case. A trigger would often miss it, because the unfolded goal
//! has those terms only up to arithmetic or associativity.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::normal_form::normal_body;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use super::generalise::Plan;
use super::prover::Prover;
use super::scheme::Scheme;

/// The new value of each variable that moves.
type Case = BTreeMap<Term, Term>;

/// A call, and the cases that it suggests.
#[derive(Clone)]
struct Suggestion {
    call: Term,
    cases: Vec<Case>,
}

impl Prover<'_> {
    /// The inductions that the pure calls in the problem suggest. The one that suits the most calls is first.
    pub(super) fn plans_by_recursion(&mut self, problem: &Problem) -> Vec<Plan> {
        let Some(goal) = problem.goal else { return Vec::new() };
        let simple = self.simplified_problem(problem, goal);
        let mut calls = self.recursive_calls(&[simple.goal.as_slice(), &simple.hypotheses].concat());
        calls.retain(|&call| self.is_pure_call(call));
        let mut suggestions: Vec<Suggestion> = calls.into_iter().map(|call| self.suggestion(call)).collect();
        suggestions.retain(|suggestion| !suggestion.cases.is_empty());

        let mut ranked: Vec<Suggestion> = suggestions.iter().map(|leader| merged(leader, &suggestions)).collect();
        ranked.sort_by_key(|one| Reverse(suggestions.iter().filter(|other| is_served_by(other, one)).count()));
        ranked.extend(suggestions);

        if let Some(widened) = ranked.first().and_then(|first| self.widened(first)) {
            ranked.insert(1, widened);
        }

        let mut seen = IndexSet::new();
        ranked.retain(|suggestion| seen.insert(suggestion.cases.clone()));
        ranked.iter().filter_map(|suggestion| self.plan_for(&simple, suggestion)).collect()
    }

    /// The same induction, for all values of the other sequences in the call. An unfolding of `Rotate(n, s ^ t)` makes
    /// `t` longer, in a way that only the trigger of the induction hypothesis finds.
    fn widened(&self, suggestion: &Suggestion) -> Option<Suggestion> {
        let mut others = self.logical_variables(&self.moving_arguments(suggestion.call));
        others.retain(|other| self.op(self.ty(*other)) == Op::SeqType && !suggestion.cases[0].contains_key(other));
        let mut widened = suggestion.clone();
        widened.cases[0].extend(others.iter().map(|&other| (other, other)));
        (!others.is_empty()).then_some(widened)
    }

    fn suggestion(&mut self, call: Term) -> Suggestion {
        let function = self.callee(call);
        let definition = normal_body(self.terms_mut(), function);
        let body = self.metered(|terms| terms.at_call(call, definition));
        let group = &self.theory.functions[function].group;
        let mut inner_calls = self.recursive_calls(&[body]);
        inner_calls.retain(|&inner| {
            let has_same_parameters = self.ty(self.operand(inner, 2)) == self.ty(self.operand(call, 2));
            group.contains(&self.callee(inner)) && has_same_parameters && !self.mentions(call, inner)
        });
        let mut cases = IndexSet::new();
        for inner in inner_calls {
            let mut pairs: Vec<(Term, Term)> = self.arguments(call).into_iter().zip(self.arguments(inner)).collect();
            pairs.retain(|(argument, passed)| argument != passed);
            // An argument that is a variable has the last word on that variable.
            pairs.sort_by_key(|&(argument, _)| self.op(argument) == Op::Variable);
            let case: Case = pairs.into_iter().filter_map(|(argument, passed)| self.step(argument, passed)).collect();
            if !case.is_empty() {
                cases.insert(case);
            }
        }
        Suggestion { call, cases: Vec::from_iter(cases) }
    }

    /// A variable of `argument`, and the value for it with which `argument` comes to `passed`.
    fn step(&mut self, argument: Term, passed: Term) -> Option<(Term, Term)> {
        let variable = match self.view(argument) {
            View::Variable(_) => return Some((argument, passed)),
            View::Len(sequence) if self.op(sequence) == Op::Variable && self.op(passed) == Op::Subtract => {
                return Some((sequence, self.node(Op::Tail, &[sequence])));
            }
            View::Concat(..) | View::Add(..) => {
                let parts = self.flattened(self.op(argument), argument);
                parts.into_iter().find(|&part| self.op(part) == Op::Variable)?
            }
            View::Subtract(first, _) if self.op(first) == Op::Variable => first,
            _ => return None,
        };
        let value = match self.view(argument) {
            // Of a double, each half goes down by one.
            View::Add(left, right) if left == right => {
                let one = self.number(1);
                self.node(Op::Subtract, &[variable, one])
            }
            _ => self.replaced(passed, |_, node| (node == argument).then_some(variable)),
        };
        self.shrinks(variable, value).then_some((variable, value))
    }

    /// Whether `value` is likely to be shorter than `variable`, or a smaller number.
    fn shrinks(&self, variable: Term, value: Term) -> bool {
        let is_smaller = match self.view(value) {
            View::Subtract(first, _) | View::Divide(first, _) => first == variable,
            View::Tail(_) | View::Remainder(..) => true,
            View::Call { .. } => self.op(self.ty(value)) == Op::SeqType,
            _ => false,
        };
        is_smaller && self.mentions(value, variable)
    }

    fn plan_for(&mut self, problem: &Problem, suggestion: &Suggestion) -> Option<Plan> {
        let variables: IndexSet<Term> = suggestion.cases.iter().flat_map(|case| case.keys().copied()).collect();
        let variables = Vec::from_iter(variables);
        let measure = self.falling_measure(&variables, &suggestion.cases).or_else(|| self.size(suggestion.call))?;
        let values = |case: &Case| variables.iter().map(|variable| *case.get(variable).unwrap_or(variable)).collect();
        let cases = suggestion.cases.iter().map(values).collect();
        let call = Some(suggestion.call);
        Some(Plan::on_variables(problem, Scheme { measure, variables, call }, cases))
    }

    /// The sum of the lengths of the sequences that never grow, if one of them shrinks in each case. Failing that, the
    /// like sum of integers.
    fn falling_measure(&mut self, variables: &[Term], cases: &[Case]) -> Option<Term> {
        let never_grows = |&variable: &Term| {
            cases.iter().filter_map(|case| case.get(&variable)).all(|&value| self.shrinks(variable, value))
        };
        let (integers, sequences): (Vec<Term>, Vec<Term>) =
            variables.iter().copied().filter(never_grows).partition(|&variable| self.ty(variable) == Term::INT);
        let falls = |some: &[Term]| cases.iter().all(|case| some.iter().any(|variable| case.contains_key(variable)));
        let sizes = if falls(&sequences) {
            sequences.into_iter().map(|sequence| self.node(Op::Len, &[sequence])).collect()
        } else if falls(&integers) {
            integers
        } else {
            return None;
        };
        sizes.into_iter().reduce(|sum, size| self.node(Op::Add, &[sum, size]))
    }
}

/// Whether two cases move some variable alike, and none in different ways.
fn agree(one: &Case, other: &Case) -> bool {
    let mut shared = one.iter().filter(|(variable, _)| other.contains_key(variable)).peekable();
    shared.peek().is_some() && shared.all(|(variable, value)| other[variable] == *value)
}

/// `leader`, with each case extended by those of `all` that agree with it.
fn merged(leader: &Suggestion, all: &[Suggestion]) -> Suggestion {
    let mut merged = leader.clone();
    for case in &mut merged.cases {
        for other in all.iter().filter(|other| other.call != leader.call) {
            if let Some(agreeing) = other.cases.iter().find(|&candidate| agree(case, candidate)) {
                case.extend(agreeing);
            }
        }
    }
    merged
}

/// Whether `induction` has each case that `wanted` suggests.
fn is_served_by(wanted: &Suggestion, induction: &Suggestion) -> bool {
    wanted.cases.iter().all(|case| induction.cases.iter().any(|offered| agree(case, offered)))
}
