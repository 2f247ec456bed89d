//! Products of atoms.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::literal::NodeId;

/// A product of atoms, in order. The empty product is 1.
pub type Monomial = SmallVec<[NodeId; 4]>;

pub fn product(left: &[NodeId], right: &[NodeId]) -> Monomial {
    let mut product = Monomial::from_slice(left);
    product.extend_from_slice(right);
    product.sort_unstable();
    product
}

/// What is left of `monomial` when it is divided by its greatest common divisor with `other`.
pub fn without(monomial: &[NodeId], other: &[NodeId]) -> Monomial {
    let mut left = Monomial::from_slice(monomial);
    for atom in other {
        if let Some(position) = left.iter().position(|own| own == atom) {
            left.remove(position);
        }
    }
    left
}

/// `monomial / divisor`, if that is a monomial.
pub fn quotient(monomial: &[NodeId], divisor: &[NodeId]) -> Option<Monomial> {
    if !divisor.iter().all(|atom| monomial.contains(atom)) {
        return None;
    }
    let left = without(monomial, divisor);
    (left.len() + divisor.len() == monomial.len()).then_some(left)
}

/// The graded lexicographic order. Multiplying two monomials by a third keeps their order, and no chain falls for ever.
pub fn compare(left: &[NodeId], right: &[NodeId]) -> Ordering {
    left.len().cmp(&right.len()).then_with(|| left.iter().rev().cmp(right.iter().rev()))
}
