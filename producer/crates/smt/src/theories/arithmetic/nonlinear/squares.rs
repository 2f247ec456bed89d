//! The squares that may refute a fact, since no square is negative.

use indexmap::IndexSet;
use num_integer::Integer;
use rustc_hash::FxBuildHasher;

use super::super::facts::{FactId, Facts, Reason, Relation};
use super::super::monomial::Monomial;
use super::super::polynomial::Polynomial;
use crate::simplex::Overflow;

type Roots = IndexSet<Polynomial, FxBuildHasher>;

/// Adds the facts that some squares are not negative: those that the `problem` has, and those that complete it.
pub fn squares(facts: &mut Facts, problem: impl Iterator<Item = FactId>) -> Vec<FactId> {
    let mut roots = Roots::default();
    for fact in problem {
        let polynomial = &facts[fact].polynomial;
        roots.extend(polynomial.nonlinear_monomials().flat_map(roots_in).map(Polynomial::of));
        if polynomial.degree() == 2 {
            // The squares that were found before an overflow are as good as any.
            complete_squares(polynomial, -1, &mut roots).ok();
            if facts[fact].relation == Relation::Zero {
                complete_squares(polynomial, 1, &mut roots).ok();
            }
        }
    }
    let add_square = |root: Polynomial| {
        let square = root.times(&root).ok()?;
        Some(facts.add(square, Relation::NotNegative, Reason::Square(root)))
    };
    roots.into_iter().filter_map(add_square).collect()
}

/// The greatest monomial whose square divides `monomial`, unless that is 1. For `x·x·x·y·y·z` it is `x·y`.
fn roots_in(monomial: &Monomial) -> Option<Monomial> {
    let powers = monomial.chunk_by(|one, other| one == other);
    let root: Monomial = powers.flat_map(|power| &power[..power.len() / 2]).copied().collect();
    (!root.is_empty()).then_some(root)
}

/// Writes `sign × quadratic` as a sum of squares as far as that goes, by Lagrange's method. If it is `a·x² + b·x + c`
/// with `a > 0`, then `4a` times it is `(2a·x + b)² + (4a·c - b²)`, and the second summand has no `x`.
fn complete_squares(quadratic: &Polynomial, sign: i128, roots: &mut Roots) -> Result<(), Overflow> {
    let mut rest = quadratic.scaled(sign)?;
    loop {
        let is_square = |monomial: &Monomial| monomial.len() == 2 && monomial[0] == monomial[1];
        let Some((square, a)) = rest.summands().find(|&(monomial, a)| a > 0 && is_square(monomial)) else {
            return Ok(());
        };
        let atom = Monomial::from_slice(&square[..1]);
        let mut root = rest.cofactor(&atom);
        root.add_scaled(a, &Polynomial::of(atom))?;
        rest = rest.scaled(a.checked_mul(4).ok_or(Overflow)?)?;
        rest.add_product(&root.scaled(-1)?, &root)?;
        rest.divide(rest.content().gcd(&rest.offset()));
        root.divide(root.content().gcd(&root.offset()));
        roots.insert(root);
    }
}
