//! Writes numbers and polynomials as terms.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;

use super::polynomial::Polynomial;
use crate::core::Core;

/// The base in which a number is written that is too large for one literal, or for one coefficient of ARITH.
pub const RADIX: i64 = 1 << 62;

/// A literal, or else `high * RADIX + low`.
pub fn number(core: &mut Core, value: i128) -> Term {
    if let Ok(small) = i64::try_from(value)
        && small != i64::MIN
    {
        return core.number(small);
    }
    let radix = i128::from(RADIX);
    let [high, radix, low] = [value.div_euclid(radix), radix, value.rem_euclid(radix)].map(|part| number(core, part));
    let shifted = core.node(Op::Multiply, &[high, radix]);
    core.node(Op::Add, &[shifted, low])
}

pub fn term_of(core: &mut Core, polynomial: &Polynomial) -> Term {
    let mut summands = Vec::new();
    for (monomial, coefficient) in polynomial.summands() {
        let mut factors: Vec<Term> = monomial.iter().map(|&atom| core.term(atom)).collect();
        if coefficient != 1 || factors.is_empty() {
            factors.insert(0, number(core, coefficient));
        }
        summands.extend(factors.into_iter().reduce(|left, right| core.node(Op::Multiply, &[left, right])));
    }
    let sum = summands.into_iter().reduce(|left, right| core.node(Op::Add, &[left, right]));
    sum.unwrap_or_else(|| core.number(0))
}
