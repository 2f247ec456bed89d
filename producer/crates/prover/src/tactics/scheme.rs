//! What an induction is on: its measure and its variables, as a call of a recursive function suggests them.
//!
//! | Call | Measure | Why the recursive calls lower it |
//! | --- | --- | --- |
//! | Any | Its *height*, the depth to which it recurses | By the rule FUNC-CALL, but only if the call is defined |
//! | `Rev(s)`, on a sequence | `len(s)` | They pass a shorter one |
//! | `Sum(s)`, on a set | `card(s)` | They pass a smaller one |
//! | `Range(i, n)`, on an integer | `n - i + 1` | They move it towards a bound |
//! | `Gcd(a, b)`, on integers by turns | `a + b` | They lower one and keep the other |
//!
//! The last four are the call's *size*. A wrong guess does no harm: the step of the induction then has no proof.

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::normal_form::normal_body;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use super::prover::Prover;

/// What an induction is on.
#[derive(Clone, PartialEq, Eq)]
pub struct Scheme {
    /// An integer term. The induction hypothesis holds where it is a smaller natural number.
    pub measure: Term,
    /// The variables for which the induction hypothesis may take other values.
    pub variables: Vec<Term>,
    /// The call that the measure was taken from, if any.
    pub call: Option<Term>,
}

impl Prover<'_> {
    /// The scheme for a measure that the user wrote. That is an integer, or a call, which stands for its height.
    pub fn written_scheme(&mut self, problem: &Problem, written: Term) -> Scheme {
        let mut formulas = Vec::new();
        for &formula in problem.hypotheses.iter().chain(&problem.goal) {
            formulas.push(self.without_predicates(formula));
        }
        let calls = self.recursive_calls(&formulas);
        if self.ty(written) == Term::INT && !self.smt.is_recursive_call(written) {
            let variables = self.with_companions(&self.logical_variables(&[written]), &calls);
            return Scheme { measure: written, variables, call: None };
        }
        let moving = self.logical_variables(&self.moving_arguments(written));
        let variables = self.with_companions(&moving, &calls);
        Scheme { measure: self.height(written), variables, call: Some(written) }
    }

    /// The calls of recursive functions in `formulas`, each once. Those inside a memory are left out, and so are those
    /// that mention a bound variable.
    pub fn recursive_calls(&self, formulas: &[Term]) -> Vec<Term> {
        let nodes = formulas.iter().flat_map(|&formula| self.surface(formula));
        let is_closed = |term: Term| self.terms()[term].open == 0;
        let calls: IndexSet<Term> = nodes.filter(|&term| self.smt.is_recursive_call(term) && is_closed(term)).collect();
        calls.into_iter().collect()
    }

    /// The logical variables in `formulas` that are not memories, each once.
    pub fn logical_variables(&self, formulas: &[Term]) -> Vec<Term> {
        let nodes = formulas.iter().flat_map(|&formula| self.subterms(formula));
        let variables: IndexSet<Term> =
            nodes.filter(|&term| self.op(term) == Op::Variable && self.ty(term) != Term::MEMORY).collect();
        variables.into_iter().collect()
    }

    /// The arguments of `call` that change as its function recurses.
    pub(super) fn moving_arguments(&self, call: Term) -> Vec<Term> {
        let arguments = self.arguments(call);
        let function = &self.theory.functions[self.callee(call)];
        function.moving.iter().map(|&position| arguments[position]).collect()
    }

    /// `leaders`, and then the variables that move together with one of them in one of `calls`.
    ///
    /// `isDList(x, before)` calls `isDList(x->next, x)`. So an induction on `x` needs its hypothesis at another value
    /// of `before` too.
    pub(super) fn with_companions(&self, leaders: &[Term], calls: &[Term]) -> Vec<Term> {
        let mut variables = leaders.to_vec();
        for &call in calls {
            let moving = self.moving_arguments(call);
            if !moving.iter().any(|argument| leaders.contains(argument)) {
                continue;
            }
            for argument in moving {
                if self.op(argument) == Op::Variable && !variables.contains(&argument) {
                    variables.push(argument);
                }
            }
        }
        variables
    }

    /// The depth to which `call` recurses. That of a pure function is taken in `now`, whatever the call's memory is.
    pub(super) fn height(&mut self, call: Term) -> Term {
        let View::Call { symbol, memory, arguments } = self.view(call) else { panic!("only a call has a height") };
        let memory = if self.is_pure_call(call) { Term::NOW } else { memory };
        self.node(Op::Height, &[symbol, memory, arguments])
    }

    /// The size of the first moving argument of `call` that is a variable and has one. Unlike the height, it is of use
    /// even if the call is not known to be defined.
    pub(super) fn size(&mut self, call: Term) -> Option<Term> {
        let function = &self.theory.functions[self.callee(call)];
        let arguments = self.arguments(call);
        let mut positions = function.moving.clone();
        positions.retain(|&position| self.op(arguments[position]) == Op::Variable);
        let first = arguments[*positions.first()?];
        match self.op(self.ty(first)) {
            Op::SeqType => Some(self.node(Op::Len, &[first])),
            Op::SetType => Some(self.node(Op::Card, &[first])),
            Op::IntType => {
                positions.retain(|&position| self.ty(arguments[position]) == Term::INT);
                self.sum_by_turns(call, &positions).or_else(|| {
                    positions.iter().find_map(|&position| self.distance_to_bound(call, position, arguments[position]))
                })
            }
            _ => None,
        }
    }

    /// The sum of the two integer arguments at `positions`, if the first is kept by some recursive call, and each call
    /// keeps or lowers both.
    fn sum_by_turns(&mut self, call: Term, positions: &[usize]) -> Option<Term> {
        let &[one, other] = positions else { return None };
        let own = self.arguments(call);
        let body = self.unfolded(call);
        let mut inner = self.recursive_calls(&[body]);
        inner.retain(|&inner| self.callee(inner) == self.callee(call));
        let keeps = |inner: Term, position: usize| self.arguments(inner)[position] == own[position];
        let lowers = |inner: Term, position: usize| {
            matches!(self.op(self.arguments(inner)[position]), Op::Subtract | Op::Divide | Op::Remainder)
        };
        let none_grows = inner.iter().all(|&inner| positions.iter().all(|&at| keeps(inner, at) || lowers(inner, at)));
        let is_by_turns = none_grows && inner.iter().any(|&inner| keeps(inner, one));
        is_by_turns.then(|| self.node(Op::Add, &[own[one], own[other]]))
    }

    /// How far `counter`, the argument of `call` at `position`, is from the first term that the body compares it with.
    /// It is `bound - counter + 1` if a recursive call passes a sum, and `counter - bound + 1` otherwise. The 1 keeps
    /// it a natural number in a last call that goes one past the bound.
    fn distance_to_bound(&mut self, call: Term, position: usize, counter: Term) -> Option<Term> {
        let function = self.callee(call);
        let definition = normal_body(self.terms_mut(), function);
        let body = self.metered(|terms| terms.at_call(call, definition));
        let passes_a_sum = |inner: Term| self.arguments(inner).get(position).is_some_and(|&a| self.op(a) == Op::Add);
        let counts_up = self.recursive_calls(&[body]).into_iter().any(passes_a_sum);
        let bound = self.subterms(body).into_iter().find_map(|test| self.compared_with(test, counter))?;
        let one = self.number(1);
        let (high, low) = if counts_up { (bound, counter) } else { (counter, bound) };
        let distance = self.node(Op::Subtract, &[high, low]);
        Some(self.node(Op::Add, &[distance, one]))
    }

    /// The other side of `test`, if that is a comparison with `term` on one side.
    fn compared_with(&self, test: Term, term: Term) -> Option<Term> {
        let (View::Less(left, right) | View::AtMost(left, right) | View::Equal(left, right)) = self.view(test) else {
            return None;
        };
        if left == term {
            Some(right)
        } else if right == term {
            Some(left)
        } else {
            None
        }
    }
}
