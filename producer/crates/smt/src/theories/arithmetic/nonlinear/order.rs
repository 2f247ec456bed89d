//! Which atom an equation eliminates, or else which monomial it rewrites.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::super::monomial::{self, Monomial};
use super::super::polynomial::Polynomial;
use crate::literal::NodeId;

#[derive(Default)]
pub struct Order {
    /// The atoms of products. To replace one may raise the degree of other facts.
    pub factors: FxHashSet<NodeId>,
    /// The quotients and the atoms of their divisors. Rules rewrite towards these: `a·b - m·q = 0` replaces `a·b`. So
    /// the normal form of a multiple of `m` shows that it is one.
    pub of_divisions: FxHashSet<NodeId>,
}

impl Order {
    /// The atom for which to solve an equation, if there is one.
    pub fn atom_to_eliminate(&self, equation: &Polynomial) -> Option<NodeId> {
        let rank = |atom: &NodeId| (!self.of_divisions.contains(atom), !self.factors.contains(atom), *atom);
        equation.isolated_atoms().max_by_key(rank)
    }

    pub fn greatest_monomial(&self, equation: &Polynomial) -> Monomial {
        let monomials = equation.summands().map(|(monomial, _)| monomial);
        monomials.max_by(|one, other| self.compare(one, other)).cloned().unwrap_or_default()
    }

    /// A block order: the atoms of divisions count only where the others are the same.
    fn compare(&self, one: &Monomial, other: &Monomial) -> Ordering {
        let plain = |monomial: &Monomial| -> Monomial {
            monomial.iter().copied().filter(|atom| !self.of_divisions.contains(atom)).collect()
        };
        monomial::compare(&plain(one), &plain(other)).then_with(|| monomial::compare(one, other))
    }
}
