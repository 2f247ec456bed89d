//! Equations and inequalities of polynomials, each with the way in which it follows from earlier ones.
//!
//! Most facts lead nowhere, so they have no terms and no steps. `certify` makes those for the few that a contradiction
//! rests on.

use std::ops::Index;

use index_vec::IndexVec;
use num_integer::Integer;

use super::constraints::{Known, Premise};
use super::polynomial::Polynomial;
use crate::simplex::{Fraction, Overflow};

index_vec::define_index_type! {
    pub struct FactId = u32;
}

/// What a fact says of its polynomial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Zero,
    NotNegative,
}

/// `factor × fact`. If the fact is an inequality, the factor is a positive number.
pub struct Multiple {
    pub factor: Polynomial,
    pub fact: FactId,
}

impl Multiple {
    pub fn by(factor: i128, fact: FactId) -> Self {
        Multiple { factor: Polynomial::constant(factor), fact }
    }
}

pub enum Reason {
    /// The assignment says so.
    Given(Premise),
    /// It is the sum of the parts, divided by `divisor`. The constant of an inequality is rounded down.
    Sum { parts: Vec<Multiple>, divisor: i128 },
    /// `p ≥ 0` and `-p ≥ 0` give `p = 0`.
    Antisymmetry([FactId; 2]),
    /// `p ≥ 0` and `q ≥ 0` give `p·q ≥ 0`. Neither is `Given`.
    Product([FactId; 2]),
    /// It is the square of this polynomial.
    Square(Polynomial),
}

pub struct Fact {
    pub polynomial: Polynomial,
    pub relation: Relation,
    pub reason: Reason,
}

/// The facts of one attempt at a contradiction, and the work that has gone into them.
#[derive(Default)]
pub struct Facts {
    all: IndexVec<FactId, Fact>,
    absurd: Option<FactId>,
    /// In operations on one monomial.
    pub work: usize,
    /// The present part of the attempt ends when `work` is past this.
    pub limit: usize,
}

impl Index<FactId> for Facts {
    type Output = Fact;

    fn index(&self, fact: FactId) -> &Fact {
        &self.all[fact]
    }
}

impl Facts {
    /// A fact which says that a negative number is not negative, if there is one.
    pub fn absurd(&self) -> Option<FactId> {
        self.absurd
    }

    pub fn should_stop(&self) -> bool {
        self.absurd.is_some() || self.work > self.limit
    }

    pub fn add(&mut self, polynomial: Polynomial, relation: Relation, reason: Reason) -> FactId {
        self.work += polynomial.len();
        let is_absurd = relation == Relation::NotNegative && polynomial.is_constant() && polynomial.offset() < 0;
        let fact = self.all.push(Fact { polynomial, relation, reason });
        if is_absurd {
            self.absurd.get_or_insert(fact);
        }
        fact
    }

    /// Adds a bound of the simplex.
    pub fn give(&mut self, bound: &Known) -> FactId {
        self.add(bound.polynomial.clone(), Relation::NotNegative, Reason::Given(bound.premise))
    }

    /// Adds the fact about `sum`, which is the sum of `parts`, in its lowest terms: `2x - 3 ≥ 0` becomes `x - 2 ≥ 0`.
    pub fn add_known_sum(&mut self, mut sum: Polynomial, relation: Relation, parts: Vec<Multiple>) -> FactId {
        let divisor = match relation {
            Relation::Zero => sum.content().gcd(&sum.offset()),
            Relation::NotNegative => sum.content(),
        };
        sum.divide(divisor);
        self.add(sum, relation, Reason::Sum { parts, divisor })
    }

    pub fn add_sum(&mut self, relation: Relation, parts: Vec<Multiple>) -> Result<FactId, Overflow> {
        let mut sum = Polynomial::default();
        for Multiple { factor, fact } in &parts {
            self.work += factor.len() * self.all[*fact].polynomial.len();
            sum.add_product(factor, &self.all[*fact].polynomial)?;
        }
        Ok(self.add_known_sum(sum, relation, parts))
    }

    /// Adds the sum of some inequalities, with weights in the ratio of these positive fractions.
    pub fn add_weighted(&mut self, inequalities: &[FactId], weights: &[Fraction]) -> Result<FactId, Overflow> {
        let weights = Fraction::in_whole_ratio(weights)?;
        let parts = inequalities.iter().zip(weights).map(|(&fact, weight)| Multiple::by(weight, fact));
        self.add_sum(Relation::NotNegative, parts.collect())
    }

    /// The facts that `conclusion` rests on, and itself. Each comes after those that it follows from.
    pub fn ancestors(&self, conclusion: FactId) -> Vec<FactId> {
        let mut needed = std::collections::BTreeSet::from([conclusion]);
        let mut found = Vec::new();
        while let Some(fact) = needed.pop_last() {
            found.push(fact);
            match &self[fact].reason {
                Reason::Given(_) | Reason::Square(_) => {}
                Reason::Sum { parts, .. } => needed.extend(parts.iter().map(|part| part.fact)),
                Reason::Antisymmetry(pair) | Reason::Product(pair) => needed.extend(pair),
            }
        }
        found.reverse();
        found
    }
}
