//! Repairs a solution of the simplex that is no model of the whole assignment.
//!
//! The solution may give an integer a fractional value. It may also give the same value to two integers that the
//! e-graph has apart, or has not compared. Each of these is repaired by a case split: the first as in branch and bound,
//! and the others as in de Moura and Bjørner, "Model-based Theory Combination", 2008.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::linear::Linear;

use super::Arithmetic;
use super::terms::{number, term_of};
use crate::config::simplex::VALUES_BRANCHED_ON;
use crate::core::Core;
use crate::literal::{Lit, NodeId};
use crate::simplex::{Entry, Fraction, Overflow, Unknown};
use crate::theories::rows::row_of;

/// An integer that is an operand of another theory's term.
#[derive(PartialEq, Eq, Hash)]
struct SharedValue {
    op: Op,
    position: usize,
    value: Fraction,
}

/// Whether it matters to another theory which of the integer operands of such terms are equal.
pub fn shares_integers(op: Op) -> bool {
    use Op::*;
    matches!(op, Element | In | Arguments | Lookup | Index | Unit | Divide | Remainder | Store | Narrow)
}

impl Arithmetic {
    /// The value that the simplex gives the class of `node`, if it can speak of it.
    pub fn value_of_class(&mut self, core: &mut Core, node: NodeId) -> Option<Fraction> {
        let member = self.members(core, node).next()?;
        let polynomial = self.polynomials.of(core, member).ok()?;
        self.constraints.evaluate(&polynomial).ok()
    }

    /// The value that the simplex gives a sum, if it can speak of all its atoms.
    pub fn value_of_sum(&mut self, core: &mut Core, sum: &Linear) -> Option<Fraction> {
        let mut total = Fraction::from(i128::from(sum.constant()));
        for (atom, coefficient) in sum.summands() {
            let value = self.value_of_class(core, core.find(atom)?)?;
            total = total.plus(value.times(Fraction::from(i128::from(coefficient))).ok()?).ok()?;
        }
        Some(total)
    }

    /// Requires that two integers which differ be ordered one way or the other, if the simplex has them equal.
    ///
    /// So too if it has them a fraction apart. With `(2 * i + 1) / 2` and `i` that is a conflict at once, where to
    /// branch on each by itself would go through all values of `i`.
    pub fn order_unequal_integers(&mut self, core: &mut Core, relevant: &[NodeId]) {
        for &equality in relevant {
            if core.op_of(equality) != Op::Same || core.value(equality) != Some(false) {
                continue;
            }
            let [left, right] = core.sides(equality);
            if core.type_of(left) == Term::INT
                && let Some(value) = self.value_of_class(core, left)
                && let Some(other) = self.value_of_class(core, right)
                && (value == other || value.minus(other).is_ok_and(|gap| !gap.is_whole()))
            {
                core.require_axiom_for_pair([left, right], axiom::trichotomy(core.term(left), core.term(right)));
            }
        }
    }

    /// Splits on the equality of integers that have the same value and stand in like places, such as `i` and `j` in
    /// `a[i]` and `b[j]`.
    pub fn share_equal_integers(&mut self, core: &mut Core, relevant: &[NodeId]) {
        let mut first_with: FxHashMap<SharedValue, NodeId> = FxHashMap::default();
        for &parent in relevant {
            let op = core.op_of(parent);
            if !shares_integers(op) {
                continue;
            }
            for position in 0..core.egraph().operands(parent).len() {
                let operand = core.egraph().operands(parent)[position];
                if core.type_of(operand) != Term::INT {
                    continue;
                }
                let Some(value) = self.value_of_class(core, operand) else { continue };
                let first = *first_with.entry(SharedValue { op, position, value }).or_insert(operand);
                if !core.are_equal(first, operand) {
                    core.inherit_generation(&[first, operand]);
                    let equality = core.same(core.term(first), core.term(operand));
                    split_on(core, equality);
                }
            }
        }
    }

    /// Splits on the equality of two pointers that lie in one row and whose offsets have the same value.
    pub fn share_equal_offsets(&mut self, core: &mut Core, relevant: &[NodeId]) {
        let mut first_at: FxHashMap<(NodeId, Fraction), NodeId> = FxHashMap::default();
        for &offset in relevant {
            if core.op_of(offset) != Op::Offset {
                continue;
            }
            let pointer = core.inner(offset);
            let (Some(row), Some(value)) = (row_of(core, pointer), self.value_of_class(core, offset)) else { continue };
            let first = *first_at.entry((row, value)).or_insert(pointer);
            if !core.are_equal(first, pointer) {
                core.require_axiom_for_pair([first, pointer], axiom::row_ext(core.term(first), core.term(pointer)));
            }
        }
    }

    /// Finds a whole combination of integers that has a fractional value `v`, and splits on whether it is at most
    /// `⌊v⌋`.
    pub fn branch_on_fraction(&mut self, core: &mut Core) {
        let is_fractional =
            |&unknown: &Unknown| !self.constraints.simplex.value(unknown).is_whole() && self.is_in_use(core, unknown);
        let Some(unknown) = self.constraints.meanings().indices().find(is_fractional) else { return };
        if !self.nonlinear.allows_branch() {
            return;
        }
        match self.branching_bound(core, unknown) {
            Ok(bound) => split_on(core, bound),
            Err(Overflow) => self.overflowed = true,
        }
    }

    /// Whether all atoms of an unknown are relevant and defined.
    fn is_in_use(&self, core: &Core, unknown: Unknown) -> bool {
        self.constraints.meanings()[unknown].atoms().all(|atom| core.is_relevant(atom) && core.is_defined(atom))
    }

    /// The comparison to split on, for an unknown with a fractional value.
    ///
    /// With `x = y + z/2` and no bounds on `y`, a split on `x` alone never ends: `x` follows `y` for ever. So each
    /// whole multiple of such an unknown is taken over to the left, and the split is on `x - y`. If `y` is a byte or a
    /// word, the splits on `x` would end, but too late, so it is taken over too.
    fn branching_bound(&self, core: &mut Core, unknown: Unknown) -> Result<Term, Overflow> {
        let simplex = &self.constraints.simplex;
        let meanings = self.constraints.meanings();
        let mut sum = meanings[unknown].clone();
        let mut value = simplex.value(unknown);
        for &Entry { unknown: other, factor } in simplex.row(unknown).unwrap_or_default() {
            if factor.is_whole() && !simplex.is_narrower_than(other, VALUES_BRANCHED_ON) && self.is_in_use(core, other)
            {
                sum.add_scaled(factor.negated()?.numerator(), &meanings[other])?;
                value = value.minus(simplex.value(other).times(factor)?)?;
            }
        }
        let sum = term_of(core, &sum);
        let bound = number(core, value.floor());
        Ok(core.node(Op::AtMost, &[sum, bound]))
    }
}

/// Makes the search decide a formula, and try first that it is true.
pub fn split_on(core: &mut Core, formula: Term) {
    let atom = core.attach(formula);
    core.require_split(Lit::new(atom, true));
}
