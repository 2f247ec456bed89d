//! ARITH: some comparisons of integers cannot all be true, because a given combination of them is absurd.

use super::derivation::Derivation;
use crate::fault::{Fault, Result, fail, require};
use crate::op::Op;
use crate::terms::{Term, Terms};

/// `coefficient · term`
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Summand {
    term: Term,
    coefficient: i128,
}

/// A sum in which each term is a monomial: `ONE`, or a product `(a₁ * a₂) * …` of atoms in the order of the table.
/// An atom is an integer term whose operator is none of `number`, `neg`, `+`, `-` and `*`.
type Polynomial = Vec<Summand>;

/// The monomial with no atoms. Its coefficient is the polynomial's constant.
const ONE: Term = Term::NONE;
const MAX_NESTED_PRODUCTS: usize = 64;

/// `smaller + gap ≤ larger`
struct Inequality {
    smaller: Term,
    gap: i128,
    larger: Term,
}

impl Derivation {
    /// ARITH
    ///
    /// ```text
    /// A₁, …, Aₖ ⊢    if |c₁|·P₁ + … + |cₖ|·Pₖ is a positive constant
    /// ```
    ///
    /// Each comparison `Aᵢ` says that a polynomial is at most 0, and `Pᵢ` is that polynomial after [`tighten`].
    /// For each `Aᵢ` that is `a ≡ b`, the conclusion also has `defined(a)` on the left.
    pub(super) fn arith(&mut self, multipliers: &[i64], comparisons: &[Term]) -> Result<()> {
        // With this much room, most steps allocate only once for each list.
        let mut sum = Polynomial::with_capacity(32);
        let mut polynomial = Polynomial::with_capacity(32);
        for (&multiplier, &comparison) in multipliers.iter().zip(comparisons) {
            let Inequality { smaller, gap, larger } = self.assume_comparison(comparison, multiplier)?;
            polynomial.push(Summand { term: ONE, coefficient: gap });
            multiply_out(&mut self.terms, Summand { term: smaller, coefficient: 1 }, 0, &mut polynomial)?;
            multiply_out(&mut self.terms, Summand { term: larger, coefficient: -1 }, 0, &mut polynomial)?;
            collect_like_terms(&mut polynomial)?;
            tighten(&mut polynomial)?;
            for Summand { term, coefficient } in polynomial.drain(..) {
                let coefficient = checked(coefficient.checked_mul(multiplier.unsigned_abs().into()))?;
                sum.push(Summand { term, coefficient });
            }
        }
        collect_like_terms(&mut sum)?;
        match sum[..] {
            [Summand { term: ONE, coefficient }] if coefficient > 0 => Ok(()),
            _ => fail(Fault::Operands { expected: "a combination in which all cancels but a positive constant" }),
        }
    }

    /// Assumes `comparison`, and returns the inequality that it implies.
    ///
    /// `a ≡ b` implies two: it is read as `a ≤ b`, or as `b ≤ a` if its multiplier is negative.
    fn assume_comparison(&mut self, comparison: Term, multiplier: i64) -> Result<Inequality> {
        let negated = self.terms.inside(Op::Not, comparison);
        let node = self.terms[negated.unwrap_or(comparison)];
        let [a, b, _] = node.slots;
        let inequality = match (negated, node.op) {
            (None, Op::AtMost) => Inequality { smaller: a, gap: 0, larger: b },
            (None, Op::Less) => Inequality { smaller: a, gap: 1, larger: b },
            (Some(_), Op::AtMost) => Inequality { smaller: b, gap: 1, larger: a },
            (Some(_), Op::Less) => Inequality { smaller: b, gap: 0, larger: a },
            (None, Op::Same) if self.terms[a].ty == Term::INT => match multiplier {
                0.. => Inequality { smaller: a, gap: 0, larger: b },
                _ => Inequality { smaller: b, gap: 0, larger: a },
            },
            _ => return fail(Fault::Condition { expected: "a comparison of integers", found: comparison }),
        };
        self.assume(comparison);
        if node.op == Op::Same {
            // `a ≡ b` is also true if both sides are undefined, and then it implies no inequality.
            self.assume_defined(a)?;
        } else {
            require(multiplier >= 0, "no negative coefficient for an inequality", comparison)?;
        }
        Ok(inequality)
    }
}

/// Multiplies out `summand`, whose coefficient is 1 or -1, and appends its monomials to `sum`.
/// `depth` is the number of products above it.
#[expect(clippy::arithmetic_side_effects, reason = "`sign` is 1 or -1, a payload has 63 bits, and `depth` is bounded")]
fn multiply_out(terms: &mut Terms, summand: Summand, depth: usize, sum: &mut Polynomial) -> Result<()> {
    // A sum may be nested to any depth, so its parts wait on a stack and not in recursive calls.
    let mut pending = Vec::new();
    let mut next = Some(summand);
    while let Some(Summand { term, coefficient: sign }) = next {
        terms.spend(4)?;
        let [left, right, _] = terms[term].slots;
        let plus = |term| Summand { term, coefficient: sign };
        let minus = |term| Summand { term, coefficient: -sign };
        match terms[term].op {
            Op::Number => sum.push(Summand { term: ONE, coefficient: sign * i128::from(terms[term].payload()) }),
            Op::Negate => pending.push(minus(left)),
            Op::Add => pending.extend([plus(left), plus(right)]),
            Op::Subtract => pending.extend([plus(left), minus(right)]),
            Op::Multiply if depth == MAX_NESTED_PRODUCTS => return fail(Fault::Limit { of: "nested products" }),
            Op::Multiply => {
                let left = polynomial_of(terms, plus(left), depth + 1)?;
                let right = polynomial_of(terms, Summand { term: right, coefficient: 1 }, depth + 1)?;
                for a in &left {
                    for b in &right {
                        let term = multiply_monomials(terms, a.term, b.term)?;
                        sum.push(Summand { term, coefficient: checked(a.coefficient.checked_mul(b.coefficient))? });
                    }
                }
            }
            _ => sum.push(plus(term)),
        }
        next = pending.pop();
    }
    Ok(())
}

fn polynomial_of(terms: &mut Terms, summand: Summand, depth: usize) -> Result<Polynomial> {
    let mut polynomial = Polynomial::new();
    multiply_out(terms, summand, depth, &mut polynomial)?;
    collect_like_terms(&mut polynomial)?;
    Ok(polynomial)
}

/// The product of two monomials. Its atoms are sorted, so that `x * y` and `y * x` give the same node.
fn multiply_monomials(terms: &mut Terms, left: Term, right: Term) -> Result<Term> {
    let mut atoms = Vec::new();
    for mut monomial in [left, right].into_iter().filter(|&monomial| monomial != ONE) {
        while terms[monomial].op == Op::Multiply {
            let [others, last, _] = terms[monomial].slots;
            atoms.push(last);
            monomial = others;
        }
        atoms.push(monomial);
    }
    terms.spend(atoms.len().saturating_add(8))?;
    atoms.sort_unstable();
    let Some((&first, others)) = atoms.split_first() else { return Ok(ONE) };
    others.iter().try_fold(first, |product, &atom| terms.make(Op::Multiply, &[product, atom]))
}

/// Adds up the coefficients of equal monomials, and drops those that come to 0: `x + y + 2x - y` becomes `3x`.
#[expect(clippy::arithmetic_side_effects, reason = "`index` is at least 1")]
fn collect_like_terms(sum: &mut Polynomial) -> Result<()> {
    sum.sort_unstable();
    for index in 1..sum.len() {
        let previous = sum[index - 1];
        if previous.term == sum[index].term {
            sum[index].coefficient = checked(sum[index].coefficient.checked_add(previous.coefficient))?;
            sum[index - 1].coefficient = 0;
        }
    }
    sum.retain(|summand| summand.coefficient != 0);
    Ok(())
}

/// Divides a polynomial by the greatest common divisor of its coefficients other than the constant, and rounds the
/// constant up. Over the integers, `2x + 1 ≤ 0` implies `x + 1 ≤ 0`.
#[expect(clippy::arithmetic_side_effects, reason = "a quotient by 2 or more has room for 1 more")]
fn tighten(polynomial: &mut Polynomial) -> Result<()> {
    let variables = polynomial.iter().filter(|summand| summand.term != ONE);
    let divisor = variables.fold(0, |divisor, summand| gcd(divisor, summand.coefficient.unsigned_abs()));
    let divisor = checked(i128::try_from(divisor).ok())?;
    if divisor > 1 {
        for Summand { coefficient, .. } in polynomial {
            let floor = coefficient.div_euclid(divisor);
            *coefficient = if coefficient.rem_euclid(divisor) == 0 { floor } else { floor + 1 };
        }
    }
    Ok(())
}

#[expect(clippy::arithmetic_side_effects, reason = "`b` is not 0")]
fn gcd(a: u128, b: u128) -> u128 {
    if a == 1 || b == 0 { a } else { gcd(b, a % b) }
}

/// Rejects the step if a checked operation overflowed.
fn checked(value: Option<i128>) -> Result<i128> {
    value.map_or_else(|| fail(Fault::Limit { of: "integers of 128 bits" }), Ok)
}
