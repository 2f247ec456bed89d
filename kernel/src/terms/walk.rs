//! Walks over terms: substitution, binding and opening, and tests of which variables occur.
//!
//! All go through `rewrite`. It remembers its results, so a shared node is not walked once for each path to it, and it
//! keeps its own stack, so a deep term cannot overflow the machine's.

use super::scratch::{Frame, Visit};
use super::store::Terms;
use crate::fault::{Fault, Result, fail, require, same};
use crate::node::{MAX_BINDERS, Term, has};
use crate::op::Op;

impl Terms {
    /// Maps `root` to another node, from the leaves up.
    ///
    /// On the way down, `enter` gets each node and the number of binders above it. If it returns a result, that is the
    /// result for the whole node. Otherwise the operands are mapped first, and `leave` computes the result from the
    /// node and its slots, in which each operand has been replaced by its result.
    #[expect(clippy::arithmetic_side_effects, reason = "there are fewer than 2^31 terms, and at most 1000 binders")]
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
        // Operands are stored before their node, so the walk meets no node beyond the root.
        self.last_visit.resize(self.last_visit.len().max(root.0 as usize + 1), 0);
        // If `enter` or `leave` starts another walk, that one finds the spare taken and allocates its own.
        let mut walk = std::mem::take(&mut self.spare_walk);
        let mut frame = Frame { node: root, binders: 0, slots: self[root].slots, mapped: 0 };
        loop {
            if let Some(&operand) = self[frame.node].operands().get(frame.mapped) {
                // Map the next operand: at once if its result is known, and otherwise by going down into it.
                let binders = if self[frame.node].op.binds() { frame.binders + 1 } else { frame.binders };
                if binders > MAX_BINDERS {
                    return fail(Fault::Limit { of: "nested binders" });
                }
                self.spend(1)?;
                if let Some(result) = walk.recall(&self.last_visit, operand, binders) {
                    frame.advance(result);
                } else if let Some(result) = enter(self, operand, binders)? {
                    frame.advance(result);
                } else {
                    walk.ancestors.push(frame);
                    frame = Frame { node: operand, binders, slots: self[operand].slots, mapped: 0 };
                }
            } else {
                // All operands are mapped. Finish the node, and go back up to its parent.
                let result = leave(self, frame.node, frame.slots)?;
                let Some(parent) = walk.ancestors.pop() else {
                    walk.visits.clear();
                    self.spare_walk = walk;
                    return Ok(result);
                };
                walk.remember(&mut self.last_visit, Visit { node: frame.node, binders: frame.binders, result });
                frame = parent;
                frame.advance(result);
            }
        }
    }

    /// `term[v₁/x₁, …, vₖ/xₖ]`, for the pairs `(xᵢ, vᵢ)`. Each `xᵢ` is a logical variable, a local or `now`.
    ///
    /// All are replaced at once. If a variable is listed twice, its first pair counts.
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Result<Term> {
        // A node with none of these flags contains none of the variables, so it stays as it is.
        let mut flags = 0;
        for &(variable, value) in pairs {
            require(matches!(self[variable].op, Op::Variable | Op::Now | Op::Local), "a variable", variable)?;
            same("type of a variable's value", self[variable].ty, self.printable_type(value))?;
            flags |= self[variable].flags & (has::NOW | has::VARIABLE | has::PROCEDURE);
        }
        self.spend(pairs.len())?;
        let enter = |terms: &mut Terms, node: Term, binders: u32| match terms[node].op {
            Op::Variable | Op::Now | Op::Local => {
                terms.spend(pairs.len())?;
                let value = pairs.iter().find(|&&(variable, _)| variable == node).map_or(node, |&(_, value)| value);
                require(binders == 0 || terms[value].open == 0, "a term that no binder would capture", value)?;
                Ok(Some(value))
            }
            _ if terms.has(node, flags) => Ok(None),
            _ => Ok(Some(node)),
        };
        self.rewrite(term, enter, Terms::rebuild)
    }

    /// The type of a term. For any other node it is `no-types`, which no variable has and which a fault can print.
    fn printable_type(&self, node: Term) -> Term {
        if self[node].ty == Term::NONE { Term::NO_TYPES } else { self[node].ty }
    }

    /// Applies `replace` to each bound variable in the body of a binder that belongs to that binder.
    fn replace_bound(&mut self, body: Term, replace: impl Fn(&Terms, Term) -> Result<Term>) -> Result<Term> {
        let enter = |terms: &mut Terms, node: Term, binders: u32| match terms[node] {
            // Every bound variable in this node belongs to a binder within the body.
            other if u32::from(other.open) <= binders => Ok(Some(node)),
            bound if bound.op == Op::Bound && bound.payload() == binders.into() => replace(terms, node).map(Some),
            _ => Ok(None),
        };
        self.rewrite(body, enter, Terms::rebuild)
    }

    /// `open(binder, value)`: the body of a closed binder, with the closed term `value` for its variable.
    pub fn open(&mut self, binder: Term, value: Term) -> Result<Term> {
        let [ty, body, _] = self[binder].slots;
        same("type of an instance", ty, self.printable_type(value))?;
        self.replace_bound(body, |_, _| Ok(value))
    }

    /// Requires that each bound variable that belongs to `binder` states the binder's type.
    pub(crate) fn check_binder(&mut self, binder: Term) -> Result<()> {
        let [ty, body, _] = self[binder].slots;
        self.replace_bound(body, |terms, bound| same("type of a bound variable", ty, terms[bound].ty).map(|()| bound))?;
        Ok(())
    }

    /// `∀variable. body`, for a closed body and a logical variable. `now` cannot be bound.
    pub fn forall(&mut self, variable: Term, body: Term) -> Result<Term> {
        let [ty, ..] = self.unpack(Op::Variable, variable, "a logical variable")?;
        let enter = |terms: &mut Terms, node: Term, binders: u32| {
            if node == variable {
                return terms.leaf(Op::Bound, ty, binders.into()).map(Some);
            }
            Ok(terms.unchanged_without(has::VARIABLE, node))
        };
        let body = self.rewrite(body, enter, Terms::rebuild)?;
        self.make(Op::Forall, &[ty, body])
    }

    /// `∃variable. body`, which is `¬∀variable. ¬body`.
    pub fn exists(&mut self, variable: Term, body: Term) -> Result<Term> {
        let negated = self.not(body)?;
        let for_none = self.forall(variable, negated)?;
        self.not(for_none)
    }

    /// Requires that every logical variable in `term` is `allowed`. `expected` describes such a variable.
    pub fn only_variables(
        &mut self,
        term: Term,
        expected: &'static str,
        allowed: impl Fn(&Terms, Term) -> bool,
    ) -> Result<()> {
        let enter = |terms: &mut Terms, node: Term, _| {
            require(terms[node].op != Op::Variable || allowed(terms, node), expected, node)?;
            Ok(terms.unchanged_without(has::VARIABLE, node))
        };
        self.rewrite(term, enter, |_, node, _| Ok(node))?;
        Ok(())
    }

    /// Requires that `variable` is a logical variable that none of `terms` contains.
    pub(crate) fn require_fresh(&mut self, variable: Term, terms: &[Term]) -> Result<()> {
        self.unpack(Op::Variable, variable, "a logical variable")?;
        terms.iter().try_for_each(|&term| self.only_variables(term, "a new variable", |_, found| found != variable))
    }

    /// An answer for the `enter` of a walk: go into `node` if it has one of `flags`, and otherwise leave it as it is.
    pub(super) fn unchanged_without(&self, flags: u8, node: Term) -> Option<Term> {
        if self.has(node, flags) { None } else { Some(node) }
    }
}
