//! How a fold joins what its turns give.

use scopecert_kernel::internals::{Op, Term, Terms};

use super::body::Body;
use crate::build::Build;
use crate::guards::Guard;
use crate::view::View;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Join {
    Sum,
    /// By `&&`.
    All,
    /// By `||`.
    Any,
    Union,
    /// It may pick the greatest element, or the least.
    Extreme,
}

impl Body {
    /// The join that the function seems to have, and what one turn gives. `bound` is the test of the limit.
    pub fn join(&self, terms: &mut Terms, bound: Guard) -> Option<(Join, Term)> {
        if let Some(summand) = self.summand(terms) {
            return Some((Join::Sum, summand));
        }
        if !self.accumulators.is_empty() {
            return None;
        }
        let ty = terms.ty(self.term);
        let (join, neutral) = match terms.op(ty) {
            Op::BoolType if value_at_limit(terms, self.term, bound)? => (Join::All, Term::TRUE),
            Op::BoolType => (Join::Any, Term::FALSE),
            Op::SetType => (Join::Union, terms.node(Op::Empty, &[ty])),
            Op::IntType => return Some((Join::Extreme, self.element(terms)?)),
            _ => return None,
        };
        let turn = terms.replaced(self.term, |terms, part| self.is_recursive_call(terms, part).then_some(neutral));
        Some((join, turn))
    }

    /// The first integer that it reads by the counter.
    fn element(&self, terms: &mut Terms) -> Option<Term> {
        let read = self.reads.iter().find(|read| terms.mentions(read.term, self.counter))?.term;
        match terms.op(terms.ty(read)) {
            Op::IntType => Some(read),
            Op::SignedType | Op::UnsignedType => Some(terms.node(Op::Widen, &[read])),
            _ => None,
        }
    }

    /// The body with 0 for what the other turns add, if the function looks like a sum.
    fn summand(&self, terms: &mut Terms) -> Option<Term> {
        let body = self.term;
        let accumulator = match self.accumulators[..] {
            [] => None,
            [(position, parameter)] if terms.ty(parameter) == Term::INT => Some((position, parameter)),
            _ => return None,
        };
        if terms.ty(body) != Term::INT || !self.only_adds(terms, body) {
            return None;
        }
        let zero = terms.number(0);
        let turn = terms.replaced(body, |terms, part| {
            let rest = || accumulator.map_or(zero, |(position, _)| terms.arguments(part)[position]);
            self.is_recursive_call(terms, part).then(rest)
        });
        Some(accumulator.map_or(turn, |(_, parameter)| terms.substituted(turn, &[(parameter, zero)])))
    }

    /// Whether `term` does nothing but add to what the other turns give.
    fn only_adds(&self, terms: &Terms, term: Term) -> bool {
        let is_own = |part: Term| !self.depends_on_others(terms, part);
        match terms.view(term) {
            _ if is_own(term) => true,
            View::Add(a, b) if is_own(a) => self.only_adds(terms, b),
            View::Add(a, b) | View::Subtract(a, b) => is_own(b) && self.only_adds(terms, a),
            View::If { condition, then, otherwise } => {
                // A function that stops at what it reads, as a search does, is no sum.
                let may_stop = (is_own(then) || is_own(otherwise)) && self.reads_by_counter(terms, condition);
                is_own(condition) && !may_stop && self.only_adds(terms, then) && self.only_adds(terms, otherwise)
            }
            View::Call { .. } if self.is_recursive_call(terms, term) => {
                terms.arguments(term).into_iter().all(|argument| self.only_adds(terms, argument))
            }
            View::Variable(_) => true,
            _ => false,
        }
    }
}

/// The value of a formula where the test of `bound` fails, if that settles it.
fn value_at_limit(terms: &Terms, formula: Term, bound: Guard) -> Option<bool> {
    let value = |part: Term| value_at_limit(terms, part, bound);
    match terms.view(formula) {
        _ if formula == bound.test => Some(!bound.value),
        View::True => Some(true),
        View::False => Some(false),
        View::If { condition, then, otherwise } if condition == bound.test => {
            value(if bound.value { otherwise } else { then })
        }
        View::Or(a, _) => value(a).filter(|&holds| holds),
        View::And(a, _) => value(a).filter(|&holds| !holds),
        View::Implies(a, _) => value(a).filter(|&holds| !holds).map(|_| true),
        View::Not(a) => value(a).map(|holds| !holds),
        _ => None,
    }
}

/// The least and the greatest value of a term that only adds numbers and chooses among them.
pub fn extremes(terms: &Terms, term: Term) -> Option<(u64, u64)> {
    match terms.view(term) {
        View::Number(value) => Some((value, value)),
        View::Add(a, b) => {
            let (a, b) = (extremes(terms, a)?, extremes(terms, b)?);
            Some((a.0.checked_add(b.0)?, a.1.checked_add(b.1)?))
        }
        View::If { then, otherwise, .. } => {
            let (a, b) = (extremes(terms, then)?, extremes(terms, otherwise)?);
            Some((a.0.min(b.0), a.1.max(b.1)))
        }
        _ => None,
    }
}
