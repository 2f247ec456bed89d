//! The counter of a function that goes along a row or an array by an index.
//!
//! ```text
//! Sum(a, i, n) = i >= n ? 0 : a[i] + Sum(a, i + 1, n)
//! ```
//!
//! `i` counts up while `i >= n` is false. So `Sum(a, i, n)` reads `a[j]` only where `i <= j` and `not (j >= n)`.

use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::call_graph::CallGraph;
use crate::guards::{Guard, guards_of};
use crate::normal_form::{calls_of, normal_body};
use crate::view::View;

pub struct Counter {
    /// The parameter that counts.
    pub variable: Term,
    counts_up: bool,
    /// The comparisons of the counter with what does not change in the recursion. There is at least one.
    bounds: Vec<Guard>,
}

impl Counter {
    /// The first parameter to which each recursive call adds a number, or from which each takes one, if it has a bound.
    pub(crate) fn of(terms: &mut Terms, graph: &CallGraph, function: usize) -> Option<Self> {
        let types = terms.declarations[function].types.clone();
        let parameters = terms.parameters(&types);
        let body = normal_body(terms, function);
        let calls = calls_of(terms, function, body);
        let moving = graph.moving_parameters(terms, function);
        moving.iter().find_map(|&position| {
            let variable = parameters[position];
            let direction = |&call: &Term| match terms.view(*terms.arguments(call).get(position)?) {
                View::Add(from, step) if from == variable && terms.op(step) == Op::Number => Some(true),
                View::Subtract(from, step) if from == variable && terms.op(step) == Op::Number => Some(false),
                _ => None,
            };
            let counts_up = direction(calls.first()?)?;
            let is_steady = calls.iter().all(|call| direction(call) == Some(counts_up));
            let mut bounds = guards_of(terms, function);
            let changes = |part: Term| {
                matches!(terms.op(part), Op::Load | Op::Call)
                    || moving.iter().any(|&other| other != position && parameters[other] == part)
            };
            bounds.retain(|guard| {
                terms.mentions(guard.test, variable) && !terms.subterms(guard.test).into_iter().any(changes)
            });
            (is_steady && !bounds.is_empty()).then_some(Counter { variable, counts_up, bounds })
        })
    }

    /// That the counter may come to `index`, and the function go on from there.
    pub fn reaches(&self, terms: &mut Terms, index: Term) -> Term {
        let mut conditions = vec![self.in_order(terms, Op::AtMost, self.variable, index)];
        for &Guard { test, value } in &self.bounds {
            conditions.push(match terms.view(test) {
                // It stops at `i == n`, unless it starts beyond that.
                View::Equal(left, right) if !value && (left == self.variable || right == self.variable) => {
                    let bound = if left == self.variable { right } else { left };
                    let is_before = self.in_order(terms, Op::Less, index, bound);
                    let starts_beyond = self.in_order(terms, Op::Less, bound, self.variable);
                    terms.node(Op::Or, &[is_before, starts_beyond])
                }
                _ => {
                    let at_index = terms.substituted(test, &[(self.variable, index)]);
                    if value { at_index } else { terms.negation(at_index) }
                }
            });
        }
        terms.conjunction(&conditions)
    }

    /// The comparison which says that the counter comes to `earlier` before `later`.
    fn in_order(&self, terms: &mut Terms, comparison: Op, earlier: Term, later: Term) -> Term {
        terms.node(comparison, &if self.counts_up { [earlier, later] } else { [later, earlier] })
    }
}
