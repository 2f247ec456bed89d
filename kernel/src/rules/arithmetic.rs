//! ARITH: comparisons of integers that cannot all be true, because a given combination of them is absurd.

use super::Derivation;
use crate::fault::{Fault, Result, fail, require};
use crate::op::Op;
use crate::terms::{Term, Terms};

/// Monomials and their coefficients. A monomial is a product of atoms in order of index, or `ONE`.
type Polynomial = Vec<(Term, i128)>;

const ONE: Term = Term::NONE;
pub const MAX_NESTED_PRODUCTS: usize = 64;

fn checked(value: Option<i128>) -> Result<i128> {
    value.map_or_else(|| fail(Fault::Limit { of: "integers of 128 bits" }), Ok)
}

impl Derivation {
    /// Each comparison is read as `p ≤ 0`, divided by the common factor of its variables' coefficients
    /// with the constant rounded up, and multiplied by its coefficient. The sum must be `c ≤ 0` with `c > 0`.
    #[expect(clippy::arithmetic_side_effects, reason = "a quotient by 2 or more has room for 1 more")]
    pub(super) fn arith(&mut self, coefficients: &[i64], comparisons: &[Term]) -> Result<()> {
        let mut sum = std::mem::take(&mut self.monomials);
        sum.clear();
        for (&coefficient, &comparison) in coefficients.iter().zip(comparisons) {
            let (start, (smaller, larger, gap)) = (sum.len(), self.sides(comparison, coefficient)?);
            sum.push((ONE, gap));
            add(&mut self.terms, &mut sum, &[(smaller, 1), (larger, -1)], 0)?;
            collect(&mut sum, start)?;
            let variables = sum[start..].iter().filter(|part| part.0 != ONE);
            let divisor = checked(variables.fold(0, |d, part| gcd(d, part.1.unsigned_abs())).max(1).try_into().ok())?;
            for (_, value) in &mut sum[start..] {
                if divisor > 1 {
                    *value = value.div_euclid(divisor) + i128::from(value.rem_euclid(divisor) != 0);
                }
                *value = checked(value.checked_mul(coefficient.unsigned_abs().into()))?;
            }
        }
        collect(&mut sum, 0)?;
        if !matches!(sum[..], [(ONE, 1..)]) {
            return fail(Fault::Operands { expected: "a combination in which all cancels but a positive constant" });
        }
        self.monomials = sum;
        Ok(())
    }

    /// Assumes `comparison`, and reads it as `smaller + gap ≤ larger`.
    /// An equality is read in the direction of its coefficient's sign.
    fn sides(&mut self, comparison: Term, coefficient: i64) -> Result<(Term, Term, i128)> {
        let negated = self.terms[comparison].op == Op::Not;
        let node = self.terms[if negated { self.terms[comparison].slots[0] } else { comparison }];
        let [left, right, _] = node.slots;
        self.assume(comparison);
        let sides = match (node.op, negated) {
            (Op::AtMost, false) => (left, right, 0),
            (Op::Less, false) => (left, right, 1),
            (Op::AtMost, true) => (right, left, 1),
            (Op::Less, true) => (right, left, 0),
            (Op::Same, false) if self.terms[left].ty == Term::INT => {
                // `≡` also holds of two undefined terms, which says nothing of their atoms.
                self.assume_defined(left)?;
                return Ok(if coefficient < 0 { (right, left, 0) } else { (left, right, 0) });
            }
            _ => return fail(Fault::Condition { expected: "a comparison of integers", found: comparison }),
        };
        require(coefficient >= 0, "no negative coefficient for an inequality", comparison).map(|()| sides)
    }
}

/// Appends the monomials of each term, times its factor.
#[expect(clippy::arithmetic_side_effects, reason = "a factor is 1 or -1, and a payload has 63 bits")]
fn add(terms: &mut Terms, sum: &mut Polynomial, parts: &[(Term, i128)], products: usize) -> Result<()> {
    let mut pending = Vec::new();
    let mut parts = parts.iter().copied();
    while let Some((term, factor)) = pending.pop().or_else(|| parts.next()) {
        terms.spend(4)?;
        let [left, right, _] = terms[term].slots;
        match terms[term].op {
            Op::Number => sum.push((ONE, factor * i128::from(terms[term].payload()))),
            Op::Negate => pending.push((left, -factor)),
            Op::Add => pending.extend([(left, factor), (right, factor)]),
            Op::Subtract => pending.extend([(left, factor), (right, -factor)]),
            Op::Multiply if products == MAX_NESTED_PRODUCTS => {
                return fail(Fault::Limit { of: "nested products" });
            }
            Op::Multiply => {
                let mut sides = [Vec::new(), Vec::new()];
                for (side, part) in sides.iter_mut().zip([(left, factor), (right, 1)]) {
                    add(terms, side, &[part], products + 1)?;
                    collect(side, 0)?;
                }
                for (a, b) in sides[0].iter().flat_map(|a| sides[1].iter().map(move |b| (a, b))) {
                    sum.push((multiply(terms, a.0, b.0)?, checked(a.1.checked_mul(b.1))?));
                }
            }
            _ => sum.push((term, factor)),
        }
    }
    Ok(())
}

#[expect(clippy::arithmetic_side_effects, reason = "the length of a list in memory")]
fn multiply(terms: &mut Terms, left: Term, right: Term) -> Result<Term> {
    let mut atoms = Vec::new();
    for mut monomial in [left, right].into_iter().filter(|&monomial| monomial != ONE) {
        while terms[monomial].op == Op::Multiply {
            atoms.push(terms[monomial].slots[1]);
            monomial = terms[monomial].slots[0];
        }
        atoms.push(monomial);
    }
    terms.spend(8 + atoms.len())?;
    atoms.sort_unstable();
    let times = |product, atom| if product == ONE { Ok(atom) } else { terms.make(Op::Multiply, &[product, atom]) };
    atoms.into_iter().try_fold(ONE, times)
}

/// Adds up like monomials from `start` on, and drops those that cancel.
#[expect(clippy::arithmetic_side_effects, reason = "positions in `sum`")]
fn collect(sum: &mut Polynomial, start: usize) -> Result<()> {
    sum[start..].sort_unstable();
    let mut kept = start;
    for index in start..sum.len() {
        let (monomial, mut value) = sum[index];
        if kept > start && sum[kept - 1].0 == monomial {
            kept -= 1;
            value = checked(value.checked_add(sum[kept].1))?;
        }
        sum[kept] = (monomial, value);
        kept += usize::from(value != 0);
    }
    sum.truncate(kept);
    Ok(())
}

#[expect(clippy::arithmetic_side_effects, reason = "`b` is not 0")]
fn gcd(a: u128, b: u128) -> u128 {
    if a == 1 || b == 0 { a } else { gcd(b, a % b) }
}
