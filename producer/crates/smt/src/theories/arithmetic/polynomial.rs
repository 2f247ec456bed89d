//! Polynomials with whole coefficients, whose variables are atoms: see `expansion`.

use std::collections::BTreeMap;

use num_integer::Integer;
use scopecert_base::meter;

use super::monomial::{self, Monomial};
use crate::config::{charge, limit};
use crate::literal::NodeId;
use crate::simplex::Overflow;

/// A sum of monomials, each with a whole coefficient that is not zero.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, i128>);

impl Polynomial {
    pub fn of(monomial: Monomial) -> Self {
        Polynomial(BTreeMap::from([(monomial, 1)]))
    }

    pub fn atom(atom: NodeId) -> Self {
        Polynomial::of(Monomial::from_slice(&[atom]))
    }

    pub fn constant(value: i128) -> Self {
        Polynomial((value != 0).then(|| (Monomial::new(), value)).into_iter().collect())
    }

    /// How many monomials it has.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Monomial::len).max().unwrap_or(0)
    }

    pub fn coefficient(&self, monomial: &[NodeId]) -> i128 {
        self.0.get(monomial).copied().unwrap_or(0)
    }

    /// The constant summand.
    pub fn offset(&self) -> i128 {
        self.coefficient(&[])
    }

    /// The greatest common divisor of the coefficients other than the constant, or 1 if there are none.
    pub fn content(&self) -> i128 {
        let variable = self.summands().filter(|(monomial, _)| !monomial.is_empty());
        variable.fold(0, |divisor, (_, coefficient)| coefficient.gcd(&divisor)).max(1)
    }

    pub fn nonlinear_monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.0.keys().filter(|monomial| monomial.len() > 1)
    }

    /// The atoms of the nonlinear monomials.
    pub fn factors(&self) -> impl Iterator<Item = NodeId> {
        self.nonlinear_monomials().flatten().copied()
    }

    /// The atoms `x` for which it is `x` or `-x`, plus a polynomial without `x`.
    pub fn isolated_atoms(&self) -> impl Iterator<Item = NodeId> {
        let linear = self.summands().filter(|(monomial, coefficient)| monomial.len() == 1 && coefficient.abs() == 1);
        linear.map(|(monomial, _)| monomial[0]).filter(|&atom| self.factors().all(|factor| factor != atom))
    }

    /// The sum of the summands that `divisor` divides, divided by it.
    pub fn cofactor(&self, divisor: &[NodeId]) -> Polynomial {
        let divide =
            |(monomial, coefficient): (&Monomial, i128)| Some((monomial::quotient(monomial, divisor)?, coefficient));
        Polynomial(self.summands().filter_map(divide).collect())
    }

    /// The quotient and the remainder of a division by `x + c` or `-x + c`, where `c` and the remainder have no `x`.
    pub fn divided_by(&self, divisor: &Polynomial, x: NodeId) -> Result<(Polynomial, Polynomial), Overflow> {
        let mut quotient = Polynomial::default();
        let mut remainder = self.clone();
        loop {
            let part = remainder.cofactor(&[x]).scaled(divisor.coefficient(&[x]))?;
            if part.len() == 0 {
                return Ok((quotient, remainder));
            }
            quotient.add_scaled(1, &part)?;
            remainder.add_product(&part.scaled(-1)?, divisor)?;
        }
    }

    /// Each monomial with its coefficient.
    pub fn summands(&self) -> impl Iterator<Item = (&Monomial, i128)> {
        self.0.iter().map(|(monomial, &coefficient)| (monomial, coefficient))
    }

    pub fn atoms(&self) -> impl Iterator<Item = NodeId> {
        self.0.keys().flatten().copied()
    }

    pub fn is_constant(&self) -> bool {
        self.0.keys().all(Monomial::is_empty)
    }

    /// Removes the constant summand, and returns it.
    pub fn take_constant(&mut self) -> i128 {
        self.0.remove(&Monomial::new()).unwrap_or(0)
    }

    /// Divides each coefficient by a number that divides them all. The constant may have a remainder, if the divisor
    /// is positive: it is rounded down.
    pub fn divide(&mut self, divisor: i128) {
        self.0.retain(|_, coefficient| {
            *coefficient = coefficient.div_euclid(divisor);
            *coefficient != 0
        });
    }

    /// No coefficient is `i128::MIN`, so each can be negated.
    fn add_monomial(&mut self, monomial: Monomial, coefficient: i128) -> Result<(), Overflow> {
        meter::spend(charge::PER_MONOMIAL + monomial.len());
        let total = self.coefficient(&monomial).checked_add(coefficient).ok_or(Overflow)?;
        match total {
            i128::MIN => return Err(Overflow),
            0 => self.0.remove(&monomial),
            _ => self.0.insert(monomial, total),
        };
        Ok(())
    }

    pub fn scaled(&self, scale: i128) -> Result<Polynomial, Overflow> {
        let mut scaled = Polynomial::default();
        scaled.add_scaled(scale, self)?;
        Ok(scaled)
    }

    /// Adds `scale × other`.
    pub fn add_scaled(&mut self, scale: i128, other: &Polynomial) -> Result<(), Overflow> {
        for (monomial, coefficient) in other.summands() {
            self.add_monomial(monomial.clone(), coefficient.checked_mul(scale).ok_or(Overflow)?)?;
        }
        Ok(())
    }

    /// Adds `one × other`. Too many monomials count as an overflow.
    pub fn add_product(&mut self, one: &Polynomial, other: &Polynomial) -> Result<(), Overflow> {
        for (left, left_coefficient) in one.summands() {
            for (right, right_coefficient) in other.summands() {
                let coefficient = left_coefficient.checked_mul(right_coefficient).ok_or(Overflow)?;
                self.add_monomial(monomial::product(left, right), coefficient)?;
                if self.len() > limit::MONOMIALS {
                    return Err(Overflow);
                }
            }
        }
        Ok(())
    }

    pub fn times(&self, other: &Polynomial) -> Result<Polynomial, Overflow> {
        let mut product = Polynomial::default();
        product.add_product(self, other)?;
        Ok(product)
    }
}
