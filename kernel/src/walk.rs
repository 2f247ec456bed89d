//! Walks over terms: substitution, binders and occurrence.
//!
//! All go through `rewrite`, which visits a shared node once and keeps its own stack, so that
//! neither sharing nor depth can hurt.

use crate::fault::{Fault, Result, fail, require, same};
use crate::op::Op;
use crate::terms::{MAX_BINDERS, Term, Terms, has};

/// What a walk made of a node, under how many binders.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    node: Term,
    binders: u32,
    result: Term,
}

/// A node, the binders above it, its slots, and how many of them are mapped.
pub(crate) type Frame = (Term, u32, [Term; 3], usize);

impl Terms {
    /// Maps `root` from the leaves up. `enter` may answer for a whole node, given the number of binders
    /// above it; otherwise `leave` gets the node and its slots, with each operand already mapped.
    #[expect(clippy::arithmetic_side_effects, reason = "fewer than 2^31 terms, 1000 binders, 3 operands")]
    pub fn rewrite(
        &mut self,
        root: Term,
        mut enter: impl FnMut(&mut Terms, Term, u32) -> Result<Option<Term>>,
        mut leave: impl FnMut(&mut Terms, Term, [Term; 3]) -> Result<Term>,
    ) -> Result<Term> {
        self.spend(1)?;
        if let Some(result) = enter(self, root, 0)? {
            return Ok(result);
        }
        self.last_visit.resize(self.last_visit.len().max(root.0 as usize + 1), 0);
        // A walk within this one gets lists of its own.
        let (mut frames, mut visits) = std::mem::take(&mut self.walk_lists);
        let (mut term, mut above, mut slots, mut done) = (root, 0, self[root].slots, 0);
        loop {
            if let Some(&operand) = self[term].operands().get(done) {
                let binders = above + u32::from(self[term].op.binds());
                if binders > MAX_BINDERS {
                    return fail(Fault::Limit { of: "nested binders" });
                }
                self.spend(1)?;
                let answer = match visits.get(self.last_visit[operand.0 as usize] as usize) {
                    Some(visit) if visit.node == operand && visit.binders == binders => Some(visit.result),
                    _ => enter(self, operand, binders)?,
                };
                if let Some(result) = answer {
                    (slots[done], done) = (result, done + 1);
                } else {
                    frames.push((term, above, slots, done));
                    (term, above, slots, done) = (operand, binders, self[operand].slots, 0);
                }
                continue;
            }
            let visit = Visit { node: term, binders: above, result: leave(self, term, slots)? };
            let Some(parent) = frames.pop() else {
                visits.clear();
                self.walk_lists = (frames, visits);
                return Ok(visit.result);
            };
            match visits.get_mut(self.last_visit[term.0 as usize] as usize) {
                Some(earlier) if earlier.node == term => *earlier = visit,
                _ => {
                    self.last_visit[term.0 as usize] = visits.len() as u32;
                    visits.push(visit);
                }
            }
            (term, above, slots, done) = parent;
            (slots[done], done) = (visit.result, done + 1);
        }
    }

    /// `term` with other slots.
    #[inline(always)]
    pub fn rebuild(&mut self, term: Term, slots: [Term; 3]) -> Result<Term> {
        if slots == self[term].slots { Ok(term) } else { self.intern(self[term].op, slots) }
    }

    /// Replaces the variables among `pairs`, `now` included, all at once. The first pair for a variable counts.
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Result<Term> {
        let mut flags = 0;
        for &(variable, value) in pairs {
            require(matches!(self[variable].op, Op::Variable | Op::Now), "a variable", variable)?;
            same("type of a variable's value", self[variable].ty, self.type_or_self(value))?;
            flags |= self[variable].flags & (has::NOW | has::VARIABLE);
        }
        self.spend(pairs.len())?;
        let enter = |terms: &mut Terms, node: Term, binders: u32| {
            if !matches!(terms[node].op, Op::Variable | Op::Now) {
                return Ok((!terms.has(node, flags)).then_some(node));
            }
            terms.spend(pairs.len())?;
            let value = pairs.iter().find(|pair| pair.0 == node).map_or(node, |pair| pair.1);
            require(binders == 0 || terms[value].open == 0, "a term that no binder would capture", value)?;
            Ok(Some(value))
        };
        self.rewrite(term, enter, Terms::rebuild)
    }

    fn type_or_self(&self, node: Term) -> Term {
        if self[node].ty == Term::NONE { Term::NO_TYPES } else { self[node].ty }
    }

    /// Applies `replace` to each occurrence in `body` of the variable that a binder around it would bind.
    fn at_bound(&mut self, body: Term, replace: impl Fn(&Terms, Term) -> Result<Term>) -> Result<Term> {
        let enter = |terms: &mut Terms, node: Term, binders: u32| match terms[node] {
            other if u32::from(other.open) <= binders => Ok(Some(node)),
            bound if bound.op == Op::Bound && bound.payload() == binders.into() => replace(terms, node).map(Some),
            _ => Ok(None),
        };
        self.rewrite(body, enter, Terms::rebuild)
    }

    /// The body of a closed binder, with the closed term `value` for its variable.
    pub fn open(&mut self, binder: Term, value: Term) -> Result<Term> {
        same("type of an instance", self[binder].slots[0], self.type_or_self(value))?;
        self.at_bound(self[binder].slots[1], |_, _| Ok(value))
    }

    /// A bound variable states its type, which must be its binder's.
    pub(crate) fn check_binder(&mut self, binder: Term) -> Result<Term> {
        let [ty, body, _] = self[binder].slots;
        self.at_bound(body, |terms, bound| same("type of a bound variable", ty, terms[bound].ty).map(|()| bound))
    }

    /// `∀variable. body`, of a closed body. `now` is not a variable that can be bound.
    pub fn forall(&mut self, variable: Term, body: Term) -> Result<Term> {
        let [ty, ..] = self.unpack(Op::Variable, variable, "a logical variable")?;
        let enter = |terms: &mut Terms, node: Term, binders: u32| {
            if node == variable {
                return terms.leaf(Op::Bound, ty, binders.into()).map(Some);
            }
            Ok((!terms.has(node, has::VARIABLE)).then_some(node))
        };
        let body = self.rewrite(body, enter, Terms::rebuild)?;
        self.make(Op::Forall, &[ty, body])
    }

    /// `∃variable. body`, which is `¬∀variable. ¬body`.
    pub fn exists(&mut self, variable: Term, body: Term) -> Result<Term> {
        let negated = self.not(body)?;
        let none = self.forall(variable, negated)?;
        self.not(none)
    }

    /// Requires `allowed` of every logical variable in `term`.
    pub fn only_variables(
        &mut self,
        term: Term,
        expected: &'static str,
        allowed: impl Fn(&Terms, Term) -> bool,
    ) -> Result<()> {
        let enter = |terms: &mut Terms, node: Term, _| {
            require(terms[node].op != Op::Variable || allowed(terms, node), expected, node)?;
            Ok((!terms.has(node, has::VARIABLE)).then_some(node))
        };
        self.rewrite(term, enter, |_, node, _| Ok(node)).map(drop)
    }

    /// Requires that `variable` is a logical variable that is free in none of `terms`.
    pub(crate) fn fresh(&mut self, variable: Term, terms: &[Term]) -> Result<()> {
        self.unpack(Op::Variable, variable, "a logical variable")?;
        terms.iter().try_for_each(|&term| self.only_variables(term, "a new variable", |_, found| found != variable))
    }
}
