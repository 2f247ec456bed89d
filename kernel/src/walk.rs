//! Walks over terms: substitution, binders and occurrence.
//!
//! All go through `rewrite`, which visits a shared node once and keeps its own stack, so that
//! neither sharing nor depth can hurt.

use crate::fault::{Fault, Result, fail, require, same};
use crate::op::Op;
use crate::terms::{MAX_BINDERS, Term, Terms, has};

/// What a walk made of a node, under how many binders.
#[derive(Clone, Copy, Default)]
pub(crate) struct Visit {
    walk: u64,
    binders: u32,
    result: Term,
}

/// A node, the binders above it, its slots, and how many of them are mapped.
pub(crate) type Frame = (Term, u32, [Term; 3], usize);

impl Terms {
    /// Maps `root` from the leaves up. `enter` may answer for a whole node, given the number of binders
    /// above it; otherwise `leave` gets the node and its slots, with each operand already mapped.
    pub fn rewrite(
        &mut self,
        root: Term,
        mut enter: impl FnMut(&mut Terms, Term, u32) -> Result<Option<Term>>,
        mut leave: impl FnMut(&mut Terms, Term, [Term; 3]) -> Result<Term>,
    ) -> Result<Term> {
        self.walks += 1;
        let walk = self.walks;
        self.visits.resize(self.visits.len().max(root.0 as usize + 1), Visit::default());
        let mut frames = std::mem::take(&mut self.frames);
        let (mut term, mut binders) = (root, 0);
        loop {
            self.spend(1)?;
            let visit = self.visits[term.0 as usize];
            let known = visit.walk == walk && visit.binders == binders;
            let mut result = if known { Some(visit.result) } else { enter(self, term, binders)? };
            if result.is_none() {
                frames.push((term, binders, self[term].slots, 0));
            }
            loop {
                let Some((parent, above, slots, done)) = frames.last_mut() else {
                    self.frames = frames;
                    return Ok(result.unwrap_or(root));
                };
                if let Some(mapped) = result {
                    slots[*done] = mapped;
                    *done += 1;
                }
                if let Some(&operand) = self[*parent].operands().get(*done) {
                    (term, binders) = (operand, *above + u32::from(self[*parent].op.binds()));
                    break;
                }
                let mapped = leave(self, *parent, *slots)?;
                self.visits[parent.0 as usize] = Visit { walk, binders: *above, result: mapped };
                result = Some(mapped);
                frames.pop();
            }
            if binders > MAX_BINDERS {
                return fail(Fault::Limit { of: "nested binders" });
            }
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
